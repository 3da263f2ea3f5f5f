"""Runs the examples, and draws the pictures of docs/gallery.md."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image  # type: ignore[import]

from . import runner, style
from .command import make_parser, report_progress, reporting_errors
from .field import Field
from .render import choose_frame, render
from .results import Columns, Run, read_frames


def field(run: Run, name: str = "", time: float | None = None, z: float | None = None) -> Field:
    """With `z`, on those faces of a solid's cells that lie at this height."""
    data = Field.read(choose_frame(read_frames(run.collection), time).file, name)
    if z is None:
        return data
    is_level = np.isclose(data.points[:, 2], z)[data.cells]
    faces = data.cells[is_level & (is_level.sum(axis=1, keepdims=True) == 3)].reshape(-1, 3)
    used, corners = np.unique(np.unique(np.sort(faces), axis=0), return_inverse=True)
    return Field(data.points[used, :2], corners.reshape(-1, 3), data.values[used])


def frame(axes: Axes, title: str, in_mm: bool) -> None:
    unit = ", mm" if in_mm else ""
    axes.set(title=title, aspect="equal", xlabel=f"x{unit}", ylabel=f"y{unit}")
    axes.locator_params(nbins=5)
    axes.grid(False)


def colour(axes: Axes, data: Field, title: str, in_mm: bool = False) -> None:
    x, y = data.points.T * (1000 if in_mm else 1)
    bands = axes.tricontourf(x, y, data.cells, data.values, 20, cmap="viridis")
    bar = axes.inset_axes([1.03, 0, 0.03, 1])
    bar.grid(False)
    axes.figure.colorbar(bands, cax=bar, ticks=MaxNLocator(5))
    frame(axes, title, in_mm)


def profiles(axes: Axes, run: Run, times: Sequence[float], name: str = "u") -> None:
    """Along a line, or along the lower edge of a strip."""
    for time in times:
        shown = choose_frame(read_frames(run.collection), time)
        data = Field.read(shown.file, name)
        edge = np.flatnonzero((data.points[:, 1:] == 0).all(axis=1))
        edge = edge[np.argsort(data.points[edge, 0])]
        axes.plot(data.points[edge, 0], data.values[edge], label=f"t = {shown.time:.4g}")
    axes.legend()


def history(axes: Axes, columns: dict[str, str], table: Columns, title: str) -> None:
    for column, label in columns.items():
        axes.plot(table["time"], table[column], label=label)
    axes.set(title=title, xlabel="t, s")
    axes.legend()


def with_mesh(run: Run, title: str, window: Sequence[float], z: float | None = None,
              in_mm: bool = False) -> Figure:
    figure, (left, right) = style.panels(1, 2)
    colour(left, field(run, z=z), title, in_mm)
    fast = field(run, "fast", z=z)
    points = fast.points * (1000 if in_mm else 1)
    right.triplot(*points.T, fast.cells, color=style.GREY, linewidth=0.3)
    right.plot(*points[fast.values > 0].T, ".", color=style.ORANGE, markersize=3)
    frame(right, "The mesh, with its fast set in orange", in_mm)
    right.axis(window)
    return figure


def two_fields(run: Run, titles: dict[str, str]) -> Figure:
    width, height = np.ptp(field(run).points, axis=0)
    figure, panels = style.panels(1, 2, (4.2, 1 + 2.6 * height / width))
    for axes, (name, title) in zip(panels, titles.items()):
        colour(axes, field(run, name), title)
    return figure


def along_x(run: Run, times: Sequence[float], titles: dict[str, str], label: str = "x") -> Figure:
    figure, panels = style.panels(1, len(titles), (4.2 if len(titles) > 1 else 6.5, 2.8))
    for axes, (name, title) in zip(panels, titles.items()):
        profiles(axes, run, times, name)
        axes.set(title=title, xlabel=label)
    return figure


def robertson(run: Run) -> Figure:
    figure, panels = style.panels(1, 3, (2.8, 2.5))
    for axes, name in zip(panels, ("y1", "y2", "y3")):
        axes.plot(run.probes["time"], run.probes[name])
        axes.set(title=name, xlabel="t")
    return figure


def chip(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2)
    colour(left, field(run), "°C after 600 s; the axis is at x = 0", in_mm=True)
    history(right, {"chip_max": "chip, hottest point", "sink_mean": "sink, mean"}, run.regions,
            "Temperature, °C")
    return figure


def roof(run: Run) -> Figure:
    figure, (axes,) = style.panels(size=(6.5, 2.6))
    colour(axes, field(run), "Temperature at the left end of the roof, °C", in_mm=True)
    axes.set_xlim(0, 125)
    return figure


