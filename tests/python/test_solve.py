"""Whole runs from Python."""

import re

import mrock
import numpy as np
import pytest
from problems import python, rod, tile
from program import ROOT, final_values, solve, table


@pytest.mark.parametrize("name", ["lshape", "nafems_t4", "robertson", "lshape_adaptive"])
def test_the_numbers_are_those_of_the_program(tmp_path, monkeypatch, name):
    file = ROOT / f"prm/{name}.prm"
    summary = solve(tmp_path / "program", [], file=file)
    monkeypatch.chdir(tmp_path)
    result = mrock.Simulation(file).solve()
    assert [entry.name for entry in tmp_path.iterdir()] == ["program"]
    assert result.summary | {"seconds": 0} == summary | {"seconds": 0}
    assert np.array_equal(np.c_[result.times, result.probes],
                          table(tmp_path / "program", "probes.csv"))


def test_it_writes_the_files_of_the_program_if_asked(tmp_path):
    sim = tile({"Equation/Source": "x"})
    result = sim.solve(output=tmp_path)
    assert np.array_equal(table(tmp_path, "regions.csv")[:, 3], result.regions["all_max"])
    assert sorted(final_values(tmp_path)) == sorted(sim.field())


@pytest.mark.parametrize("settings", [{}, {"Solver/Method": "auto"}, {"Time/Step size": 0.003}])
def test_it_has_rows_at_the_times_for_each_set_of_constants(settings):
    sim = rod(settings)
    times = np.array([0.05, 0, 0.3, 0.0123, 0.05])
    for k in 2, 0.5, 1:
        result = sim.solve(constants={"k": k} if k != 1 else None, times=times)
        decay = np.exp(-k*np.pi**2*times)
        assert np.array_equal(result.times, times)
        assert result.probes == pytest.approx(np.outer(decay, [1, 0.5**0.5]), abs=1e-3)
        assert result.flows["left"] == pytest.approx(-k*np.pi*decay, abs=0.01)


def test_a_constant_may_change_the_mesh():
    sim = rod()
    assert [sim.solve({"n": n}).summary["vertices"] for n in (10, 20, 10)] == [11, 21, 11]


@pytest.mark.parametrize("settings", [
    {}, {"Solver/Method": "implicit"}, {"Equation/Conductivity": "k*(1 + u - u)"},
    {"Mesh/Shape": "square", "Output/Probes": [[0.5, 0.5]], "Time/End time": 0.1}])
def test_a_default_difference_quotient_is_the_derivative(settings):
    sim = rod(settings)
    step = 1.5e-8
    for k in 0.7, 1.1, 1.3:
        low, high = (sim.solve({"k": own}, [0.1]).probes[0, 0] for own in (k, k + step))
        rate = np.pi**2*sim.points.shape[1]
        assert (high - low)/step == pytest.approx(-0.1*rate*low, rel=0.02)


def test_the_fit_finds_its_constants():
    k, h = map(float, re.findall(r"= ([\d.]+)", python(ROOT / "examples/python/fit.py")))
    assert (k, h) == pytest.approx((18, 1200), rel=0.005)


def test_a_mesh_from_arrays_keeps_its_order_and_its_names():
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(0, 2, 9), np.linspace(0, 1, 3)))
    corners = np.array([9*j + i for j in range(2) for i in range(8)])[:, None]
    order = np.random.default_rng(0).permutation(len(x))
    points = np.c_[x, y][order]
    for shape in [0, 1, 10, 9], [0, 1, 10, 0, 10, 9]:
        cells = np.argsort(order)[corners + shape].reshape(-1, 4 if len(shape) == 4 else 3)
        mesh = mrock.Mesh(points, cells, materials={"hard": points[cells, 0].mean(axis=1) > 1},
                          boundaries={"hot": points[:, 0] == 0, "cold": points[:, 0] == 2})
        sim = tile({"Equation/Source": 0, "Material hard/Conductivity": 3, "Boundary hot/Value": 4,
                    "Boundary cold/Value": 0, "Solver/Method": "steady"}, mesh=mesh)
        assert sim.solve().flows["hot"][-1] == pytest.approx(3)
        assert np.array_equal(sim.points, points)
        assert sim.field() == pytest.approx(np.interp(points[:, 0], [0, 1, 2], [4, 1, 0]))
        edges = points[sim.cells[:, 1:]] - points[sim.cells[:, :1]]
        assert np.abs(np.linalg.det(edges)) == pytest.approx(0.125)


def test_a_line_may_have_any_points():
    sim = rod(mesh=mrock.Mesh(np.linspace(0, 1, 101)**1.5))
    assert sim.solve().probes[-1, 0] == pytest.approx(np.exp(-0.2*np.pi**2), rel=2e-3)


@pytest.mark.parametrize("call, words", [
    (lambda: mrock.Simulation("nowhere.prm"), "nowhere.prm"),
    (lambda: rod({"Time/End tim": 1}), "End time"),
    (lambda: rod({"Equation/Source": "2*"}), "Equation/Source"),
    (lambda: rod(constants={"kk": 1}), "no constant"),
    (lambda: rod().solve({"k": "high"}), "constant k"),
    (lambda: rod().solve(times=[-1]), "past"),
    (lambda: rod().solve(times=[[0.1]]), "shape"),
    (lambda: mrock.Mesh([[0, 0], [1, 0], [0, 1]], [[0, 1, 3]]), "0 to 2"),
    (lambda: mrock.Mesh([0, 2, 1]), "ascend"),
    (lambda: tile(mesh=mrock.Mesh([[0, 0], [1, 1], [2, 2]], [[0, 1, 2]])), "mesh")])
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(mrock.InputError, match=words):
        call()


def test_a_run_that_fails_leaves_the_object_usable():
    sim = tile({"Equation/Source": "q*u^2", "Equation/Initial value": 1})
    with pytest.raises(mrock.RunError, match="t = 0.5|t = 0.49"):
        sim.solve({"q": 2})
    assert sim.solve({"q": 0.5}).regions["all_max"][-1] == pytest.approx(2, rel=2e-3)


@pytest.mark.parametrize("name", ["k", "c"])
def test_a_difference_quotient_holds_at_a_melting_front(name):
    sim = rod({"Equation/Capacity": 1, "Equation/Latent heat": "3*c", "Equation/Melting range": 0.1,
               "Equation/Initial value": 0, "Boundary all/Value": 1, "Output/Probes": 0.1})
    here, near, far = (sim.solve({name: 1 + h}, times=np.linspace(0.05, 0.2, 30)).probes.mean()
                       for h in (0, 1.5e-8, 1e-2))
    assert (near - here)/1.5e-8 == pytest.approx((far - here)/1e-2, rel=0.15)
