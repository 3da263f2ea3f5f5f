"""Writes Gmsh's binary format 2.2. meshio's writer has only one group for each cell."""

from typing import BinaryIO

import numpy as np

from .cells import Cells, Reals, by_value, joined
from .groups import Group
from .labels import LARGEST_TAG
from .shapes import CORNERS
from .text import one_line

_CHUNK = 1 << 20  # cells in a block, to bound the memory


def write(out: BinaryIO, points: Reals, cells: Cells, groups: list[Group]) -> None:
    """Lists a cell once for each of its groups, and only the points that are corners."""
    out.write(b"$MeshFormat\n2.2 1 8\n" + np.int32(1).tobytes() + b"\n$EndMeshFormat\n")
    names = [f'{group.dimension} {group.tag} "{one_line(group.name)}"\n'
             for group in groups if group.name]
    if names:
        out.write(f"$PhysicalNames\n{len(names)}\n{''.join(names)}$EndPhysicalNames\n".encode())

    # The cells keep their order, which is often good for the cache.
    members = joined(group.members for group in groups)
    tags = np.repeat([group.tag for group in groups], [len(group.members) for group in groups])
    order = np.argsort(members, kind="stable")
    members, tags = members[order], tags[order]
    is_listed = np.zeros(len(cells), dtype=bool)
    is_listed[members] = True
    used = cells[is_listed].used_points(len(points))[:-1]
    node_numbers = np.cumsum(used, dtype=np.int32)

    nodes = np.empty(node_numbers[-1], dtype=[("number", "i4"), ("position", "f8", 3)])
    nodes["number"], nodes["position"] = node_numbers[used], points[used]
    out.write(f"$Nodes\n{len(nodes)}\n".encode() + nodes.tobytes() + b"\n$EndNodes\n")

    out.write(f"$Elements\n{len(members)}\n".encode())
    for shape, listings in by_value(cells.shapes[members]):
        for part in np.split(listings, range(_CHUNK, len(listings), _CHUNK)):
            rows = np.empty((len(part), 3 + CORNERS[shape]), dtype=np.int32)
            rows[:, 0] = cells.numbers[members[part]].clip(0, LARGEST_TAG)
            rows[:, 1] = tags[part]
            rows[:, 2] = np.maximum(tags[part], 1)  # the entity
            rows[:, 3:] = node_numbers[cells.corners[members[part], :CORNERS[shape]]]
            out.write(np.array([shape, len(part), 2], dtype=np.int32).tobytes() + rows.tobytes())
    out.write(b"\n$EndElements\n")
    out.flush()
