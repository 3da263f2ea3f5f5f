"""Meshes from other tools, and cells that are no simplices, through the whole program."""

import os
import subprocess

import meshio
import numpy as np
import pytest

from program import attempt, command, frames, solve, table

#: A block of 2 x 1 x 1 whose halves are meshed with hexahedra and with prisms.
GEOMETRY = """
Point(1) = {0, 0, 0}; Extrude {0, 1, 0} { Point{1}; Layers{3}; }
Extrude {1, 0, 0} { Curve{1}; Layers{3}; Recombine; }
Extrude {1, 0, 0} { Curve{2}; Layers{3}; }
Extrude {0, 0, 1} { Surface{5, 9}; Layers{3}; Recombine; }
Physical Volume("body") = {1, 2};
Physical Surface("hot") = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
Physical Surface("cold") = Surface In BoundingBox{1.9, -1, -1, 2.1, 2, 2};
"""
LINEAR = ["Boundary all/Value=x + 2*y", "Equation/Exact solution=x + 2*y", "Solver/Method=steady"]


def block(directory, name):
    (directory / "block.geo").write_text(GEOMETRY)
    subprocess.run(["gmsh", "-3", "-v", "0", "block.geo", "-o", name], cwd=directory, check=True)
    return directory / name


@pytest.mark.parametrize("name", ["block.inp", "block.vtk"])
def test_a_block_from_gmsh_solves_and_its_cut_off_file_is_refused(tmp_path, name):
    file = block(tmp_path, name).rename(tmp_path / f"$(a b); {name}")
    summary = solve(tmp_path / "out", [f"Mesh/File={file}", *LINEAR])
    assert (summary["volume"], summary["cells"]) == (pytest.approx(2), 27 + 54)
    assert summary["max_error"] < 1e-6

    file.write_bytes(file.read_bytes()[:file.stat().st_size // 4])
    refused = attempt(tmp_path / "out", [f"Mesh/File={file}"])
    assert refused.returncode == 2 and name in refused.stderr
    assert "Traceback" not in refused.stderr


def test_frames_hold_the_cells_on_ranks_and_serve_as_a_mesh_and_a_start(tmp_path):
    entries = [f"Mesh/File={block(tmp_path, 'block.msh')}", "Mesh/Periodic=hot, cold",
               "Equation/Initial value=sin(pi*x) + y", "Equation/Velocity=1, 0, 0",
               "Time/End time=0.05"]
    alone = solve(tmp_path / "1", entries)
    shared = solve(tmp_path / "3", entries, ranks=3)
    assert shared["regions"]["all"] == pytest.approx(alone["regions"]["all"], rel=1e-4)
    cells = [block for piece in frames(tmp_path / "3")[-1][1] for block in piece.cells]
    assert {kind: sum(len(block.data) for block in cells if block.type == kind)
            for kind in ("hexahedron", "wedge")} == {"hexahedron": 27, "wedge": 54}

    frame = max((tmp_path / "1").rglob("*.vtu"))
    again = solve(tmp_path / "again", [f"Mesh/File={frame}", f"Equation/Initial file={frame}"])
    assert again["volume"] == pytest.approx(2)
    assert table(tmp_path / "again", "regions.csv")[0, 1:4] == pytest.approx(
        list(alone["regions"]["all"].values()))


def squares(file, points, cells, materials):
    meshio.write(file, meshio.Mesh(np.pad(np.array(points, float), [(0, 0), (0, 1)]),
                                   [("quad", cells)], cell_data={"material": [materials]}))
    return f"Mesh/File={file}"


@pytest.mark.parametrize("name", ["a.vtk", "a.mesh"])
def test_a_material_keeps_the_number_zero(tmp_path, name):
    """In series, the conductivities 3 and 1 put 1/4 of the drop into the first square."""
    mesh = squares(tmp_path / name, [[x, y] for y in (0, 1) for x in (0, 1, 2)],
                   [[0, 1, 4, 3], [1, 2, 5, 4]], [0, 1])
    exact = "if(x < 1, x/4, 3*x/4 - 1/2)"
    summary = solve(tmp_path / "out", [
        mesh, "Mesh/Global refinements=1", "Material 0/Conductivity=3", "Solver/Method=steady",
        f"Boundary all/Value={exact}", f"Equation/Exact solution={exact}"])
    assert summary["max_error"] < 1e-6
    frame, = frames(tmp_path / "out")[-1][1]
    centres = frame.points[frame.cells[0].data].mean(axis=1)
    assert np.ravel(frame.cell_data["material"]).tolist() == (centres[:, 0] > 1).tolist()


def test_a_hanging_node_is_refused(tmp_path):
    points = [[0, 0], [0, 2], *([x, y] for y in (0, 1, 2) for x in (1, 2))]
    mesh = squares(tmp_path / "a.vtu", points, [[0, 2, 6, 1], [2, 3, 5, 4], [4, 5, 7, 6]], [1] * 3)
    refused = attempt(tmp_path / "out", [mesh])
    assert refused.returncode == 2 and "hanging node" in refused.stderr


def test_a_missing_python_gets_what_to_install(tmp_path):
    meshio.write(tmp_path / "square.vtu", meshio.Mesh(np.eye(3) * [1, 1, 0],
                                                      [("triangle", [[0, 1, 2]])]))
    result = subprocess.run(command(tmp_path, [f"Mesh/File={tmp_path / 'square.vtu'}"]),
                            env=os.environ | {"MROCK_PYTHON": str(tmp_path / "none")},
                            capture_output=True, text=True)
    assert result.returncode == 2 and "python3-meshio" in result.stderr
