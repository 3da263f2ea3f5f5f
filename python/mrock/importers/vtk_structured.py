"""Lists the points and the cells of VTK's structured grids, in which x runs fastest."""

import math

import numpy as np

from .cells import Reals
from .errors import InputError
from .mesh import Mesh
from .vtk_ghosts import Arrays
from .vtk_grid import Grid

AXES = ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES")
TYPES = (1, 3, 9, 12)  # by dimension: a vertex, a line, a quadrangle and a hexahedron


def structured_grid(sections: Arrays, cell_data: Arrays, point_data: Arrays, mesh: Mesh) -> Grid:
    if "EXTENT" in sections:
        starts, ends = sections["EXTENT"].reshape(3, 2).T.tolist()
        counts = [end - start + 1 for start, end in zip(starts, ends)]
    else:
        starts, counts = [0, 0, 0], sections["DIMENSIONS"].tolist()
    if min(counts) < 1:
        raise InputError("the file has no cells: its grid is empty")
    mesh.check_cells(math.prod(max(count - 1, 1) for count in counts))
    points = _points(sections, starts, counts)
    if len(points) != math.prod(counts):
        raise InputError.damaged("its points do not fit its DIMENSIONS")

    index = np.arange(len(points)).reshape(counts[::-1]).squeeze()
    firsts = np.ravel(index[(slice(-1),) * index.ndim])
    x, y, z = [*(stride // index.itemsize for stride in index.strides[::-1]), 0, 0, 0][:3]
    steps = [0, x, x + y, y, z, x + z, x + y + z, y + z][:2**index.ndim]
    return Grid(points, np.full(len(firsts), TYPES[index.ndim], dtype=np.int8),
                len(steps) * np.arange(len(firsts) + 1), (firsts[:, np.newaxis] + steps).ravel(),
                cell_data, point_data)


def _points(sections: Arrays, starts: list[int], counts: list[int]) -> Reals:
    if "POINTS" in sections:
        return sections["POINTS"].reshape(-1, 3)
    if AXES[0] in sections:
        axes = [sections[axis] for axis in AXES]
    else:
        axes = [origin + spacing * (start + np.arange(count)) for origin, spacing, start, count
                in zip(sections.get("ORIGIN", np.zeros(3)), sections["SPACING"], starts, counts)]
    if list(map(len, axes)) != counts:
        return np.empty((0, 3))
    grids = np.meshgrid(*axes[::-1], indexing="ij", copy=False)
    return np.asarray(np.stack(grids[::-1], axis=-1)).reshape(-1, 3)
