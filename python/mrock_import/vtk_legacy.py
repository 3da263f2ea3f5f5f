"""Reads legacy VTK files, text or binary, up to version 5.1.

meshio's reader fails on the binary files of Gmsh, and on much that ParaView writes: polygonal data,
structured grids in version 5.1, strings, normals and global ids.
"""

import math
from array import array
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from .cells import Integers, joined
from .errors import InputError
from .mesh import Mesh
from .shapes import shape_with
from .text import quote
from .vtk_cursor import TYPES, Cursor
from .vtk_grid import (POLY_LINE, POLY_VERTEX, POLYGON, STRIP, Grid, add_grid, add_materials,
                       material_rank)

POLYGONAL = {"VERTICES": POLY_VERTEX, "LINES": POLY_LINE, "POLYGONS": POLYGON,
             "TRIANGLE_STRIPS": STRIP}
COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1,
              "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}
AXES = ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES")


def read(file: Path, mesh: Mesh) -> None:
    cursor = Cursor(file.read_bytes())
    reader = _Reader(cursor)
    while words := cursor.words():
        try:
            reader.read_section(words[0].upper(), words[1:])
        except (IndexError, ValueError):
            raise InputError.damaged(f"cannot read the line {quote(' '.join(words))}") from None
    if reader.awaits_data:
        raise InputError.cut_off("it ends before the data that it announces")
    if not cursor.is_binary and not cursor.data[-1:].isspace():
        mesh.notify("The file ends within a line, so it may be cut off.")
    if "DIMENSIONS" in reader.arrays:
        _add_structured(reader.arrays, reader.cell_data, mesh)
    elif reader.cells:
        add_grid(reader.grid(), mesh)


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.arrays: dict[str, NDArray[Any]] = {}
        self.cells: dict[str, tuple[Integers, Integers]] = {}  # their sizes, and their nodes
        self.cell_data: dict[str, NDArray[Any]] = {}
        self.of_cells = False  # whether data belong to cells
        self.tuples = 0  # in each array of data
        self.awaits_data = False

    def read_section(self, keyword: str, words: list[str]) -> None:
        what = f"the section {keyword}"
        self.awaits_data = keyword == "CELL_DATA"
        if keyword in ("DIMENSIONS", "ORIGIN", "SPACING", "ASPECT_RATIO"):
            self.arrays[keyword.replace("ASPECT_RATIO", "SPACING")] = np.array(
                words, dtype=int if keyword == "DIMENSIONS" else float).reshape(3)
        elif keyword == "POINTS":
            self.arrays[keyword] = self.cursor.array(3 * int(words[0]), words[1], what)
        elif keyword in AXES:
            self.arrays[keyword] = self.cursor.array(int(words[0]), words[1], what)
        elif keyword == "CELL_TYPES":
            self.arrays[keyword] = self.cursor.array(int(words[0]), "int", what)
        elif keyword == "CELLS" or keyword in POLYGONAL:
            self.cells[keyword] = self._read_cells(int(words[0]), int(words[1]), what)
        elif keyword in ("CELL_DATA", "POINT_DATA"):
            self.of_cells, self.tuples = keyword == "CELL_DATA", int(words[0])
        elif keyword != "DATASET":
            self._read_data(keyword, words, what)

    def _read_cells(self, count: int, length: int, what: str) -> tuple[Integers, Integers]:
        if words := self.cursor.words_if("OFFSETS"):
            offsets = self.cursor.array(count, words[1], what).astype(int)
            kind = self.cursor.words_if("CONNECTIVITY")[1]
            return np.diff(offsets), self.cursor.array(length, kind, what).astype(int)

        # Before version 5, the number of nodes stands before the nodes of each cell.
        numbers = self.cursor.array(length, "int", what).astype(int)
        view, starts, position = numbers.data, array("q"), 0
        while position < length and view[position] >= 0:
            starts.append(position)
            position += view[position] + 1
        if (len(starts), position) != (count, length):
            raise InputError.damaged(f"{what} does not hold the {count} cells that it announces")
        places = np.array(starts, dtype=int)
        return numbers[places], np.delete(numbers, places)

    def _read_data(self, keyword: str, words: list[str], what: str) -> None:
        colour = "unsigned_char" if self.cursor.is_binary else "float"
        if keyword == "SCALARS":
            self.cursor.words_if("LOOKUP_TABLE")
            self._read_array(words[0], int([*words, "1"][2]), self.tuples, words[1])
        elif keyword == "FIELD":
            for _ in range(int(words[1])):
                if (line := self.cursor.words()) != ["NULL_ARRAY"]:
                    self._read_array(line[0], int(line[1]), int(line[2]), line[3])
        elif keyword in COMPONENTS:
            self.cursor.skip(COMPONENTS[keyword] * self.tuples, words[1], what)
        elif keyword == "TEXTURE_COORDINATES":
            self.cursor.skip(int(words[1]) * self.tuples, words[2], what)
        elif keyword == "COLOR_SCALARS":
            self.cursor.skip(int(words[1]) * self.tuples, colour, what)
        elif keyword == "LOOKUP_TABLE":
            self.cursor.skip(4 * int(words[1]), colour, what)
        else:
            raise InputError.damaged(f"expected a keyword of VTK, but found {quote(keyword)}")

    def _read_array(self, name: str, components: int, tuples: int, kind: str) -> None:
        name = unquote(name)
        what = f"the array {quote(name)}"
        is_numbers = components == 1 and kind.lower() in TYPES
        if self.of_cells and is_numbers and material_rank(name) is not None:
            self.cell_data[name] = self.cursor.array(tuples, kind, what)
        else:
            self.cursor.skip(components * tuples, kind, what)

    def grid(self) -> Grid:
        if "CELLS" in self.cells:
            sections, types = ["CELLS"], self.arrays["CELL_TYPES"]
        else:
            sections = [keyword for keyword in POLYGONAL if keyword in self.cells]
            types = joined(np.full(len(self.cells[key][0]), POLYGONAL[key]) for key in sections)
        sizes, nodes = (joined(self.cells[key][i] for key in sections) for i in (0, 1))
        return Grid(self.arrays["POINTS"].reshape(-1, 3), types, np.append(0, np.cumsum(sizes)),
                    nodes, self.cell_data)


