"""Damaged files give a mesh or the importer's own error. MROCK_FUZZ_ROUNDS sets how many.

The library of HDF5 may crash on damaged bytes, so in MED files the arrays are damaged instead.
"""

import io
import os
import random
import re

import h5py
import meshio
import numpy as np
import pytest

from import_support import TOWER, TOWER_CELLS, write_exodus
from mrock_import import formats, gmsh, groups
from mrock_import.errors import InputError

# As in the command, NumPy's warning on a bad number is an error, and the others are not shown.
pytestmark = pytest.mark.filterwarnings("ignore", "error:string or file could not be read")

ROUNDS = int(os.environ.get("MROCK_FUZZ_ROUNDS", 50))
MOST_CELLS = 1000
NUMBERS = (b"0", b"1", b"-1", b"2", b"13", b"99999", b"2147483648", b"9" * 20, b"1e300", b"nan",
           b"0.5", b"")

NODES = "".join(f"{i + 1}, {x}, {y}, {z}\n" for i, (x, y, z) in enumerate(TOWER))
TEXTS = {
    "parts.inp": f"""*Part, name=P
*Node, nset=All
{NODES}*Element, type=DC3D8, elset=Body
1, 1, 2, 3, 4, 5, 6, 7, 8
2, 5, 6, 7, 8, 9, 10, 11, 12
*Element, type=S4, elset=Lid
3, 9, 10, 11, 12
*Nset, nset=Base, generate
1, 4, 1
*Solid Section, elset=Body, material=Steel
*End Part
*Assembly
*Instance, name=A, part=P
1, 0, 0
0, 0, 0, 0, 0, 1, 90
*End Instance
*Elset, elset=Low, instance=A
1
*Surface, name=Hot
Low, S3
A.2, INTERIOR
*End Assembly
""",
    "image.vtk": "# vtk DataFile Version 5.1\ntitle\nASCII\nDATASET STRUCTURED_POINTS\n"
                 "DIMENSIONS 3 2 2\nSPACING 1 2 3\nORIGIN 0 0 0\nCELL_DATA 2\nFIELD FieldData 3\n"
                 "vtkGhostType 1 2 unsigned_char\n0 32\nMETADATA\nCOMPONENT_NAMES\na\n\n"
                 "name 1 2 string\na\nb\nmaterial 1 2 int\n0 1\n",
}
BY_MESHIO = {
    "flat.inp": {}, "a.med": {}, "a.mesh": {}, "a.meshb": {},
    "text.vtk": {"file_format": "vtk42", "binary": False}, "binary.vtk": {},
    "text.vtu": {"binary": False}, "binary.vtu": {"compression": None}, "zlib.vtu": {},
}


def write_sample(file):
    if file.name in TEXTS:
        file.write_text(TEXTS[file.name])
    elif file.suffix == ".exo":
        write_exodus(file, TOWER, [(1, "", "HEX8", TOWER_CELLS), (2, "lid", "TRI3", [[8, 9, 10]])],
                     [(1, "wall", [0, 1, 2], [0, 0, 1])], [(3, "", range(4))])
    else:
        data = "cell_tags" if file.suffix == ".med" else "medit:ref"
        mesh = meshio.Mesh(TOWER, [("hexahedron", TOWER_CELLS), ("quad", [[0, 1, 2, 3]])],
                           cell_data={data: [[1, 2], [3]]})
        mesh.cell_tags = {1: ["lower"], 3: ["base"]}
        mesh.write(file, **BY_MESHIO[file.name])


def mutated(data, chance):
    start = chance.randrange(len(data))
    lines = data.splitlines(keepends=True)
    line = chance.randrange(len(lines))
    number = chance.choice([*re.finditer(rb"\d+", data)] or [re.match(b"", data)])
    word = start - start % 4
    return chance.choice([
        data[:start],
        data[:start] + chance.randbytes(1) + data[start + 1:],
        data[:start] + data[start + chance.randint(1, 8):],
        data[:word] + np.array(chance.choice([-1, 0, 1, 13, 2**31 - 1]),
                               chance.choice(["<i4", ">i4"])).tobytes() + data[word + 4:],
        data[:number.start()] + chance.choice(NUMBERS) + data[number.end():],
        b"".join(lines[:line] + lines[line + 1:]),
        b"".join(lines[:line] + [chance.choice(lines)] + lines[line:]),
    ])


def damage_an_array(file, chance):
    with h5py.File(file, "a") as root:
        names = []
        root.visititems(lambda name, entry: names.append(name) if hasattr(entry, "shape") else None)
        name = chance.choice(names)
        values, attributes = root[name][...], dict(root[name].attrs)
        del root[name]
        changed = values.copy()
        changed.flat[chance.randrange(values.size)] = chance.choice([-1, 0, 13, 127])
        replacement = chance.choice([None, changed, changed, values[1:], values.repeat(2)])
        if replacement is not None:
            root.create_dataset(name, data=replacement).attrs.update(attributes)


def convert(file):
    mesh = formats.read(file, MOST_CELLS)
    cells, physical_groups = groups.make_groups(mesh)
    gmsh.write(io.BytesIO(), mesh.points, cells, physical_groups)


@pytest.mark.parametrize("name", [*TEXTS, *BY_MESHIO, "a.exo"])
def test_damage_gives_a_mesh_or_an_error(tmp_path, name):
    file = tmp_path / name
    write_sample(file)
    convert(file)
    whole = file.read_bytes()
    for chance in map(random.Random, range(ROUNDS)):
        if file.suffix == ".med":
            file.write_bytes(whole)
            damage_an_array(file, chance)
        else:
            file.write_bytes(mutated(whole, chance))
        try:
            convert(file)
        except InputError as error:
            assert 1 <= len(error.args) <= 2 and len(error.args[0]) < 400
