"""The look of every plot. Figures are made without pyplot, so they need no display."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from .command import InputError

# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#777777"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY)

matplotlib.rcParams.update({
    "axes.grid": True,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e8e8e8",
    "legend.edgecolor": "none",
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "savefig.dpi": 110,
})


def panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (4.2, 3.2), share_x: bool = False
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row. The size is that of one panel, in inches."""
    figure = Figure(figsize=(columns * size[0], rows * size[1]), layout="constrained")
    return figure, list(figure.subplots(rows, columns, sharex=share_x, squeeze=False).flat)


def draw_slope(axes: Axes, order: int, x: Sequence[float], last_y: float) -> None:
    """A guide for the eye on logarithmic axes: y ~ x^order, ending at (x[-1], last_y)."""
    first_y = last_y * (x[0] / x[-1]) ** order
    axes.loglog([x[0], x[-1]], [first_y, last_y], color=GREY, linewidth=1,
                linestyle="--" if order == 2 else ":", label=f"order {order}")


def label_ticks(axes: Axes, x: Sequence[float], labels: Sequence[str]) -> None:
    """Puts ticks on the horizontal axis at these values alone."""
    axes.set_xticks(x, labels)
    axes.xaxis.set_minor_locator(NullLocator())


def save(figure: Figure, path: Path) -> None:
    if path.suffix.lower()[1:] not in figure.canvas.get_supported_filetypes():
        raise InputError(f"cannot tell the format of {path}\nEnd its name in .png, .pdf or .svg.")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
