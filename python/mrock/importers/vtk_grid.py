"""What both VTK formats share: cells by type and offset, and materials in cell data.

meshio's conversion drops voxels and all pieces but the last, fails on quadratic prisms and
pyramids, and makes a block for each run of cells of one type, which is slow on mixed meshes.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from meshio._vtk_common import vtk_to_meshio_type
from numpy.typing import NDArray

from .cells import Flags, Integers, by_value
from .errors import InputError
from .mesh import Mesh, unsupported_cells
from .shapes import CORNERS, Shape, shape_named, shape_with
from .text import listing, quote
from .vtk_ghosts import COPIED_CELLS, HIDDEN_CELLS, HIDDEN_POINTS, MARKS, Arrays, marked

EMPTY, VERTEX, POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL = 0, 1, 2, 4, 6, 7, 8, 11
TYPES = vtk_to_meshio_type | {POLY_VERTEX: "vertex", POLY_LINE: "line", STRIP: "strip",
                              VOXEL: "voxel"}

# Names of cell data that denote materials, without case and punctuation. The first match is taken.
MATERIALS = [f"(?:{stem})(?:id|number|index|tag|marker|label)?s?" for stem in (
    "(?:gmsh)?physical(?:group)?", "mat|material", "cellentity", "(?:sub)?domain|(?:model)?region",
    "object|(?:element)?block", "(?:medit|tetgen)?ref|reference", "(?:cell)?attribute",
    "(?:cell|elem|element|mesh)?(?:tag|marker|label)", "zone|part|group|property|phase",
    "familyidcell", "gmshgeometrical")]


@dataclass
class Grid:
    points: NDArray[Any]
    types: Integers
    offsets: Integers  # where each cell starts in `connectivity`, and where the last one ends
    connectivity: Integers
    cell_data: Arrays  # only those that are needed
    point_data: Arrays


def is_needed(name: str, of_cells: bool) -> bool:
    """Whether an array may denote materials, or hide cells."""
    if not of_cells:
        return name in HIDDEN_POINTS
    return name in MARKS or _material_rank(name) is not None


def _material_rank(name: str) -> int | None:
    plain = re.sub("[^a-z]", "", name.lower())
    return next((i for i, pattern in enumerate(MATERIALS) if re.fullmatch(pattern, plain)), None)


def add_grid(grid: Grid, mesh: Mesh, in_pieces: bool = False) -> None:
    sizes = np.diff(grid.offsets)
    if (len(sizes) != len(grid.types) or (sizes < 0).any() or grid.offsets[0] != 0
            or grid.offsets[-1] != len(grid.connectivity)):
        raise InputError.damaged("the types, offsets and nodes of its cells do not fit together")
    if ((grid.connectivity < 0) | (grid.connectivity >= len(grid.points))).any():
        raise InputError.damaged("a cell uses a point that is not defined")
    for arrays, count, thing in ((grid.cell_data, len(sizes), "cell"),
                                 (grid.point_data, len(grid.points), "point")):
        for name, values in arrays.items():
            if len(values) != count:
                raise InputError.damaged(f"{quote(name)} does not have one value for each {thing}")
    mesh.set_points(grid.points)
    is_copy = marked(grid.cell_data, COPIED_CELLS, len(sizes))
    if is_copy.any() and not in_pieces:
        mesh.notify(f"Ghost cells, which belong to another piece, are left out ({is_copy.sum()} in "
                    "all). The file may hold only a part of the mesh.")
    connectivity = _weld(grid, mesh, in_pieces or bool(is_copy.any()))
    shown = np.flatnonzero(~is_copy & ~_hidden(grid, mesh))
    if len(sizes) and not len(shown):
        raise InputError("all cells of the mesh are marked as hidden or as ghosts")

    cells = np.empty(len(sizes), dtype=int)
    for vtk_type, among_shown in by_value(grid.types[shown]):
        of_type = shown[among_shown]
        for size, which in by_value(sizes[of_type]):
            places = of_type[which]
            shape = _shape(vtk_type, size)
            if vtk_type == VERTEX and size != 1:
                raise InputError.damaged(f"a cell with {size} nodes has the type of a vertex")
            # One more than the corners tells of a higher order.
            nodes = connectivity[grid.offsets[places, np.newaxis]
                                 + np.arange(min(size, CORNERS[shape] + 1))]
            if vtk_type in (PIXEL, VOXEL) and size == CORNERS[shape]:
                nodes = nodes[:, [0, 1, 3, 2, 4, 5, 7, 6][:size]]
            elif vtk_type == POLY_LINE and size > 2:
                shape = Shape.NONE
                mesh.left_out.append("polyline")
            elif vtk_type == EMPTY and size:
                mesh.left_out.append("empty cell")
            cells[places] = mesh.add_cells(shape, nodes, places)
    _add_materials(cells[shown], {name: values[shown] for name, values in grid.cell_data.items()
                                  if _material_rank(name) is not None}, mesh)


def _hidden(grid: Grid, mesh: Mesh) -> Flags:
    """The cells that are hidden, or that have a hidden point."""
    hidden = marked(grid.cell_data, HIDDEN_CELLS, len(grid.types))
    points = marked(grid.point_data, HIDDEN_POINTS, len(grid.points))
    uses = np.flatnonzero(points[grid.connectivity])
    hidden[np.searchsorted(grid.offsets, uses, side="right") - 1] = True
    if hidden.any():
        mesh.notify(f"Cells that the file hides are left out ({hidden.sum()} in all).")
    return hidden


def _shape(vtk_type: int, size: int) -> Shape:
    name = TYPES.get(vtk_type, "unknown")
    shape = shape_with(2, size) if vtk_type == POLYGON else shape_named(name)
    if not shape and name not in ("empty", "vertex"):
        raise unsupported_cells(f"cells of VTK's type {vtk_type} ({name}) with {size} nodes")
    return shape


def _weld(grid: Grid, mesh: Mesh, in_pieces: bool) -> Integers:
    """The connectivity, with equal points made one where the file cannot have meant them apart.

    Pieces repeat the points between them, and some writers give each cell its own points.
    """
    if in_pieces or np.bincount(grid.connectivity).max(initial=0) == 1:
        _, firsts, inverse = np.unique(mesh.points, axis=0, return_index=True, return_inverse=True)
        if len(firsts) < len(mesh.points):
            mesh.notify(f"The {'pieces' if in_pieces else 'cells'} share no points, so points at "
                        "the same position are joined.")
            return np.asarray(firsts[inverse.ravel()[grid.connectivity]])
    return grid.connectivity


def _add_materials(cells: Integers, cell_data: Arrays, mesh: Mesh) -> None:
    """Makes numbered sets from the array that most clearly denotes materials."""
    usable = [name for name, values in cell_data.items()
              if len(values) and np.isfinite(values).all() and (values == values.round()).all()]
    usable.sort(key=lambda name: (not cell_data[name].any(), _material_rank(name)))  # zeros last
    if usable:
        mesh.add_numbered_sets(cells, cell_data[usable[0]])
    if len(usable) > 1:
        mesh.notify(f"The groups are the values of the cell data {quote(usable[0])}, and not of "
                    f"{listing(usable[1:])}.")
