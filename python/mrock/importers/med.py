"""Reads MED files of versions 2.3 to 4, with meshio's table of cell types.

meshio's reader fails on families without groups, on several meshes or steps, on most types of
second order and on many fields. If only some types have families, it gives them to the wrong cells.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from meshio.med._med import med_to_meshio_type
from numpy.typing import NDArray

from .arrays import from_dataset
from .cells import Integers, by_value
from .errors import InputError
from .labels import Kind, Label
from .med_axes import cartesian
from .mesh import Mesh, unknown_cells, unsupported_cells
from .shapes import DIMENSIONS, shape_named
from .text import decode, listing, quote

TYPES = med_to_meshio_type | {"SE4": "line4", "TR7": "triangle7", "QU9": "quad9", "P18": "wedge18",
                              "H27": "hexahedron27"}
UNSUPPORTED = {"POG": "polygons", "PO2": "polygons", "POE": "polyhedra", "O12": "hexagonal prisms"}
POINTS = ("MED_BALL", "MED_PARTICLE")
Groups = dict[int, list[str]]  # the names for each family


def read(file: Path, mesh: Mesh) -> None:
    with h5py.File(file, "r") as root:
        if not root.get("ENS_MAA"):
            raise InputError("this HDF5 file holds no MED mesh",
                             "If it is an Exodus file, give it the extension .exo.")
        name = _choose_mesh(root["ENS_MAA"], mesh)
        header = root["ENS_MAA"][name]
        if header.attrs.get("TYP", 0) != 0:
            raise InputError("the MED mesh is a structured grid", "Export it as unstructured.")
        step = header if "NOE" in header else header[min(key for key in header if key != "FAS")]
        families = header.get("FAS") or root.get(f"FAS/{name}") or {}

        dimension = int(header.attrs.get("ESP", header.attrs["DIM"]))
        coordinates = _member(step, "NOE/COO")
        points = _table(coordinates, coordinates.size // dimension, file)
        if points.shape[1] != dimension:
            raise InputError.damaged(f"its nodes do not have {dimension} coordinates each")
        mesh.set_points(cartesian(points, {**coordinates.attrs, **header.attrs}, mesh))

        # The library files a family by the sign of its number, whatever its members are.
        of_nodes, of_cells = (_groups(families.get(key, {}), file) for key in ("NOEUD", "ELEME"))
        groups = of_cells | of_nodes
        for family, nodes in by_value(_families(step["NOE"], len(mesh.points), file)):
            mesh.node_sets += [(Label(name, kind=Kind.NODE_SET), nodes)
                               for name in groups.get(family, ())]
        blocks = list(_read_blocks(step, file, mesh))
        _add_cell_sets(blocks, of_nodes | of_cells, not of_cells, mesh)


def _read_blocks(step: Any, file: Path, mesh: Mesh) -> Iterator[tuple[int, Integers, Integers]]:
    """Adds the cells of each type, and gives their dimension, their indices and their families."""
    blocks = [*step.get("MAI", {}).items(),
              *(entry for key in ("FAC", "ARE") for entry in step.get(key, {}).items()
                if "NOD" in entry[1])]
    for kind, block in blocks:
        if kind in UNSUPPORTED:
            raise unsupported_cells(UNSUPPORTED[kind])
        if kind in POINTS:
            mesh.left_out.append(kind)
        elif kind not in TYPES:
            raise unknown_cells(kind)
        elif "NOD" not in block and "DES" in block:
            raise InputError("the MED mesh lists the faces of its cells, and not their nodes",
                             "Export it with nodal connectivity.")
        elif count := int(_member(block, "NOD").attrs["NBR"]):
            mesh.check_announced(count, "elements")
            shape = shape_named(TYPES[kind])
            nodes = _table(block["NOD"], count, file)
            numbers = from_dataset(block["NUM"], file) if "NUM" in block else np.empty(0)
            cells = mesh.add_cells(shape, nodes - 1, numbers if len(numbers) == count else None)
            yield DIMENSIONS[shape], cells, _families(block, count, file)


def _member(group: Any, name: str) -> Any:
    if name not in group:
        raise InputError.damaged(f"{group.name} has no {name}")
    return group[name]


def _table(dataset: Any, rows: int, file: Path) -> NDArray[Any]:
    """MED stores one column after the other."""
    values = from_dataset(dataset, file)
    if rows < 1 or values.size % rows:
        raise InputError.damaged(f"{dataset.name} is not as long as announced")
    return values.reshape(-1, rows).T


def _choose_mesh(meshes: Any, mesh: Mesh) -> str:
    """The first of those with the highest dimension."""
    name: str = max(meshes, key=lambda name: int(meshes[name].attrs["DIM"]))
    if others := [other for other in meshes if other != name]:
        mesh.notify(f"The file holds several meshes: {quote(name)} is used, and not "
                    f"{listing(others)}.")
    return name


def _groups(families: Any, file: Path) -> Groups:
    """The names of the groups of each family, which is how MED lets groups overlap."""
    groups = {}
    for family in families.values():
        if "GRO/NOM" in family:
            raw = from_dataset(family["GRO/NOM"], file).tobytes()
            names = (decode(raw[start:start + 80]) for start in range(0, len(raw), 80))
            groups[int(family.attrs["NUM"])] = [name for name in names if name]
    return groups


def _families(block: Any, count: int, file: Path) -> Integers:
    families = from_dataset(block["FAM"], file) if "FAM" in block else np.zeros(count, dtype=int)
    if families.shape != (count,):
        raise InputError.damaged(f"{block.name} does not have one family for each entry")
    return families


def _add_cell_sets(blocks: list[tuple[int, Integers, Integers]], groups: Groups, by_number: bool,
                   mesh: Mesh) -> None:
    """With `by_number` the families are sets too, which is how meshio writes cell tags."""
    numbered = {dimension for dimension, _, families in blocks if by_number and families.any()}
    uses = Counter(name for names in groups.values() for name in names)
    for dimension, cells, families in blocks:
        for family, places in by_value(families):
            names = groups.get(family, [])
            labels = [Label(name) for name in names]
            if dimension in numbered:
                is_one_group = len(names) == 1 and uses[names[0]] == 1
                labels = ([Label(names[0], family)] if is_one_group
                          else [Label(number=family), *labels])
            mesh.cell_sets += [(label, cells[places]) for label in labels]
