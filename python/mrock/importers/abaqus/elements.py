"""The types of element, their lines of data, and the names of their faces."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..cells import Integers
from ..errors import InputError
from ..mesh import unknown_cells
from ..shapes import CORNERS, Shape

# A family, and its shapes and numbers of nodes by the number that follows in the name.
_SOLIDS = {nodes: (shape, nodes) for shape, counts in (
    (Shape.TETRAHEDRON, (4, 10)), (Shape.PYRAMID, (5, 13)), (Shape.PRISM, (6, 15)),
    (Shape.HEXAHEDRON, (8, 20, 27))) for nodes in counts}
_PLANE = {nodes: (Shape.TRIANGLE if nodes in (3, 6) else Shape.QUADRANGLE, nodes)
          for nodes in (3, 4, 6, 8, 9)}
_LINES = {2: (Shape.LINE, 2), 3: (Shape.LINE, 3)}
_FAMILIES = (
    (r"(?:(?:C|DC|DCC|AC|EC|EMC|FC|F|Q|QEC)3D|SC|CSS)(\d+)", _SOLIDS),
    (r"(?:CPS|CPEG?|(?:C|CG|DC|AC)AX|(?:DC|DCC|AC|EMC|WARP)2D|(?:M|SFM|R)3D|D?S|STRI)(\d)", _PLANE),
    (r"DCCAX(4)", _PLANE),
    (r"(?:T[23]D|DCC?1D|R2D|RB[23]D)(\d)", _LINES),
    (r"(?:B[23]|PIPE[23]|D?SAX)(\d)", {1: _LINES[2], 2: _LINES[3], 3: _LINES[2]}),
)
# Points, links and curves, which fill no area and no volume. D is a pipe in CalculiX's networks.
_NO_CELLS = (r"SPRING|DASHPOT|MASS|ROTARYI|HEATCAP|CONN[23]D|D?GAP|DCOUP|JOINT|ITS|ITT|ISL|PC3D|"
             r"PD3D|PSI|DRAG|ELBOW|FRAME|FP[C23]|FLINK|RAX|MG?AX|SFMG?AX|SAXA|DCCAX2|F2D2|FAX2|"
             r"ASI|LS[36]|SLIPRING|RETRACTOR|D$")

# By shape, the place in FACES of S1, S2 and so on.
_SIDES = {Shape.TRIANGLE: (0, 1, 2), Shape.QUADRANGLE: (0, 1, 2, 3),
          Shape.TETRAHEDRON: (3, 0, 1, 2), Shape.HEXAHEDRON: (4, 5, 0, 1, 2, 3),
          Shape.PRISM: (3, 4, 0, 1, 2), Shape.PYRAMID: (4, 0, 1, 2, 3)}
_FULL_LINE = 16  # numbers


@dataclass(frozen=True)
class ElementType:
    shape: Shape
    nodes: int
    is_shell: bool = False

    @staticmethod
    def of_cells(name: str) -> "ElementType | None":
        for pattern, members in _FAMILIES:
            if (match := re.match(pattern, name)) and int(match[1]) in members:
                return ElementType(*members[int(match[1])], bool(re.match(r"D?S(\d|TRI)", name)))
        return None

    @staticmethod
    def named(name: str) -> "ElementType":
        if found := ElementType.of_cells(name):
            return found
        if not re.match(_NO_CELLS, name):
            raise unknown_cells(name)
        return ElementType(Shape.NONE, 0)

    def read(self, lines: Iterable[str]) -> tuple[Integers, Integers]:
        """A row for each element, with its number and its corners; and all the other nodes."""
        rows, others = array("q"), array("q")
        width = 1 + CORNERS[self.shape]
        record: list[str] = []
        for line in lines:
            fields = line.replace(",", " ").split()
            if 0 < len(record) < _FULL_LINE and len(record) + len(fields) > 1 + self.nodes:
                break  # this line is the next element, and not the rest of a short one
            record += fields
            # Gmsh names a prism C3D6 even if it has 18 nodes, on two lines.
            goes_on = len(record) > 1 + self.nodes and len(fields) == _FULL_LINE and line[-1] == ","
            if len(record) > self.nodes and not goes_on:
                if self.shape == Shape.LINE:
                    record.insert(2, record.pop(self.nodes))  # a middle node is between the ends
                rows.extend(map(int, record[:width]))
                if len(record) > width:
                    others.extend(map(int, record[width:]))
                record = []
        if record:
            raise InputError.damaged(f"element {record[0]} has too few nodes")
        return np.array(rows, dtype=int).reshape(-1, width), np.unique(others)


def side_named(face: str, shape: Shape, is_shell: bool) -> int | None:
    """The place in FACES of a face such as S3. None is the top or the bottom of a flat element."""
    match = re.fullmatch(r"([SE])(\d)", face)
    if not match:
        if face in ("SPOS", "SNEG", "SP", "SN"):
            return None
        raise InputError(f"a surface names the unknown face {face[:20]}")
    number = int(match[2])
    if is_shell and match[1] == "S":  # as in CalculiX
        if number <= 2:
            return None
        number -= 2
    if not 1 <= number <= len(_SIDES[shape]):
        raise InputError(f"a surface names the face {face}, which a {shape.name.lower()} lacks")
    return _SIDES[shape][number - 1]
