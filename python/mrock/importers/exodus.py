"""Reads Exodus II files.

meshio's reader drops side sets, the names of blocks and all ids. It fails on common types such as
TETRA4 and WEDGE6, and on the bytes that some writers leave after the end of a name.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from .arrays import from_dataset
from .cells import Cells, Flags, Integers, joined
from .errors import InputError
from .faces import fingerprints, outer_faces_among
from .labels import Kind, Label
from .mesh import Mesh, unknown_cells, unsupported_cells
from .netcdf_length import check_length
from .shapes import Shape, shape_named
from .text import decode

UNSUPPORTED = {"NSIDED": "polygons", "NFACED": "polyhedra"}
SHELLS_BY_NODES = {2: Shape.LINE, 3: Shape.TRIANGLE, 6: Shape.TRIANGLE, 7: Shape.TRIANGLE}
# The prefix of the ids and the names, the dimension that counts the sets, and their variables.
ENTITIES = {Kind.BLOCK: ("eb", "num_el_blk", "connect"),
            Kind.ELEMENT_SET: ("els", "num_elem_sets", "elem_els"),
            Kind.NODE_SET: ("ns", "num_node_sets", "node_ns"),
            Kind.SIDE_SET: ("ss", "num_side_sets", "elem_ss")}


def read(file: Path, mesh: Mesh) -> None:
    check_length(file)
    # The library would take a relative path for a URL, and needs valid text unless in Latin-1.
    path = os.fsencode(file.resolve()).decode("latin-1")
    try:
        root = netCDF4.Dataset(path, encoding="latin-1")
    except (OSError, AttributeError, UnicodeError):  # the file itself has been opened before
        raise InputError.damaged("netCDF cannot read its header") from None
    with root:
        root.set_auto_maskandscale(False)
        root.set_auto_chartostring(False)
        _Reader(file, root, mesh).read()


class _Reader:
    def __init__(self, file: Path, root: Any, mesh: Mesh) -> None:
        self.file = file
        self.root = root
        self.mesh = mesh

    def read(self) -> None:
        if "num_nodes" not in self.root.dimensions:
            raise InputError("this netCDF or HDF5 file holds no Exodus mesh",
                             "If it is a MED file, give it the extension .med.")
        self.mesh.check_announced(self._size("num_elem"), "elements")
        if any(name.startswith("facconn") for name in self.root.variables):
            raise unsupported_cells("polyhedra")
        self._read_points()

        kinds = self._read_blocks()
        cells = self.mesh.cells()
        for label, name in self._entities(Kind.ELEMENT_SET):
            self.mesh.cell_sets.append((label, self._elements(name, cells)))
        for label, name in self._entities(Kind.NODE_SET):
            self.mesh.node_sets.append((label, self._array(name).astype(int) - 1))
        self._read_side_sets(cells, kinds)

    def _read_points(self) -> None:
        axes = (list(self._array("coord")) if "coord" in self.root.variables
                else [self._array(f"coord{axis}") for axis in "xyz"[:self._size("num_dim")]])
        if {axis.shape for axis in axes} != {(self._size("num_nodes"),)}:
            raise InputError.damaged("its coordinates do not fit its number of nodes")
        self.mesh.set_points(np.column_stack(axes))

    def _size(self, dimension: str) -> int:
        return len(self.root.dimensions.get(dimension, ()))

    def _array(self, name: str) -> NDArray[Any]:
        if name not in self.root.variables:
            raise InputError.damaged(f"it has no {name}")
        return from_dataset(self.root.variables[name], self.file)

    def _entities(self, kind: Kind) -> Iterator[tuple[Label, str]]:
        """The label and the variable of each block or set that is not empty."""
        prefix, count, variable = ENTITIES[kind]
        ids, names = (self._array(name) if name in self.root.variables else np.empty(0)
                      for name in (f"{prefix}_prop1", f"{prefix}_names"))
        for i in range(min(self._size(count), self.file.stat().st_size)):
            if f"{variable}{i + 1}" in self.root.variables:
                name = decode(names[i].tobytes()) if len(names) else ""
                yield Label(name, int(ids[i]) if len(ids) else i + 1, kind), f"{variable}{i + 1}"

    def _elements(self, name: str, cells: Cells) -> Integers:
        elements: Integers = self._array(name).astype(int) - 1
        if ((elements < 0) | (elements >= len(cells))).any():
            raise InputError.damaged("a set holds an element that is not defined")
        return elements

    def _read_blocks(self) -> list[tuple[str, int]]:
        """Gives the type and the size of each block."""
        kinds = []
        for label, name in self._entities(Kind.BLOCK):
            kind = str(getattr(self.root.variables[name], "elem_type", "")).strip().upper()
            if kind in UNSUPPORTED:
                raise unsupported_cells(UNSUPPORTED[kind])
            nodes = self._array(name).astype(int) - 1
            shape = self._shape(kind, nodes.shape[1])
            self.mesh.cell_sets.append((label, self.mesh.add_cells(shape, nodes)))
            kinds.append((kind, len(nodes)))
        if self.mesh.cell_count < self._size("num_elem"):
            raise InputError.damaged(f"it holds {self.mesh.cell_count} of its "
                                     f"{self._size('num_elem')} elements")
        return kinds

    def _shape(self, kind: str, nodes: int) -> Shape:
        if nodes == 1 or kind.startswith("SPRING"):  # such as SPHERE and CIRCLE
            self.mesh.left_out.append(kind)
            return Shape.NONE
        if not (shape := shape_named(kind)):
            raise unknown_cells(kind)
        if not kind.startswith("SHELL"):
            return shape
        is_curve = nodes == 3 and self._size("num_dim") == 2
        return Shape.LINE if is_curve else SHELLS_BY_NODES.get(nodes, shape)

    def _read_side_sets(self, cells: Cells, kinds: list[tuple[str, int]]) -> None:
        sets = [(label, self._elements(name, cells),
                 self._array(name.replace("elem", "side")).astype(int))
                for label, name in self._entities(Kind.SIDE_SET)]
        if any(elements.shape != sides.shape for _, elements, sides in sets):
            raise InputError.damaged("a side set does not have one side for each element")
        is_shell = self._find_shells(cells, kinds, joined(entry[1] for entry in sets),
                                     joined(entry[2] for entry in sets))
        for label, elements, sides in sets:
            # Sides 1 and 2 of a shell are its top and its bottom, and its edges follow.
            sides = sides - 1 - 2 * is_shell[elements]
            is_whole = (is_shell[elements] & (sides < 0)) | (cells.shapes[elements] == Shape.LINE)
            faces = self.mesh.add_sides(cells[elements[~is_whole]], sides[~is_whole])
            self.mesh.cell_sets.append((label, joined([faces, elements[is_whole]])))

    def _find_shells(self, cells: Cells, kinds: list[tuple[str, int]], elements: Integers,
                     sides: Integers) -> Flags:
        """With three coordinates a TRI has the sides of a shell, except in files of libMesh."""
        is_shell = np.repeat(np.array(["SHELL" in kind for kind, _ in kinds], dtype=bool),
                             [size for _, size in kinds])
        is_triangle = (cells.shapes == Shape.TRIANGLE) & ~is_shell
        on_triangle = is_triangle[elements]
        if self._size("num_dim") == 3 and on_triangle.any() and self._has_shell_sides(
                cells, is_triangle, elements[on_triangle], sides[on_triangle]):
            is_shell |= is_triangle
        return is_shell

    def _has_shell_sides(self, cells: Cells, is_triangle: Flags, elements: Integers,
                         sides: Integers) -> bool:
        """If nothing tells, the format's numbering is taken unless libMesh's fits better."""
        by_cubit = str(getattr(self.root, "title", "")).lower().startswith("cubit")
        if by_cubit or (sides > 3).any() or (cells.dimensions() == 3).any():
            return True
        outer = fingerprints(outer_faces_among(cells[cells.dimensions() == 2],
                                               np.ones(len(self.mesh.points), dtype=bool)))

        def are_outer(edges: Integers) -> bool:
            return all(np.isin(fingerprints(cells.side(Shape.TRIANGLE, i, elements[edges == i])),
                               outer).all() for i in range(3))

        if (sides == 3).all():
            as_shell = are_outer(sides - 3) or not are_outer(sides - 1)
        else:  # a shell's top or bottom is of no use here, so only a whole one is believed
            as_shell = (len(np.unique(elements[sides < 3])) == is_triangle.sum()
                        and not are_outer(sides - 1))
        self.mesh.notify("The file does not tell how the sides of its triangles are numbered. "
                         + ("Their edges are taken as sides 3 to 5, as the format says." if as_shell
                            else "Their edges are taken as sides 1 to 3, as libMesh writes them."))
        return as_shell
