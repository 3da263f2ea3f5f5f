import itertools

import numpy as np
import pytest

from mrock_post.field import Field


def graded_box(dimension, count, function):
    """The unit box in simplices, which shrink strongly towards the origin."""
    shape = (count + 1,) * dimension
    points = (np.indices(shape).reshape(dimension, -1).T / count) ** 4
    cells = [
        np.ravel_multi_index(np.cumsum([box, *path], axis=0).T, shape)
        for box in np.ndindex((count,) * dimension)
        for path in itertools.permutations(np.eye(dimension, dtype=int))
    ]
    return Field(points, np.array(cells), function(points))


@pytest.mark.parametrize("dimension", [2, 3])
def test_norms_are_exact_for_a_linear_function(dimension):
    field = graded_box(dimension, 3, lambda x: x[:, 0] - 2 * x[:, 1])
    assert field.l2_norm() == pytest.approx((2 / 3) ** 0.5, rel=1e-12)
    assert field.max_norm() == 2


@pytest.mark.parametrize("dimension", [2, 3])
def test_values_come_from_the_cell_that_holds_the_point(dimension):
    random = np.random.default_rng(1)
    field = graded_box(dimension, 6, lambda x: random.random(len(x)))
    weights = random.dirichlet(np.ones(dimension + 1), len(field.cells))
    points = np.einsum("ck,ckd->cd", weights, field.points[field.cells])
    assert field.at(points) == pytest.approx((weights * field.values[field.cells]).sum(axis=1))
    assert field.at(field.points) == pytest.approx(field.values)


def test_meshes_need_not_be_nested():
    coarse = graded_box(2, 3, lambda x: x[:, 0] + x[:, 1])
    fine = graded_box(2, 7, lambda x: x[:, 0])
    assert coarse.minus(fine).values == pytest.approx(fine.points[:, 1])


def test_a_point_outside_is_refused():
    with pytest.raises(ValueError, match="outside"):
        graded_box(2, 2, lambda x: x[:, 0]).at(np.array([[0.5, 1.01]]))