def laser(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2, (4.2, 2.4))
    colour(left, field(run, time=0.003, z=0.0004), "The top face after 3 ms, K", in_mm=True)
    peak = field(run, "peak", z=0.0004)
    colour(right, peak, "Its peak, K; molten within the white line", in_mm=True)
    right.tricontour(*peak.points.T * 1000, peak.cells, peak.values, [1720], colors="white")
    return figure


def wall(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2)
    names = [name for name in run.probes if name != "time"]
    history(left, dict(zip(names, ("plate", "first layer", "fourth layer"))), run.probes,
            "Temperature, °C")
    history(right, {"volume": "above 1450 °C"}, run.pool | {"volume": 1e9 * run.pool["volume"]},
            "The pool, mm³")
    return figure


def furnace(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2)
    colour(left, field(run), "°C after an hour", in_mm=True)
    names = [name for name in run.probes if name != "time"]
    history(right, dict(zip(names, ("billet", "roof", "floor, in its shadow"))), run.probes,
            "Temperature, °C")
    return figure


def fuse(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2, (4.2, 2))
    colour(left, field(run, "V"), "The potential, V", in_mm=True)
    colour(right, field(run, "T"), "As it melts, K", in_mm=True)
    return figure


def membrane(run: Run) -> Figure:
    figure, (left, right) = style.panels(1, 2)
    shown = Field.read(read_frames(run.collection)[-1].file, "c")
    left.plot(1000 * shown.points[shown.cells, 0].T, shown.values[shown.cells].T, color="C0")
    left.set(title="c at the end, mol/m³", xlabel="x, mm")
    history(right, {"out": "downstream"}, run.flows | {"out": -run.flows["right_c"]},
            "Flux, mol/m²/s")
    return figure


#: The examples that matplotlib draws. ParaView draws any other.
PLOTS: dict[str, Callable[[Run], Figure]] = {
    "heat": partial(with_mesh, title="u at t = 0.5", window=(0, 1, 0, 1)),
    "lshape": partial(with_mesh, title="u at t = 1", window=(0.46, 0.54, 0.46, 0.54)),
    "lshape_adaptive": partial(with_mesh, title="u at t = 1", window=(0.4, 0.6, 0.4, 0.6)),
    "channel": partial(with_mesh, title="u at t = 6", window=(-0.1, 0.1, -0.05, 0.05)),
    "fichera": partial(with_mesh, title="u in the plane z = 0.5", z=0.5,
                       window=(0.3, 0.7, 0.3, 0.7)),
    "hot_spot": partial(with_mesh, title="The top of the die, °C", z=0.0027, in_mm=True,
                        window=(-2.5, 2.5, -2.5, 2.5)),
    "nafems_t4": partial(with_mesh, title="Temperature, °C", window=(0.54, 0.6, 0, 0.06)),
    "nafems_t3": partial(along_x, times=(8, 16, 24, 32), titles={"u": "Temperature, °C; t in s"},
                         label="x, m"),
    "freezing": partial(along_x, times=(180, 900, 3600), titles={"u": "Temperature, °C; t in s"},
                        label="x, m"),
    "fisher": partial(along_x, times=(0, 4.9, 9.79), titles={"u": "u along the strip"}),
    "hydrogen": partial(along_x, times=(0.1, 0.5, 2),
                        titles={"c": "Mobile hydrogen c", "w": "Trapped hydrogen w"}),
    "turing": partial(two_fields, titles={"activator": "Activator", "substrate": "Substrate"}),
    "flame": partial(two_fields, titles={"T": "Temperature T at t = 20", "Y": "Fuel Y"}),
    "cardiac": partial(two_fields, titles={"arrival_v": "Arrival of the wave, ms",
                                           "h": "The gate h after 65 ms"}),
    "robertson": robertson,
    "chip": chip,
    "roof": roof,
    "laser": laser,
    "wall": wall,
    "furnace": furnace,
    "fuse": fuse,
    "membrane": membrane,
}


def draw(example: Path, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run = runner.run(example, Path(scratch))
        if example.stem in PLOTS:
            style.save(PLOTS[example.stem](run), picture)
        else:
            render(read_frames(run.collection)[-1], picture)
    image = Image.open(picture).convert("RGB")  # with a palette, the file is far smaller
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(picture, optimize=True)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("gallery", __doc__)
    parser.add_argument("examples", type=Path, nargs="*", metavar="FILE.prm",
                        help="the examples to draw (default: prm/*.prm)")
    parser.add_argument("--output", type=Path, default=Path("docs/images"), metavar="DIR",
                        help="where gallery-NAME.png goes (default: docs/images)")
    options = parser.parse_args(arguments)
    with reporting_errors(parser):
        examples = options.examples or sorted(Path("prm").glob("*.prm"))
        if not examples:
            parser.error("there is no prm/*.prm here, so name the examples")
        for example in examples:
            picture = options.output / f"gallery-{example.stem}.png"
            draw(example, picture)
            report_progress(f"Wrote {picture}")


if __name__ == "__main__":
    main()
