"""Finds the faces that node sets stand for."""

import re

import numpy as np

from .cells import Cells, Flags, Integers, Reals, joined
from .faces import outer_faces_among
from .labels import Label
from .mesh import Mesh
from .text import listing

_SMOOTH = np.cos(np.radians(30))  # between the normals of faces that meet at no sharp edge


def faces_of_node_sets(mesh: Mesh, body: Cells, node_sets: dict[Label, Integers],
                       volumes: set[str]) -> dict[Label, Integers]:
    """Adds the outer faces whose corners are all in a set, with a notice where that is a guess.

    A set needs none if it is plainly that of a volume: it has all nodes, and its name says so, or
    its name is among `volumes`.
    """
    if not node_sets:
        return {}

    def flags(nodes: Integers) -> Flags:
        among = np.zeros(len(mesh.points) + 1, dtype=bool)
        among[nodes] = among[-1] = True
        return among

    faces = outer_faces_among(body, flags(joined(node_sets.values())))
    indices = mesh.append(faces)
    is_corner = body.used_points(len(mesh.points))
    found, too_wide, too_narrow = {}, [], []
    for label, nodes in node_sets.items():
        among = flags(nodes)
        near = np.flatnonzero(among[faces.corners[:, 0]])
        own = near[among[faces.corners[near]].all(axis=1)]
        if not len(own):
            continue
        found[label] = indices[own]
        name = label.name.casefold()
        if name in volumes or (re.search(r"(^n?|_)all", name) and among[is_corner].all()):
            continue
        title = label.name or label.full_title()
        if _has_bridges(faces[own], mesh.points):
            too_wide.append(title)
        if not np.isin(nodes[is_corner[nodes]], faces.corners[own]).all():
            too_narrow.append(title)
    if too_wide:
        mesh.notify("A node set stands for every outer face whose corners it holds. These may so "
                    f"get faces that only lie between those meant: {listing(too_wide)}.")
    if too_narrow:
        mesh.notify("Node sets lose those of their nodes that complete no outer face: "
                    f"{listing(too_narrow)}.")
    return found


def _has_bridges(faces: Cells, points: Reals) -> bool:
    """Whether a face may be there only because faces round the corner bring all its nodes.

    The rim of a thin plate is such, in the set of its top and its bottom.
    """
    normals = _normals(faces, points)
    face, column = np.nonzero(faces.corners >= 0)
    _, first, node = np.unique(faces.corners[face, column], return_index=True, return_inverse=True)
    is_bent = np.abs(np.einsum("ij,ij->i", normals[face], normals[face[first]][node])) < _SMOOTH
    is_sure = np.zeros(len(faces), dtype=bool)
    is_sure[face[~np.isin(node, node[is_bent])]] = True

    # So is a face that goes on in the plane of one of those.
    direction = (np.abs(normals) * 9).round().astype(int) @ [1, 10, 100]
    planes = 1000 * node + direction[face]
    is_sure[face[np.isin(planes, planes[is_sure[face]])]] = True
    return not is_sure.all()


def _normals(faces: Cells, points: Reals) -> Reals:
    a, b, c = (points[faces.corners[:, i]] for i in range(3))
    normals = np.cross(b - a, np.where(faces.corners[:, 2:3] < 0, [0, 0, 1], c - a))
    return np.asarray(np.nan_to_num(normals / np.linalg.norm(normals, axis=1, keepdims=True)))
