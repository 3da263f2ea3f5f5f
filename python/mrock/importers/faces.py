"""Finds faces of cells, and tells which are the same."""

import numpy as np
from numpy.typing import NDArray

from .cells import Cells, Flags
from .shapes import FACES


def fingerprints(cells: Cells) -> NDArray[np.uint64]:
    """Numbers that are equal for cells with the same set of corners.

    Each is a sum of hashes (SplitMix64), which is several times faster to sort than rows. Among ten
    million faces, two different ones agree with a probability of 3e-6.
    """
    total = np.zeros(len(cells), dtype=np.uint64)
    columns = cells.corners.T
    for i, column in enumerate(columns):
        is_new = (column >= 0) & (columns[:i] != column).all(axis=0)
        if is_new.any():
            bits = (column + 1).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
            for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
                bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
            total += bits * is_new
    return total


def faces_among(cells: Cells, points: Flags) -> Cells:
    """The faces whose corners are all among the points, once for each cell that has them."""
    found = []
    for shape, places in cells.by_shape():
        among = points[cells.corners[places]]
        found += [cells.side(shape, side, places[among[:, face].all(axis=1)])
                  for side, face in enumerate(FACES[shape])]
    return Cells.join(found)


def outer_faces_among(cells: Cells, points: Flags) -> Cells:
    """Those of them that only one cell has. A cell that is listed twice counts once."""
    cells = cells[(points[cells.corners] & (cells.corners >= 0)).any(axis=1)]
    faces = faces_among(cells[np.unique(fingerprints(cells), return_index=True)[1]], points)
    _, places, counts = np.unique(fingerprints(faces), return_index=True, return_counts=True)
    return faces[np.sort(places[counts == 1])]
