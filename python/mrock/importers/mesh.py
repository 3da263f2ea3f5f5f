"""What the readers fill: points, cells of any dimension, and sets, as the file has them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .cells import Cells, Integers, Reals, by_value, joined
from .errors import InputError
from .labels import Label
from .shapes import CORNERS, DIMENSIONS, FACES, Shape
from .text import quote

MOST_SETS = 65535  # as in the reader of Gmsh files
HIGHER_ORDER = "The cells are of higher order; only their corner nodes are used."


class Mesh:
    def __init__(self, most_cells: int) -> None:
        self.points: Reals = np.empty((0, 3))
        self.cell_sets: list[tuple[Label, Integers]] = []  # faces are cells too
        self.node_sets: list[tuple[Label, Integers]] = []
        self.cell_count = 0
        self.notices: list[str] = []
        self.left_out: list[str] = []  # types of element that are known to be no cells
        self._most_cells = most_cells
        self._parts: list[Cells] = []

    def notify(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def check_cells(self, count: int) -> None:
        """`count` is that of the cells of the mesh's dimension."""
        if count > self._most_cells:
            raise InputError(f"the mesh has {count} cells, and the limit is {self._most_cells}",
                             "Use a coarser mesh.")

    def check_announced(self, count: int, things: str) -> None:
        """Refuses a count that no mesh within the limit has, before anything is allocated."""
        if count < 0:
            raise InputError.damaged(f"it announces {count} {things}")
        if count > 27 * self._most_cells + 10_000:  # a hexahedron with all its faces, edges, points
            raise InputError(f"the file announces {count} {things}, and the limit is "
                             f"{self._most_cells} cells", "Use a coarser mesh.")

    def set_points(self, points: NDArray[Any]) -> None:
        """Takes one to three coordinates for each point."""
        self.points = np.zeros((len(points), 3))
        self.points[:, :points.shape[1]] = points

    def add_cells(self, shape: Shape, nodes: Integers, numbers: Integers | None = None) -> Integers:
        """Takes rows of indices of points, corners first, and gives the indices of the cells."""
        if numbers is None:
            numbers = self.cell_count + 1 + np.arange(len(nodes))
        if nodes.shape[1] < CORNERS[shape]:
            raise InputError.damaged(f"a {shape.name.lower()} has only {nodes.shape[1]} nodes")
        if nodes.shape[1] > CORNERS[shape] and DIMENSIONS[shape] > 1 and len(nodes):
            self.notify(HIGHER_ORDER)
        corners = nodes[:, :CORNERS[shape]]
        if corners.size and not 0 <= corners.min() <= corners.max() < len(self.points):
            cell = ((corners < 0) | (corners >= len(self.points))).any(axis=1).argmax()
            raise InputError.damaged(f"element {numbers[cell]} uses a node that is not defined")
        return self.append(Cells.of(shape, corners, numbers))

    def append(self, cells: Cells) -> Integers:
        self._parts.append(cells)
        self.cell_count += len(cells)
        return np.arange(self.cell_count - len(cells), self.cell_count)

    def cells(self) -> Cells:
        if len(self._parts) != 1:
            self._parts = [Cells.join(self._parts)]
        return self._parts[0]

    def add_sides(self, cells: Cells, sides: Integers) -> Integers:
        """Adds one face of each cell, by its place in FACES, and gives the indices of the faces."""
        added = []
        for shape, places in cells.by_shape():
            for side, which in by_value(sides[places]) if FACES[shape] else ():
                if not 0 <= side < len(FACES[shape]):
                    raise InputError(f"a set names a side that element "
                                     f"{cells.numbers[places[which[0]]]}, a "
                                     f"{shape.name.lower()}, does not have")
                added.append(self.append(cells.side(shape, side, places[which])))
        return joined(added)

    def add_numbered_sets(self, cells: Integers, numbers: NDArray[Any]) -> None:
        """Puts each cell in the set of its number."""
        if len(np.unique(numbers)) > MOST_SETS:
            raise InputError(f"the cells have more than {MOST_SETS} different material numbers")
        self.cell_sets += [(Label(number=number), cells[places])
                           for number, places in by_value(numbers)]


def unknown_cells(kind: str) -> InputError:
    return unsupported_cells(f"elements of the unknown type {quote(kind)}")


def unsupported_cells(kind: str) -> InputError:
    return InputError(f"the mesh has {kind}, which mrock cannot solve on",
                      "Use triangles, quadrangles, tetrahedra, hexahedra, prisms or pyramids.")
