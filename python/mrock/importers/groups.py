"""Turns the sets of a file into physical groups of cells and of faces."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .body import find_body
from .cells import Cells, Flags, Integers, joined
from .errors import InputError
from .faces import faces_among, fingerprints
from .labels import OF_FACES, Kind, Label, distinct_names, distinct_tags
from .mesh import Mesh
from .node_sets import faces_of_node_sets
from .repair import collapse, orient
from .text import listing

Sets = dict[Label, Integers]


@dataclass(frozen=True)
class Group:
    """The cells that are in no group have no name, and the tag 0, or -1 if a group has that."""

    dimension: int
    tag: int
    name: str
    members: Integers


def make_groups(mesh: Mesh) -> tuple[Cells, list[Group]]:
    """The groups, and the cells and faces that they refer to."""
    dimension, is_body = find_body(mesh)
    cells = mesh.cells()
    collapse(cells)
    orient(cells, mesh.points)
    body = cells[is_body]

    regions = {label: members for label, members in _select(mesh, is_body).items()
               if label.kind not in OF_FACES}
    boundaries = _select(mesh, _find_faces(mesh, body, dimension))
    boundaries |= faces_of_node_sets(mesh, body, _node_sets(mesh, body, boundaries),
                                     _titles(regions))
    _notify_of_lost(mesh, regions | boundaries)
    _notify_of_shell_sides(mesh, boundaries, dimension)

    materials = _tagged(mesh, dimension, regions, set())
    if negative := [label.title() for label in regions if (label.number or 0) < 0]:
        mesh.notify("Frames show positive numbers for the materials with negative ones: "
                    f"{listing(negative)}.")
    is_body[joined(regions.values())] = False
    no_group = -1 if any(group.tag == 0 for group in materials) else 0
    node_set_numbers = {label.number for label, _ in mesh.node_sets}
    return mesh.cells(), [Group(dimension, no_group, "", np.flatnonzero(is_body)), *materials,
                          *_tagged(mesh, dimension - 1, boundaries, node_set_numbers)]


def _titles(labels: Iterable[Label]) -> set[str]:
    return {label.title().casefold() for label in labels}


def _merged(sets: Iterable[tuple[Label, Integers]]) -> Sets:
    """Sets with the same label become one, and empty ones go."""
    parts = defaultdict(list)
    for label, members in sets:
        if len(members):
            parts[label].append(members)
    return {label: np.unique(joined(members)) for label, members in parts.items()}


def _select(mesh: Mesh, wanted: Flags) -> Sets:
    return _merged((label, members[wanted[members]]) for label, members in mesh.cell_sets)


def _find_faces(mesh: Mesh, body: Cells, dimension: int) -> Flags:
    """Which of the cells are faces of the body. Shells and beams give a notice."""
    cells = mesh.cells()
    is_face: Flags = cells.dimensions() == dimension - 1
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


def _node_sets(mesh: Mesh, body: Cells, face_sets: Sets) -> Sets:
    """All but those with the name of a set of faces, which many tools write beside it."""
    for _, nodes in mesh.node_sets:
        if len(nodes) and not 0 <= nodes.min() <= nodes.max() < len(mesh.points):
            raise InputError.damaged("a node set holds a node that is not defined")
    node_sets = _merged(mesh.node_sets)
    taken = {label.title().casefold(): faces for label, faces in face_sets.items()}
    is_corner = body.used_points(len(mesh.points))
    differing = []
    for label in [label for label in node_sets if label.name.casefold() in taken]:
        nodes, corners = node_sets.pop(label), mesh.cells().corners[taken[label.name.casefold()]]
        if not np.isin(nodes[is_corner[nodes]], corners).all():
            differing.append(label.name)
    if differing:
        mesh.notify("These names mean sets of faces, and not the node sets of the same names, "
                    f"which hold other nodes: {listing(differing)}.")
    return node_sets


def _notify_of_lost(mesh: Mesh, kept: Sets) -> None:
    titles = _titles(kept)
    labels = [label for label, _ in mesh.cell_sets + mesh.node_sets if label not in kept]
    if lost := [label.name or label.full_title() for label in labels
                if (label.name.casefold() not in titles if label.name
                    else label.kind in (Kind.SIDE_SET, Kind.NODE_SET))]:
        mesh.notify(f"Sets that cover no cell and no face are left out: {listing(lost)}.")


def _notify_of_shell_sides(mesh: Mesh, boundaries: Sets, dimension: int) -> None:
    is_no_face = mesh.cells().dimensions() != dimension - 1
    if reduced := [label.title() for label, members in mesh.cell_sets
                   if label.kind in OF_FACES and label in boundaries and is_no_face[members].any()]:
        mesh.notify(f"Sets of faces lose the {'tops and bottoms' if dimension == 2 else 'edges'} "
                    f"of their shells, which bound no cell: {listing(reduced)}.")


def _tagged(mesh: Mesh, dimension: int, sets: Sets, reserved: set[int | None]) -> list[Group]:
    """Gives each set a name and a number that mean no other. Two that agree need only one."""
    def contents(label: Label) -> bytes:
        return np.unique(fingerprints(mesh.cells()[sets[label]])).tobytes()

    rivals = defaultdict(list)
    for label in sorted(sets, key=lambda label: label.kind):
        rivals[label.title().casefold()].append(label)
    repeated, differing = set(), set()
    for first, *others in rivals.values():
        for other in others:
            if other.kind == first.kind or contents(other) != contents(first):
                differing.add(other)
            elif len(others) == 1 and other.name and other.number == first.number:
                repeated.add(first)

    labels = [label for label in sets if label not in repeated]
    names = distinct_names(labels)
    tags = distinct_tags(names, labels, reserved)
    agreeing = {label for _, *others in rivals.values() for label in others} - differing
    if renamed := [names[label] for label in labels
                   if names[label] != label.name and label not in agreeing]:
        mesh.notify("Sets of different kinds have the same name or number, so some get longer "
                    f"names: {listing(renamed)}.")
    # In Gmsh's format only a name tells the group 0 from no group.
    return [Group(dimension, tags[label],
                  names[label] or ("" if 0 < tags[label] == label.number else label.title()),
                  sets[label]) for label in labels]
