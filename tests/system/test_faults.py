"""The files of tests/faults that need Gmsh, and launchers."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from program import PROGRAM, ROOT, attempt, frames, solve, table


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    folder = shutil.copytree(ROOT / "tests/faults", tmp_path_factory.mktemp("faults") / "files")
    for geometry in folder.glob("*.geo"):
        subprocess.run(["gmsh", "-3", geometry], check=True, capture_output=True)
    return folder


def extremes(directory):
    values = np.concatenate([p.point_data["u"] for _, pieces in frames(directory) for p in pieces])
    return values.min(), values.max()


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_undershoot_is_reported_or_else_prevented(tmp_path, faults, ranks):
    file = faults / "undershoot.prm"
    notice = attempt(tmp_path, [], file=file, ranks=ranks).stderr
    assert extremes(tmp_path)[0] < 0
    assert notice.count("bounds: u = -") == 1 and "Keep bounds = true" in notice
    summary = solve(tmp_path, ["Solver/Keep bounds=true"], file=file, ranks=ranks)
    assert extremes(tmp_path) == (20, 1000) and abs(summary["heat_balance"]) < 1e-4


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_probe_on_a_curved_surface_is_taken_at_the_nearest_point(tmp_path, faults, ranks):
    file = faults / "probe_on_curved_surface.prm"
    solve(tmp_path, ["Equation/Initial value=x + y + z"], file=file, ranks=ranks)
    assert table(tmp_path, "probes.csv")[0, 1] == pytest.approx(0.6 + 0.48 + 0.64, abs=0.01)
    solve(tmp_path, [], file=file, ranks=ranks)
    assert table(tmp_path, "probes.csv")[-1, 1] == pytest.approx(1)
    assert attempt(tmp_path, ["Output/Probes=0.7, 0.56, 0.75"], file=file).returncode == 2


def test_parts_that_share_no_vertex_are_named(tmp_path, faults):
    notice = attempt(tmp_path, [], file=faults / "unjoined_parts.prm").stderr
    assert all(words in notice for words in ("plate", "chip", "no heat flows"))


def test_an_unknown_name_comes_with_what_the_mesh_file_has_left_out(tmp_path):
    geometry = tmp_path / "two.geo"
    geometry.write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};'
                        'Box(2) = {1, 0, 0, 1, 1, 1}; Coherence; Physical Volume("near") = {1};'
                        'Physical Surface("far") = Surface In BoundingBox{1.9, -1, -1, 3, 2, 2};\n')
    subprocess.run(["gmsh", "-3", geometry], check=True, capture_output=True)
    result = attempt(tmp_path / "out", [f"Mesh/File={tmp_path}/two.msh", "Boundary far/Value=1"])
    assert result.returncode == 2 and "Physical Volume" in result.stderr


@pytest.mark.parametrize("name, heat", [("narrow_source", 1), ("heater_patch", 1)])
def test_data_keep_their_totals_on_several_ranks(tmp_path, faults, name, heat):
    solve(tmp_path, [], file=faults / f"{name}.prm", ranks=3)
    assert table(tmp_path, "steps.csv")[-1, 7] == pytest.approx(heat, abs=1e-3)


SLURM = {"SLURM_STEP_ID": "0", "SLURM_JOBID": "7", "SLURM_NODELIST": "here"}


@pytest.mark.parametrize("environment, status", [
    (SLURM | {"SLURM_NTASKS": "1"}, 0),
    ({"SLURM_JOBID": "7", "SLURM_NTASKS": "8"}, 0),  # a batch script
    ({"PMI_SIZE": "1", "PMI_RANK": "0"}, 0),
    ({"PMI_SIZE": "4", "PMI_RANK": "2"}, 2),
    (SLURM | {"SLURM_NTASKS": "4"}, 2)])
def test_one_task_runs_and_another_mpis_launcher_is_refused(tmp_path, environment, status):
    result = subprocess.run([PROGRAM, ROOT / "prm/robertson.prm", "--output", tmp_path / "out"],
                            env=os.environ | environment, capture_output=True, text=True)
    assert result.returncode == status
    assert ("launcher" in result.stderr) == (status == 2) != (tmp_path / "out").exists()


@pytest.mark.parametrize("method", ["auto", "implicit"])
def test_an_arrival_and_a_peak_within_a_long_step_come_from_its_interpolant(method, tmp_path):
    solve(tmp_path, [f"Solver/Method={method}"], file=ROOT / "tests/faults/arrival_and_peak.prm")
    arrays = frames(tmp_path)[-1][1][0].point_data
    assert arrays["arrival"] == pytest.approx(1 - 0.1**0.5, abs=1e-3)
    assert arrays["peak"] == pytest.approx(0.5, abs=1e-4)
