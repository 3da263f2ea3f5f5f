"""Makes inputs for mrock_import, runs it, and measures the groups in what it writes."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import netCDF4
import numpy as np

from mrock_import.command import main

CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                 [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], dtype=float)

# Two hexahedra in a row along z, of volumes 6 and 24. Their ends have the area 6.
TOWER = np.vstack([CUBE * [2, 3, 1], CUBE[4:] * [2, 3, 5]])
TOWER_CELLS = np.array([range(8), range(4, 12)])

# By Gmsh's type: the dimension, and simplices that fill the cell.
SIMPLICES = {
    1: (1, [[0, 1]]),
    2: (2, [[0, 1, 2]]),
    3: (2, [[0, 1, 2], [0, 2, 3]]),
    4: (3, [[0, 1, 2, 3]]),
    5: (3, [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]),
    6: (3, [[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]]),
    7: (3, [[0, 1, 2, 4], [0, 2, 3, 4]]),
}


@dataclass
class Result:
    points: np.ndarray
    types: set
    size: float  # of all cells; a solid that is inside out counts as negative
    regions: dict  # sizes by name, or else by tag
    boundaries: dict
    notices: str
    tags: dict  # by dimension and name


def write_exodus(file, points, blocks, side_sets=(), node_sets=(), form="NETCDF3_64BIT_OFFSET",
                 element_sets=()):
    """Each block or set is an id, a name, and then its arrays, which count from 0."""
    with netCDF4.Dataset(file, "w", format=form) as root:
        def put(name, values, dtype="i4"):
            values = np.asarray(values)
            axes = [root.createDimension(f"{name}_{i}", n).name for i, n in enumerate(values.shape)]
            root.createVariable(name, dtype, axes)[:] = values
            return root[name]

        root.createDimension("num_nodes", len(points))
        root.createDimension("num_dim", points.shape[1])
        for axis, values in zip("xyz", points.T):
            put(f"coord{axis}", values, "f8")
        for kind, count, entities in (("eb", "num_el_blk", blocks),
                                      ("ss", "num_side_sets", side_sets),
                                      ("ns", "num_node_sets", node_sets),
                                      ("els", "num_elem_sets", element_sets)):
            if entities:
                root.createDimension(count, len(entities))
                put(f"{kind}_prop1", [entity[0] for entity in entities])
                names = np.array([entity[1].encode() + b"\0\xa4" for entity in entities], "S33")
                put(f"{kind}_names", names.view("S1").reshape(-1, 33), "S1")
        for i, (_, _, kind, cells) in enumerate(blocks, start=1):
            put(f"connect{i}", np.add(cells, 1)).elem_type = kind
        for i, (_, _, cells, sides) in enumerate(side_sets, start=1):
            put(f"elem_ss{i}", np.add(cells, 1))
            put(f"side_ss{i}", np.add(sides, 1))
        for i, (_, _, nodes) in enumerate(node_sets, start=1):
            put(f"node_ns{i}", np.add(nodes, 1))
        for i, (_, _, cells) in enumerate(element_sets, start=1):
            put(f"elem_els{i}", np.add(cells, 1))
    return file


def run(*arguments):
    out, err = io.TextIOWrapper(io.BytesIO()), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return status, out.buffer.getvalue(), err.getvalue()


def refusal(*arguments):
    status, output, message = run(*arguments)
    assert (status, output) == (2, b""), message
    assert 1 <= len(message.splitlines()) <= 2
    return message


def convert(*arguments):
    status, output, notices = run(*arguments)
    assert status == 0, notices
    assert all(line.startswith("notice: ") for line in notices.splitlines())
    return measure(output, notices)


def measure(output, notices=""):
    head = re.search(rb"\$Nodes\n(\d+)\n", output)
    names = {(int(dimension), int(tag)): name.decode() for dimension, tag, name
             in re.findall(rb'^(\d) (\d+) "(.*)"$', output[:head.start()], re.M)}
    nodes = np.frombuffer(output, "i4,3f8", int(head[1]), head.end())
    assert list(nodes["f0"]) == list(range(1, len(nodes) + 1))
    output = output[head.end() + nodes.nbytes:]
    head = re.match(rb"\n\$EndNodes\n\$Elements\n(\d+)\n", output)
    numbers = np.frombuffer(output[head.end():].removesuffix(b"\n$EndElements\n"), "i4")

    groups, cells, types, left = {}, {}, {}, int(head[1])
    while len(numbers):
        kind, count, _ = numbers[:3]
        dimension, simplices = SIMPLICES[kind]
        rows, numbers = np.split(numbers[3:], [count * (4 + np.max(simplices))])
        rows = rows.reshape(count, -1)
        left -= count
        types.setdefault(dimension, set()).add(kind)
        for row, size in zip(rows, _sizes(nodes["f1"][rows[:, 3:] - 1][:, simplices])):
            cells.setdefault(dimension, {})[frozenset(row[3:])] = size
            if row[1] > 0 or (dimension, row[1]) in names:
                sizes = groups.setdefault(dimension, {})
                name = names.get((dimension, row[1]), row[1])
                sizes[name] = round(sizes.get(name, 0) + size, 12)
    assert left == 0
    top = max(cells)
    return Result(nodes["f1"], types[top], round(sum(cells[top].values()), 12),
                  groups.get(top, {}), groups.get(top - 1, {}), notices,
                  {(dimension, name): tag for (dimension, tag), name in names.items()})


def _sizes(simplices):
    edges = simplices[:, :, 1:] - simplices[:, :, :1]
    if edges.shape[2] == 3:
        return np.linalg.det(edges).sum(axis=1) / 6
    return np.sqrt(np.linalg.det(edges @ edges.swapaxes(2, 3))).sum(axis=1) / edges.shape[2]
