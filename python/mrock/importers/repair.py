"""Brings cells into the form that Gmsh's format expects, in place."""

import numpy as np

from .cells import Cells, Reals, by_value
from .shapes import CORNERS, DIMENSIONS, FACES, Shape, shape_with

# The three neighbours of corner 0, right-handed; and the order of the corners of a mirror image.
_MIRRORS = {
    Shape.TETRAHEDRON: ([1, 2, 3], [0, 2, 1, 3]),
    Shape.HEXAHEDRON: ([1, 3, 4], [0, 3, 2, 1, 4, 7, 6, 5]),
    Shape.PRISM: ([1, 2, 3], [0, 2, 1, 3, 5, 4]),
    Shape.PYRAMID: ([1, 3, 4], [0, 3, 2, 1, 4]),
}


def orient(cells: Cells, points: Reals) -> None:
    """Gives solids a positive volume.

    MED's order is the mirror image of Gmsh's, as is VTK's for prisms, but not all writers keep to
    that. So the geometry decides.
    """
    for shape, places in cells.by_shape():
        if shape in _MIRRORS:
            neighbours, mirrored = _MIRRORS[shape]
            origins = points[cells.corners[places, 0]]
            a, b, c = (points[cells.corners[places, i]] - origins for i in neighbours)
            negative = places[np.einsum("ij,ij->i", np.cross(a, b), c) < 0]
            cells.corners[negative, :len(mirrored)] = cells.corners[negative][:, mirrored]


def collapse(cells: Cells) -> None:
    """Turns a cell that repeats nodes into what it is, such as a hexahedron into a prism."""
    for shape, places in list(cells.by_shape()):
        columns = np.ascontiguousarray(cells.corners[places, :CORNERS[shape]].T)
        repeats = np.zeros(len(places), dtype=bool)
        for i, column in enumerate(columns):
            repeats |= (columns[:i] == column).any(axis=0)
        if not repeats.any():
            continue
        rows = columns.T[repeats]
        firsts = (rows[:, :, np.newaxis] == rows[:, np.newaxis]).argmax(axis=2)
        for _, alike in by_value(firsts @ 8 ** np.arange(CORNERS[shape])):
            simpler, order = _collapsed(shape, firsts[alike[0]].tolist())
            if order:
                which = places[repeats][alike]
                cells.shapes[which] = simpler
                cells.corners[which] = -1
                cells.corners[which, :len(order)] = rows[alike][:, order]


def _collapsed(shape: Shape, firsts: list[int]) -> tuple[Shape, list[int]]:
    """The shape and the corners of a cell whose corner i is the same as its corner firsts[i].

    There are no corners if it is none of the known shapes.
    """
    corners = list(dict.fromkeys(firsts))
    simpler = shape_with(DIMENSIONS[shape], len(corners))
    faces = [list(dict.fromkeys(firsts[i] for i in face)) for face in FACES[shape]]
    faces = [face for face in faces if len(face) >= DIMENSIONS[shape]]
    if not faces or sorted(map(len, faces)) != sorted(map(len, FACES[simpler])):
        return shape, []
    if simpler == Shape.PYRAMID:
        base = max(faces, key=len)
        return simpler, base + [corner for corner in corners if corner not in base]
    if simpler == Shape.PRISM:
        base = min(faces, key=len)
        above = {a: b for face in faces for edge in zip(face, face[1:] + face[:1])
                 for a, b in (edge, edge[::-1]) if a in base and b not in base}
        return (simpler, base + [above[a] for a in base]) if len(above) == 3 else (shape, [])
    return simpler, corners
