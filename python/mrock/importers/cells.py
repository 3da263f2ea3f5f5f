"""Cells of mixed shapes in flat arrays."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .shapes import CORNERS, DIMENSIONS, FACES, Shape, shape_with

Reals = NDArray[np.float64]
Integers = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]


def joined(parts: Iterable[Integers]) -> Integers:
    return np.concatenate([np.empty(0, dtype=np.int32), *parts])


def by_value(values: NDArray[Any]) -> Iterator[tuple[int, Integers]]:
    """Each distinct value, and the places that have it."""
    order = np.argsort(values, kind="stable")
    ascending = values[order]
    if len(values):
        for places in np.split(order, np.flatnonzero(ascending[1:] != ascending[:-1]) + 1):
            yield int(values[places[0]]), places


@dataclass(frozen=True)
class Cells:
    shapes: Integers
    corners: Integers  # (cells, 8): indices of points, and then -1
    numbers: Integers  # by which the user knows the cells

    @staticmethod
    def of(shape: Shape, nodes: Integers, numbers: Integers) -> "Cells":
        """Cells of one shape. In each row of `nodes`, the corners come first."""
        corners = np.full((len(nodes), 8), -1, dtype=np.int32)
        corners[:, :CORNERS[shape]] = nodes[:, :CORNERS[shape]]
        return Cells(np.full(len(nodes), shape, dtype=np.int8), corners, numbers)

    @staticmethod
    def join(parts: Iterable["Cells"]) -> "Cells":
        parts = [Cells.of(Shape.NONE, np.empty((0, 0), dtype=int), joined([])), *parts]
        return Cells(np.concatenate([part.shapes for part in parts]),
                     np.concatenate([part.corners for part in parts]),
                     np.concatenate([part.numbers for part in parts]))

    def __len__(self) -> int:
        return len(self.shapes)

    def __getitem__(self, which: Integers | Flags) -> "Cells":
        return Cells(self.shapes[which], self.corners[which], self.numbers[which])

    def dimensions(self) -> Integers:
        return DIMENSIONS[self.shapes]

    def by_shape(self) -> Iterator[tuple[Shape, Integers]]:
        return ((Shape(shape), places) for shape, places in by_value(self.shapes))

    def used_points(self, count: int) -> Flags:
        """Whether each point is a corner. A last entry, which is true, stands for the -1."""
        used = np.zeros(count + 1, dtype=bool)
        used[self.corners] = used[-1] = True
        return used

    def side(self, shape: Shape, side: int, places: Integers) -> "Cells":
        """One face of each of the cells at `places`, which all have this shape."""
        face = FACES[shape][side]
        return Cells.of(shape_with(DIMENSIONS[shape] - 1, len(face)),
                        self.corners[places[:, np.newaxis], face], self.numbers[places])
