"""A mesh from NumPy arrays. It takes the way of a mesh from a file, and so passes its checks."""

import io
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .arguments import Integers, reals
from .errors import InputError
from .importers import command, errors, gmsh, groups, mesh
from .importers.labels import Label
from .importers.shapes import Shape, shape_with


class Mesh:
    """A mesh for `Simulation`. Fields keep the order of its points, unless it is refined.

    `points` has a row of two or three coordinates for each vertex, and `cells` a row of corners
    for each cell, in Gmsh's order. `materials` gives the cells of each name, and `boundaries` the
    vertices whose outer faces have it; both take indices or a mask.

    A line needs only its ascending `points`. Its ends are the boundaries left and right.
    """

    def __init__(self, points: ArrayLike, cells: ArrayLike | None = None, *,
                 materials: Mapping[str, ArrayLike] | None = None,
                 boundaries: Mapping[str, ArrayLike] | None = None) -> None:
        own = reals(points, "points")
        self.points = own.reshape(-1, 1) if own.ndim == 1 else own
        self.notices: list[str] = []
        self.gmsh: bytes | None = None
        if self.points.ndim != 2 or not 1 <= self.points.shape[1] <= 3:
            raise InputError(f"points must have 1 to 3 columns, and has the shape {own.shape}")
        if self.points.shape[1] > 1:
            self.gmsh = self._convert(_indices(cells, len(self.points), "cells"), materials or {},
                                      boundaries or {})
        elif len(own) < 2 or (np.diff(self.points[:, 0]) <= 0).any():
            raise InputError("a line needs at least two points, which must ascend")
        elif materials or boundaries:
            raise InputError("a line has the boundaries left and right, and takes its materials "
                             "from Material/Where")

    def _convert(self, cells: Integers, materials: Mapping[str, ArrayLike],
                 boundaries: Mapping[str, ArrayLike]) -> bytes:
        dimension = self.points.shape[1] if np.ptp(self.points[:, -1]) > 0 else 2
        shape = shape_with(dimension, cells.shape[1]) if cells.ndim == 2 else Shape.NONE
        if shape == Shape.NONE or len(cells) == 0:
            raise InputError(f"cells has the shape {cells.shape}, and so holds no cells of a mesh "
                             f"in {dimension} dimensions")
        if unused := len(self.points) - len(np.unique(cells)):
            raise InputError(f"{unused} of the points are corners of no cell")
        whole = mesh.Mesh(command.MOST_CELLS)
        whole.set_points(self.points)
        out = io.BytesIO()
        try:
            whole.add_cells(shape, cells)
            whole.cell_sets += _sets(materials, len(cells))
            whole.node_sets += _sets(boundaries, len(self.points))
            gmsh.write(out, whole.points, *groups.make_groups(whole))
        except errors.InputError as error:
            raise InputError("\n".join(error.args)) from None
        self.notices = whole.notices
        return out.getvalue()


def _indices(values: ArrayLike | None, count: int, what: str) -> Integers:
    array = np.asarray(values)
    if array.dtype == bool and array.shape == (count,):
        return np.flatnonzero(array)
    if array.dtype.kind not in "iu" or ((array < 0) | (array >= count)).any():
        raise InputError(f"{what} must hold whole numbers from 0 to {count - 1}")
    return array.astype(np.int64)


def _sets(members: Mapping[str, ArrayLike], count: int) -> list[tuple[Label, Integers]]:
    return [(Label(str(name)), np.unique(_indices(values, count, f"the set {name}")))
            for name, values in members.items()]
