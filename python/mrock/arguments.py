"""Turns what a caller passes into the types that the core takes, or raises InputError."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]


def reals(values: object, what: str) -> Reals:
    try:
        if values is None or np.iscomplexobj(np.asarray(values)):
            raise TypeError(f"it is {values!r:.40}")
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be real: {error}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite, and has a NaN or an infinity")
    return array


def number(value: object, what: str) -> float:
    array = reals(value, what)
    if array.size != 1:
        raise InputError(f"{what} must be one number, and has the shape {array.shape}")
    return float(array.item())


def vector(values: object, what: str) -> Reals:
    array = reals(values, what)
    if array.ndim > 1:
        raise InputError(f"{what} must have one axis, and has the shape {array.shape}")
    return array.reshape(-1)


def numbers(values: Mapping[str, float] | None, kind: str) -> dict[str, float]:
    if not (values is None or hasattr(values, "items")):
        raise InputError(f"the {kind}s must be a dict of names and numbers")
    return {str(name): number(value, f"the {kind} {name}")
            for name, value in (values or {}).items()}


def entry_text(value: object) -> str:
    """A value as a parameter file has it. Commas separate a list, and semicolons lists."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        is_nested = any(np.ndim(part) > 0 for part in value)
        return ("; " if is_nested else ", ").join(map(entry_text, value))
    return "" if value is None else str(value)
