"""Panels that both mesh experiments draw."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from .. import style
from ..field import Field
from ..results import Run, read_frames
from .laboratory import values


def draw_mesh(axes: Axes, run: Run, title: str) -> None:
    """Cells are orange if all their vertices are fast."""
    fast = Field.read(read_frames(run.collection)[-1].file, "fast")
    axes.tripcolor(*fast.points.T, fast.cells, facecolors=fast.values[fast.cells].min(axis=1),
                   cmap=ListedColormap(["white", "#ffcf80"]), vmin=0, vmax=1,
                   edgecolors="#444444", linewidth=0.3)
    frame_domain(axes, title)


def frame_domain(axes: Axes, title: str) -> None:
    axes.set(title=title, aspect="equal")
    axes.set_axis_off()


def draw_radii(axes: Axes, sides: Sequence[float], runs: Sequence[Run]) -> None:
    """A mesh so coarse that all its unknowns are fast has no ρ_S."""
    axes.loglog(sides, values(runs, "rho_fast"), "o-", color=style.ORANGE, label="$ρ_F$")
    axes.loglog(sides, values(runs, "rho_slow"), "o-", color=style.BLUE, label="$ρ_S$")
    axes.set_yscale("log", nonpositive="mask")
    finish_panel(axes, sides, "Spectral radii")


def finish_panel(axes: Axes, sides: Sequence[float], title: str) -> None:
    """For a panel of curves over H, the side of the coarse squares."""
    axes.set(title=title, xlabel="H")
    style.label_ticks(axes, sides, [f"1/{1 / side:.0f}" for side in sides])
    axes.legend()
