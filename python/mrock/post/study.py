"""Convergence studies: which runs they take, and what each run is measured against."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from .command import InputError, report_progress
from .results import Run, distance
from .runner import FIRST_AND_LAST_FRAME, Settings, read_parameters, run

#: The reference of a study in time. It has no averaging, whose error would cancel unseen.
REFERENCE_SOLVER: Settings = {
    "Solver/Method": "rock2",
    "Solver/Outer stages": "auto",
    "Solver/Maximum stages": 10_000,
    "Time/Maximum steps": 100_000_000,
}
REFERENCE_STEP_DIVISOR = 16
REFERENCE_TOLERANCE_DIVISOR = 100
SMALLEST_TOLERANCE = 1e-13


class Case:
    """A parameter file with the user's settings, and the variations that studies make of it."""

    def __init__(self, file: Path, settings: Settings, directory: Path) -> None:
        self.file = file
        self.settings = {**FIRST_AND_LAST_FRAME, **settings}
        self.directory = directory

    @cached_property
    def entries(self) -> dict[str, str]:
        return read_parameters(self.file, self.settings)

    def solve(self, name: str, variation: Settings) -> Run:
        report_progress(f"Running {name}")
        return run(self.file, self.directory / name, {**self.settings, **variation})

    def with_step_size(self, step_size: float | str) -> Settings:
        return {"Time/Step size": step_size, "Time/Maximum step size": "auto"}

    def with_tolerance(self, tolerance: float | str) -> Settings:
        """An absolute tolerance keeps its ratio to the relative one."""
        absolute = self.entries["Time/Absolute tolerance"]
        if absolute.lower() != "auto":
            absolute = f"({absolute}) / ({self.entries['Time/Relative tolerance']}) * ({tolerance})"
        return {"Time/Step size": "adaptive", "Time/Relative tolerance": tolerance,
                "Time/Absolute tolerance": absolute}

    def with_refinements(self, count: int) -> Settings:
        """Halves every cell that often, also where `Cell size` sets its size."""
        size = self.entries["Mesh/Cell size"]
        return {"Mesh/Global refinements": f"({self.entries['Mesh/Global refinements']}) + {count}",
                "Mesh/Cell size": size and f"({size}) / {2**count}"}

    def with_better_steps(self) -> Settings:
        """Steps that make a much smaller error than those of the file."""
        step_size = self.entries["Time/Step size"]
        if step_size.lower() == "adaptive":
            relative = self.entries["Time/Relative tolerance"]
            return self.with_tolerance(f"max(({relative}) / 16, {SMALLEST_TOLERANCE})")
        return self.with_step_size(f"({step_size}) / 4")


@dataclass(frozen=True)
class Sample:
    value: float  # of the quantity that the study varies
    scale: float  # the error should go as a power of this
    run: Run
    errors: dict[str, float]  # by norm


@dataclass(frozen=True)
class Study:
    quantity: str
    samples: list[Sample]
    measure: str  # what the errors are, in a sentence
    remarks: list[str] = field(default_factory=list)

    @property
    def norms(self) -> list[str]:
        return list(self.samples[0].errors)

    def orders(self, norm: str) -> list[float | None]:
        """The order that each sample shows against the one before it."""
        pairs = zip(self.samples, self.samples[1:])
        return [None, *(observed_order(a.errors[norm], b.errors[norm], a.scale / b.scale)
                        for a, b in pairs)]


def observed_order(coarse_error: float, fine_error: float, refinement: float) -> float | None:
    if min(coarse_error, fine_error) == 0:
        return None
    return math.log(coarse_error / fine_error) / math.log(refinement)


def vary_step_size(case: Case, step_sizes: Sequence[float]) -> Study:
    runs = {tau: case.solve(f"step-{tau:g}", case.with_step_size(tau)) for tau in step_sizes}
    finest = min(step_sizes) / REFERENCE_STEP_DIVISOR
    reference = case.solve("reference", {**case.with_step_size(finest), **REFERENCE_SOLVER})
    return _study_in_time("step size", runs, reference, f"the step size {finest:g}")


def vary_tolerance(case: Case, tolerances: Sequence[float]) -> Study:
    finest = min(tolerances) / REFERENCE_TOLERANCE_DIVISOR
    if finest < SMALLEST_TOLERANCE and not math.isclose(finest, SMALLEST_TOLERANCE):
        raise InputError(f"the tolerance {min(tolerances):g} leaves no room for a reference\n"
                         f"Stop at {SMALLEST_TOLERANCE * REFERENCE_TOLERANCE_DIVISOR:g}.")
    runs = {tol: case.solve(f"tolerance-{tol:g}", case.with_tolerance(tol)) for tol in tolerances}
    reference = case.solve("reference", {**case.with_tolerance(f"{finest:g}"), **REFERENCE_SOLVER})
    return _study_in_time("tolerance", runs, reference, f"the tolerance {finest:g}")


def _study_in_time(quantity: str, runs: dict[float, Run], reference: Run, steps: str) -> Study:
    """An exact solution is no use here: the error in space would hide that in time."""
    samples = [Sample(value, value, run, distance(run, reference)) for value, run in runs.items()]
    remarks = []
    if "l2_error" in reference.summary:
        remarks.append("The error in space comes on top of these. Against the exact solution, the "
                       f"reference has an L2 error of {reference.summary['l2_error']:.2e}.")
    return Study(quantity, samples, f"Errors in time, against ROCK2 with {steps}", remarks)


def vary_mesh(case: Case, refinements: Sequence[int], first_step_size: float | None) -> Study:
    """With a step size for the first mesh, the steps are halved with the cells.

    Without an exact solution, each mesh is compared with its own refinement. If the error is
    C h^p, that difference is C (1 - 2^-p) h^p, which has the same order. One common reference
    would instead overstate the order on the meshes next to it.
    """
    if case.entries["ODE/Variables"]:
        raise InputError(f"{case.file} has no mesh to refine\nUse --step-sizes or --tolerances.")

    @cache
    def solve(count: int) -> Run:
        variation = dict(case.with_refinements(count))
        if first_step_size:
            variation |= case.with_step_size(first_step_size / 2 ** (count - refinements[0]))
        return case.solve(f"refinements-{count}", variation)

    is_known = bool(case.entries["Equation/Exact solution"])
    samples = []
    for count in refinements:
        run = solve(count)
        errors = exact_errors(run) if is_known else distance(run, solve(count + 1))
        samples.append(Sample(count, 2.0**-count, run, errors))

    measure = ("Errors against the exact solution" if is_known
               else "Differences from the same mesh refined once more")
    remarks = [] if first_step_size else [_check_error_in_time(case, samples[-1])]
    return Study("refinements", samples, measure, remarks)


def exact_errors(run: Run) -> dict[str, float]:
    return {norm: run.summary[f"{norm.lower()}_error"] for norm in ("L2", "H1", "max")}


def _check_error_in_time(case: Case, finest: Sample) -> str:
    variation = {**case.with_refinements(int(finest.value)), **case.with_better_steps()}
    change = distance(finest.run, case.solve("shorter-steps", variation))["L2"]
    remark = f"Shorter steps change the last run by {change:.2e} in L2"
    if change <= finest.errors["L2"] / 10:
        return f"{remark}, so the error in time is negligible."
    return (f"{remark}, so the error in time distorts these orders.\n"
            "Set a smaller tolerance or step size, or use --first-step-size.")
