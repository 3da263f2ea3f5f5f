"""Meshes of the L-shape that are refined in a square around its corner, and what a run costs."""

from ..results import Run
from ..runner import Settings

FROM_CORNER = "max(abs(x - 0.5), abs(y - 0.5))"


def refined_corner(cells_per_side: int, ratio: int, reach: int = 1) -> Settings:
    """Cells within `reach` squares of the corner are at least `ratio` times smaller than the rest.

    The fast region reaches one square further, over the cells that join the two sizes.
    """
    side = 1 / cells_per_side
    diameter = 2**0.5 * side
    return {
        "Mesh/Cells per side": cells_per_side,
        "Mesh/Cell size": f"{FROM_CORNER} < {reach * side} ? {diameter / ratio} : 1",
        "Solver/Fast region": f"{FROM_CORNER} < {(reach + 1.01) * side}",
    }


def fast_share(run: Run) -> float:
    """The paper's c_F, if every vertex costs the same."""
    return float(run.summary["fast_dofs"] / run.summary["vertices"])


def cost(run: Run, c_fast: float) -> float:
    """The paper's measure of work, in evaluations of the whole force."""
    slow, fast = run.summary["slow_evaluations"], run.summary["fast_evaluations"]
    return float((1 - c_fast) * slow + c_fast * fast)
