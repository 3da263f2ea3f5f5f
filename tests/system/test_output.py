import resource

import numpy as np
import pytest
from program import attempt, frames, solve, table


@pytest.mark.parametrize("shape, volume", [("lshape", 0.75), ("fichera", 0.875)])
def test_a_frame_holds_the_mesh_and_every_digit(tmp_path, shape, volume):
    directory = tmp_path / 'a & "b", é'
    summary = solve(directory, [
        f"Mesh/Shape={shape}", "Equation/Initial value=if(y > 0.9, 1e-60, 300 + 1e-6*x)",
        "Equation/Exact solution=x", "Solver/Fast region=x == 0", "Time/End time=1e-3",
        "Output/Interval=1", "Solver/Quadrature=vertices"])
    (_, [first]), (end, _) = frames(directory)
    x, y, _ = first.points.T
    assert end == 1e-3
    assert np.array_equal(first.point_data["u"], np.where(y > 0.9, 1e-60, 300 + 1e-6 * x))
    assert np.array_equal(first.point_data["error"], first.point_data["u"] - x)
    assert np.array_equal(first.point_data["fast"], x < 0.13)
    assert first.cell_data["material"][0].tolist() == [0] * summary["cells"]
    assert len(x) == summary["vertices"]

    corners = first.points[first.cells[0].data]
    dim = corners.shape[1] - 1
    volumes = np.linalg.det((corners[:, 1:] - corners[:, :1])[:, :, :dim]) / (2 if dim == 2 else 6)
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(volume)


def test_a_large_frame_survives_in_many_blocks(tmp_path):
    solve(tmp_path, ["Mesh/Cells per side=256", "Equation/Initial value=(x + 0.1)/(y + 0.7)",
                     "Time/End time=1e-9", "Output/Interval=1"])
    [first] = frames(tmp_path)[0][1]
    x, y, _ = first.points.T
    assert np.array_equal(first.point_data["u"], (x + 0.1) / (y + 0.7))


def test_frames_late_and_close_together_keep_their_times(tmp_path):
    solve(tmp_path, ["Time/Start time=8e6 + 0.1", "Time/End time=8e6 + 0.1 + 1e-7",
                     "Equation/Source=1"])
    times = [time for time, _ in frames(tmp_path)]
    assert times[0] == 8e6 + 0.1 and times[-1] == 8e6 + 0.1 + 1e-7
    assert times == sorted(set(times))


def test_a_full_disk_names_the_file_and_leaves_the_earlier_output_whole(tmp_path):
    result = attempt(tmp_path, ["Equation/Source=x", "Time/Step size=1e-3"], preexec_fn=lambda:
                     resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
    assert result.returncode == 1 and "steps.csv" in result.stderr
    assert len(frames(tmp_path)) > 1 and len(table(tmp_path, "steps.csv")) > 100


def test_a_mesh_beyond_a_cap_on_memory_is_refused_with_the_estimate(tmp_path):
    result = attempt(tmp_path, ["Mesh/Cells per side=4000"], preexec_fn=lambda:
                     resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)))
    assert result.returncode == 2 and "2.4e+07 cells" in result.stderr and "GB" in result.stderr
