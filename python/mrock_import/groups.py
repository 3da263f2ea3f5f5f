"""Turns the sets of a file into physical groups of cells and of faces."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .cells import Cells, Flags, Integers, joined
from .errors import InputError
from .faces import faces_among, fingerprints, outer_faces_among
from .mesh import Label, Mesh
from .repair import collapse, orient
from .text import listing

LARGEST_TAG = 2**31 - 1
Sets = dict[Label, Integers]


@dataclass(frozen=True)
class Group:
    dimension: int
    tag: int  # 0 for the cells that are in no group
    name: str
    members: Integers


def make_groups(mesh: Mesh) -> tuple[Cells, list[Group]]:
    """The groups, and the cells and faces that they refer to."""
    cells = mesh.cells()
    dimension = int(cells.dimensions().max(initial=0))
    if dimension == 0:
        raise InputError("the file has no cells: it is cut off, or was saved before meshing")
    is_body = cells.dimensions() == dimension
    mesh.check_cells(int(is_body.sum()))
    collapse(cells)
    orient(cells, mesh.points)
    body = cells[is_body]
    if not np.isfinite(mesh.points[body.used_points(len(mesh.points))[:-1]]).all():
        raise InputError.damaged("a node has a coordinate that is not a finite number")

    regions = _select(mesh, is_body)
    boundaries = _select(mesh, _find_faces(mesh, body, dimension))
    boundaries |= _faces_of_node_sets(mesh, body, boundaries)
    kept = {label.title().casefold() for label in regions | boundaries}
    if lost := [label.name for label, _ in mesh.cell_sets + mesh.node_sets
                if label.name and label.name.casefold() not in kept]:
        mesh.notify(f"Sets that cover no cell and no face are left out: {listing(lost)}.")

    is_body[joined(regions.values())] = False
    return mesh.cells(), [Group(dimension, 0, "", np.flatnonzero(is_body)),
                          *_tagged(dimension, regions), *_tagged(dimension - 1, boundaries)]


def _select(mesh: Mesh, wanted: Flags) -> Sets:
    """The wanted members of each set that has any. Sets with the same label become one."""
    parts = defaultdict(list)
    for label, members in mesh.cell_sets:
        if wanted[members].any():
            parts[label].append(members[wanted[members]])
    return {label: np.unique(joined(members)) for label, members in parts.items()}


def _find_faces(mesh: Mesh, body: Cells, dimension: int) -> Flags:
    """Which of the cells are faces of the body. Shells and beams give a notice."""
    cells = mesh.cells()
    is_face: Flags = (cells.dimensions() == dimension - 1) & (dimension > 1)
    if is_face.any():
        faces = cells[is_face]
        real = faces_among(body, faces.used_points(len(mesh.points)))
        is_face[is_face] = np.isin(fingerprints(faces), fingerprints(real))
    others = cells[~is_face & (cells.dimensions() < dimension) & (cells.dimensions() > 0)]
    is_attached = body.used_points(len(mesh.points))[others.corners].all(axis=1)
    if strays := np.count_nonzero(~is_attached | (others.dimensions() == dimension - 1)):
        mesh.notify("Shells, beams and other elements of lower dimension that are no face of a "
                    f"cell are left out ({strays} in all).")
    return is_face


def _faces_of_node_sets(mesh: Mesh, body: Cells, face_sets: Sets) -> Sets:
    """Adds the outer faces that lie in node sets to the mesh."""
    taken = {label.title().casefold() for label in face_sets}
    node_sets = defaultdict(list)
    for label, nodes in mesh.node_sets:
        if len(nodes) and not 0 <= nodes.min() <= nodes.max() < len(mesh.points):
            raise InputError.damaged("a node set holds a node that is not defined")
        if label.title().casefold() not in taken:
            node_sets[label].append(nodes)
        elif not label.name:  # Exodus numbers its node sets and its side sets apart
            node_sets[Label(f"node_set_{label.number}")].append(nodes)
    if not node_sets:
        return {}

    def flags(nodes: Integers) -> Flags:
        among = np.zeros(len(mesh.points) + 1, dtype=bool)
        among[nodes] = among[-1] = True
        return among

    faces = outer_faces_among(body, flags(joined(itertools.chain(*node_sets.values()))))
    indices = mesh.append(faces)
    found = {}
    for label, parts in node_sets.items():
        among = flags(joined(parts))
        near = np.flatnonzero(among[faces.corners[:, 0]])
        found[label] = indices[near[among[faces.corners[near]].all(axis=1)]]
    return {label: members for label, members in found.items() if len(members)}


def _tagged(dimension: int, sets: Sets) -> Iterator[Group]:
    """A set keeps its number if Gmsh allows it and no earlier set has it. If not, it is named."""
    owners: dict[int, Label] = {}
    for label in sorted(sets, key=lambda label: bool(label.name)):
        if label.number is not None and 0 < label.number <= LARGEST_TAG:
            owners.setdefault(label.number, label)
    tags = {label: number for number, label in owners.items()}
    first = max(owners, default=0) + 1
    free = (tag for tag in itertools.count(first if first + len(sets) < LARGEST_TAG else 1)
            if tag not in owners)
    for label, members in sets.items():
        if label in tags:
            yield Group(dimension, tags[label], label.name, members)
        else:
            yield Group(dimension, next(free), label.title(), members)
