"""Reads arrays of numbers without trusting the counts that a file announces."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .errors import InputError


def from_text(text: bytes, dtype: DTypeLike, what: str) -> NDArray[Any]:
    if not text or text.isspace():  # where NumPy would find a number
        return np.empty(0, dtype)
    try:
        return np.fromstring(text, dtype, sep=" ")
    except (DeprecationWarning, ValueError):
        raise InputError.damaged(f"{what} holds something that is not a number") from None


def from_bytes(data: bytes, start: int, count: int, dtype: DTypeLike, what: str) -> NDArray[Any]:
    if count < 0 or start + count * np.dtype(dtype).itemsize > len(data):
        raise InputError.damaged(f"{what} is shorter than announced")
    return np.frombuffer(data, dtype, count, start)


def from_dataset(dataset: Any, file: Path) -> NDArray[Any]:
    """All of an array of HDF5 or netCDF, where a small file can announce any size."""
    best_compression = 1032  # of zlib
    if math.prod(dataset.shape) * dataset.dtype.itemsize > best_compression * file.stat().st_size:
        raise InputError.damaged(f"{dataset.name} announces more than the file can hold")
    return np.asarray(dataset[...])
