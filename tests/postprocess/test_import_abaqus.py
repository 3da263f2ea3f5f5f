import numpy as np
import pytest

from import_support import CUBE, TOWER, convert, refusal


def nodes(points):
    return "*Node\n" + "".join(f"{i}, {', '.join(map(str, point))}\n"
                               for i, point in enumerate(points, start=1))


BOX = nodes(CUBE * [2, 3, 5])
FLAT = nodes(TOWER) + """*Element, type=DC3D8, elset=All
10, 1, 2, 3, 4, 5, 6, 7, 8
20, 5, 6, 7, 8, 9, 10, 11, 12
"""
PART = f"""*Part, name=Brick
{BOX}*Element, type=DC3D8
1, 1, 2, 3, 4, 5, 6, 7, 8
*Elset, elset=Body
1,
*Nset, nset=Base, generate
1, 4, 1
*Solid Section, elset=Body, material=Steel
,
*End Part
"""


@pytest.fixture
def inp(tmp_path):
    def write(text, name="mesh.inp", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name
    return write


@pytest.mark.parametrize("kind, corners, size, faces", [
    ("DC3D8", "1,2,3,4,5,6,7,8", 30, [6, 6, 10, 15, 10, 15]),
    ("DC3D4", "1,2,4,5", 5, [3, 5, 9.5, 7.5]),
    ("DC3D6", "1,2,4,5,6,8", 15, [3, 3, 10, 5 * 13**0.5, 15]),
    ("C3D5", "1,2,3,4,5", 10, [6, 5, 1.5 * 29**0.5, 34**0.5, 7.5]),
    ("DC2D4", "1,2,3,4", 6, [2, 3, 2, 3]),
    ("DCAX3", "1,2,4", 3, [2, 13**0.5, 3]),
])
def test_surfaces_name_faces_as_abaqus_does(inp, kind, corners, size, faces):
    surfaces = "".join(f"*Surface, name=F{i}\n1, S{i + 1}\n" for i in range(len(faces)))
    result = convert(inp(f"{BOX}*Element, type={kind}\n1,{corners}\n{surfaces}"))
    assert result.size == size
    assert [size for _, size in sorted(result.boundaries.items())] == pytest.approx(faces)
    assert ("axisymmetric" in result.notices) == ("AX" in kind)


def test_instances_are_moved_and_then_turned(inp):
    result = convert(inp(PART + """*Assembly, name=Assembly
*Instance, name=A, part=Brick
*End Instance
*Instance, name="B 1", part=BRICK
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Elset, elset=_Hot_S2, internal, instance="B 1"
1,
*Surface, type=ELEMENT, name=Hot
_Hot_S2, S2
A.Body, S3
*Nset, nset=Base, instance=A
5, 6, 7, 8
*Nset, nset=Both
A.Base, "B 1".1, "B 1".2, "B 1".3, "B 1".4
*End Assembly
"""))
    assert result.points[8:] == pytest.approx(CUBE[:, [1, 0, 2]] * [-3, 2, 5] + [10, 0, 0])
    assert result.regions == {"A": 30, "B 1": 30, "Body": 60, "A.Body": 30, "B 1.Body": 30,
                              "Steel": 60}
    assert result.boundaries == {"Hot": 16, "Base": 6, "A.Base": 6, "B 1.Base": 6, "Both": 12}


def test_an_instance_may_hold_its_own_mesh(inp):
    result = convert(inp(f"*Part, name=P\n*End Part\n*Assembly\n*Instance, name=I, part=P\n"
                         f"0, 0, 7\n{FLAT}*End Instance\n*End Assembly\n"))
    assert (result.regions, result.points[:, 2].min()) == ({"All": 30}, 7)


def test_sets_and_surfaces_of_all_kinds(inp):
    result = convert(inp(FLAT + """*Surface, name=Skin
Upper,
*Elset, elset=Upper, generate
20, 2000000000, 10
*Nset, nset=Middle
5, 6, 7, 8
*Nset, nset=Upper, elset=Upper
*Nset, nset=End
9, 10, 11, 12
*Surface, name=Top, type=node
End, 1.
*Nset, nset=SIDE
1, 2, 3, 4
*Surface, name=Side
10, S3
*Surface, name=Union, combine=union
Side, Skin
"""))
    assert result.regions == {"All": 30, "Upper": 24}
    assert result.boundaries == {"Skin": 46, "Upper": 46, "End": 6, "Top": 6, "Side": 2,
                                 "Union": 48}
    assert "'Middle'" in result.notices


def test_includes_continued_lines_and_old_habits(inp):
    inp(nodes(TOWER).removeprefix("*Node\n").replace("5.0", "0.5D1"), "nodes.txt")
    inp("1, 1,2,3,4,5,6,7,8, 1,1,1,1,1,1,1,\n** between\n1,1,1,1,1,\n", "cells.txt")
    result = convert(inp('*NODE,\n*include, input=nodes.txt\n*element, type=c3d20r,\n'
                         ' elset="Kühler, 1", input=cells.txt\n'.replace("\n", "\r\n"),
                         "MESH.INP", "latin-1"))
    assert result.regions == {"Kühler, 1": 6}
    assert "corner nodes" in result.notices


def test_local_systems_place_nodes(inp):
    result = convert(inp("*System\n1,1,0, 1,2,0\n*Node, system=C\n1, 0\n2, 2, 0\n*Node, system=C\n"
                         "3, 3, 90\n*Element, type=CPS3\n1, 1, 2, 3\n"))
    assert result.points == pytest.approx(np.array([[1, 1, 0], [1, 3, 0], [-2, 1, 0]]))


def test_shells_on_faces_are_boundaries_and_others_are_left_out(inp):
    result = convert(inp(FLAT + "*Element, type=S4R, elset=Lid\n1, 9, 10, 11, 12\n"
                         "*Element, type=S3, elset=Fin\n2, 1, 7, 12\n"
                         "*Element, type=SPRINGA\n3, 1, 12\n*Surface, name=Up\nLid, SPOS\n"))
    assert (result.size, result.boundaries) == (30, {"Lid": 6, "Up": 6})
    assert all(word in result.notices for word in ("SPRINGA", "(1 in all)", "'Fin'"))


@pytest.mark.parametrize("kind, corners, gmsh_type, size", [
    ("C3D8", "1,2,3,3,5,6,7,7", 6, 15), ("C3D8", "1,2,3,4,5,5,8,8", 6, 15),
    ("C3D8", "1,2,3,4,5,5,5,5", 7, 10), ("C3D8", "1,2,3,3,5,5,5,5", 4, 5),
    ("CPE4", "1,2,3,3", 2, 3),
])
def test_collapsed_elements_become_what_they_are(inp, kind, corners, gmsh_type, size):
    result = convert(inp(f"{BOX}*Element, type={kind}\n1,{corners}\n*Surface, name=All\n1\n"))
    assert (result.types, result.size) == ({gmsh_type}, size)


@pytest.mark.parametrize("text, cause", [
    (FLAT[:-9], "too few nodes"),
    (FLAT[:-2], "cut off"),
    (FLAT[:FLAT.index("\n20,")], "cut off"),
    (FLAT + "*Ele", "cut off"),
    (FLAT + "*Nset, nset=A\n9, 10, 11, 1", "cut off"),
    (PART.removesuffix("*End Part\n"), "no *END PART"),
    (BOX, "no cells"),
    (BOX + "*Element, type=SPRINGA\n1, 1, 2\n", "'SPRINGA'"),
    (FLAT + "*Element, type=U1\n30, 1, 2, 3, 4\n", "unknown type 'U1'"),
    (BOX + "*Element, type=B31\n1, 1, 2\n*Step\n*End Step\n", "only lines"),
    (BOX + "*Element, type=S4\n1, 1, 2, 6, 5\n*Step\n*End Step\n", "shell"),
    (FLAT.replace(", 7, 8\n20", ", 7\n20"), "element 10 has too few nodes"),
    (PART + "*Nset, nset=A, instance=B\n1\n", "instance 'B'"),
    (FLAT.replace("11, 12", "11, 13"), "node 13"),
    (FLAT.replace("3.0", "<width>"), "line 4"),
    (FLAT.replace("3.0", "nan"), "finite"),
    (FLAT + "*Surface, name=A\n10, S7\n", "S7"),
    (FLAT.replace("\n20,", "\n10,"), "element 10 is defined more than once"),
    (FLAT.replace("\n20,", "\n*Elemnt, type=C3D8\n20,"), "'ELEMNT' holds elements"),
    (FLAT + "*Elgen\n10, 5\n", "*ELGEN"),
    ("*Include, input=mesh.inp\n", "circle"),
    ("*Include, input=lost.inp\n", "'lost.inp'"),
    ("*Instance, name=A, part=B\n", "part 'B'"),
])
def test_faults_are_named(inp, text, cause):
    assert cause in refusal(inp(text))


def test_a_cut_between_elements_is_not_silent(inp):
    assert "may be cut off" in convert(inp(FLAT[:FLAT.index("20,")])).notices
    bow_tie = nodes([*CUBE[:4], [0.5, 0.5]]) + "*Element, type=DC2D3\n1, 1, 2, 5\n2, 3, 4, 5\n"
    assert "may be cut off" in convert(inp(bow_tie)).notices
    assert not convert(inp(bow_tie + "3, 2, 3, 5\n4, 4, 1, 5\n")).notices


def test_middle_nodes_count_as_used(inp):
    """Gmsh writes a prism of 18 nodes as C3D6."""
    points = nodes([*TOWER[[0, 1, 3, 4, 5, 7]], *[[0, 0, 0]] * 12])
    prism = f"*ELEMENT, type=C3D6\n1, {', '.join(map(str, range(1, 16)))}, \n16, 17, 18\n"
    result = convert(inp(points + prism))
    assert result.size == 3 and "corner nodes" in result.notices
    assert "cut off" not in result.notices
    assert "cut off" in convert(inp(points + "19, 0, 0, 0\n" + prism)).notices


def test_a_whole_file_needs_no_last_line_break(inp):
    assert convert(inp(FLAT.rstrip())).size == 30


HALVES = FLAT + "*Elset, elset=Steel\n10\n*Elset, elset=Bolt\n20\n"


@pytest.mark.parametrize("sections, regions", [
    ({"Steel": "STEEL", "Bolt": "STEEL"}, {"STEEL": 30, "element_set_Steel": 6}),
    ({"Steel": "STEEL"}, {"Steel": 6}),
    ({"All": "Iron", "Bolt": "Brass"}, {"Steel": 6, "Iron": 6, "Brass": 24}),
])
def test_a_material_is_what_its_sections_cover(inp, sections, regions):
    result = convert(inp(HALVES + "".join(f"*Solid Section, elset={cells}, material={material}\n"
                                          for cells, material in sections.items())))
    assert result.regions == {"All": 30, "Bolt": 24, **regions}
    assert ("element_set_Steel" in result.notices) == ("element_set_Steel" in regions)


def test_parts_may_spell_a_name_differently(inp):
    other = PART.replace("Brick", "Other").replace("Steel", "STEEL").replace("Body", "BODY")
    result = convert(inp(PART + other + "*Assembly\n*Instance, name=A, part=Brick\n*End Instance\n"
                         "*Instance, name=B, part=Other\n9, 0, 0\n*End Instance\n*End Assembly\n"))
    assert (result.regions["Steel"], result.regions["Body"]) == (60, 60)


def test_a_surface_keeps_its_name_from_other_sets(inp):
    result = convert(inp(FLAT + """*Element, type=S4, elset=Lid
1, 9, 10, 11, 12
*Surface, name=Lid
10, S3
*Nset, nset=Base
1, 2, 3, 4
*Surface, name=Base, type=node
2
3
6
7
*Nset, nset=Side
1, 2, 3, 4
*Surface, name=Side
20, S3
"""))
    assert result.boundaries == {"Lid": 2, "element_set_Lid": 6, "Base": 3, "node_set_Base": 6,
                                 "Side": 8}
    assert "'Side'" in result.notices


@pytest.mark.parametrize("line, area", [
    ("All, INTERIOR", 6), ("10, interior", 6), (",", 62), (", INTERIOR", 6)])
def test_surfaces_that_abaqus_finds_itself(inp, line, area):
    assert convert(inp(f"{FLAT}*Surface, name=A\n{line}\n")).boundaries == {"A": area}


def test_what_calculix_lets_pass(inp):
    result = convert(inp(FLAT.replace(", 5, 6, 7, 8\n", "\n5, 6\n7, 8\n")
                         + "*Nset, nset=Base, instance=PART-1-1\n1, 2, 3, 4\n"))
    assert (result.size, result.boundaries, result.notices) == (30, {"Base": 6}, "")


@pytest.mark.parametrize("keyword", ["*Elem", "*ELEMENTS"])
def test_keywords_may_be_shortened_or_plural(inp, keyword):
    assert convert(inp(FLAT.replace("\n20,", f"\n{keyword}, type=C3D8\n20,"))).size == 30


def test_a_surface_does_not_lose_the_top_of_a_shell_silently(inp):
    result = convert(inp(BOX + "*Element, type=DS4\n1, 1, 2, 3, 4\n"
                         "*Surface, name=Wet\n1, SPOS\n1, E2\n*Surface, name=Dry\n1, SNEG\n"))
    assert (result.regions, result.boundaries) == ({}, {"Wet": 3})
    assert "no cell: 'Wet'" in result.notices and "left out: 'Dry'" in result.notices


def test_removed_elements_give_a_notice(inp):
    assert "MODEL CHANGE" in convert(inp(FLAT + "*Model Change, remove\n20\n")).notices


@pytest.mark.parametrize("name, is_member, area, notice", [
    ("Top", lambda x, y, z: z == 1, 9, ""),
    ("Walls", lambda x, y, z: x * y == 0, 6, ""),
    ("Nall", lambda x, y, z: x >= 0, 30, ""),
    ("Sheets", lambda x, y, z: (z == 0) | (z == 1), 30, "between"),
    ("Stray", lambda x, y, z: (x == 0) | (x + y + z == 7), 3, "complete no outer face"),
])
def test_node_sets_give_a_notice_where_their_faces_are_a_guess(inp, name, is_member, area, notice):
    """A plate of 3 x 3 x 1 cubes."""
    points = np.array([[x, y, z] for z in range(2) for y in range(4) for x in range(4)])
    cells = [1 + (CUBE.astype(int) + [x, y, 0]) @ [1, 4, 16] for y in range(3) for x in range(3)]
    result = convert(inp(
        nodes(points) + "*Element, type=C3D8\n"
        + "".join(f"{i + 1}, {', '.join(map(str, cell))}\n" for i, cell in enumerate(cells))
        + f"*Nset, nset={name}\n"
        + "".join(f"{i + 1}\n" for i in np.flatnonzero(is_member(*points.T)))))
    assert result.boundaries == {name: area}
    assert notice in result.notices and bool(result.notices) == bool(notice)
