"""These tests start the program as a user does. MROCK is its path, in the build directory."""

import json
import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("MROCK", ROOT / "build/mrock"))
os.environ |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_mpi_yield_when_idle": "1"}


def command(directory, entries, *options, ranks=1, file="/dev/null"):
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    changes = [word for entry in entries for word in ("--set", entry)]
    return [*launcher, str(PROGRAM), str(file), "--output", str(directory), *changes, *options]


def attempt(*arguments, preexec_fn=None, **keywords):
    return subprocess.run(command(*arguments, **keywords), capture_output=True, text=True,
                          timeout=600, preexec_fn=preexec_fn)


def solve(directory, *arguments, **keywords):
    result = attempt(directory, *arguments, **keywords)
    assert result.returncode == 0, result.stderr
    return json.loads((directory / "summary.json").read_text())


def frames(directory):
    """The time and the pieces of each frame, all read."""
    found = []
    for entry in ElementTree.parse(directory / "solution.pvd").iter("DataSet"):
        file = directory / entry.get("file")
        pieces = [file] if file.suffix == ".vtu" else [
            file.parent / piece.get("Source") for piece in ElementTree.parse(file).iter("Piece")]
        found.append((float(entry.get("timestep")), [
            meshio.read(piece) for piece in pieces
            if next(ElementTree.parse(piece).iter("Piece")).get("NumberOfCells") != "0"]))
    return found


def final_values(directory):
    """u in the last frame, in the order of the coordinates."""
    pieces = frames(directory)[-1][1]
    _, first = np.unique(np.concatenate([p.points for p in pieces]), axis=0, return_index=True)
    return np.concatenate([p.point_data["u"] for p in pieces])[first]


def table(directory, name):
    return np.loadtxt(directory / name, delimiter=",", skiprows=1, ndmin=2)
