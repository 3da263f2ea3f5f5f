"""Finds the cells to solve on, or says why a file has none."""

import numpy as np

from .cells import Flags, Reals
from .errors import InputError
from .mesh import Mesh, unsupported_cells
from .text import listing


def find_body(mesh: Mesh) -> tuple[int, Flags]:
    """The dimension of the mesh, and which cells have it."""
    cells = mesh.cells()
    dimension = int(cells.dimensions().max(initial=0))
    if dimension == 1:
        raise unsupported_cells("only lines, such as beams or the edges of a geometry")
    if dimension == 0 and mesh.left_out:
        raise unsupported_cells(f"only elements of the types {listing(mesh.left_out)}")
    if dimension == 0 and len(cells):
        raise unsupported_cells("only points")
    if dimension == 0:
        raise InputError("the file has no cells: it is cut off, or was saved before meshing")
    if mesh.left_out:
        mesh.notify(f"Elements of these types are left out: {listing(mesh.left_out)}.")

    is_body = cells.dimensions() == dimension
    mesh.check_cells(int(is_body.sum()))
    corners = mesh.points[cells[is_body].used_points(len(mesh.points))[:-1]]
    if not np.isfinite(corners).all():
        raise InputError.damaged("a node has a coordinate that is not a finite number")
    if dimension == 2:
        _check_flat(corners)
    return dimension, is_body


def _check_flat(corners: Reals) -> None:
    """The reader of Gmsh files would refuse the same, but with advice on a .geo file."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    if high[2] - low[2] > 1e-9 * (high - low).max() + 2e-15 * np.abs(corners).max():
        raise InputError("the mesh has no solid cells, and is not parallel to the xy plane: z runs "
                         f"from {low[2]:g} to {high[2]:g}, so it is a shell, the surface of a "
                         "solid or a tilted plate",
                         "Mesh the volume and export its cells, or turn a flat mesh into the xy "
                         "plane.")
