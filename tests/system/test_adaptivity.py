"""Meshes that adapt, as their files show them."""

import subprocess

import numpy as np
import pytest
from program import attempt, frames, solve, table

#: A spot that drifts and spreads, and that has passed each point on its line at a known time.
SPOT = ["Mesh/Shape=square", "Mesh/Extent=1, 0.5", "Mesh/Cells per side=4, 2",
        "Mesh/Tolerance=0.02", "Equation/Conductivity=0.002", "Equation/Velocity=0.5, 0",
        "Formula g/Value=exp(-((x - 0.25 - t/2)^2 + (y - 0.25)^2)/(0.004 + 0.008*t))/(1 + 2*t)",
        "Equation/Initial value=g", "Equation/Exact solution=g", "Output/Probes=0.5, 0.25"]


def spot(x, y, t):
    return np.exp(-((x - 0.25 - t/2)**2 + (y - 0.25)**2)/(0.004 + 0.008*t))/(1 + 2*t)


@pytest.mark.parametrize("ranks", [1, 3])
def test_every_frame_has_its_own_mesh_and_meets_the_tolerance(tmp_path, ranks):
    summary = solve(tmp_path, SPOT + ["Output/Interval=0.07"], ranks=ranks)
    all_frames = frames(tmp_path)
    assert len(all_frames) == 16 and summary["rebuilds"] > 3
    assert len({sum(len(piece.points) for piece in pieces) for _, pieces in all_frames}) > 3
    for _, pieces in all_frames[1:]:
        error, estimate = (max(np.abs(piece.point_data[name]).max() for piece in pieces)
                           for name in ("error", "mesh_error"))
        assert error < 0.02 and 0.25 < estimate/error < 4
    t, u = table(tmp_path, "probes.csv").T
    assert np.all(np.diff(t) > 0) and np.abs(u - spot(0.5, 0.25, t)).max() < 0.02


def test_peaks_and_arrivals_outlast_the_cells_that_have_met_them(tmp_path):
    solve(tmp_path, SPOT + ["Output/Arrays=peak", "Output/Threshold=0.2"])
    (last,) = frames(tmp_path)[-1][1]
    times = np.linspace(0, 1, 2001)
    history = spot(last.points[:, :1], last.points[:, 1:2], times)
    assert np.abs(last.point_data["peak"] - history.max(axis=1)).max() < 0.03
    arrival = last.point_data["arrival"]
    is_passed = (history.max(axis=1) > 0.3) & (history[:, 0] < 0.1)
    assert is_passed.sum() > 50 and np.all(arrival[history.max(axis=1) < 0.15] == -1)
    assert np.abs(arrival - times[np.argmax(history > 0.2, axis=1)])[is_passed].max() < 0.03


def test_a_curved_face_gets_a_notice(tmp_path):
    (tmp_path / "disc.geo").write_text('SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};\n')
    subprocess.run(["gmsh", "-2", tmp_path / "disc.geo"], check=True, capture_output=True)
    result = attempt(tmp_path / "out", [f"Mesh/File={tmp_path}/disc.msh", "Mesh/Tolerance=0.01"])
    assert "facets" in result.stderr and result.returncode == 0
