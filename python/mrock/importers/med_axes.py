"""Turns the cylindrical and spherical coordinates of a MED mesh into Cartesian ones."""

from typing import Any

import numpy as np

from .cells import Reals
from .errors import InputError
from .mesh import Mesh
from .text import decode

CYLINDRICAL, SPHERICAL = 1, 2


def cartesian(points: Reals, attributes: dict[str, Any], mesh: Mesh) -> Reals:
    """The axes are in MEDCoupling's order: r, angle, z; or r, polar angle, azimuth."""
    system, count = attributes.get("REP", 0), points.shape[1]
    if system == CYLINDRICAL and count > 1:
        is_z = [name == "z" for name in _of_axes(attributes, "NOM")]
        if is_z[1] and count == 2:
            mesh.notify("The axes are r and z. To solve on the solid of revolution, Coordinates "
                        "must be axisymmetric.")
            return points
        order = [0, 2, 1] if is_z[1] else [0, 1, 2]
        angle = _radians(points, order[1], attributes, mesh)
        return np.column_stack([points[:, 0] * np.cos(angle), points[:, 0] * np.sin(angle),
                                *(points[:, axis] for axis in order[2:count])])
    if system == SPHERICAL and count > 1:
        if count == 2:
            raise InputError("the MED mesh has spherical axes, but only two of them",
                             "Export it with Cartesian axes.")
        mesh.notify("The spherical axes are taken as the radius, the angle from the z axis and the "
                    "angle round it.")
        polar, azimuth = (_radians(points, axis, attributes, mesh) for axis in (1, 2))
        return np.asarray(points[:, :1] * np.column_stack(
            [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]))
    return points


def _of_axes(attributes: dict[str, Any], key: str) -> list[str]:
    """The names or the units of three axes, which have 16 bytes each."""
    text = attributes.get(key, b"")
    raw = text.encode() if isinstance(text, str) else bytes(text)
    return [decode(raw[start:start + 16]).lower() for start in (0, 16, 32)]


def _radians(points: Reals, axis: int, attributes: dict[str, Any], mesh: Mesh) -> Reals:
    angles, unit = points[:, axis], _of_axes(attributes, "UNI")[axis]
    in_degrees = unit.startswith(("deg", "\N{DEGREE SIGN}"))
    if not in_degrees and not unit.startswith("rad"):
        in_degrees = bool(np.abs(angles).max(initial=0) > 2.01 * np.pi)
        mesh.notify("The mesh has angles as coordinates, with no known unit. They are taken as "
                    f"{'degrees' if in_degrees else 'radians'}.")
    return np.asarray(np.radians(angles) if in_degrees else angles)