def _add_structured(arrays: dict[str, NDArray[Any]], cell_data: dict[str, NDArray[Any]],
                    mesh: Mesh) -> None:
    """Points and cells are numbered with x running fastest."""
    counts = arrays["DIMENSIONS"].tolist()
    if min(counts) < 1 or max(counts) < 2:
        return
    mesh.check_cells(math.prod(max(count - 1, 1) for count in counts))
    if "POINTS" in arrays:
        mesh.set_points(arrays["POINTS"].reshape(-1, 3))
    else:
        if AXES[0] in arrays:
            axes = [arrays[axis] for axis in AXES]
        else:
            axes = [origin + spacing * np.arange(count) for origin, spacing, count
                    in zip(arrays.get("ORIGIN", np.zeros(3)), arrays["SPACING"], counts)]
        if list(map(len, axes)) == counts:
            grids = np.meshgrid(*axes[::-1], indexing="ij", copy=False)
            mesh.set_points(np.stack(grids[::-1], axis=-1).reshape(-1, 3))
    if len(mesh.points) != math.prod(counts):
        raise InputError.damaged("its points do not fit its DIMENSIONS")

    index = np.arange(len(mesh.points)).reshape(counts[::-1]).squeeze()
    firsts = index[(slice(-1),) * index.ndim].ravel()
    x, y, z = [*(stride // index.itemsize for stride in index.strides[::-1]), 0, 0][:3]
    steps = [0, x, x + y, y, z, x + z, x + y + z, y + z][:2**index.ndim]
    cells = mesh.add_cells(shape_with(index.ndim, len(steps)), firsts[:, np.newaxis] + steps)
    add_materials(cells, cell_data, mesh)
