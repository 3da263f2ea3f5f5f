"""Reads MED files of versions 2.3 to 4, with meshio's table of cell types.

meshio's reader fails on families without groups, on several meshes or steps, on most types of
second order and on many fields. If only some types have families, it gives them to the wrong cells.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from meshio.med._med import med_to_meshio_type

from .arrays import from_dataset
from .cells import Integers, by_value
from .errors import InputError
from .mesh import Label, Mesh, unsupported_cells
from .shapes import shape_named
from .text import decode, listing, quote

TYPES = med_to_meshio_type | {"SE4": "line4", "TR7": "triangle7", "QU9": "quad9", "P18": "wedge18",
                              "H27": "hexahedron27"}
UNSUPPORTED = {"POG": "polygons", "PO2": "polygons", "POE": "polyhedra", "O12": "hexagonal prisms"}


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
        mesh.set_points(from_dataset(step["NOE/COO"], file).reshape(dimension, -1).T)
        mesh.node_sets += _sets(step["NOE"], np.arange(len(mesh.points)),
                                _groups(families.get("NOEUD", {}), file), file)
        groups = _groups(families.get("ELEME", {}), file)
        for kind, block in step.get("MAI", {}).items():
            if kind in UNSUPPORTED:
                raise unsupported_cells(UNSUPPORTED[kind])
            if kind not in TYPES:
                mesh.notify(f"Elements of the type {quote(kind)} are left out.")
            elif count := int(block["NOD"].attrs["NBR"]):
                mesh.check_announced(count, "elements")
                nodes = from_dataset(block["NOD"], file).reshape(-1, count).T
                numbers = from_dataset(block["NUM"], file) if "NUM" in block else np.empty(0)
                cells = mesh.add_cells(shape_named(TYPES[kind]), nodes - 1,
                                       numbers if len(numbers) == count else None)
                mesh.cell_sets += _sets(block, cells, groups, file)


def _choose_mesh(meshes: Any, mesh: Mesh) -> str:
    """The first of those with the highest dimension."""
    name: str = max(meshes, key=lambda name: int(meshes[name].attrs["DIM"]))
    if others := [other for other in meshes if other != name]:
        mesh.notify(f"The file holds several meshes: {quote(name)} is used, and not "
                    f"{listing(others)}.")
    return name


def _groups(families: Any, file: Path) -> dict[int, list[str]]:
    """The names of the groups of each family, which is how MED lets groups overlap."""
    groups = {}
    for family in families.values():
        if "GRO/NOM" in family:
            raw = from_dataset(family["GRO/NOM"], file).tobytes()
            names = (decode(raw[start:start + 80]) for start in range(0, len(raw), 80))
            groups[int(family.attrs["NUM"])] = [name for name in names if name]
    return groups


def _sets(block: Any, members: Integers, groups: dict[int, list[str]],
          file: Path) -> Iterator[tuple[Label, Integers]]:
    """A family without groups is only a number, as meshio writes cell tags."""
    if "FAM" not in block:
        return
    families = from_dataset(block["FAM"], file)
    if families.shape != members.shape:
        raise InputError.damaged(f"{block.name} does not have one family for each entry")
    is_only_numbers = not groups and "NOD" in block and families.any()
    for family, places in by_value(families):
        if is_only_numbers:
            yield Label(number=family), members[places]
        for name in groups.get(family, ()):
            yield Label(name), members[places]
