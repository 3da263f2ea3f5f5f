"""Where instances and local systems of coordinates put their nodes."""

from dataclasses import dataclass

import numpy as np

from ..cells import Reals
from ..errors import InputError


@dataclass(frozen=True)
class Placement:
    axes: Reals  # the images of the unit vectors, as rows
    origin: Reals

    def apply(self, points: Reals) -> Reals:
        return np.asarray(np.einsum("ni,ij->nj", points, self.axes) + self.origin)

    @staticmethod
    def of_instance(lines: list[list[float]]) -> "Placement":
        """A translation, and then a rotation by an angle about the line between two points."""
        if lines and len(lines[0]) > 3:
            lines = [[], *lines]
        shift, rotation = _padded(lines, 0, 3), _padded(lines, 1, 7)
        if rotation[6] == 0:
            return Placement(np.eye(3), shift)
        centre, angle = rotation[:3], np.radians(rotation[6])
        axis = _unit(rotation[3:6] - centre)
        axes = (np.cos(angle) * np.eye(3) + np.sin(angle) * np.cross(axis, np.eye(3))
                + (1 - np.cos(angle)) * np.outer(axis, axis))
        return Placement(axes, (shift - centre) @ axes + centre)

    @staticmethod
    def of_system(lines: list[list[float]]) -> "Placement":
        """An origin, perhaps a point on the x axis, and perhaps one in the xy plane."""
        origin, on_x = _padded(lines, 0, 6).reshape(2, 3)
        if not lines or len(lines[0]) <= 3:
            return Placement(np.eye(3), origin)
        x = _unit(on_x - origin)
        if len(lines) > 1:
            z = _unit(np.cross(x, _padded(lines, 1, 3) - origin))
        else:
            x, z = _unit(x * [1, 1, 0]), np.eye(3)[2]
        return Placement(np.array([x, np.cross(z, x), z]), origin)


def cartesian(points: Reals, system: str) -> Reals:
    """From rectangular (R), cylindrical (C) or spherical (S) coordinates, with degrees."""
    if system not in ("C", "S"):
        return points
    radius, angle, z = points[:, 0], np.radians(points[:, 1]), points[:, 2]
    if system == "S":
        radius, z = radius * np.cos(np.radians(z)), radius * np.sin(np.radians(z))
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])


def _padded(lines: list[list[float]], index: int, length: int) -> Reals:
    return np.array([*(lines[index] if index < len(lines) else []), *[0.0] * length][:length])


def _unit(vector: Reals) -> Reals:
    if not vector.any():
        raise InputError("the points that define an axis coincide")
    return np.asarray(vector / np.linalg.norm(vector))
