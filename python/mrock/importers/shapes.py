"""The shapes of first-order cells, with their corners in Gmsh's order."""

from enum import IntEnum

import numpy as np


class Shape(IntEnum):
    """The values are Gmsh's element types. NONE is what has no use here, such as a point."""

    NONE = 0
    LINE = 1
    TRIANGLE = 2
    QUADRANGLE = 3
    TETRAHEDRON = 4
    HEXAHEDRON = 5
    PRISM = 6
    PYRAMID = 7


# By shape.
DIMENSIONS = np.array([0, 1, 2, 2, 3, 3, 3, 3], dtype=np.int8)
CORNERS = (0, 2, 3, 4, 4, 8, 6, 5)

# In the order of Exodus's sides. Each face of a solid is anticlockwise from outside.
FACES: dict[Shape, tuple[tuple[int, ...], ...]] = {
    Shape.NONE: (),
    Shape.LINE: (),
    Shape.TRIANGLE: ((0, 1), (1, 2), (2, 0)),
    Shape.QUADRANGLE: ((0, 1), (1, 2), (2, 3), (3, 0)),
    Shape.TETRAHEDRON: ((0, 1, 3), (1, 2, 3), (0, 3, 2), (0, 2, 1)),
    Shape.HEXAHEDRON: ((0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (0, 4, 7, 3), (0, 3, 2, 1),
                       (4, 5, 6, 7)),
    Shape.PRISM: ((0, 1, 4, 3), (1, 2, 5, 4), (0, 3, 5, 2), (0, 2, 1), (3, 4, 5)),
    Shape.PYRAMID: ((0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4), (0, 3, 2, 1)),
}

_STARTS_OF_NAMES = {
    Shape.LINE: ("line", "curve", "bar", "beam", "truss", "edge", "rod"),
    Shape.TRIANGLE: ("tri",),
    Shape.QUADRANGLE: ("quad", "pixel", "shell"),
    Shape.TETRAHEDRON: ("tet",),
    Shape.HEXAHEDRON: ("hexahe", "hexae", "voxel"),
    Shape.PRISM: ("wedge", "prism", "pentahedr"),
    Shape.PYRAMID: ("pyr",),
}


def shape_named(name: str) -> Shape:
    """The shape of a type of meshio, Exodus or Medit, such as tetra10, HEX20 or TrianglesP2."""
    name = name.lower().removeprefix("vtk_lagrange_").removeprefix("vtk_bezier_")
    if name.rstrip("0123456789") == "hex":
        return Shape.HEXAHEDRON
    return next((shape for shape, starts in _STARTS_OF_NAMES.items() if name.startswith(starts)),
                Shape.NONE)


def shape_with(dimension: int, corners: int) -> Shape:
    return next((shape for shape in Shape
                 if (DIMENSIONS[shape], CORNERS[shape]) == (dimension, corners)), Shape.NONE)
