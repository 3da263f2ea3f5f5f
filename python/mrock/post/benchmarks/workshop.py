"""The benchmark problems, and the ways to run them."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from .. import runner, table
from ..command import RunError, report_progress

Record = dict[str, Any]

#: A problem at some size: the factor on a Gmsh geometry's cell sizes, or the cells per side.
Case = tuple[str, float]

GEOMETRIES = {"L-gmsh": "lshape", "Fichera-gmsh": "fichera"}
USUAL = {"L-gmsh": 1, "Fichera-gmsh": 1, "L-grid": 512, "Fichera-grid": 100, "L-relax": 512}
QUICK = {"L-gmsh": 3, "Fichera-gmsh": 2, "L-grid": 160, "Fichera-grid": 32, "L-relax": 160}

#: CAD parts, each a geometry in meshes/benchmarks. Any other name that ends in .msh is a part too.
PARTS = ["board", "housing", "flange"]

#: Problems from the folder prm.
EXAMPLES = ["laser", "cardiac", "hydrogen"]

#: Runs a rank, and leaves its peak memory in the directory that comes before its command.
WEIGH = """
import os, resource, subprocess, sys
status = subprocess.call(sys.argv[2:])
with open(os.path.join(sys.argv[1], os.environ["OMPI_COMM_WORLD_RANK"]), "w") as file:
    print(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)
sys.exit(status)
"""


def is_part(name: str) -> bool:
    return name in PARTS or name.endswith(".msh")


def dimension(name: str) -> int:
    return 2 if name.startswith("L-") else 3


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
    rival: Path | None = None  #: the program of another commit

    @property
    def mrock(self) -> Path:
        return Path(os.environ["MROCK"])

    def usual(self, name: str) -> Case:
        return name, (QUICK if self.is_quick else USUAL).get(name, 1)

    def measure(self, kind: str, case: Case, entries: Sequence[str] = (),
                ranks: int = 1) -> list[Record]:
        """What the benchmark program prints."""
        report_progress(f"Measuring {kind} on {case[0]} at size {case[1]}")
        lines = runner.call([*_launcher(ranks), str(self.program), kind, str(self._file(case)),
                             *self._entries(case), *entries])
        return [json.loads(line) for line in lines.splitlines() if line.startswith("{")]

    def solve(self, case: Case, entries: Sequence[str], ranks: int = 1,
              threads: int = 1) -> Record:
        """The summary of a run of mrock, with its peak `bytes` and its `whole_seconds`."""
        report_progress(f"Running {case[0]} at size {case[1]}")
        changes = [word for entry in (*self._entries(case), *entries) for word in ("--set", entry)]
        with tempfile.TemporaryDirectory() as directory, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            process = subprocess.Popen([*_launcher(ranks), self.mrock, str(self._file(case)),
                                        "--quiet", "--threads", str(threads), "--output", directory,
                                        *changes], stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status != 0:
                errors.seek(0)
                raise RunError(f"mrock has failed on {case[0]}:\n{errors.read()}")
            summary: Record = json.loads(Path(directory, "summary.json").read_text())
        return summary | {"bytes": 1024 * usage.ru_maxrss, "whole_seconds": seconds}

    def peak_bytes_by_rank(self, case: Case, entries: Sequence[str], ranks: int) -> list[int]:
        report_progress(f"Weighing {case[0]} on {ranks} ranks")
        changes = [word for entry in (*self._entries(case), *entries) for word in ("--set", entry)]
        with tempfile.TemporaryDirectory() as directory:
            runner.call([*_launcher(ranks), sys.executable, "-c", WEIGH, directory, str(self.mrock),
                         str(self._file(case)), "--quiet", "--output", directory, *changes])
            return [int(Path(directory, str(rank)).read_text()) for rank in range(ranks)]

    def _file(self, case: Case) -> Path:
        if case[0].endswith(".prm"):
            return Path(case[0])
        if case[0] in EXAMPLES:
            return self.source / "prm" / f"{case[0]}.prm"
        name = "part" if is_part(case[0]) else case[0]
        return self.source / "tests/benchmarks/problems" / f"{name}.prm"

    def _entries(self, case: Case) -> list[str]:
        name, size = case
        if name in (*EXAMPLES, "brusselator", "mixture", "tracks") or name.endswith(".prm"):
            return []
        if is_part(name):
            return _part_entries(self._mesh(case) if name in PARTS else Path(name).resolve())
        if name in GEOMETRIES:
            return [f"Mesh/File={self._mesh(case)}"]
        return [f"Constants=Z={(dimension(name) - 2) / 2}, n={size}"]

    def _mesh(self, case: Case) -> Path:
        name, size = case
        mesh = self.output.resolve() / "meshes" / f"{name}-{size}.msh"
        if not mesh.exists():
            mesh.parent.mkdir(parents=True, exist_ok=True)
            geometry = self.source / "meshes/benchmarks" / f"{GEOMETRIES.get(name, name)}.geo"
            unfinished = mesh.with_name(f"unfinished-{mesh.name}")
            faster = ["-algo", "hxt"] if dimension(name) == 3 and size < 1 else []
            runner.call(["gmsh", f"-{dimension(name)}", "-bin", "-clscale", str(size), *faster,
                         str(geometry), "-o", str(unfinished)])
            unfinished.rename(mesh)
        return mesh


def _launcher(ranks: int) -> list[str]:
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]
    return mpirun if ranks > 1 else []


def _part_entries(mesh: Path) -> list[str]:
    """Scales a part to unit size, and puts the source at the vertex nearest to its middle."""
    points = meshio.read(mesh, "gmsh").points
    scale = 1 / np.ptp(points, axis=0).max()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y, z = scale * points[np.linalg.norm(points - middle, axis=1).argmin()]
    return [f"Mesh/File={mesh}", f"Mesh/Scale={scale}", f"Constants=X={x}, Y={y}, Z={z}"]


def build_commit(source: Path, commit: str, output: Path) -> Path:
    """Builds the program of a commit in the output directory, unless it is there."""
    git = ["git", "-C", str(source)]
    name = runner.call([*git, "rev-parse", "--short", "--verify", "--end-of-options",
                        f"{commit}^{{commit}}"]).strip()
    folder = output.resolve() / name
    if not (folder / "build/mrock").exists():
        report_progress(f"Building commit {name}")
        folder.mkdir(exist_ok=True)
        runner.call([*git, "archive", "--output", str(folder / "source.tar"), name])
        runner.call(["tar", "-xf", str(folder / "source.tar"), "-C", str(folder)])
        runner.call([str(folder / "dev"), "build"])
    return folder / "build/mrock"
