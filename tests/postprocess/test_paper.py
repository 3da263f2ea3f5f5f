from pathlib import Path

import pytest

from mrock_post import paper
from mrock_post.experiments import corner, speed_up
from mrock_post.experiments.laboratory import RELAXED, ROCK2, STANDARD, Laboratory

EXAMPLES = Path(__file__).parents[2] / "prm"


@pytest.mark.parametrize("method", [STANDARD, RELAXED], ids=lambda method: method.name)
def test_counted_evaluations_follow_the_model_of_the_speed_up(tmp_path, method):
    laboratory = Laboratory(None, EXAMPLES, tmp_path, tmp_path)
    settings = {**corner.refined_corner(32, ratio=8), "Time/Step size": 0.1, "Time/End time": 0.1}
    single_rate = laboratory.solve("lshape", ROCK2, settings).summary["slow_evaluations"]
    run = laboratory.solve("lshape", method, settings)
    c_fast = corner.fast_share(run)
    predicted = speed_up.model(method, run.summary["rho_fast"] / run.summary["rho_slow"], c_fast)
    assert run.summary["rho_slow"] == pytest.approx(8 * 32**2, rel=0.06)  # as on the coarse grid
    assert single_rate / corner.cost(run, c_fast) == pytest.approx(predicted, rel=0.15)


def test_a_missing_program_is_explained(tmp_path, failure):
    status, message = failure(paper.main, "--stability", tmp_path / "absent",
                              "--examples", EXAMPLES, "--output", tmp_path)
    assert status == 2 and "no program" in message
