"""Material that arrives, and what its frames say of the cooling."""

import numpy as np
import pytest
from program import final_values, frames, solve, table

BEAD = ["Mesh/Shape=square", "Mesh/Cells per side=12", "Equation/Added when=y < 0.5 || x < t - 0.1",
        "Equation/Added value=2", "Equation/Latent heat=1", "Equation/Melting range=1, 1.2",
        "Equation/Removed when=y < 0.2 && u > 0.6", "Boundary all/Flux=-0.1*u",
        "Output/Cooling range=0.9, 0.7", "Output/Arrays=peak, solidification"]


def test_three_ranks_agree_with_one(tmp_path):
    alone, shared = (solve(tmp_path / str(ranks), BEAD, ranks=ranks) for ranks in (1, 3))
    assert shared["volume"] == pytest.approx(alone["volume"]) and alone["volume"] < 0.9
    assert np.abs(final_values(tmp_path / "3") - final_values(tmp_path / "1")).max() < 2e-3


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_may_start_with_no_cells(tmp_path, ranks):
    summary = solve(tmp_path, ["Equation/Added when=t > 0.3", "Equation/Added value=5"],
                    ranks=ranks)
    assert summary["regions"]["all"]["mean"] == pytest.approx(5)
    assert [len(pieces) for _, pieces in frames(tmp_path)[5:9]] == [0, 0, ranks, ranks]


@pytest.mark.parametrize("method", ["mrock2", "auto"])
def test_the_pool_and_the_cooling_are_those_of_rosenthal(tmp_path, method):
    """A unit source moves over a half space at the speed 2: u = exp(-(r + s))/(2 pi r)."""
    solve(tmp_path, [
        "Mesh/Shape=square", "Mesh/Coordinates=axisymmetric", "Mesh/Extent=6, 14",
        "Mesh/Cells per side=12, 28", "Mesh/Cell size=0.06 + 0.25*x", f"Solver/Method={method}",
        "Point source torch/Position=0, 1 + 2*t", "Point source torch/Power=2", "Time/End time=5",
        "Output/Pool=0.1", "Output/Cooling range=0.1, 0.05", "Output/Arrays=solidification"])
    _, _, _, _, rear, front, _, _ = table(tmp_path, "pool.csv")[-1]
    behind = 1/(2*np.pi*0.1)
    assert 11 - rear == pytest.approx(behind, rel=0.03)
    assert np.exp(-2*(front - 11))/(2*np.pi*(front - 11)) == pytest.approx(0.1, rel=0.05)

    (last,) = frames(tmp_path)[-1][1]
    x, y, _ = last.points.T
    for name, exact in {"cooling_time": behind/2, "freezing_gradient": 0.1/behind,
                        "freezing_rate": 0.2/behind}.items():
        assert np.median(last.point_data[name][(x == 0) & (y > 6.5) & (y < 7.5)]) == pytest.approx(
            exact, rel=0.06), name
        assert np.all(last.point_data[name][y > 11] == -1)


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_adapted_mesh_follows_the_cells_and_resumes(tmp_path, ranks):
    entries = ["Mesh/Shape=square", "Mesh/Cells per side=4", "Mesh/Tolerance=0.05",
               "Equation/Added when=y < 0.5 || x < t - 0.11", "Equation/Added value=2",
               "Equation/Removed when=y < 0.25 && u > 0.4", "Output/Checkpoint interval=0.6"]
    whole = solve(tmp_path, entries, ranks=ranks)
    assert whole["rebuilds"] > 1 and whole["volume"] < 0.9
    assert table(tmp_path, "steps.csv")[-1, 7] == pytest.approx(whole["energies"]["sources"])
    (tmp_path / "checkpoint.mrock").unlink()
    assert solve(tmp_path, entries, "--resume", ranks=ranks)["regions"] == whole["regions"]
