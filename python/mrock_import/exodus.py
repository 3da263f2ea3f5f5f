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
from .mesh import Label, Mesh, unsupported_cells
from .netcdf_length import check_length
from .shapes import Shape, shape_named
from .text import decode, quote

UNSUPPORTED = {"NSIDED": "polygons", "NFACED": "polyhedra"}
SHELLS_BY_NODES = {2: Shape.LINE, 3: Shape.TRIANGLE, 6: Shape.TRIANGLE, 7: Shape.TRIANGLE}


def read(file: Path, mesh: Mesh) -> None:
    check_length(file)
    # The library would take a relative path for a URL, and needs valid text unless in Latin-1.
    path = os.fsencode(file.resolve()).decode("latin-1")
    with netCDF4.Dataset(path, encoding="latin-1") as root:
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
        if "coord" in self.root.variables:
            self.mesh.set_points(self._array("coord").T)
        else:
            axes = "xyz"[:self._size("num_dim")]
            self.mesh.set_points(np.column_stack([self._array(f"coord{axis}") for axis in axes]))

        kinds = self._read_blocks()
        cells = self.mesh.cells()
        for label, name in self._entities("els", "num_elem_sets", "elem_els"):
            self.mesh.cell_sets.append((label, self._elements(name, cells)))
        for label, name in self._entities("ns", "num_node_sets", "node_ns"):
            self.mesh.node_sets.append((label, self._array(name).astype(int) - 1))
        self._read_side_sets(cells, kinds)

    def _size(self, dimension: str) -> int:
        return len(self.root.dimensions.get(dimension, ()))

    def _array(self, name: str) -> NDArray[Any]:
        return from_dataset(self.root.variables[name], self.file)

    def _entities(self, kind: str, count: str, variable: str) -> Iterator[tuple[Label, str]]:
        """The label and the variable of each block or set that is not empty."""
        ids, names = (self._array(name) if name in self.root.variables else np.empty(0)
                      for name in (f"{kind}_prop1", f"{kind}_names"))
        for i in range(min(self._size(count), self.file.stat().st_size)):
            if f"{variable}{i + 1}" in self.root.variables:
                name = decode(names[i].tobytes()) if len(names) else ""
                yield Label(name, int(ids[i]) if len(ids) else i + 1), f"{variable}{i + 1}"

    def _elements(self, name: str, cells: Cells) -> Integers:
        elements: Integers = self._array(name).astype(int) - 1
        if ((elements < 0) | (elements >= len(cells))).any():
            raise InputError.damaged("a set holds an element that is not defined")
        return elements

    def _read_blocks(self) -> list[tuple[str, int]]:
        """Gives the type and the size of each block."""
        kinds = []
        for label, name in self._entities("eb", "num_el_blk", "connect"):
            kind = str(self.root.variables[name].elem_type).strip().upper()
            if kind in UNSUPPORTED:
                raise unsupported_cells(UNSUPPORTED[kind])
            nodes = self._array(name).astype(int) - 1
            shape = shape_named(kind)
            if kind.startswith("SHELL"):
                shape = SHELLS_BY_NODES.get(nodes.shape[1], shape)
            if not shape:
                self.mesh.notify(f"Elements of the type {quote(kind)} are left out.")
            self.mesh.cell_sets.append((label, self.mesh.add_cells(shape, nodes)))
            kinds.append((kind, len(nodes)))
        if self.mesh.cell_count < self._size("num_elem"):
            raise InputError.damaged(f"it holds {self.mesh.cell_count} of its "
                                     f"{self._size('num_elem')} elements")
        return kinds

    def _read_side_sets(self, cells: Cells, kinds: list[tuple[str, int]]) -> None:
        sets = [(label, self._elements(name, cells),
                 self._array(name.replace("elem", "side")).astype(int))
                for label, name in self._entities("ss", "num_side_sets", "elem_ss")]
        is_shell = self._find_shells(cells, kinds, joined(entry[1] for entry in sets),
                                     joined(entry[2] for entry in sets))
        dimension = cells.dimensions().max(initial=0)
        for label, elements, sides in sets:
            # Sides 1 and 2 of a shell are its top and its bottom, and its edges follow.
            sides = sides - 1 - 2 * is_shell[elements]
            is_whole = is_shell[elements] & (sides < 0)
            faces = self.mesh.add_sides(cells[elements[~is_whole]], sides[~is_whole])
            whole = elements[is_whole & (dimension == 3)]
            self.mesh.cell_sets.append((label, joined([faces, whole])))

    def _find_shells(self, cells: Cells, kinds: list[tuple[str, int]], elements: Integers,
                     sides: Integers) -> Flags:
        """Cubit numbers the sides of a TRI with three coordinates as a shell's, and libMesh not."""
        is_shell = np.repeat(np.array(["SHELL" in kind for kind, _ in kinds], dtype=bool),
                             [size for _, size in kinds])
        is_triangle = (cells.shapes == Shape.TRIANGLE) & ~is_shell
        by_cubit = str(getattr(self.root, "title", "")).lower().startswith("cubit")
        if self._size("num_dim") == 3 and (by_cubit or (sides[is_triangle[elements]] > 3).any()
                                           or (cells.dimensions() == 3).any()):
            is_shell |= is_triangle
        return is_shell
