"""Reads legacy VTK files, text or binary, up to version 5.1.

meshio's reader fails on the binary files of Gmsh, and on much that ParaView writes: polygonal data,
structured grids in version 5.1, strings, normals and global ids.
"""

from array import array
from pathlib import Path
from typing import NoReturn
from urllib.parse import unquote

import numpy as np

from .cells import Integers, joined
from .errors import InputError
from .formats import UNSTRUCTURED
from .mesh import Mesh
from .text import quote
from .vtk_cursor import TYPES, Cursor
from .vtk_ghosts import HIDDEN_POINTS, Arrays
from .vtk_grid import POLY_LINE, POLY_VERTEX, POLYGON, STRIP, Grid, add_grid, is_needed
from .vtk_structured import AXES, structured_grid

POLYGONAL = {"VERTICES": POLY_VERTEX, "LINES": POLY_LINE, "POLYGONS": POLYGON,
             "TRIANGLE_STRIPS": STRIP}
COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1,
              "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}
LENGTHS = {"DIMENSIONS": 3, "EXTENT": 6, "ORIGIN": 3, "SPACING": 3, "ASPECT_RATIO": 3}
DATASETS = ("UNSTRUCTURED_GRID", "POLYDATA", "STRUCTURED_POINTS", "STRUCTURED_GRID",
            "RECTILINEAR_GRID")


def read(file: Path, mesh: Mesh) -> None:
    cursor = Cursor(file.read_bytes())
    reader = _Reader(cursor)
    while words := cursor.words():
        try:
            reader.read_section(words[0].upper(), words[1:])
        except (IndexError, ValueError, OverflowError):
            raise InputError.damaged(f"cannot read the line {quote(' '.join(words))}") from None
    if reader.awaits_data:
        raise InputError.cut_off("it ends before the data that it announces")
    if not cursor.is_binary and not cursor.data[-1:].isspace():
        mesh.notify("The file ends within a line, so it may be cut off.")
    is_structured = bool(reader.arrays.keys() & {"DIMENSIONS", "EXTENT"})
    if is_structured + ("CELLS" in reader.cells) + bool(reader.cells.keys() & POLYGONAL) > 1:
        raise InputError.damaged("it has the cells of more than one kind of dataset")
    if is_structured:
        add_grid(structured_grid(reader.arrays, reader.cell_data, reader.point_data, mesh), mesh)
    elif reader.cells:
        add_grid(reader.grid(), mesh)


class _Sections(Arrays):
    def __missing__(self, keyword: str) -> NoReturn:
        raise InputError.damaged(f"it has no section {keyword}")


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.arrays = _Sections()
        self.cells: dict[str, tuple[Integers, Integers]] = {}  # their sizes, and their nodes
        self.cell_data: Arrays = {}
        self.point_data: Arrays = {}
        self.of_cells = False  # whether data belong to cells
        self.tuples = 0  # in each array of data
        self.awaits_data = False

    def read_section(self, keyword: str, words: list[str]) -> None:
        what = f"the section {keyword}"
        self.awaits_data = keyword == "CELL_DATA"
        if keyword in self.arrays or keyword in self.cells:
            raise InputError.damaged(f"it has {what} twice")
        if keyword in LENGTHS:
            self.arrays[keyword.replace("ASPECT_RATIO", "SPACING")] = np.array(
                words, dtype=int if keyword in ("DIMENSIONS", "EXTENT") else float
            ).reshape(LENGTHS[keyword])
        elif keyword == "POINTS":
            self.arrays[keyword] = self.cursor.array(int(words[0]), words[1], what, 3)
        elif keyword == "BLANKING":  # how VTK before version 6.3 hides points
            is_hidden = self.cursor.array(int(words[0]), words[1], what) == 0
            self.point_data |= {name: bit * is_hidden for name, bit in HIDDEN_POINTS.items()}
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
        elif words[0].upper() not in DATASETS and self.cursor.words():
            raise InputError(f"the file holds a dataset of the kind {quote(words[0])}, which is "
                             "not read", UNSTRUCTURED)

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
            self.cursor.skip(self.tuples, words[1], what, COMPONENTS[keyword])
        elif keyword == "TEXTURE_COORDINATES":
            self.cursor.skip(self.tuples, words[2], what, int(words[1]))
        elif keyword == "COLOR_SCALARS":  # any scalars of one byte, which text divides by 255
            self._read_array(words[0], int(words[1]), self.tuples, colour)
            data, name = self._data(), unquote(words[0])
            if name in data and not self.cursor.is_binary:
                data[name] = (255 * data[name]).round()
        elif keyword == "LOOKUP_TABLE":
            self.cursor.skip(4 * int(words[1]), colour, what)
        else:
            raise InputError.damaged(f"expected a keyword of VTK, but found {quote(keyword)}")

    def _data(self) -> Arrays:
        return self.cell_data if self.of_cells else self.point_data

    def _read_array(self, name: str, components: int, tuples: int, kind: str) -> None:
        name = unquote(name)
        what = f"the array {quote(name)}"
        is_numbers = components == 1 and kind.lower() in TYPES
        # Before CELL_DATA and POINT_DATA there are no tuples, and arrays belong to the whole.
        if is_numbers and self.tuples and is_needed(name, self.of_cells):
            self._data()[name] = self.cursor.array(tuples, kind, what)
        else:
            self.cursor.skip(tuples, kind, what, components)

    def grid(self) -> Grid:
        if "CELLS" in self.cells:
            sections, types = ["CELLS"], self.arrays["CELL_TYPES"]
        else:
            sections = [keyword for keyword in POLYGONAL if keyword in self.cells]
            types = joined(np.full(len(self.cells[key][0]), POLYGONAL[key]) for key in sections)
        sizes, nodes = (joined(self.cells[key][i] for key in sections) for i in (0, 1))
        return Grid(self.arrays["POINTS"].reshape(-1, 3), types, np.append(0, np.cumsum(sizes)),
                    nodes, self.cell_data, self.point_data)
