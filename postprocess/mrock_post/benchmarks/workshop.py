"""The benchmark problems, and the ways to run them."""

import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import runner, table
from ..command import RunError, report_progress

Record = dict[str, Any]

#: A problem at some size: the factor on a Gmsh geometry's cell sizes, or the cells per side.
Case = tuple[str, float]

GEOMETRIES = {"L-gmsh": "lshape", "Fichera-gmsh": "fichera"}
USUAL = {"L-gmsh": 1, "Fichera-gmsh": 1, "L-grid": 512, "Fichera-grid": 100, "L-relax": 512}
QUICK = {"L-gmsh": 3, "Fichera-gmsh": 2, "L-grid": 160, "Fichera-grid": 32, "L-relax": 160}


def dimension(name: str) -> int:
    return 3 if name.startswith("Fichera") else 2


@dataclass
class Report:
    """Tables by their titles, and the table of targets."""

    tables: dict[str, list[table.Row]] = field(default_factory=dict)
    targets: list[table.Row] = field(default_factory=list)

    def add_row(self, title: str, row: table.Row) -> None:
        self.tables.setdefault(title, []).append(row)

    def add_target(self, ratio: str, problem: str, measured: float, least: float | None = None,
                   most: float = 0) -> None:
        is_met = measured <= most if least is None else measured >= least
        self.targets.append({
            "Ratio": ratio, "Problem": problem,
            "Target": f"≤ {most:g}" if least is None else f"≥ {least:g}",
            "Measured": f"{measured:.3g}", "Met": "yes" if is_met else "no"})


@dataclass(frozen=True)
class Workshop:
    program: Path
    source: Path
    output: Path
    is_quick: bool

    def usual(self, name: str) -> Case:
        return name, (QUICK if self.is_quick else USUAL)[name]

    def measure(self, kind: str, case: Case) -> list[Record]:
        """What the benchmark program prints."""
        report_progress(f"Measuring {kind} on {case[0]} at size {case[1]}")
        lines = runner.call([str(self.program), kind, str(self._file(case)), *self._entries(case)])
        return [json.loads(line) for line in lines.splitlines() if line.startswith("{")]

    def solve(self, case: Case, entries: Sequence[str], ranks: int = 1) -> Record:
        """The summary of a run of mrock, with its peak memory as `bytes`."""
        report_progress(f"Running {case[0]} at size {case[1]}")
        launcher = ["mpirun", "--allow-run-as-root", "-n", str(ranks)] if ranks > 1 else []
        changes = [word for entry in (*self._entries(case), *entries) for word in ("--set", entry)]
        with tempfile.TemporaryDirectory() as directory, tempfile.TemporaryFile("w+") as errors:
            process = subprocess.Popen([*launcher, os.environ["MROCK"], str(self._file(case)),
                                        "--quiet", "--output", directory, *changes], stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            if status != 0:
                errors.seek(0)
                raise RunError(f"mrock has failed on {case[0]}:\n{errors.read()}")
            summary: Record = json.loads(Path(directory, "summary.json").read_text())
        return summary | {"bytes": 1024 * usage.ru_maxrss}

    def _file(self, case: Case) -> Path:
        return self.source / "tests/benchmarks/problems" / f"{case[0]}.prm"

    def _entries(self, case: Case) -> list[str]:
        name, size = case
        if name not in GEOMETRIES:
            return [f"Constants=Z={(dimension(name) - 2) / 2}, n={size}"]
        mesh = self.output.resolve() / "meshes" / f"{name}-{size}.msh"
        if not mesh.exists():
            mesh.parent.mkdir(parents=True, exist_ok=True)
            geometry = self.source / "meshes/benchmarks" / f"{GEOMETRIES[name]}.geo"
            unfinished = mesh.with_name("unfinished.msh")
            faster = ["-algo", "hxt"] if dimension(name) == 3 and size < 1 else []
            runner.call(["gmsh", f"-{dimension(name)}", "-bin", "-clscale", str(size), *faster,
                         str(geometry), "-o", str(unfinished)])
            unfinished.rename(mesh)
        return [f"Mesh/File={mesh}"]
