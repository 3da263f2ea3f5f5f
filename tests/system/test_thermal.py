"""Thermal runs across ranks, restarts and frames."""

import numpy as np
import pytest
from program import ROOT, attempt, final_values, frames, solve, table

CHIP = ROOT / "prm/chip.prm"

#: The chip melts and freezes again, under a contact, a point source and two prescribed values.
MELTING_CHIP = ["Material chip/Latent heat=2e7", "Material chip/Melting range=35",
                "Material sink/Capacity=2e6 + 1e4*u", "Table load/Values=0, 30; 0.3, 0",
                "Point source p/Position=0.001 + 0.02*t, 0.002", "Point source p/Power=2",
                "Time/End time=1", "Time/Relative tolerance=1e-3", "Output/Threshold=36",
                "Output/Interval=0.25", "Solver/Method=mrkc2"]
LINE = ["Mesh/Shape=line", "Mesh/Cells per side=20"]


def test_melting_keeps_its_heat_and_its_reports_on_three_ranks(tmp_path):
    alone = solve(tmp_path / "1", MELTING_CHIP, file=CHIP)
    shared = solve(tmp_path / "3", MELTING_CHIP, file=CHIP, ranks=3)
    assert abs(shared["heat_balance"]) < 1e-6
    assert shared["flows"] == pytest.approx(alone["flows"], rel=1e-3)
    for name in ("chip", "sink", "all"):
        assert shared["regions"][name] == pytest.approx(alone["regions"][name], rel=1e-3)
    liquid = [max(piece.point_data["liquid_fraction"].max() for piece in pieces)
              for _, pieces in frames(tmp_path / "3")]
    assert liquid == [0, 1, liquid[2], 0, 0]


def test_flows_through_prescribed_corners_do_not_depend_on_the_ranks(tmp_path):
    summary = solve(tmp_path, ["Mesh/Shape=cube", "Mesh/Cells per side=4", "Solver/Method=steady",
                               "Boundary all/Value=x + 2*y"], ranks=3)
    assert summary["flows"] == pytest.approx(
        {"left": -1, "right": 1, "bottom": -2, "top": 2, "back": 0, "front": 0}, abs=1e-6)


def test_a_resumed_run_has_the_same_reports_and_arrays(tmp_path):
    entries = MELTING_CHIP + ["Time/Stop times=0.5", "Time/Maximum step size=0.05"]
    solve(tmp_path / "whole", entries, file=CHIP)
    solve(tmp_path / "parts", entries + ["Time/End time=0.5"], file=CHIP)
    solve(tmp_path / "parts", entries, "--resume", file=CHIP)
    for name in ("flows.csv", "regions.csv"):
        whole, parts = (table(tmp_path / run, name) for run in ("whole", "parts"))
        assert parts[0, 0] == 0 and np.all(np.diff(parts[:, 0]) > 0)
        assert parts[-1] == pytest.approx(whole[-1], rel=1e-3)
    whole, parts = (frames(tmp_path / run)[-1][1][0].point_data for run in ("whole", "parts"))
    for name in ("peak", "arrival"):
        assert np.allclose(parts[name], whole[name], rtol=1e-2)
    assert parts["arrival"].max() > 0


def test_peak_arrival_and_flux_are_those_of_an_exact_solution(tmp_path):
    # u = x sin(t), and k = 3.
    solve(tmp_path, LINE + ["Equation/Source=x*cos(t)", "Equation/Conductivity=3",
                            "Boundary all/Value=x*sin(t)", "Time/End time=3",
                            "Output/Threshold=0.42", "Output/Arrays=peak, flux"])
    frame, = frames(tmp_path)[-1][1]
    x, data = frame.points[:, 0], frame.point_data
    arrival = np.where(x > 0.42, np.arcsin(0.42 / np.maximum(x, 0.42)), -1)
    assert np.allclose(data["peak"].ravel(), x, atol=1e-3)
    assert np.allclose(data["arrival"].ravel(), arrival, atol=3e-3)
    assert np.allclose(data["flux"], [-3 * np.sin(3), 0, 0], atol=2e-3)


def test_a_run_starts_from_an_earlier_frame_with_what_has_melted(tmp_path):
    # The first run melts half of the line, and the second melts the rest and warms it by 1.
    material = LINE + ["Equation/Latent heat=4", "Equation/Initial value=-1", "Equation/Source=3"]
    solve(tmp_path / "first", material)
    start = f"Equation/Initial file={tmp_path / 'first/solution.pvd'}"
    solve(tmp_path / "second", material + [start, "Mesh/Cells per side=33"])
    assert np.allclose(final_values(tmp_path / "second"), 1, atol=1e-6)

    refused = attempt(tmp_path / "first", material + [start])
    assert refused.returncode == 2 and "would replace it" in refused.stderr
    assert len(frames(tmp_path / "first")) > 1
    beyond = attempt(tmp_path / "third", LINE + [start, "Mesh/Extent=2"])
    assert beyond.returncode == 2 and "does not cover" in beyond.stderr


def test_a_frame_in_pieces_keeps_the_jump_at_a_contact(tmp_path):
    first = solve(tmp_path / "first", ["Solver/Method=steady"], file=CHIP, ranks=2)
    solve(tmp_path / "second", [f"Equation/Initial file={tmp_path / 'first/solution.pvd'}",
                                "Time/End time=0.01"], file=CHIP)
    expected = [value for region in first["regions"].values() for value in region.values()]
    assert table(tmp_path / "second", "regions.csv")[0, 1:] == pytest.approx(expected, rel=1e-9)
