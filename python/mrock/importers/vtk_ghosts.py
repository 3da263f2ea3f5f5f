"""The arrays by which VTK marks cells that are no part of the mesh."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .cells import Flags

Arrays = dict[str, NDArray[Any]]

# By the name of an array, the bits that mark a cell or a point.
HIDDEN_CELLS = {"vtkGhostType": 32 | 8}  # blanked, or replaced by finer cells
COPIED_CELLS = {"vtkGhostType": 1, "vtkGhostLevels": 255, "avtGhostZones": 255}  # of other pieces
HIDDEN_POINTS = {"vtkGhostType": 2}
MARKS = HIDDEN_CELLS.keys() | COPIED_CELLS.keys()


def marked(arrays: Arrays, marks: dict[str, int], count: int) -> Flags:
    flags = np.zeros(count, dtype=bool)
    for name in marks.keys() & arrays.keys():
        flags |= arrays[name].astype(int) & marks[name] != 0
    return flags
