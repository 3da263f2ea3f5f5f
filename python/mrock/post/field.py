"""Piecewise linear functions on triangles or tetrahedra: their values anywhere, and their norms."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.intp]

#: Simplices that fill the other kinds of cell, by the corners of those.
TILES: dict[str, list[list[int] | slice]] = {
    "quad": [[0, 1, 2], [0, 2, 3]],
    "pyramid": [[0, 1, 2, 4], [0, 2, 3, 4]],
    "wedge": [[0, 1, 2, 5], [0, 1, 5, 4], [0, 4, 5, 3]],
    "hexahedron": [[0, 6, *edge] for edge in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))],
}


@dataclass(frozen=True)
class Field:
    points: Reals  # (vertices, dimension)
    cells: Indices  # (cells, dimension + 1)
    values: Reals  # (vertices,)
    slack: float = 1e-6  # how far a point may lie outside a cell, as a share of its height

    @staticmethod
    def read(file: Path, name: str = "") -> "Field":
        """The point data of that name in a .vtu file, or else the first: u, or a species."""
        mesh = meshio.read(file)
        cells = np.concatenate([block.data[:, tile] for block in mesh.cells for tile in
                                TILES.get(block.type, [slice(None)])]).astype(np.intp)
        dimension = cells.shape[1] - 1
        values = mesh.point_data[name or next(iter(mesh.point_data))].astype(float).ravel()
        field = Field(mesh.points[:, :dimension].astype(float), cells, values)
        may_be_warped = any(block.type in TILES for block in mesh.cells)
        return replace(field, slack=0.5) if may_be_warped else field

    def max_norm(self) -> float:
        return float(np.abs(self.values).max())

    def l2_norm(self) -> float:
        """Exact: the mass matrix of a simplex is its volume times (1 + δ_ij) (d! / (d + 2)!)."""
        determinants = np.abs(np.linalg.det(_edges(self.points[self.cells])))
        at_corners = self.values[self.cells]
        squares = (at_corners**2).sum(axis=1) + at_corners.sum(axis=1) ** 2
        return math.sqrt(determinants @ squares / math.factorial(self.points.shape[1] + 2))

    def minus(self, finer: "Field") -> "Field":
        """The difference, on the mesh of `finer`."""
        is_same_mesh = np.array_equal(self.points, finer.points)
        values = self.values if is_same_mesh else self.at(finer.points)
        return replace(finer, values=values - finer.values)

    def at(self, points: Reals) -> Reals:
        """The values at points of the domain."""
        cells, weights = _Locator(self.points[self.cells], self.slack).locate(points)
        return np.asarray((self.values[self.cells[cells]] * weights).sum(axis=1))


def _edges(corners: Reals) -> Reals:
    """For each simplex, the vectors from its first corner to the others, as rows."""
    return corners[:, 1:] - corners[:, :1]


class _Locator:
    """Finds the cells that hold given points, however strongly the mesh is graded.

    It halves the set of points until so few cells are near a part that it can try them all.
    """

    FEW_PAIRS = 10_000

    def __init__(self, corners: Reals, slack: float) -> None:
        self.slack = slack
        self.origins = corners[:, 0]
        self.inverse_edges = np.linalg.inv(_edges(corners))
        lower, upper = corners.min(axis=1), corners.max(axis=1)
        margin = slack * (upper - lower)
        self.lower, self.upper = lower - margin, upper + margin

    def locate(self, points: Reals) -> tuple[Indices, Reals]:
        """The cell of each point, and the point's barycentric coordinates in it."""
        cells = np.empty(len(points), dtype=np.intp)
        weights = np.empty((len(points), points.shape[1] + 1))
        pending = [(np.arange(len(points)), np.arange(len(self.origins)))]
        while pending:
            part, near = pending.pop()
            lower, upper = points[part].min(axis=0), points[part].max(axis=0)
            near = near[((self.lower[near] <= upper) & (lower <= self.upper[near])).all(axis=1)]
            if len(part) == 1 or len(part) * len(near) <= self.FEW_PAIRS:
                cells[part], weights[part] = self._try_all(points[part], near)
            else:
                along_longest_side = part[np.argsort(points[part, np.argmax(upper - lower)])]
                pending += [(half, near) for half in np.array_split(along_longest_side, 2)]
        return cells, weights

    def _try_all(self, points: Reals, cells: Indices) -> tuple[Indices, Reals]:
        """Takes for each point the cell that it lies deepest in."""
        others = (points - self.origins[cells, np.newaxis]) @ self.inverse_edges[cells]
        weights = np.concatenate([1 - others.sum(axis=2, keepdims=True), others], axis=2)
        depths = weights.min(axis=2)  # (cells, points)
        if depths.max(axis=0, initial=-np.inf).min() < -self.slack:
            raise ValueError("a point lies outside the mesh")
        best = depths.argmax(axis=0)
        return cells[best], weights[best, np.arange(len(points))]
