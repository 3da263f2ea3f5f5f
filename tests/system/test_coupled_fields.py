"""Radiation, fields at rest and solubilities on meshes from Gmsh, on several ranks, and resumed."""

import subprocess

import numpy as np
import pytest
from program import ROOT, frames, solve, table

SIGMA = 5.670374419e-8

#: Quarter rings around the origin, from the radius 0.5 to 1 and from 2 to 2.5.
RINGS = """
h = 0.1; Point(100) = {0, 0, 0}; r[] = {0.5, 1, 2, 2.5};
For k In {0:3}
  Point(2*k + 1) = {r[k], 0, 0, h*r[k]}; Point(2*k + 2) = {0, r[k], 0, h*r[k]};
  Circle(k + 1) = {2*k + 1, 100, 2*k + 2}; Transfinite Curve{k + 1} = 41;
EndFor
Line(5) = {1, 3}; Line(6) = {2, 4}; Line(7) = {5, 7}; Line(8) = {6, 8};
Curve Loop(1) = {5, 2, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {7, 4, -8, -3}; Plane Surface(2) = {2};
Physical Surface(1) = {1, 2};
Physical Curve("core") = {1}; Physical Curve("inner") = {2}; Physical Curve("outer") = {3};
Physical Curve("shell") = {4}; Physical Curve("floor") = {5, 7}; Physical Curve("side") = {6, 8};
"""

#: Plates around the unit cube, which do not touch.
PLATES = """
SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3; e = 1e-3;
Box(1) = {0, 0, -0.1, 1, 1, 0.1}; Box(2) = {0, 0, 1, 1, 1, 0.1};
Physical Volume(1) = {1, 2};
Physical Surface("low") = Surface In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
Physical Surface("high") = Surface In BoundingBox{-e, -e, 1 - e, 1 + e, 1 + e, 1 + e};
"""

#: Two strips of unit width and distance, and a thin shield of width 0.5 from the left, half way up.
STRIPS = """
SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.05; e = 1e-5;
Rectangle(1) = {0, -0.1, 0, 1, 0.1}; Rectangle(2) = {0, 1, 0, 1, 0.1};
Rectangle(3) = {-1, 0.4999, 0, 1.5, 0.0002};
Physical Surface(1) = {1, 2, 3};
Physical Curve("low") = Curve In BoundingBox{-e, -e, -e, 1 + e, e, e};
Physical Curve("high") = Curve In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, e};
"""


def meshed(directory, geometry, *options):
    (directory / "part.geo").write_text(geometry)
    subprocess.run(["gmsh", "-3", *options, directory / "part.geo"], check=True,
                   capture_output=True)
    return f"Mesh/File={directory}/part.msh"


@pytest.mark.parametrize("method", ["steady", "implicit", ""])
@pytest.mark.parametrize("area, ratio, entries", [
    (np.pi/2, 1/2, ["Enclosure gap/Mirrors=floor, side"]),
    (2*np.pi, 1/4, ["Enclosure gap/Mirrors=floor", "Mesh/Coordinates=axisymmetric"])])
def test_concentric_cylinders_and_spheres(tmp_path, method, area, ratio, entries):
    """The inner body passes a given power to the outer one, and can lose it in no other way."""
    summary = solve(tmp_path / "out", [
        meshed(tmp_path, RINGS), "Absolute zero=-273.15", "Equation/Conductivity=1e4",
        "Equation/Capacity=1e4", "Boundary core/Power=20000", "Boundary shell/Value=300",
        "Boundary inner/Emissivity=0.6", "Boundary outer/Emissivity=0.3", "Time/End time=3000",
        "Enclosure gap/Boundaries=inner, outer", "Output/Probes=0.7, 0.7; 1.42, 1.42",
        f"Solver/Method={method}", *entries])
    hot, cold = table(tmp_path / "out", "probes.csv")[-1, 1:] + 273.15
    assert SIGMA*area*(hot**4 - cold**4)/(1/0.6 + ratio*(1/0.3 - 1)) == pytest.approx(2e4, rel=1e-3)
    assert summary["flows"]["outer"] == pytest.approx(2e4, rel=1e-3)
    assert summary["flows"]["outer"] + summary["flows"]["inner"] == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("geometry, options, factor", [
    (PLATES, [], 0.19982), (PLATES, ["-string", "Mesh.SubdivisionAlgorithm=2;"], 0.19982),
    (STRIPS, [], (2**0.5 - 1)/2)], ids=["opposite", "hexahedra", "shaded"])
