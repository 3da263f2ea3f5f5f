import csv
import math

import pytest

from mrock_post import converge
from mrock_post.results import Run
from mrock_post.study import Case, vary_mesh, vary_step_size, vary_tolerance


def test_the_command_writes_errors_orders_and_a_plot(decay, tmp_path, capsys):
    converge.main([str(decay), "--step-sizes", "1/192", "1/64", "--set", "Solver/Method=rkc1",
                   "--output", str(tmp_path)])
    coarse, fine = csv.DictReader((tmp_path / "convergence.csv").read_text().splitlines())
    true_error = abs(Run(tmp_path / "step-0.015625").summary["state"][0] - math.exp(-3))
    assert float(coarse["max error"]) == pytest.approx(true_error, rel=1e-3)
    assert coarse["max order"] == ""
    assert float(fine["max order"]) == pytest.approx(1, abs=0.02)
    assert f"{float(fine['max error']):.2e}" in capsys.readouterr().out
    assert (tmp_path / "convergence.png").read_bytes().startswith(b"\x89PNG")


def test_the_error_in_space_does_not_hide_the_order_in_time(cooling, tmp_path):
    study = vary_step_size(Case(cooling, {}, tmp_path), [0.002, 0.001])
    finest = study.samples[-1]
    assert finest.errors["L2"] < finest.run.summary["l2_error"] / 100
    assert study.orders("L2")[1] == pytest.approx(2, abs=0.05)


def test_the_absolute_tolerance_follows_the_relative_one(decay, tmp_path):
    study = vary_tolerance(Case(decay, {"Solver/Method": "rock2"}, tmp_path), [1e-5, 1e-6])
    assert study.orders("max")[1] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("settings", [{}, {"Equation/Exact solution": ""}])
def test_the_order_in_space_is_two_with_or_without_an_exact_solution(cooling, tmp_path, settings):
    # The default would integrate the initial value on the coarser mesh alone.
    case = Case(cooling, settings | {"Solver/Quadrature": "vertices"}, tmp_path)
    study = vary_mesh(case, [0, 1], first_step_size=0.002)
    assert study.orders("L2")[1] == pytest.approx(2, abs=0.05)  # one reference would give 2.3
    assert [sample.run.summary["steps"] for sample in study.samples] == [20, 40]
    assert ("H1" in study.norms) == (not settings)


def test_refinement_reaches_cells_of_a_set_size_and_warns_of_long_steps(cooling, tmp_path):
    case = Case(cooling, {"Mesh/Cell size": 0.05, "Time/Step size": 0.04}, tmp_path)
    study = vary_mesh(case, [0, 1], first_step_size=None)
    coarse, fine = (sample.run.summary["cells"] for sample in study.samples)
    assert fine == 4 * coarse
    assert "distorts" in study.remarks[0]


@pytest.mark.parametrize("options, words", [
    (["--step-sizes", "0.1", "1/10"], "two different"),
    (["--step-sizes", "0.1", "1/0"], "not a positive number"),
    (["--tolerances", "1e-3", "1e-12"], "no room"),
    (["--refinements", "0", "1"], "no mesh"),
    (["--step-sizes", "1", "2", "--first-step-size", "1"], "goes with"),
    (["--step-sizes", "1", "2", "--set", "Time/Ending=1"], "Ending"),
])
def test_bad_input_is_explained(decay, tmp_path, failure, options, words):
    status, message = failure(converge.main, decay, "--output", tmp_path, *options)
    assert status == 2 and words in message


def test_a_run_that_fails_gives_status_1(decay, tmp_path, failure):
    status, message = failure(converge.main, decay, "--output", tmp_path,
                              "--tolerances", 1e-5, 1e-6, "--set", "Time/Maximum steps=3")
    assert status == 1 and "steps" in message


def test_a_missing_program_is_explained(decay, tmp_path, failure, monkeypatch):
    monkeypatch.setenv("MROCK", str(tmp_path / "absent"))
    status, message = failure(converge.main, decay, "--step-sizes", 1, 2)
    assert status == 2 and "MROCK" in message
