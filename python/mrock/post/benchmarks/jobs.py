"""Whole processes on jobs as users type them, with default settings, against another commit."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .. import runner
from ..command import report_progress
from .workshop import Record, Report, Workshop

FOLDER = Path(__file__).resolve().parents[4] / "tests/benchmarks/jobs"
PROBLEMS = sorted(file.stem for file in FOLDER.glob("*.prm"))

#: A run that takes longer is stopped, and its ratio is then only a bound.
LONGEST_SECONDS = 60
LONGEST_QUICK_SECONDS = 10

#: On the same mesh. It measures the error in time alone.
REFERENCE = ["Solver/Method=auto", "Time/Relative tolerance=1e-6"]


def measure(workshop: Workshop, name: str) -> list[Record]:
    file = _prepared(workshop, name)
    is_steady = runner.read_parameters(file, {})["Solver/Method"] == "steady"
    limit = LONGEST_QUICK_SECONDS if workshop.is_quick else LONGEST_SECONDS
    report_progress(f"Timing {name}")
    runs = {"reference": _run(workshop.mrock, file, REFERENCE[is_steady:], 5 * limit),
            "default": _run(workshop.mrock, file, [], limit)}
    if workshop.rival:
        runs["rival"] = _run(workshop.rival, file, [], limit)
    if not (is_steady or workshop.is_quick):
        runs |= {method: _run(workshop.mrock, file, [f"Solver/Method={method}"], limit)
                 for method in ("auto", "implicit")}
    return [runs]


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, [runs] in results.items():
        reference = runs["reference"]
        timed = {label: run for label, run in runs.items() if label != "reference"}
        row = {"Job": name} | {f"{label}, s": _seconds(run) for label, run in timed.items()}
        row |= {f"{label}, error": _error(timed[label], reference)
                for label in ("default", "rival") if label in timed}
        if "rival" in runs:
            row["Gain"] = _seconds(runs["rival"], unit=runs["default"]["seconds"])
        into.add_row("Whole jobs", row)
        if "auto" in runs:
            fastest = min(runs[label]["seconds"] for label in ("default", "auto", "implicit"))
            for label, most in (("auto", 1.25), ("default", 3)):
                into.add_target(f"A job with {label} over its fastest method", name,
                                runs[label]["seconds"] / fastest, most=most)


def _seconds(run: Record, unit: float = 1) -> str:
    return f"{'' if run['values'] else '> '}{run['seconds'] / unit:.3g}"


def _error(run: Record, reference: Record) -> str:
    """The largest in the last row of regions.csv, over the range of that column's field."""
    if not (run["values"] and reference["values"]):
        return "-"
    errors = np.abs(np.subtract(run["values"], reference["values"])).reshape(-1, 3)
    return f"{(errors.max(axis=1) / reference['ranges']).max():.1e}"


def _run(program: Path, file: Path, entries: Sequence[str], limit: float) -> Record:
    """The best of three, unless that takes long. A run that has not ended has no values."""
    changes = [word for entry in entries for word in ("--set", entry)]
    times: list[float] = []
    with tempfile.TemporaryDirectory() as directory:
        while len(times) < 3 and sum(times) < 2:
            start = time.perf_counter()
            try:
                status = subprocess.run([program, file, "--output", directory, *changes],
                                        capture_output=True, timeout=limit).returncode
            except subprocess.TimeoutExpired:
                status = 1
            times.append(time.perf_counter() - start)
            if status != 0:
                return {"seconds": times[-1], "values": []}
        rows = np.loadtxt(Path(directory, "regions.csv"), delimiter=",", skiprows=1, ndmin=2)[:, 1:]
    ranges = rows[:, 2::3].max(axis=0) - rows[:, ::3].min(axis=0)
    return {"seconds": min(times), "values": rows[-1].tolist(),
            "ranges": np.where(ranges > 0, ranges, 1).tolist()}


def _prepared(workshop: Workshop, name: str) -> Path:
    """The job's file, beside the meshes and the tables that it reads."""
    if name.endswith(".prm"):
        return Path(name).resolve()
    folder = workshop.output.resolve() / "jobs"
    shutil.copytree(FOLDER, folder, dirs_exist_ok=True)
    file = folder / f"{name}.prm"
    text = file.read_text()
    for geometry in [*folder.glob("*.geo"), *(workshop.source / "meshes/benchmarks").glob("*.geo")]:
        mesh = folder / f"{geometry.stem}.msh"
        if f"= {mesh.name}" in text and not mesh.exists():
            runner.call(["gmsh", "-3", str(geometry), "-o", str(mesh)])
    for script in folder.glob("*.py"):
        if f"= {script.stem}.csv" in text:
            subprocess.run([sys.executable, script], cwd=folder, check=True)
    return file