def test_view_factors(tmp_path, geometry, options, factor):
    """Hottel's strings give the last. Only the lower plate is warm at first."""
    summary = solve(tmp_path / "out", [
        meshed(tmp_path, geometry, *options), "Absolute zero=0", "Stefan Boltzmann=1",
        f"Equation/Initial value={'z' if geometry == PLATES else 'y'} < 0.2", "Time/End time=1e-9",
        *(f"Boundary {name}/{entry}" for name in ("low", "high")
          for entry in ("Emissivity=1", "Ambient=0")), "Enclosure gap/Boundaries=low, high"])
    assert summary["flows"]["high"] == pytest.approx(factor, abs=5e-4)


def test_a_narrow_gap_gets_more_patches_than_its_mesh_would(tmp_path):
    """Black strips that almost touch exchange heat point by point."""
    geometry = STRIPS.replace("0.05;", "0.05; Mesh.MeshSizeMax = 0.002;").replace("0.1", "0.002")
    geometry = geometry.replace("{0, 1, 0", "{0, 0.0001, 0").replace("{1, 2, 3}", "{1, 2}")
    geometry = geometry.replace("1 - e", "0.0001 - e").replace("1 + e, e};", "0.0001 + e, e};")
    solve(tmp_path / "out", [
        meshed(tmp_path, geometry), "Absolute zero=0", "Stefan Boltzmann=1", "Solver/Method=steady",
        "Equation/Conductivity=1e-6", "Boundary low/Value=1.5 + sin(200*x)",
        *(f"Boundary {name}/{entry}" for name in ("low", "high")
          for entry in ("Emissivity=1", "Ambient=1")), "Enclosure gap/Boundaries=low, high",
        "Output/Probes=0.5105, 0.0001"])
    assert table(tmp_path / "out", "probes.csv")[-1, 1] == pytest.approx(2.5, rel=0.03)


@pytest.mark.parametrize("options", [["-string", "Mesh.RecombineAll=1;"], []])
def test_the_heat_is_the_current_times_the_voltage(tmp_path, options):
    summary = solve(tmp_path / "out", [
        meshed(tmp_path, RINGS.replace("{1, 2};\nPhysical C", "{1};\nPhysical C"), *options),
        "Mesh/Coordinates=axisymmetric", "Formula sigma/Value=(1 + y)/(1 + T)",
        "Species V/Capacity=0", "Species V/Conductivity=sigma", "Species T/Source=sigma*grad2(V)",
        "Boundary core/Value T=0", "Boundary core/Total flux V=9", "Boundary inner/Value V=0",
        "Solver/Method=steady"])
    voltage = summary["regions"]["all"]["V"]["max"]
    assert -summary["flows"]["core"]["T"] == pytest.approx(9*voltage, rel=1e-7)


def test_frames_show_both_sides_of_a_jump(tmp_path):
    solve(tmp_path, [], file=ROOT / "prm/membrane.prm")
    (last,) = frames(tmp_path)[-1][1]
    low, high = sorted(last.point_data["c"][np.isclose(last.points[:, 0], 5e-5, atol=1e-12)])
    kt = 8.617e-5*750
    assert high/low == pytest.approx(50*np.exp(0.03/kt))


EXAMPLES = {"furnace": 600, "fuse": 0.002, "membrane": 60}


def last_rows(directory):
    return np.concatenate([table(directory, name)[-1] for name in ("probes.csv", "regions.csv")])


@pytest.mark.parametrize("name", EXAMPLES)
def test_ranks_and_an_adapted_mesh_agree_with_a_plain_run(tmp_path, name):
    file, end = ROOT / f"prm/{name}.prm", f"Time/End time={EXAMPLES[name]}"
    solve(tmp_path / "plain", [end], file=file)
    solve(tmp_path / "ranks", [end], file=file, ranks=3)
    solve(tmp_path / "adapted", [end, "Mesh/Tolerance=0.05"], file=file)
    plain = last_rows(tmp_path / "plain")
    assert last_rows(tmp_path / "ranks") == pytest.approx(plain, rel=2e-3)
    assert last_rows(tmp_path / "adapted") == pytest.approx(plain, rel=0.03)


@pytest.mark.parametrize("method", ["", "implicit"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_resumed_run_is_the_same(tmp_path, name, method):
    end = EXAMPLES[name]
    entries = [f"Time/End time={end}", f"Output/Checkpoint interval={0.6*end}",
               f"Solver/Method={method}"]
    whole = solve(tmp_path, entries, file=ROOT / f"prm/{name}.prm")
    rows = (tmp_path / "flows.csv").read_text()
    (tmp_path / "checkpoint.mrock").unlink()
    resumed = solve(tmp_path, entries, "--resume", file=ROOT / f"prm/{name}.prm")
    assert (tmp_path / "flows.csv").read_text() == rows
    assert resumed["regions"] == whole["regions"]
