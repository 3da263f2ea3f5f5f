"""Adapted meshes against the fixed ones that a user would make, at no larger error."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from .. import runner
from ..command import report_progress
from ..results import Run
from .workshop import Record, Report, Workshop

TESTS = Path(__file__).resolve().parents[4] / "tests"
PROBLEMS = ["hot_die", "tracks"]

#: Those of tracks.prm, in SI units.
RADIUS, SPEED, LENGTH, PITCH, POWER = 1e-4, 0.1, 6e-3, 4e-4, 20
CAPACITY, DIFFUSIVITY, EXTENT = 4e6, 25 / 4e6, (8e-3, 5e-3, 2e-3)


def measure(workshop: Workshop, name: str) -> list[Record]:
    if name == "hot_die":
        return _compare(TESTS / "regression/adaptive/hot_die.prm", {}, 0.01,
                        ({"Mesh/Cells per side": f"{10 * n}, {10 * n}, {n}"}
                         for n in (4, 8, 16, 20)[:2 if workshop.is_quick else None]),
                        lambda run: abs(float(run.regions["all_max"][-1]) / 20.25 - 1))

    tracks = 1 if workshop.is_quick else 8
    constants = {"Constants": f"r={RADIUS}, v={SPEED}, length={LENGTH}, pitch={PITCH}, "
                              f"tracks={tracks}, period=length/v"}
    distance = ("sqrt(max(0, abs(x - 4e-3) - 3e-3 - r)^2 + (z - 2e-3)^2"
                " + max(0, 1.1e-3 - r - y, y - 1.1e-3 - r - (tracks - 1)*pitch)^2)")
    return _compare(TESTS / "benchmarks/problems/tracks.prm", constants, 0.1,
                    ({"Mesh/Cell size": f"{size}*r + 0.6*{distance}",
                      "Time/Relative tolerance": 1e-3} for size in (1, 0.7, 0.5, 0.35, 0.25)),
                    _error_of_tracks)


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        for run in runs:
            into.add_row(f"An adapted mesh and fixed ones: {name}", {
                "Mesh": "adapted" if run is runs[0] else "fixed", "Vertices": str(run["vertices"]),
                "Seconds": f"{run['seconds']:.3g}", "Error": f"{run['error']:.2g}"})
        figure, least = ("vertices", 10) if name == "hot_die" else ("seconds", 5)
        into.add_target(f"The {figure} of a fixed mesh over those of an adapted one", name,
                        runs[-1][figure] / runs[0][figure], least)


def _compare(file: Path, common: runner.Settings, tolerance: float,
             fixed: Iterable[runner.Settings], error_of: Callable[[Run], float]) -> list[Record]:
    """The adapted run, and then ever finer fixed ones until one is as accurate."""
    runs: list[Record] = []
    for mesh in ({"Mesh/Tolerance": tolerance}, *fixed):
        report_progress(f"Running {file.stem} with {next(iter(mesh))}")
        with tempfile.TemporaryDirectory() as directory:
            run = runner.run(file, Path(directory), {**common, **mesh})
            runs.append({"vertices": run.summary["most_vertices"], "error": error_of(run),
                         "seconds": run.summary["seconds"]["total"]})
        if len(runs) > 1 and runs[-1]["error"] <= runs[0]["error"]:
            break
    return runs


def _error_of_tracks(run: Run) -> float:
    """At the hottest vertices of the last frame, against Green's function of the block."""
    field, end = run.final_field, run.summary["final_time"]
    hottest = np.argsort(field.values)[-1000:]
    roots = (np.arange(4000) + 0.5) / 4000
    ages, weights = end * roots**2, 2 * end * roots / len(roots)
    track, share = np.divmod((end - ages) * SPEED / LENGTH, 1)
    centres = 1e-3 + LENGTH * share, 1.1e-3 + PITCH * track, EXTENT[2]

    rates = POWER / CAPACITY
    for axis, (centre, side) in enumerate(zip(centres, EXTENT)):
        width = 4 * DIFFUSIVITY * ages + (RADIUS**2 if axis < 2 else 0)
        x = field.points[hottest, axis, None]
        rates = rates * sum(np.exp(-(x - sign * centre - 2 * side * image)**2 / width)
                            for sign in (-1, 1) for image in range(-2, 3)) / np.sqrt(np.pi * width)
    rise = np.dot(rates, weights)
    return float(np.abs(field.values[hottest] - 300 - rise).max() / rise.max())
