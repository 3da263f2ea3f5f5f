"""The command as a whole, and what all formats have in common."""

import shutil
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

import mrock_import
from import_support import TOWER, TOWER_CELLS, convert, measure, refusal

EXTENSIONS = (".inp", ".exo", ".med", ".vtk", ".vtu", ".mesh", ".meshb")
PACKAGE = Path(mrock_import.__file__).parent


@pytest.fixture(scope="module")
def towers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("towers")
    files = {extension: folder / f"tower{extension}" for extension in EXTENSIONS}
    for file in files.values():
        meshio.Mesh(TOWER, [("hexahedron", TOWER_CELLS)]).write(file)
    return files


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_the_limit_counts_cells(towers, extension):
    assert convert(towers[extension], 2).size == 30
    assert "2 cells, and the limit is 1" in refusal(towers[extension], 1)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_cut_off_files_are_refused(towers, tmp_path, extension):
    data = towers[extension].read_bytes()
    file = tmp_path / f"cut{extension.upper()}"
    for length in 3, len(data) // 3, len(data) // 2, len(data) * 9 // 10, len(data) - 10:
        file.write_bytes(data[:length])
        assert "cut off" in refusal(file)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_mislabelled_files_are_refused(towers, tmp_path, extension):
    file = tmp_path / f"wrong{extension}"
    for other in set(EXTENSIONS) - {extension}:
        shutil.copy(towers[other], file)
        assert "extension" in (message := refusal(file)) or "Name it" in message
    for data, cause in (b"", "empty"), (np.random.default_rng(1).bytes(5000), "this is not"):
        file.write_bytes(data)
        assert cause in refusal(file)


def test_bad_arguments(tmp_path):
    assert "expected a mesh file" in refusal()
    assert "expected a mesh file" in refusal("a.inp", "many")
    assert "'.stl'" in refusal("a.stl")
    assert "No such file" in refusal(tmp_path / "a.inp")


@pytest.mark.parametrize("extension, module, reader, package", [
    (".exo", "netCDF4", "exodus", "python3-netcdf4"),
    (".med", "h5py", "med", "python3-h5py"),
])
def test_a_missing_module_names_its_package(towers, monkeypatch, extension, module, reader,
                                            package):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, f"mrock_import.{reader}", raising=False)
    assert package in refusal(towers[extension])


def test_a_python_without_packages_is_told_what_to_install(towers):
    process = subprocess.run([sys.executable, "-ISB", PACKAGE, towers[".vtu"]], capture_output=True)
    assert (process.returncode, process.stdout) == (2, b"")
    assert b"python3-meshio" in process.stderr


@pytest.mark.parametrize("zipped", [False, True])
def test_it_runs_from_a_directory_or_a_zip(towers, tmp_path, zipped):
    program = shutil.make_archive(tmp_path / "any", "zip", PACKAGE) if zipped else PACKAGE
    process = subprocess.run([sys.executable, "-IB", program, towers[".inp"]], capture_output=True)
    assert (process.returncode, process.stderr) == (0, b"")
    assert measure(process.stdout).size == 30
    (tmp_path / "out.msh").write_bytes(process.stdout)
    assert meshio.read(tmp_path / "out.msh", "gmsh").cells[0].data.tolist() == TOWER_CELLS.tolist()
