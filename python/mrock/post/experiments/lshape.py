"""The L-shape with h = H/10 at its corner: radii, evaluations, and what the refinement gains."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from .. import style
from ..field import Field
from ..results import Run
from .corner import cost, fast_share, refined_corner
from .drawing import draw_mesh, draw_radii, finish_panel, frame_domain
from .laboratory import RELAXED, ROCK2, STANDARD, Laboratory, Method, span, values

#: The paper starts from 5, but the corner is a vertex only of an even grid.
CELLS_PER_SIDE = (6, 10, 20, 40, 80)
SIDES = [1 / count for count in CELLS_PER_SIDE]  # H
QUOTED = CELLS_PER_SIDE.index(10)  # the mesh whose stages and errors the paper gives
RATIO = 10  # H / h
PAPER_C_FAST = 0.05
TABULATED = (
    "vertices", "fast_dofs", "rho_slow", "rho_fast", "slow_evaluations", "fast_evaluations"
)

#: The paper states no step size. With this one mROCK2 takes the 28 stages that it quotes.
ONE_STEP = {"Time/Step size": 0.7, "Time/End time": 0.7, "Solver/Maximum stages": 10_000}

Runs = dict[Method, list[Run]]


def reproduce(laboratory: Laboratory) -> None:
    runs = {
        method: [laboratory.solve("lshape", method, {**refined_corner(count, RATIO), **ONE_STEP})
                 for count in CELLS_PER_SIDE]
        for method in (ROCK2, STANDARD, RELAXED)
    }
    laboratory.save("lshape-work", _draw_work(runs))
    _compare_work(laboratory, runs)
    laboratory.tabulate("The L-shape: one step", [
        {"1/H": count, "method": method.name, **{key: own[i].summary[key] for key in TABULATED}}
        for i, count in enumerate(CELLS_PER_SIDE) for method, own in runs.items()
    ])
    _compare_errors(laboratory)


def _compare_work(laboratory: Laboratory, runs: Runs) -> None:
    def stages(multirate: Run, single_rate: Run) -> str:
        return " and ".join(map(str, values([multirate, single_rate], "slow_evaluations")))

    laboratory.compare("L-shape, H = 1/10: stages of mROCK2 and ROCK2", "28 and 96",
                       stages(runs[STANDARD][QUOTED], runs[ROCK2][QUOTED]))
    milder = {**refined_corner(CELLS_PER_SIDE[QUOTED], ratio=4), **ONE_STEP}
    laboratory.compare("L-shape, H = 1/10: the same with h = H/4", "not run",
                       stages(laboratory.solve("lshape", STANDARD, milder),
                              laboratory.solve("lshape", ROCK2, milder)))
    laboratory.compare("L-shape, H = 1/6 to 1/80: c_F", f"{PAPER_C_FAST}",
                       span([fast_share(run) for run in runs[STANDARD]], ".2f"))


def _draw_work(runs: Runs) -> Figure:
    figure, (radii, slow, fast, whole) = style.panels(2, 2)
    draw_radii(radii, SIDES, runs[STANDARD])
    for method, own in runs.items():
        method.plot(slow, SIDES, values(own, "slow_evaluations"))
        method.plot(fast, SIDES, values(own, "fast_evaluations"))
        method.plot(whole, SIDES, [cost(run, PAPER_C_FAST) for run in own])
    whole.plot(SIDES, [cost(run, fast_share(run)) for run in runs[RELAXED]], "^:",
               color=RELAXED.colour, label="relaxed, with the mesh's own $c_F$")
    whole.set_ylim(bottom=whole.get_ylim()[0] / 3)  # room for the legend
    finish_panel(slow, SIDES, "Evaluations of $f_S$ in a step")
    finish_panel(fast, SIDES, "Evaluations of $f_F$ in a step")
    finish_panel(whole, SIDES, f"Cost of a step in evaluations of f, if $c_F$ = {PAPER_C_FAST}")
    return figure


def _compare_errors(laboratory: Laboratory) -> None:
    """The reference is refined at the corner too, or it would be no better there than our mesh."""
    reference = laboratory.solve("lshape", ROCK2,
                                 {**refined_corner(200, ratio=8, reach=4), "Time/Step size": 0.005})
    count = CELLS_PER_SIDE[QUOTED]
    steps = {"Time/Step size": 0.01}
    runs = {
        "Refined, with mROCK2":
            laboratory.solve("lshape", STANDARD, {**refined_corner(count, RATIO), **steps}),
        "Uniform, with ROCK2":
            laboratory.solve("lshape", ROCK2, {**refined_corner(count, ratio=1), **steps}),
    }
    errors = [run.final_field.minus(reference.final_field) for run in runs.values()]
    laboratory.save("lshape-errors", _draw_errors(runs, errors))
    for name, norm in ("maximum", Field.max_norm), ("L2", Field.l2_norm):
        laboratory.compare(f"L-shape, H = 1/10: {name} error, refined and uniform",
                           "smaller if refined", " and ".join(f"{norm(e):.1e}" for e in errors))


def _draw_errors(runs: dict[str, Run], errors: list[Field]) -> Figure:
    figure, panels = style.panels(2, 2, size=(3.8, 3.2))
    for axes, (title, run) in zip(panels, runs.items()):
        draw_mesh(axes, run, title)
    largest = max(error.max_norm() for error in errors)
    scale = LogNorm(largest / 300, largest, clip=True)
    for axes, error in zip(panels[2:], errors):
        colours = axes.tripcolor(*error.points.T, error.cells, np.abs(error.values),
                                 norm=scale, cmap="magma_r")
        frame_domain(axes, f"Error at t = 1, at most {error.max_norm():.1e}")
    figure.colorbar(colours, ax=panels[2:])
    return figure
