import h5py
import meshio
import netCDF4
import numpy as np
import pytest

from import_support import CUBE, TOWER, TOWER_CELLS, convert, refusal


def write_exodus(file, points, blocks, side_sets=(), node_sets=(), form="NETCDF3_64BIT_OFFSET"):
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
                                      ("ns", "num_node_sets", node_sets)):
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
    return file


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA",
                                  "NETCDF4"])
def test_exodus_keeps_names_and_ids_and_must_be_whole(tmp_path, form):
    file = write_exodus(
        tmp_path / "a.g", TOWER,
        [(0, "", "HEX8", TOWER_CELLS[:1]), (7, "", "hex", TOWER_CELLS[1:])],
        [(0, "wall", [0, 1], [0, 0]), (3, "", [1], [1])],
        [(1, "wall", range(4)), (3, "", range(4)), (4, "", range(8, 12))], form)
    result = convert(file)
    assert result.regions == {"0": 6, 7: 24}
    assert result.boundaries == {"wall": 10, 3: 12, "node_set_3": 6, 4: 6}
    data = file.read_bytes()
    for length in 20, len(data) // 2, len(data) - 1:
        file.write_bytes(data[:length])
        assert "cut off" in refusal(file)


@pytest.mark.parametrize("kind, corners, axes, first, sizes", [
    ("HEX8", range(8), 3, 0, [10, 15, 10, 15, 6, 6]),
    ("TETRA4", [0, 1, 3, 4], 3, 0, [5, 9.5, 7.5, 3]),
    ("WEDGE6", [0, 1, 3, 4, 5, 7], 3, 0, [10, 5 * 13**0.5, 15, 3, 3]),
    ("PYRAMID5", range(5), 3, 0, [5, 1.5 * 29**0.5, 34**0.5, 7.5, 6]),
    ("QUAD4", range(4), 2, 0, [2, 3, 2, 3]),
    ("SHELL4", range(4), 3, 2, [2, 3, 2, 3]),
    ("TRI3", [0, 1, 3], 3, 0, [2, 13**0.5, 3]),
    ("TRI3", [0, 1, 3], 3, 2, [2, 13**0.5, 3]),
])
def test_exodus_sides(tmp_path, kind, corners, axes, first, sizes):
    file = write_exodus(tmp_path / "a.e", (CUBE * [2, 3, 5])[:, :axes], [(1, "", kind, [corners])],
                        [(i + 1, "", [0], [first + i]) for i in range(len(sizes))])
    assert convert(file).boundaries == pytest.approx(dict(enumerate(sizes, start=1)))


def test_exodus_refuses_a_side_that_is_not_there(tmp_path):
    file = write_exodus(tmp_path / "a.e", CUBE, [(1, "", "HEX8", [range(8)])], [(1, "", [0], [6])])
    assert "side" in refusal(file)


@pytest.fixture
def med(tmp_path):
    """The tower in MED's order of nodes, in groups that overlap."""
    mesh = meshio.Mesh(
        TOWER, [("hexahedron", TOWER_CELLS[:, [0, 3, 2, 1, 4, 7, 6, 5]]), ("line", [[0, 1]]),
                ("quad", [[4, 5, 6, 7]])],
        point_data={"point_tags": np.repeat([0, 0, 1], 4)},
        cell_data={"cell_tags": [[-1, -2], [0], [-3]]})
    mesh.cell_tags = {-1: ["all", "lower"], -2: ["all"], -3: ["joint"]}
    mesh.point_tags = {1: ["top"]}
    mesh.write(tmp_path / "a.med")
    with h5py.File(tmp_path / "a.med", "a") as root:
        root.create_group("FAS/mesh/ELEME/without groups").attrs["NUM"] = -4
        del next(iter(root["ENS_MAA/mesh"].values()))["MAI/SE2/FAM"]
    return tmp_path / "a.med"


def test_med_groups_overlap(med):
    result = convert(med)
    assert result.regions == {"all": 30, "lower": 6}
    assert (result.boundaries, result.notices) == ({"joint": 6, "top": 6}, "")


def test_med_takes_the_mesh_of_highest_dimension(med):
    with h5py.File(med, "a") as root:
        root.create_group("ENS_MAA/a skin").attrs["DIM"] = 2
    result = convert(med)
    assert result.size == 30 and "'a skin'" in result.notices


def test_med_does_not_allocate_what_is_only_announced(med):
    with h5py.File(med, "a") as root:
        nodes = next(iter(root["ENS_MAA/mesh"].values()))["NOE"]
        del nodes["COO"]
        nodes.create_dataset("COO", (3 * 10**12,), "f8", chunks=(3,))
    assert "announces" in refusal(med)
