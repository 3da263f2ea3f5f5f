import h5py
import meshio
import netCDF4
import numpy as np
import pytest

from import_support import CUBE, TOWER, TOWER_CELLS, convert, refusal, write_exodus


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


@pytest.mark.parametrize("name", ["", "hot"])
def test_exodus_numbers_each_kind_of_set_apart(tmp_path, name):
    result = convert(write_exodus(
        tmp_path / "a.e", TOWER,
        [(5, "", "HEX8", TOWER_CELLS[:1]), (6, "upper", "HEX8", TOWER_CELLS[1:]),
         (2, "", "SHELL4", [[8, 9, 10, 11]])],
        [(2, name, [0], [0])], [(2, "", [1, 2, 5, 6]), (3, "", [0])],
        element_sets=[(6, "", [0]), (7, "Upper", [0, 1])]))
    assert result.regions == {5: 6, "upper": 24, "element_set_6": 6, "element_set_Upper": 30}
    assert result.boundaries == {name or 2: 2, "block_2": 6, "node_set_2": 3}
    assert (result.tags[3, "upper"], result.tags.get((2, "hot"), 2)) == (6, 2)
    assert 3 not in result.tags.values()  # which would pass for the node set that is left out
    assert all(f"'{name}'" in result.notices for name in ("block_2", "node_set_3"))


def test_exodus_ids_may_be_zero_or_negative(tmp_path):
    result = convert(write_exodus(
        tmp_path / "a.e", TOWER,
        [(0, "", "HEX8", TOWER_CELLS[:1]), (-4, "", "HEX8", TOWER_CELLS[1:])],
        [(0, "base", [0], [4]), (1, "", [1], [0])]))
    assert (result.regions, result.boundaries) == ({"0": 6, "-4": 24}, {"base": 6, 1: 8})
    assert (result.tags[3, "0"], result.tags[2, "base"]) == (0, 0)
    assert "'-4'" in result.notices


@pytest.mark.parametrize("triangles, cells, sides, length, reading", [
    ([[0, 1, 2], [2, 3, 0]], [0], [2], 2, "3 to 5"),
    ([[0, 1, 3], [2, 3, 1]], [0], [2], 2, "3 to 5"),  # either edge is an outer one
    ([[1, 3, 0], [1, 2, 3]], [0], [2], 2, "1 to 3"),  # as a shell's it would be the diagonal
    ([[0, 1, 2], [2, 3, 0]], [0, 0], [0, 1], 5, "1 to 3"),
    ([[2, 0, 1], [0, 2, 3]], [0, 1], [0, 0], None, "3 to 5"),  # the top of the whole plate
])
def test_exodus_triangles_in_space_give_a_notice_for_a_guess(tmp_path, triangles, cells, sides,
                                                             length, reading):
    result = convert(write_exodus(tmp_path / "a.e", TOWER[:4], [(1, "", "TRI3", triangles)],
                                  [(1, "", cells, sides)]))
    assert result.boundaries.get(1) == length and reading in result.notices


@pytest.mark.parametrize("kind, nodes", [("SHELL2", [1, 2]), ("SHELL3", [1, 2, 0]),
                                         ("BEAM2", [1, 2])])
def test_exodus_shells_and_beams_in_the_plane_are_edges(tmp_path, kind, nodes):
    result = convert(write_exodus(
        tmp_path / "a.e", TOWER[:4, :2], [(1, "", "QUAD4", [range(4)]), (2, "", kind, [nodes])],
        [(7, "", [1], [0])]))
    assert (result.size, result.boundaries) == (6, {2: 3, 7: 3})


def test_exodus_side_sets_do_not_lose_the_top_of_a_shell_silently(tmp_path):
    result = convert(write_exodus(tmp_path / "a.e", TOWER[:4], [(1, "", "SHELL4", [range(4)])],
                                  [(7, "wet", [0, 0], [0, 3])]))
    assert (result.regions, result.boundaries) == ({1: 6}, {"wet": 3})
    assert "no cell: 'wet'" in result.notices


def test_exodus_does_not_skip_polyhedra_which_have_no_nodes(tmp_path):
    file = write_exodus(tmp_path / "a.e", CUBE, [(1, "", "HEX8", [range(8)])])
    with netCDF4.Dataset(file, "a") as root:
        root.createVariable("facconn2", "i4", ["num_nodes"]).elem_type = "nfaced"
    assert "polyhedra" in refusal(file)


@pytest.mark.parametrize("blocks, cause", [
    ([("HEX8", range(8)), ("HEXSHELL", range(12))], "unknown type 'HEXSHELL'"),
    ([("SPHERE", [0])], "only elements of the types 'SPHERE'"),
    ([("BEAM2", [0, 1])], "only lines"),
    ([("SHELL4", [0, 1, 2, 3]), ("SHELL4", [0, 1, 5, 4])], "shell"),
])
def test_exodus_without_usable_cells_gets_the_cause(tmp_path, blocks, cause):
    assert cause in refusal(write_exodus(
        tmp_path / "a.e", TOWER, [(1, "", kind, [nodes]) for kind, nodes in blocks]))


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


def test_med_refuses_an_unknown_type_beside_known_ones(med):
    with h5py.File(med, "a") as root:
        next(iter(root["ENS_MAA/mesh"].values())).move("MAI/QU4", "MAI/XY9")
    assert "unknown type 'XY9'" in refusal(med)


def test_med_finds_families_of_cells_among_those_of_nodes(tmp_path):
    mesh = meshio.Mesh(TOWER, [("hexahedron", TOWER_CELLS)], cell_data={"cell_tags": [[4, 2]]})
    mesh.point_tags = {4: ["steel"], 2: ["copper", "top"]}
    mesh.write(tmp_path / "a.med")
    result = convert(tmp_path / "a.med")
    assert result.regions == {"steel": 6, 2: 24, "copper": 24, "top": 24}
    assert result.tags[3, "steel"] == 4


def test_med_family_zero_spans_all_types(tmp_path):
    meshio.Mesh(TOWER, [("hexahedron", TOWER_CELLS[:1]),
                        ("wedge", [[4, 5, 6, 8, 9, 10], [4, 6, 7, 8, 10, 11]])],
                cell_data={"cell_tags": [[0], [0, 1]]}).write(tmp_path / "a.med")
    assert convert(tmp_path / "a.med").regions == {"0": 18, 1: 12}


@pytest.mark.parametrize("system, units, angle, is_guess", [
    (1, ["m", "rad", "m"], np.pi / 2, False), (1, ["m", "degree", "m"], 90, False),
    (1, [], np.pi / 2, True), (1, [], 90, True), (2, ["m", "rad", "rad"], np.pi / 2, True),
])
def test_med_axes_may_be_curved(tmp_path, system, units, angle, is_guess):
    points = ([[0, 0, 0], [2, 0, 0], [3, angle, 0], [0, 0, 5]] if system == 1
              else [[0, 0, 0], [2, angle, 0], [3, angle, angle], [5, 0, 0]])
    meshio.Mesh(np.array(points, float), [("tetra", [range(4)])]).write(tmp_path / "a.med")
    with h5py.File(tmp_path / "a.med", "a") as root:
        root["ENS_MAA/mesh"].attrs.update(
            REP=system, UNI=np.bytes_("".join(unit.ljust(16) for unit in units)))
    result = convert(tmp_path / "a.med")
    assert result.points == pytest.approx(np.vstack([np.zeros(3), np.diag([2, 3, 5])]))
    assert bool(result.notices) == is_guess
