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
from .mesh import Mesh, unknown_cells, unsupported_cells
from .shapes import CORNERS, Shape, shape_named
from .text import quote

# A keyword and its rows: the coordinates of vertices, or the nodes and the references of cells.
Section = tuple[str, NDArray[Any]]

# By their codes in a binary file. meshio lacks the later ones of libMeshb.
UNSUPPORTED = {46: "Polyhedra", 47: "Polygons", 200: "Prisms9", 201: "Hexahedra12",
               202: "Quadrilaterals6", 203: "BoundaryPolygonHeaders", 205: "InnerPolygonHeaders",
               207: "PolyhedraHeaders"}
KEYWORDS = {199: "ReferenceStrings"} | {code: name.removeprefix("Gmf") for code, (name, _, _)
                                        in medit_codes.items()} | UNSUPPORTED
CELLS = (r"(edges|triangles|quad(rilateral|rangle)?s|(tetra|hexa)h?edr(a|ons)|pentahedra|prisms|"
         r"pyramids)([pq]\d)?")
# Keywords that are known to describe something else, whatever their rows look like.
OTHERS = {word.lower() for code, word in KEYWORDS.items() if code not in UNSUPPORTED}
OTHERS_BY_PARTS = r"subdomain|on(geometric|support)|at(edge|vert|tri|quad)|^required|^parallel"
NUMBER = rb"(?<!\S)-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?(?!\S)"


def read(file: Path, mesh: Mesh) -> None:
    data = file.read_bytes()
    is_binary = file.suffix.lower() == ".meshb"
    sections = list((_binary_sections if is_binary else _text_sections)(data, mesh))
    if sum(keyword == "vertices" for keyword, _ in sections) > 1:
        raise InputError.damaged("it has more than one section Vertices")
    for keyword, rows in sections:
        if keyword == "vertices":
            mesh.set_points(rows)
    for keyword, rows in sections:
        if keyword != "vertices":
            mesh.add_numbered_sets(mesh.add_cells(_shape(keyword), rows[:, :-1] - 1), rows[:, -1])


def _shape(keyword: str) -> Shape:
    return shape_named(keyword) if re.fullmatch(CELLS, keyword) else Shape.NONE


def _skip(word: str, numbers: NDArray[Any], mesh: Mesh) -> None:
    """Refuses an unknown section if it holds a count and then cells, of one size or of several."""
    keyword = word.lower()
    if len(numbers) < 2 or keyword in OTHERS or re.search(OTHERS_BY_PARTS, keyword):
        return
    for stem, kind in ("polyg", "polygons"), ("polyh", "polyhedra"):
        if stem in keyword:
            raise unsupported_cells(kind)
    count, values = numbers[0], numbers[1:]
    if (0 < count <= len(values) / 4 and (values == values.round()).all()
            and len(np.unique(values[values > 0])) >= 3):
        raise unknown_cells(word)
    mesh.notify(f"The unknown section {quote(word)} is left out.")


def _checked_dimension(numbers: NDArray[Any]) -> int:
    if numbers.tolist() not in ([2], [3]):
        raise InputError.damaged("its Dimension is not 2 or 3")
    return int(numbers[0])


def _text_sections(data: bytes, mesh: Mesh) -> Iterator[Section]:
    data = re.sub(rb'#[^\n]*|"[^"\n]*"', b" ", data)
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
        elif keyword not in OTHERS:
            _skip(word.decode(), np.array(re.findall(NUMBER, text), dtype=float), mesh)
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


def _binary_sections(data: bytes, mesh: Mesh) -> Iterator[Section]:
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
        code = int(take("i4")[0])
        word = KEYWORDS.get(code, f"number {code}")
        keyword = word.lower()
        if keyword == "end":
            return
        following = int(take(pointer)[0])
        if keyword == "dimension":
            dimension = _checked_dimension(take("i4"))
        elif keyword == "vertices":
            vertex = [("position", real, dimension), ("reference", integer)]
            yield keyword, take(vertex, int(take(integer)[0]))["position"]
        elif _shape(keyword):
            width = len(medit_codes[code][2])
            yield keyword, take(integer, int(take(integer)[0]) * width).reshape(-1, width)
        elif following >= position:
            size = np.dtype(integer).itemsize
            _skip(word, take(integer, (following - position) // size), mesh)
            position = following
        else:
            raise InputError.damaged("a section does not lead on to the next one")
