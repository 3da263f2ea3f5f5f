"""A wall of ten layers that a torch builds, against the same path over the finished wall."""

import tempfile
from pathlib import Path

from .. import runner
from ..command import report_progress
from .workshop import Record, Report, Workshop

PROBLEMS = ["wall"]
TRACK, PERIOD = 0.04, 25
FINISHED: runner.Settings = {
    "Equation/Added when": "abs(y - 0.008) < 0.002 && abs(x - 0.025) < 0.02"}


def measure(workshop: Workshop, name: str) -> list[Record]:
    layers = 2 if workshop.is_quick else 10
    common: runner.Settings = {
        "Torch arc/Layers": layers, "Time/End time": layers * PERIOD,
        "Mesh/Extent": f"0.05, 0.016, {0.004 + 0.002 * layers}",
        "Mesh/Cells per side": f"50, 16, {4 + 2 * layers}", "Output/Probes": ""}
    runs = []
    for label, entries in (("built", common), ("there from the start", {**common, **FINISHED})):
        report_progress(f"Running the wall, {label}")
        with tempfile.TemporaryDirectory() as directory:
            summary = runner.run(workshop.source / f"prm/{name}.prm", Path(directory),
                                 entries).summary
        runs.append({"wall": label, "steps": summary["steps"], "metres": layers * TRACK,
                     "seconds": summary["seconds"]["total"]})
    return runs


def report(results: dict[str, list[Record]], into: Report, _: Workshop) -> None:
    for name, runs in results.items():
        for run in runs:
            into.add_row("A welded wall", {
                "Wall": run["wall"], "Steps": str(run["steps"]), "Seconds": f"{run['seconds']:.3g}",
                "For a metre of track": f"{run['seconds'] / run['metres']:.3g}"})
        into.add_target("A wall that is built, over one that is there", name,
                        runs[0]["seconds"] / runs[1]["seconds"], most=1.5)
