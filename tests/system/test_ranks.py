import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from program import ROOT, attempt, command, final_values, solve, table

DATA = ["Equation/Source=10*sin(9*t + x) - u^3", "Boundary left/Flux=5*(1 - u)",
        "Boundary top/Value=t*x", "Boundary all/Flux=t", "Equation/Exact solution=x*t",
        "Time/End time=0.02", "Time/Relative tolerance=1e-3", "Output/Interval=1"]
CASES = {
    "2D": DATA + ["Mesh/Cells per side=48", "Output/Probes=0.5, 0.5; 0.1, 0.8",
                  "Mesh/Cell size=0.002 + sqrt((x - 0.5)^2 + (y - 0.5)^2)"],
    "3D": DATA + ["Mesh/Shape=fichera", "Mesh/Cells per side=6", "Equation/Conductivity=1 + u^2",
                  "Mesh/Cell size=0.04 + 2*sqrt(x^2 + y^2 + z^2)", "Output/Probes=0.3, 0.4, 0.5",
                  "Solver/Fast region=x + y + z < 0.4", "Solver/Control averaging error=false"],
    "no fast row at all": DATA + ["Solver/Fast region=0"],
    "ranks with no fast row": DATA + ["Solver/Fast region=x + y == 0", "Time/Step size=0.005"],
    "ranks with no cell": DATA + ["Mesh/Cells per side=4", "Solver/Fast region=x == 0",
                                  "Time/Step size=0.005"],
}
CASES["direct solves across ranks"] = CASES["2D"] + [
    "Solver/Method=mrkc2", "Solver/Inner solver=direct", "Solver/Fast region=y > 0.45 && y < 0.8"]
CASES["linear increments"] = CASES["2D"] + [
    "Solver/Method=mrkc2", "Solver/Precision=double", "Equation/Source=10*sin(9*t + x)",
    "Boundary left/Flux=1"]


