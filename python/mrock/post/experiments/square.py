"""The heat equation on the unit square, with 2^j squares to a side and a refined middle."""

from matplotlib.figure import Figure

from .. import style
from ..results import Run
from ..study import observed_order
from .drawing import draw_mesh, draw_radii, finish_panel
from .laboratory import RELAXED, ROCK2, STANDARD, Laboratory, Method, span, values

LEVELS = (2, 3, 4, 5)  # j
SIDES = [2.0**-j for j in LEVELS]  # H, which is the step size too
QUOTED = LEVELS.index(3)  # the mesh whose radii the paper gives
TABULATED = ("l2_error", "rho_slow", "rho_fast", "max_outer_stages", "max_inner_stages")

Runs = dict[Method, list[Run]]


def reproduce(laboratory: Laboratory) -> None:
    runs = {
        method: [laboratory.solve("heat", method,
                                  {"Mesh/Cells per side": 2**j, "Time/Step size": 2.0**-j})
                 for j in LEVELS]
        for method in (ROCK2, STANDARD, RELAXED)
    }
    laboratory.save("square", _draw(runs))
    _compare(laboratory, runs)
    laboratory.tabulate("The unit square", [
        {"j": j, "method": method.name, **{key: own[i].summary[key] for key in TABULATED}}
        for i, j in enumerate(LEVELS) for method, own in runs.items()
    ])


def _compare(laboratory: Laboratory, runs: Runs) -> None:
    quoted = runs[STANDARD][QUOTED].summary
    laboratory.compare("Square, j = 3: ρ_F", "8500", f"{quoted['rho_fast']:.0f}")
    laboratory.compare("Square, j = 3: ρ_S", "1400", f"{quoted['rho_slow']:.0f}")
    savings = [single.summary["slow_evaluations"] / multi.summary["slow_evaluations"]
               for single, multi in zip(runs[ROCK2], runs[STANDARD])]
    laboratory.compare("Square, j = 3 to 5: slow evaluations, ROCK2 over mROCK2", "about 3",
                       span(savings[QUOTED:], ".1f"))
    for method, own in runs.items():
        errors = values(own, "l2_error")
        order = observed_order(errors[QUOTED], errors[-1], SIDES[QUOTED] / SIDES[-1])
        laboratory.compare(f"Square, j = 3 to 5: L2 order of {method.name}", "all alike",
                           f"{order:.2f}")


def _draw(runs: Runs) -> Figure:
    figure, (mesh, errors, radii, stages) = style.panels(2, 2)
    draw_mesh(mesh, runs[STANDARD][QUOTED], "The mesh for j = 3, with its fast set")

    for method, own in runs.items():
        method.plot(errors, SIDES, values(own, "l2_error"))
    style.draw_slope(errors, 2, SIDES, runs[ROCK2][-1].summary["l2_error"] / 2)
    finish_panel(errors, SIDES, "$L^2$ error at t = 1/2, with τ = H")

    draw_radii(radii, SIDES, runs[STANDARD])

    ROCK2.plot(stages, SIDES, values(runs[ROCK2], "max_outer_stages"))
    STANDARD.plot(stages, SIDES, values(runs[STANDARD], "max_outer_stages"), "mROCK2, s")
    for method, line in (STANDARD, "o:"), (RELAXED, "^:"):
        stages.plot(SIDES, values(runs[method], "max_inner_stages"), line, color=method.colour,
                    label=f"{method.name}, m")
    stages.set(yscale="linear", ylim=(0, None))
    finish_panel(stages, SIDES, "Stages")
    return figure
