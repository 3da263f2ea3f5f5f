"""A run that its caller advances and changes."""

import mrock
import numpy as np
import pytest
from problems import python, rod, tile
from program import ROOT

KINDS = [{}, {"Solver/Method": "implicit"}, {"Time/Step size": 0.0017}, {"Output/Mesh error": True},
         {"Mesh/Tolerance": 0.001, "Mesh/Cells per side": 4}]


@pytest.mark.parametrize("settings", KINDS)
def test_a_constant_and_a_field_change_the_run_from_now_on(settings):
    sim = rod(settings)
    sim.advance_to(0.05)
    sim.set_constant("k", 3)
    sim.advance_to(0.08)
    assert sim.time == pytest.approx(0.08, rel=1e-14)
    assert sim.evaluate([0.5]) == pytest.approx(np.exp(-0.14*np.pi**2), abs=2e-3)
    sim.set_field(np.sin(2*np.pi*sim.points[:, 0]))
    sim.set_constant("c", 30)
    sim.advance_to(0.3)  # beyond the End time
    exact = np.exp(-0.4*np.pi**2*0.22)*np.sin(2*np.pi*sim.points[:, 0])
    assert sim.field("u") == pytest.approx(exact, abs=4e-3) and sim.finished
    assert sim.notices == []
    sim.reset()
    assert sim.time == 0 and sim.evaluate([0.5]) == pytest.approx(1, abs=1e-3)


def test_a_mesh_follows_a_source_that_the_caller_switches_on():
    sim = tile({"Equation/Source": "q*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.02^2)",
                "Mesh/Tolerance": 0.02, "Time/End time": 0.01}, constants={"q": 0})
    sim.advance_to(0.005)
    before = len(sim.points)
    sim.set_constant("q", 1e4)
    sim.advance_to(0.01)
    assert len(sim.points) > before and sim.cells.max() == len(sim.points) - 1
    assert sim.field().max() == pytest.approx(np.log(1 + 4*0.005/0.02**2), rel=0.02)


def test_the_values_stay_if_the_law_of_the_heat_changes():
    sim = tile({"Equation/Capacity": "1 + c*u"})
    sim.advance_to(0.5)
    before = sim.field()
    assert before == pytest.approx(2**0.5 - 1, rel=1e-3)
    sim.set_constant("c", 0)
    assert sim.field() == pytest.approx(before, rel=1e-8)
    sim.advance_to(1)
    assert sim.field() == pytest.approx(before + 0.5, rel=1e-6)


def test_single_steps_reach_the_end_and_then_refuse():
    sim = rod()
    times = []
    while not sim.finished:
        times.append(sim.step())
    assert times == pytest.approx(rod().solve().times[1:], rel=1e-12)
    with pytest.raises(mrock.InputError, match="reset"):
        sim.step()


@pytest.mark.parametrize("settings", [{}, {"Mesh/Tolerance": 0.01}])
def test_a_nodal_field_stands_in_formulas(settings):
    sim = tile({"Equation/Source": "s - rate*u", "Equation/Conductivity": 1e-12} | settings,
               fields={"s": 2, "rate": 0})
    sim.advance_to(0.25)
    assert sim.field() == pytest.approx(0.5)
    sim.set_field(1 + sim.points[:, 0], "rate")
    sim.set_field(0, "s")
    sim.advance_to(1)
    rate = 1 + sim.points[:, 0]
    assert sim.field("rate") == pytest.approx(rate)
    assert sim.field() == pytest.approx(0.5*np.exp(-0.75*rate), rel=1e-3)


def test_species_and_odes_have_fields_by_name():
    sim = mrock.Simulation.from_text("", settings={
        "ODE/Variables": "a, b", "ODE/Initial value": "1; 0", "ODE/Slow": "-a; a"})
    sim.advance_to(0.5)
    sim.set_field(2, "a")
    sim.advance_to(1)
    assert sim.field("b") == pytest.approx(3*(1 - np.exp(-0.5)), rel=1e-3)
    with pytest.raises(mrock.InputError, match="a, b"):
        sim.field()


def test_the_mesh_is_that_of_the_cells_that_are_there():
    sim = tile({"Equation/Added when": "x < 0.5 || t > 0.5", "Equation/Source": 0})
    sim.advance_to(0.25)
    sim.set_field(2)
    sim.set_constant("c", 2)
    assert sim.points[:, 0].max() == 0.5 and np.isnan(sim.evaluate([0.9, 0.5])).all()
    sim.advance_to(8)
    assert sim.field() == pytest.approx(1, rel=1e-3) and len(sim.points) == 81


@pytest.mark.parametrize("call, words", [
    (lambda sim: sim.set_field(np.zeros(7)), "101 values"),
    (lambda sim: sim.set_field(np.zeros((101, 2))), "shape"),
    (lambda sim: sim.set_field(np.full(101, np.nan)), "NaN"),
    (lambda sim: sim.field("v"), "no field"),
    (lambda sim: sim.set_constant("kappa", 1), "no constant"),
    (lambda sim: sim.set_constant("k", np.inf), "finite"),
    (lambda sim: sim.set_constant("k", -1), "Equation/Conductivity"),
    (lambda sim: sim.set_constant("n", 50), "change the mesh"),
    (lambda sim: sim.solve({"c": -1}), "Equation/Capacity"),
    (lambda sim: sim.advance_to(0.05), "past"),
    (lambda sim: sim.advance_to(np.nan), "finite"),
    (lambda sim: sim.evaluate([[2]]), "outside"),
    (lambda sim: sim.evaluate([[0.5, 0.5]]), r"shape \(m, 1\)")])
def test_bad_input_leaves_the_run_as_it_was(call, words):
    sim, twin = rod(), rod()
    for each in sim, twin:
        each.advance_to(0.1)
    with pytest.raises(mrock.InputError, match=words):
        call(sim)
    for each in sim, twin:
        each.advance_to(0.2)
    assert np.array_equal(sim.field(), twin.field())


def test_the_thermostat_holds_its_temperature():
    lines = python(ROOT / "examples/python/thermostat.py").splitlines()
    hottest = np.array([float(line.split()[-1]) for line in lines])
    assert len(hottest) == 90 and np.abs(hottest[70:] - 150).max() < 12


def test_a_constant_may_bring_cells_at_once():
    sim = tile({"Equation/Added when": "x < q/2", "Equation/Added value": 4, "Equation/Source": 0})
    sim.advance_to(0.1)
    sim.set_constant("q", 2)
    sim.advance_to(9)
    assert sim.points.max() == 1 and sim.field() == pytest.approx(2, abs=1e-2)


def test_a_value_that_stays_keeps_its_latent_heat():
    sim = tile({"Equation/Source": 1, "Equation/Latent heat": 1, "Equation/Melting range": 0.25})
    sim.advance_to(1)
    sim.set_field(sim.field())
    sim.advance_to(2)
    assert sim.field() == pytest.approx(1, abs=1e-3)
