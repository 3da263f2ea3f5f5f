"""Species across ranks, restarts and frames, and periodic meshes from Gmsh."""

import subprocess

import numpy as np
import pytest

from program import ROOT, attempt, frames, solve, table

#: A stiff exchange in a stream, from a random start, on a periodic mesh with a fine spot.
STREAM = ["Mesh/Shape=square", "Mesh/Cells per side=16", "Mesh/Periodic=left, right",
          "Mesh/Cell size=max(0.01, sqrt(x^2 + (y - 0.5)^2))", "Formula r/Value=1e9*(A^2 - B)",
          "Species A/Source=-r", "Species A/Diffusivity=0.02*(1 + B)", "Species A/Velocity=3, 0",
          "Species A/Initial value=0.5 + 0.1*random()", "Species A/Threshold=0.6",
          "Species B/Source=r", "Species B/Diffusivity=0", "Boundary top/Value A=1",
          "Time/End time=0.1", "Time/Relative tolerance=1e-3", "Output/Probes=0.5, 0.9",
          "Output/Arrays=peak", "Output/Interval=0.05"]

PERIODIC_GEOMETRY = """
Point(1) = {0, 0, 0, 0.02}; Point(2) = {1, 0, 0, 0.05};
Point(3) = {1, 1, 0, 0.05}; Point(4) = {0, 1, 0, 0.05};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Physical Curve("west") = {4}; Physical Curve("east") = {2}; Physical Surface(1) = {1};
"""


@pytest.mark.parametrize("method", ["mrock2", "implicit"])
def test_species_do_not_depend_on_the_ranks_and_resume_on_others(tmp_path, method):
    entries = STREAM + [f"Solver/Method={method}", "Time/Stop times=0.05"]
    alone = solve(tmp_path / "1", entries)
    solve(tmp_path / "3", entries + ["Time/End time=0.05"], ranks=3)
    shared = solve(tmp_path / "3", entries, "--resume", ranks=2)
    assert table(tmp_path / "3", "probes.csv")[0] == pytest.approx(
        table(tmp_path / "1", "probes.csv")[0], rel=1e-12)
    assert shared["flows"]["top"] == pytest.approx(alone["flows"]["top"], rel=3e-3)
    for name in "AB":
        assert shared["regions"]["all"][name] == pytest.approx(alone["regions"]["all"][name],
                                                               rel=1e-3)
    frame, = frames(tmp_path / "1")[-1][1]
    assert set(frame.point_data) == {"A", "B", "fast", "peak_A", "peak_B", "arrival_A"}
    assert np.allclose(frame.point_data["B"], frame.point_data["A"] ** 2, atol=2e-3)
    assert np.ptp(frame.points[frame.cells[0].data, 0], axis=1).max() < 0.1

    changed = attempt(tmp_path / "1", entries + ["Boundary top/Value A=2"], "--resume")
    assert changed.returncode == 2 and "Value A" in changed.stderr


def test_species_start_from_an_earlier_frame_and_its_parameters(tmp_path):
    first = solve(tmp_path / "first", [], file=ROOT / "prm/hydrogen.prm")
    start = tmp_path / "first/solution.pvd"
    solve(tmp_path / "second", [f"Species {name}/Initial file={start}" for name in "cw"],
          file=tmp_path / "first/parameters.prm")
    expected = [value for name in "cw" for value in first["regions"]["all"][name].values()]
    assert table(tmp_path / "second", "regions.csv")[0, 1:] == pytest.approx(expected)


def test_a_periodic_mesh_from_gmsh_is_refined_and_another_is_refused(tmp_path):
    def entries(name, periodicity):
        geometry = tmp_path / f"{name}.geo"
        geometry.write_text(PERIODIC_GEOMETRY + periodicity)
        subprocess.run(["gmsh", "-2", "-v", "0", geometry], check=True)
        return [f"Mesh/File={geometry.with_suffix('.msh')}", "Mesh/Periodic=west, east",
                "Mesh/Cell size=0.004 + sqrt(x^2 + (y - 0.6)^2)", "Time/End time=0.02",
                "Equation/Initial value=sin(2*pi*x)",
                "Equation/Exact solution=exp(-4*pi^2*t)*sin(2*pi*x)"]

    matched = entries("matched", "Periodic Curve{2} = {4} Translate{1, 0, 0};\n")
    assert solve(tmp_path / "out", matched, ranks=2)["l2_error"] < 4e-3
    refused = attempt(tmp_path / "out", entries("unmatched", ""))
    assert refused.returncode == 2 and "west and east do not match" in refused.stderr
