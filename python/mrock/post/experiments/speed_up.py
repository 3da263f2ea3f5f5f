"""The paper's model of the speed-up over ROCK2, against evaluations counted on the L-shape."""

from dataclasses import dataclass
from statistics import mean

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..field import Reals
from .corner import cost, fast_share, refined_corner
from .laboratory import RELAXED, ROCK2, STANDARD, Laboratory, Method, span

CELLS_PER_SIDE = 128
RATIOS = (2, 4, 8, 16)  # H / h
REACHES = (1, 3, 8)
ONE_STEP = {"Time/Step size": 0.01, "Time/End time": 0.01}
C_FAST = np.geomspace(0.003, 1, 200)

#: The number under the root in the paper's formula, for each rule.
INNER_WORK = {STANDARD: 9, RELAXED: 4}


@dataclass(frozen=True)
class Measurement:
    method: Method
    size_ratio: int
    stiffness_ratio: float
    c_fast: float
    speed_up: float


def model(method: Method, stiffness_ratio: float, c_fast: Reals | float) -> Reals:
    inner_stages = np.sqrt(INNER_WORK[method] * stiffness_ratio)
    return np.asarray(np.sqrt(0.75 * (1 + stiffness_ratio)) / (1 + c_fast * (inner_stages - 1)))


def reproduce(laboratory: Laboratory) -> None:
    measurements = [measurement for ratio in RATIOS for reach in REACHES
                    for measurement in _measure(laboratory, ratio, reach)]
    figure, (*panels, both_rules) = style.panels(columns=3, size=(3.5, 3.2))
    for axes, method in zip(panels, INNER_WORK):
        own = [point for point in measurements if point.method == method]
        _draw(axes, method, own)
        agreement = [point.speed_up / float(model(method, point.stiffness_ratio, point.c_fast))
                     for point in own]
        laboratory.compare(f"{method.name}: counted speed-up over the model's", "1",
                           span(agreement, ".2f"))
        both_rules.plot(C_FAST, model(method, 100, C_FAST), color=method.colour, label=method.name)
    _finish(both_rules, "The model for $ρ_F/ρ_S$ = 100")
    laboratory.save("speed-up", figure)


def _measure(laboratory: Laboratory, ratio: int, reach: int) -> list[Measurement]:
    settings = {**refined_corner(CELLS_PER_SIDE, ratio, reach), **ONE_STEP}
    single_rate = laboratory.solve("lshape", ROCK2, settings).summary["slow_evaluations"]
    runs = {method: laboratory.solve("lshape", method, settings) for method in INNER_WORK}
    return [
        Measurement(method, ratio, run.summary["rho_fast"] / run.summary["rho_slow"],
                    fast_share(run), single_rate / cost(run, fast_share(run)))
        for method, run in runs.items()
    ]


def _draw(axes: Axes, method: Method, measurements: list[Measurement]) -> None:
    for ratio, colour in zip(RATIOS, style.COLOURS):
        points = [point for point in measurements if point.size_ratio == ratio]
        stiffness_ratio = mean(point.stiffness_ratio for point in points)
        axes.plot(C_FAST, model(method, stiffness_ratio, C_FAST), color=colour,
                  label=f"$ρ_F/ρ_S$ = {stiffness_ratio:.0f}")
        axes.plot([point.c_fast for point in points], [point.speed_up for point in points], "o",
                  color=colour)
    _finish(axes, f"{method.name}: model and counts")


def _finish(axes: Axes, title: str) -> None:
    axes.axhline(1, color=style.GREY, linestyle="--", linewidth=1)
    axes.set(title=title, xlabel="$c_F$", ylabel="speed-up over ROCK2", xscale="log", yscale="log",
             ylim=(0.25, 16))
    axes.set_yticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    axes.legend()
