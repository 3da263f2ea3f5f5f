"""Looks for signs that a file is cut off, since the format has no counts and no mark at its end."""

import numpy as np

from ..cells import joined
from ..errors import InputError
from ..faces import faces_among, fingerprints, outer_faces_among
from ..mesh import Mesh
from .deck import Deck, Keyword, fields_of
from .scope import Scope

MESH_KEYWORDS = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")


def check_ending(deck: Deck, last: Keyword, top: Scope, mesh: Mesh) -> None:
    """Refuses the file on a clear sign. A weak one gives a notice, as whole files have them too."""
    ends_within_line = deck.last_character != "\n"
    if deck.line.startswith("*"):
        is_unfinished = ends_within_line and not last.name.startswith("END")
        if is_unfinished or last.name in ("NODE", "ELEMENT"):
            raise InputError.cut_off(f"it ends with *{last.name[:40]}, and no data follow")
        return
    if last.name not in MESH_KEYWORDS or not top.elements:
        return

    unused = _unused_nodes(top) if last.name == "ELEMENT" else 0
    if deck.last_character.isdecimal() and _has_lost_digits(deck, last, top):
        raise InputError(f"the file seems to be cut off within the last number of {deck.place()}",
                         "Copy or export it again. If it is whole, end it with a line break.")
    if unused and (ends_within_line or 2 * unused > len(mesh.points)):
        raise InputError(f"the file seems to be cut off: it ends among its elements, and {unused} "
                         "nodes are in none", "Copy or export it again. If it is whole, end it "
                         "with the lines *STEP and *END STEP.")
    if unused:
        mesh.notify(f"The file ends among its elements, and {unused} nodes are in none, so it may "
                    "be cut off.")
    elif last.name == "ELEMENT" and _is_ragged(mesh):
        mesh.notify("The file ends among its elements, and the mesh has holes that touch each "
                    "other, so it may be cut off.")
    elif ends_within_line and deck.last_character != ",":  # whole sets often end with a comma
        mesh.notify("The file ends within a line, so it may be cut off.")


def _unused_nodes(top: Scope) -> int:
    used = joined([*(rows[:, 1:].ravel() for _, rows in top.elements), *top.other_nodes])
    return int(np.count_nonzero(~np.isin(joined(numbers for numbers, _ in top.nodes), used)))


def _is_ragged(mesh: Mesh) -> bool:
    """Whether more than two outer faces meet at an edge, or in 2D at a point."""
    cells = mesh.cells()
    dimension = cells.dimensions().max()
    everywhere = np.ones(len(mesh.points), dtype=bool)
    faces = outer_faces_among(cells[cells.dimensions() == dimension], everywhere)
    edges = fingerprints(faces_among(faces, everywhere)) if dimension == 3 else faces.corners[:, :2]
    return bool((np.unique(edges, return_counts=True)[1] > 2).any())


def _has_lost_digits(deck: Deck, last: Keyword, top: Scope) -> bool:
    """Whether the last number falls out of order in a set, or is a far node in an element."""
    fields = fields_of(deck.line)
    if last.name in ("NSET", "ELSET") and not any(key.startswith("GEN") for key in last.options):
        numbers = [int(field) for field in fields if field.isdecimal()]
        return (len(numbers) > 2 and numbers[:-1] == sorted(numbers[:-1])
                and len(str(numbers[-1])) < len(str(numbers[-2])))
    kind, rows = top.elements[-1]
    if last.name != "ELEMENT" or not len(rows) or fields[-1] != str(rows[-1, -1]):
        return False
    nodes = joined(numbers for numbers, _ in top.nodes)
    points = np.concatenate([positions for _, positions in top.nodes])
    others = points[np.isin(nodes, rows[-1, 1:-1])]
    distances = np.linalg.norm(points - others.mean(axis=0), axis=1)
    is_longer = np.any([nodes // 10**digits == rows[-1, -1] for digits in range(1, 10)], axis=0)
    is_longer &= ~np.isin(nodes, rows[-1, 1:])
    return bool(distances[is_longer].min(initial=np.inf) < distances[nodes == rows[-1, -1]].min())
