"""Plots the course of a run: its steps, total heat, probes, pool, flows and values by material.

The run may have failed, or may still be going on.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import style
from .command import InputError, make_parser, reporting_errors
from .field import Reals
from .results import Columns, Run

STEP_COLUMNS = {
    "time", "step_size", "s", "m", "error_estimate", "averaging_error", "accepted", "total_heat"
}


def draw(run: Run) -> Figure:
    """A panel for each thing that the run has recorded."""
    _check(run)
    is_accepted = run.steps["accepted"] == 1
    accepted = {name: column[is_accepted] for name, column in run.steps.items()}
    rejected = {name: column[~is_accepted] for name, column in run.steps.items()}
    has_estimates = bool(np.any(run.steps["error_estimate"] > 0))
    has_probes = len(run.probes) > 1
    flows = {name: values for name, values in run.flows.items() if name != "time" and values.any()}
    pools = {name: values for name, values in run.pool.items()
             if name.startswith("volume") and values.any()}

    count = 3 + has_estimates + has_probes + bool(pools) + bool(flows) + bool(run.regions)
    figure, column = style.panels(count, size=(8, 1.8), share_x=True)
    panel = iter(column)
    _draw_step_sizes(next(panel), accepted, rejected)
    _draw_stages(next(panel), accepted)
    if has_estimates:
        _draw_estimates(next(panel), accepted, rejected)
    _draw_total(next(panel), accepted, "Total heat" if run.has_mesh else "Sum of the variables")
    if has_probes:
        _draw_probes(next(panel), run.probes, "Probes" if run.has_mesh else "Variables")
    if pools:
        _draw_pools(next(panel), run.pool["time"], pools)
    if flows:
        _draw_flows(next(panel), run.flows["time"], flows)
    if run.regions:
        _draw_regions(next(panel), run.regions)

    for axes in column:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    column[-1].set_xlabel("time")
    figure.suptitle(f"{run.directory.resolve().name}: {is_accepted.sum()} steps, "
                    f"and {(~is_accepted).sum()} rejected")
    return figure


def _check(run: Run) -> None:
    if not (run.directory / "steps.csv").is_file():
        raise InputError(f"there is no steps.csv in {run.directory}\n"
                         "Name the output directory of a run.")
    if not STEP_COLUMNS <= run.steps.keys() or "time" not in run.probes:
        raise InputError(f"the tables in {run.directory} lack columns that mrock writes")
    if run.steps["time"].size == 0:
        raise InputError(f"the run in {run.directory} has taken no step")


def _draw_step_sizes(axes: Axes, accepted: Columns, rejected: Columns) -> None:
    axes.set(title="Step size", yscale="log")
    axes.plot(accepted["time"], accepted["step_size"], ".-", markersize=3, label="accepted")
    _mark_rejected(axes, rejected, "step_size")


def _draw_stages(axes: Axes, steps: Columns) -> None:
    axes.set_title("Stages")
    axes.step(steps["time"], steps["s"], where="pre", label="outer, s")
    if steps["m"].any():
        axes.step(steps["time"], steps["m"], where="pre", color=style.GREEN, label="inner, m")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def _draw_estimates(axes: Axes, accepted: Columns, rejected: Columns) -> None:
    axes.set_title("Error estimates, in units of the tolerance")
    axes.set_yscale("log", nonpositive="mask")
    axes.axhline(1, color=style.GREY, linestyle="--", linewidth=1)
    axes.plot(accepted["time"], accepted["error_estimate"], ".", markersize=3, label="step")
    if accepted["averaging_error"].any():
        axes.plot(accepted["time"], accepted["averaging_error"], ".", markersize=3,
                  color=style.GREEN, label="averaging")
    larger = np.maximum(rejected["error_estimate"], rejected["averaging_error"])
    _mark_rejected(axes, rejected | {"larger": larger}, "larger")


def _mark_rejected(axes: Axes, rejected: Columns, name: str) -> None:
    if rejected["time"].size > 0:
        axes.plot(rejected["time"], rejected[name], "x", color=style.RED, label="rejected")


def _draw_total(axes: Axes, steps: Columns, title: str) -> None:
    axes.set_title(title)
    axes.plot(steps["time"], steps["total_heat"])


def _draw_probes(axes: Axes, probes: Columns, title: str) -> None:
    axes.set_title(title)
    curves = {name: values for name, values in probes.items() if name != "time"}
    for name, values in curves.items():
        axes.plot(probes["time"], values, label=name)
    peaks = [values.max() for values in curves.values()]
    if all(values.min() >= 0 for values in curves.values()) and 0 < 1000 * min(peaks) < max(peaks):
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(min(peaks) / 100, max(peaks) * 3)


def _draw_pools(axes: Axes, times: Reals, volumes: Columns) -> None:
    axes.set_title("The pool")
    for name, values in volumes.items():
        axes.plot(times, values, marker=_marker_for(times), label=name)


def _draw_flows(axes: Axes, times: Reals, flows: Columns) -> None:
    axes.set_title("Inward heat flows")
    for name, values in flows.items():
        axes.plot(times, values, marker=_marker_for(times), label=_as_label(name))

    # A value that jumps at the start draws a flow that would hide all the rest.
    is_later = times >= times[0] + 0.01 * (times[-1] - times[0])
    later = np.array([values[is_later] for values in flows.values()])
    reach = 3 * np.abs(later).max()
    if 0 < reach < np.inf:
        axes.set_ylim(*np.clip(axes.get_ylim(), -reach, reach))


def _draw_regions(axes: Axes, regions: Columns) -> None:
    axes.set_title("Mean by material, between its minimum and maximum")
    times = regions["time"]
    names = [column.removesuffix("_mean") for column in regions if column.endswith("_mean")]
    materials = [name for name in names if name != "all" and not name.startswith("all_")]
    for name in materials or names:
        line, = axes.plot(times, regions[f"{name}_mean"], marker=_marker_for(times),
                          label=_as_label(name))
        axes.fill_between(times, regions[f"{name}_min"], regions[f"{name}_max"],
                          color=line.get_color(), alpha=0.2, linewidth=8 if times.size == 1 else 0)


def _marker_for(times: Reals) -> str:
    """A steady state has a single row."""
    return "o" if times.size == 1 else ""


def _as_label(name: str) -> str:
    """Matplotlib would read $...$ as a formula, and hide a name that starts with _."""
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("plot", __doc__)
    parser.add_argument("directory", type=Path, metavar="DIRECTORY", help="the output of a run")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="a .png, .pdf or .svg file (default: DIRECTORY/run.png)")
    options = parser.parse_args(arguments)
    with reporting_errors(parser):
        picture = options.output or options.directory / "run.png"
        style.save(draw(Run(options.directory)), picture)
        print(f"Wrote {picture}")


if __name__ == "__main__":
    main()
