"""Robertson's reaction: convergence with fixed steps, and fixed against adaptive steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from matplotlib.figure import Figure

from .. import style
from ..results import Run, distance
from ..runner import Settings
from ..study import observed_order
from .laboratory import RELAXED, ROCK2, STANDARD, Laboratory, Method, as_published, span, values

STEP_SIZES = [2.0**-k for k in range(6)]
TOLERANCES = [10.0**-k for k in range(3, 9)]
REFERENCE_TOLERANCE = {"Time/Relative tolerance": 1e-11, "Time/Absolute tolerance": "auto"}

MRKC = Method("mRKC", style.ORANGE, "v-", as_published("mrkc"))
SIXTY_STAGES = Method("mROCK2, s = 60", style.PURPLE, "D--",
                      {**STANDARD.settings, "Solver/Outer stages": 60})
PUBLISHED = replace(STANDARD, name="mROCK2, adaptive as published", colour=style.SKY, line="o--")
CONTROLLED = Method("mROCK2, adaptive with η controlled", "black", "x-",
                    {"Solver/Method": "mrock2", "Solver/Control averaging error": "true"})


@dataclass(frozen=True)
class Series:
    runs: list[Run]
    errors: list[float]


def reproduce(laboratory: Laboratory) -> None:
    reference = laboratory.solve("robertson", ROCK2, REFERENCE_TOLERANCE)

    def series(method: Method, variations: Sequence[Settings]) -> Series:
        runs = [laboratory.solve("robertson", method, settings) for settings in variations]
        return Series(runs, [distance(run, reference)["max"] for run in runs])

    step_sizes = [{"Time/Step size": tau} for tau in STEP_SIZES]
    tolerances = [{"Time/Relative tolerance": tolerance, "Time/Absolute tolerance": tolerance / 100}
                  for tolerance in TOLERANCES]
    fixed = {method: series(method, step_sizes)
             for method in (MRKC, STANDARD, RELAXED, ROCK2, SIXTY_STAGES)}
    adaptive = {method: series(method, tolerances) for method in (PUBLISHED, CONTROLLED)}
    laboratory.save("robertson", _draw(fixed, adaptive))
    _compare(laboratory, fixed, adaptive)

    for quantity, levels, results in (("step size", STEP_SIZES, fixed),
                                      ("tolerance", TOLERANCES, adaptive)):
        laboratory.tabulate(f"Robertson: maximum error at t = 100, by {quantity}", [
            {quantity: level} | {method.name: own.errors[i] for method, own in results.items()}
            for i, level in enumerate(levels)
        ])


def _compare(
    laboratory: Laboratory, fixed: dict[Method, Series], adaptive: dict[Method, Series]
) -> None:
    for method, claim in (MRKC, "1"), (ROCK2, "2"), (STANDARD, "2"), (SIXTY_STAGES, "not run"):
        errors = fixed[method].errors
        order = observed_order(errors[0], errors[-1], STEP_SIZES[0] / STEP_SIZES[-1])
        laboratory.compare(f"Robertson: order of {method.name}", claim, f"{order:.2f}")
    for method, claim in (STANDARD, "2 to 4"), (SIXTY_STAGES, "not run"):
        digits = [math.log10(a / b) for a, b in zip(fixed[MRKC].errors, fixed[method].errors)]
        laboratory.compare(f"Robertson: digits gained over mRKC by {method.name}", claim,
                           span(digits, ".1f"))
    for method in STANDARD, RELAXED:
        shares = [run.summary["rejected_steps"] / run.summary["steps"]
                  for run in fixed[method].runs]
        laboratory.compare(f"Robertson: fixed steps repeated with more stages, {method.name}",
                           "no number", span(shares, ".0%"))
    for method, own in adaptive.items():
        laboratory.compare(f"Robertson: error at the tolerance {TOLERANCES[-1]:g}, {method.name}",
                           "no number", f"{own.errors[-1]:.1e}")


def _draw(fixed: dict[Method, Series], adaptive: dict[Method, Series]) -> Figure:
    figure, (by_step_size, by_steps, by_work) = style.panels(columns=3, size=(3.5, 3.6))
    for method, own in fixed.items():
        method.plot(by_step_size, STEP_SIZES, own.errors)
    style.draw_slope(by_step_size, 1, STEP_SIZES, 3 * fixed[MRKC].errors[-1])
    style.draw_slope(by_step_size, 2, STEP_SIZES, fixed[ROCK2].errors[-1] / 4)
    style.label_ticks(by_step_size, STEP_SIZES, ["1"] + [f"1/{1 / t:g}" for t in STEP_SIZES[1:]])
    by_step_size.set(title="Fixed steps", xlabel="τ", ylabel="maximum error at t = 100")
    by_step_size.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncol=2)

    compared = {method: fixed[method] for method in (STANDARD, SIXTY_STAGES)} | adaptive
    for axes, key in (by_steps, "steps"), (by_work, "slow_evaluations"):
        for method, own in compared.items():
            method.plot(axes, values(own.runs, key), own.errors)
        axes.set(title="Fixed and adaptive steps", xlabel=key.replace("_", " "))
    by_steps.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2))
    return figure
