"""Reads Medit files, text or binary, with meshio's table of keywords.

meshio's reader fails on cells of higher order, on unknown keywords and on a count in the line of
its keyword. It rounds text to single precision in version 1, and takes a cut-off binary file.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
from meshio.medit._medit_internal import medit_codes
from numpy.typing import NDArray

from .arrays import from_bytes, from_text
from .errors import InputError
from .mesh import Mesh, unsupported_cells
from .shapes import CORNERS, Shape, shape_named

# A keyword and its rows: the coordinates of vertices, or the nodes and the references of cells.
Section = tuple[str, NDArray[Any]]


def read(file: Path, mesh: Mesh) -> None:
    data = file.read_bytes()
    is_binary = file.suffix.lower() == ".meshb"
    sections = list(_binary_sections(data) if is_binary else _text_sections(data, mesh))
    for keyword, rows in sections:
        if keyword == "vertices":
            mesh.set_points(rows)
    for keyword, rows in sections:
        if keyword != "vertices":
            mesh.add_numbered_sets(mesh.add_cells(_shape(keyword), rows[:, :-1] - 1), rows[:, -1])


def _shape(keyword: str) -> Shape:
    if keyword in ("polygons", "polyhedra"):
        raise unsupported_cells(keyword)
    is_cell = re.fullmatch(r"(edges|triangles|quadrilaterals|tetrah?edra|hexah?edra|prisms|"
                           r"pyramids)([pq]\d)?", keyword)
    return shape_named(keyword) if is_cell else Shape.NONE


def _checked_dimension(numbers: NDArray[Any]) -> int:
    if numbers.tolist() not in ([2], [3]):
        raise InputError.damaged("its Dimension is not 2 or 3")
    return int(numbers[0])


def _text_sections(data: bytes, mesh: Mesh) -> Iterator[Section]:
    for unwanted in rb'#[^\n]*', rb'"[^"\n]*"':
        data = re.sub(unwanted, b" ", data)
    _, *parts = re.split(rb"\s(?!(?i:nan|inf)\b)([A-Za-z]\w*)", b" " + data)
    dimension = 3
    for word, text in zip(parts[::2], parts[1::2]):
        keyword, what = word.decode().lower(), f"the section {word.decode()}"
        if keyword == "end":
            return
        if keyword == "dimension":
            dimension = _checked_dimension(from_text(text, int, what))
        elif keyword == "vertices":
            yield keyword, _rows(text, float, dimension + 1, what)[:, :dimension]
        elif shape := _shape(keyword):
            yield keyword, _rows(text, int, CORNERS[shape] + 1, what)
    if not data[-1:].isspace():
        raise InputError.cut_off("it ends within a line, and not with End")
    mesh.notify("The file does not end with End, so it may be cut off.")  # libigl writes none


def _rows(text: bytes, dtype: type, width: int, what: str) -> NDArray[Any]:
    """The first number counts the rows. Gmsh writes wider rows for higher orders."""
    numbers = from_text(text, dtype, what)
    last_line = text.rstrip().rpartition(b"\n")[2]
    for columns in width, max(width, len(last_line.split())):
        if len(numbers) and float(numbers[0]) * columns == len(numbers) - 1:
            return numbers[1:].reshape(-1, columns)
    raise InputError.damaged(f"{what} is not as long as announced")


def _binary_sections(data: bytes) -> Iterator[Section]:
    order: Literal["<", ">"] = "<" if data[0] == 1 else ">"
    position = 4

    def take(dtype: Any, count: int = 1) -> NDArray[Any]:
        nonlocal position
        values = from_bytes(data, position, count, np.dtype(dtype).newbyteorder(order), "a section")
        position += values.nbytes
        return values

    version = take("i4")[0]
    real, pointer, integer = ("f4" if version < 2 else "f8", "i4" if version < 3 else "i8",
                              "i4" if version < 4 else "i8")
    dimension = 3
    while True:
        name, _, fields = medit_codes.get(int(take("i4")[0]), ("", "", ""))
        keyword = name.removeprefix("Gmf").lower()
        if keyword == "end":
            return
        following = int(take(pointer)[0])
        if keyword == "dimension":
            dimension = _checked_dimension(take("i4"))
        elif keyword == "vertices":
            vertex = [("position", real, dimension), ("reference", integer)]
            yield keyword, take(vertex, int(take(integer)[0]))["position"]
        elif _shape(keyword):
            yield keyword, take(integer, int(take(integer)[0]) * len(fields)).reshape(
                -1, len(fields))
        elif following >= position:
            position = following
        else:
            raise InputError.damaged("a section does not lead on to the next one")