@pytest.mark.parametrize("case", CASES)
def test_one_two_three_and_five_ranks_agree(tmp_path, case):
    alone = solve(tmp_path / "1", CASES[case])
    assert (alone["multirate_steps"] > 0) == (case != "no fast row at all")
    for ranks in (2, 3, 5):
        directory = tmp_path / str(ranks)
        summary = solve(directory, CASES[case], ranks=ranks)
        assert summary["processes"] == ranks
        for key in ("vertices", "cells", "fast_dofs", "steps", "l2_error", "h1_error", "max_error"):
            assert summary[key] == pytest.approx(alone[key], rel=1e-8), key
        expected = final_values(tmp_path / "1")
        assert np.abs(final_values(directory) - expected).max() < 1e-8 * np.abs(expected).max()
        assert np.allclose(table(directory, "probes.csv"), table(tmp_path / "1", "probes.csv"),
                           rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("method, solver", [
    ("auto", "direct"), ("implicit", "cg"), ("steady", "amg")])
def test_implicit_solves_on_three_ranks_agree_with_one(tmp_path, method, solver):
    entries = CASES["2D"] + [f"Solver/Method={method}", f"Solver/Linear solver={solver}",
                             "Equation/Source=10*x - u^3", "Time/End time=50"]
    solve(tmp_path / "1", entries)
    assert solve(tmp_path / "3", entries, ranks=3)["linear_iterations"] > 0
    expected = final_values(tmp_path / "1")
    assert np.abs(final_values(tmp_path / "3") - expected).max() < 1e-4 * np.abs(expected).max()


def test_single_precision_on_three_ranks_agrees_with_one_to_its_rounding(tmp_path):
    entries = CASES["linear increments"] + ["Solver/Precision=mixed", "Time/Step size=0.004"]
    solve(tmp_path / "1", entries)
    assert solve(tmp_path / "3", entries, ranks=3)["single_precision_steps"] == 5
    expected = final_values(tmp_path / "1")
    assert np.abs(final_values(tmp_path / "3") - expected).max() < 1e-5 * np.abs(expected).max()


@pytest.mark.parametrize("entry, status", [
    ("Time/End tiem=1", 2),  # all ranks meet it
    ("Equation/Capacity=x + y", 2),  # one rank does
    ("Equation/Source=sqrt(x + y + 0.1 - t)", 1)])
def test_an_error_on_any_rank_ends_all_with_one_message(tmp_path, entry, status):
    result = attempt(tmp_path, [entry], ranks=3)
    assert result.returncode == status
    assert result.stderr.count("error: ") == 1 and entry.split("/")[0] in result.stderr


def test_a_run_resumes_on_another_number_of_ranks(tmp_path):
    entries = CASES["3D"] + ["Time/Step size=0.002"]
    solve(tmp_path / "whole", entries)
    solve(tmp_path / "parts", entries + ["Time/End time=0.01"], ranks=3)
    solve(tmp_path / "parts", entries, "--resume", ranks=2)
    assert np.allclose(final_values(tmp_path / "parts"), final_values(tmp_path / "whole"),
                       rtol=0, atol=1e-9)
    assert len(table(tmp_path / "parts", "steps.csv")) == 10


def test_an_ode_runs_under_mpirun(tmp_path):
    file = ROOT / "prm/robertson.prm"
    alone = solve(tmp_path, [], file=file)
    assert solve(tmp_path, [], file=file, ranks=2)["state"] == alone["state"]


# It is large enough for the split and the solvers to count the ranks.
LARGE = ["Mesh/Shape=fichera", "Mesh/Cells per side=30", "Boundary all/Value=0",
         "Mesh/Cell size=0.004 + 0.6*sqrt((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)",
         "Equation/Source=10*exp(-((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)/0.01)",
         "Output/Interval=1", "Time/End time=0.01"]


def test_more_ranks_take_fewer_fast_rows_and_agree_within_the_tolerance(tmp_path):
    alone, shared = (solve(tmp_path / str(ranks), LARGE + ["Solver/Method=mrock2"], ranks=ranks)
                     for ranks in (1, 5))
    assert 0 < shared["fast_dofs"] < alone["fast_dofs"]
    expected = final_values(tmp_path / "1")
    assert np.abs(final_values(tmp_path / "5") - expected).max() < 3e-4 * expected.max()


def test_the_multigrid_takes_hardly_more_cycles_on_more_ranks(tmp_path):
    entries = LARGE + ["Solver/Method=steady", "Solver/Linear solver=amg"]
    alone, shared = (solve(tmp_path / str(ranks), entries, ranks=ranks) for ranks in (1, 6))
    assert 0 < shared["linear_iterations"] <= 1.4 * alone["linear_iterations"]
    assert np.allclose(final_values(tmp_path / "6"), final_values(tmp_path / "1"), atol=1e-7)


def test_each_rank_finds_its_part_of_an_initial_file(tmp_path):
    still = ["Mesh/Shape=square", "Boundary all/Value=x + 3*y", "Time/End time=1e-6"]
    solve(tmp_path / "first", still + ["Mesh/Cells per side=11", "Equation/Initial value=x + 3*y"],
          ranks=3)
    solve(tmp_path / "second", still + ["Mesh/Cells per side=17", "Equation/Exact solution=x + 3*y",
                                        f"Equation/Initial file={tmp_path}/first/solution.pvd"],
          ranks=4)
    assert json.loads((tmp_path / "second/summary.json").read_text())["max_error"] < 1e-12


@pytest.mark.parametrize("sides", [[], ["Mesh/Periodic=left, right"]])
def test_an_adapted_mesh_is_the_same_on_any_ranks_and_resumes_on_others(tmp_path, sides):
    entries = sides + ["Mesh/Shape=square", "Mesh/Tolerance=0.02", "Time/End time=0.1",
                       "Material steel/Where=y > 0.5", "Material steel/Conductivity=3",
                       "Equation/Source=exp(-((x - 0.21 - 5*t)^2 + (y - 0.43)^2)/0.004)",
                       "Output/Probes=0.6, 0.45", "Output/Checkpoint interval=0.06"]
    alone = solve(tmp_path / "1", entries)
    results = [solve(tmp_path / "3", entries, ranks=3)]
    (tmp_path / "3/checkpoint-previous.mrock").replace(tmp_path / "3/checkpoint.mrock")
    results.append(solve(tmp_path / "3", entries, "--resume", ranks=2))
    for shared in results:
        assert shared["vertices"] == pytest.approx(alone["vertices"], rel=0.03)
        assert shared["mesh_error"]["l2"] == pytest.approx(alone["mesh_error"]["l2"], rel=0.05)
    assert table(tmp_path / "3", "probes.csv")[-1] == pytest.approx(
        table(tmp_path / "1", "probes.csv")[-1], rel=1e-3)


def children_of(parent):
    children = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):  # it has ended meanwhile
            if f"\nPPid:\t{parent}\n" in status.read_text():
                children.append(int(status.parent.name))
    return children


def test_a_killed_run_resumes(tmp_path):
    entries = CASES["2D"] + ["Time/End time=0.5", "Time/Step size=2e-4",
                             "Output/Checkpoint interval=2e-3"]
    solve(tmp_path / "whole", entries)
    launcher = subprocess.Popen(command(tmp_path / "cut", entries, ranks=3),
                                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while launcher.poll() is None and not (tmp_path / "cut/checkpoint-previous.mrock").exists():
        time.sleep(0.01)
    os.kill(children_of(launcher.pid)[-1], signal.SIGKILL)
    assert launcher.wait(timeout=60) != 0
    solve(tmp_path / "cut", entries, "--resume", ranks=2)
    assert np.allclose(final_values(tmp_path / "cut"), final_values(tmp_path / "whole"), atol=1e-9)
