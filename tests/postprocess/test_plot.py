import pytest

from mrock_post import plot
from mrock_post.results import Run
from mrock_post.runner import run

HEADER = "time,step_size,s,m,eta,error_estimate,accepted,total_heat,averaging_error\n"


def curves(figure):
    return {axes.get_title("left"): {line.get_label(): line.get_xydata().tolist()
                                     for line in axes.lines} for axes in figure.axes}


def test_an_unfinished_run_shows_its_rejected_steps_apart(tmp_path):
    (tmp_path / "steps.csv").write_text(
        HEADER + "1,1,5,2,0.1,0.5,1,7,0\n4,3,9,2,0.1,8,0,7,0\n3,2,6,2,0.1,0.7,1,8,0\n5,2,")
    (tmp_path / "probes.csv").write_text("time\n0\n1\n3\n")
    panels = curves(plot.draw(Run(tmp_path)))
    assert panels["Step size"] == {"accepted": [[1, 1], [3, 2]], "rejected": [[4, 3]]}
    assert panels["Stages"] == {"outer, s": [[1, 5], [3, 6]], "inner, m": [[1, 2], [3, 2]]}
    assert "Probes" not in panels


def test_an_ode_of_first_order_has_variables_and_no_estimates(decay, tmp_path):
    result = run(decay, tmp_path / "out", {"Solver/Method": "rkc1", "Time/Step size": 0.1})
    panels = curves(plot.draw(result))
    assert list(panels) == ["Step size", "Stages", "Sum of the variables", "Variables"]
    assert panels["Variables"]["y"][-1] == [1, result.summary["state"][0]]


def test_a_pool_gets_a_panel(cooling, tmp_path):
    result = run(cooling, tmp_path / "out", {"Output/Pool": -1e9})
    assert curves(plot.draw(result))["The pool"]["volume"][-1][1] == pytest.approx(
        result.summary["volume"])


def test_the_picture_goes_beside_the_run(cooling, tmp_path):
    run(cooling, tmp_path / "out")
    plot.main([str(tmp_path / "out")])
    assert (tmp_path / "out/run.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("steps, options, words", [
    (None, [], "no steps.csv"),
    ("", [], "not a table"),
    (HEADER + "1,one\n", [], "not a table"),
    ("time\n1\n", [], "lack columns"),
    (HEADER, [], "no step"),
    (HEADER + "1,1,5,2,0.1,0.5,1,7,0\n", ["-o", "picture.doc"], "format"),
])
def test_bad_input_is_explained(tmp_path, failure, steps, options, words):
    (tmp_path / "probes.csv").write_text("time\n0\n")
    if steps is not None:
        (tmp_path / "steps.csv").write_text(steps)
    status, message = failure(plot.main, tmp_path, *options)
    assert status == 2 and words in message
