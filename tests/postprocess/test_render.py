"""Scripts stand in for ParaView and for xvfb-run, until the last tests run the real ones."""

import json
import os
import subprocess

import matplotlib.image
import numpy as np
import pytest

from mrock_post import render
from mrock_post.results import read_frames


@pytest.fixture
def collection(tmp_path):
    entries = ""
    for time in range(3):
        (tmp_path / f"{time}.vtu").touch()
        entries += f'<DataSet timestep="{time}" file="{time}.vtu"/>'
    file = tmp_path / "solution.pvd"
    file.write_text(f"<VTKFile><Collection>{entries}</Collection></VTKFile>")
    return file


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a shell script on a PATH that is otherwise empty."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("DISPLAY", "unused")

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    return write


@pytest.mark.parametrize("options, frame", [([], "2.vtu"), (["--time", "0.7"], "1.vtu")])
def test_the_nearest_frame_is_drawn(collection, install, options, frame):
    install("pvbatch", 'printf %s "$2" > "$4"')
    render.main([str(collection), *options])
    assert collection.with_suffix(".png").read_text() == str(collection.with_name(frame))


def test_a_missing_display_is_made(collection, install, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    install("pvbatch", 'printf %s "$DISPLAY" > "$4"')
    install("xvfb-run", 'shift 2; DISPLAY=virtual "$@"')
    render.main([str(collection)])
    assert collection.with_suffix(".png").read_text() == "virtual"


def test_an_old_picture_does_not_hide_a_failure(collection, install, failure):
    install("pvbatch", "echo no OpenGL")
    collection.with_suffix(".png").touch()
    status, message = failure(render.main, collection)
    assert status == 1 and "no OpenGL" in message


@pytest.mark.parametrize("name, options, words", [
    ("absent.pvd", [], "No such file"),
    ("0.vtu", [], "lists no frames"),
    ("solution.pvd", ["--time", "2.5"], "from t = 0 to 2"),
    ("solution.pvd", ["-o", "picture.doc"], "format"),
    ("solution.pvd", [], "cannot find pvbatch"),
])
def test_bad_input_is_explained(collection, install, failure, name, options, words):
    status, message = failure(render.main, collection.with_name(name), *options)
    assert status == 2 and words in message


RAMP = """
    subsection Mesh
      set Shape             = {shape}
      set Cells per side    = 6
      set Refine where      = x < 0.2 && y < 0.2
      set Local refinements = 1
    end
    subsection Equation
      set Initial value = x
    end
    subsection Boundary all
      set Value = x
    end
    subsection Time
      set End time = 1e-3
    end
    subsection Solver
      set Fast region = x < 0.2 && y < 0.2
    end
"""

MEASURE = """
import json, sys
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

def measure(file):
    frame = simple.OpenDataFile(file)
    grid = servermanager.Fetch(frame)
    integrals = servermanager.Fetch(simple.IntegrateVariables(frame))
    sizes = integrals.GetCellData()
    ghosts = grid.GetPointGhostArray()
    return {
        "cells": grid.GetNumberOfCells(),
        "points": grid.GetNumberOfPoints() - (int(vtk_to_numpy(ghosts).sum()) if ghosts else 0),
        "unused": grid.GetNumberOfPoints()
        - len(set(vtk_to_numpy(grid.GetCells().GetConnectivityArray()))),
        "size": (sizes.GetArray("Volume") or sizes.GetArray("Area")).GetValue(0),
        "integral": integrals.GetPointData().GetArray("u").GetValue(0),
    }

with open(sys.argv[1], "w") as results:
    json.dump([measure(file) for file in sys.argv[2:]], results)
"""


@pytest.fixture(scope="module", params=["square", "cube"])
def runs(request, tmp_path_factory):
    """The directories of a serial and a parallel run, whose solution is u = x."""
    folder = tmp_path_factory.mktemp(request.param)
    file = folder / "ramp.prm"
    file.write_text(RAMP.format(shape=request.param))
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    launchers = {folder / "serial": [], folder / "parallel": [
        "mpirun", "--oversubscribe", "--mca", "mpi_yield_when_idle", "1", "-n", "3"]}
    for directory, launcher in launchers.items():
        subprocess.run([*launcher, os.environ.get("MROCK", "mrock"), file, "--output", directory],
                       check=True, timeout=600, env=os.environ | as_root)
    return list(launchers)


def draw(directory):
    render.main([str(directory / "solution.pvd")])
    return matplotlib.image.imread(directory / "solution.png")[:, :, :3]


def columns_in(colour, panel):
    """The column of each pixel that has nearly this colour."""
    return np.nonzero(np.abs(panel - colour[:3]).max(axis=2) < 0.12)[1]


def test_paraview_draws_the_solution_and_the_fast_set_from_pieces_too(runs):
    serial, parallel = map(draw, runs)
    solution, mesh = serial[60:560, :560], serial[60:560, 560:1120]  # without the text
    viridis = matplotlib.colormaps["viridis"]
    bands = [columns_in(viridis(u), solution) for u in (0.1, 0.5, 0.9)]
    assert min(map(len, bands)) > 2000
    assert bands[0].mean() + 50 < bands[1].mean() < bands[2].mean() - 50
    fast = columns_in((1.0, 0.6, 0.1), serial[60:560, 560:])
    assert 100 < len(fast) and (mesh < 0.99).any(axis=2).mean() > 0.3
    assert len(columns_in((1.0, 0.6, 0.1), solution)) == 0
    assert (np.abs(parallel - serial).max(axis=2) > 0.2).mean() < 0.005


def test_paraview_counts_and_integrates_pieces_as_it_does_the_whole(runs, tmp_path):
    files = [read_frames(directory / "solution.pvd")[-1].file for directory in runs]
    assert [file.suffix for file in files] == [".vtu", ".pvtu"]
    script, results = tmp_path / "measure.py", tmp_path / "results.json"
    script.write_text(MEASURE)
    subprocess.run([*render._pvbatch(), script, results, *files], check=True, timeout=600)
    summary = json.loads((runs[0] / "summary.json").read_text())
    truth = {"cells": summary["cells"], "points": summary["vertices"], "unused": 0,
             "size": 1, "integral": 0.5}
    assert json.loads(results.read_text()) == [pytest.approx(truth, rel=1e-9)] * 2
