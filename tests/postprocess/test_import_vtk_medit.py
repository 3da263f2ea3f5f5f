import struct
import zlib

import meshio
import numpy as np
import pytest

from import_support import CUBE, TOWER, TOWER_CELLS, convert, refusal

HEADER = "# vtk DataFile Version 3.0\n\nASCII\nDATASET "
POINTS = f"POINTS 8 float\n{' '.join(map(str, (CUBE * [2, 3, 5]).ravel()))}\n"
ROW = "STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nSPACING 1 2 3\n"  # two cells of the volume 6
MEDIT = """MeshVersionFormatted 1
# A comment on Triangles
Dimension
2
Identifier
"Vertices of a plate"
Vertices 4
0 0 1  0.1 0 1  0.1 3 1  0 3 1
RequiredVertices 1 1
TrianglesP2 1
1 2 3 1 1 1 5
Triangles 1
1 3 4 1 1 1 0
Edges 1
2 3 9
End
"""


@pytest.fixture
def write(tmp_path):
    def call(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name
    return call


@pytest.mark.parametrize("name, data, options", [
    ("a.vtu", "MaterialIds", {"binary": False}),
    ("a.vtu", "gmsh:physical", {"compression": None}),
    ("a.vtu", "region", {"compression": "lzma", "header_type": "UInt64"}),
    ("a.vtk", "CellEntityIds", {"binary": False}),
    ("a.vtk", "ObjectId", {}),
    ("a.vtk", "mat_id", {"file_format": "vtk42"}),
    ("a.mesh", "medit:ref", {}),
    ("a.meshb", "medit:ref", {}),
])
def test_mixed_cells_with_numbers(tmp_path, name, data, options):
    cells = [("hexahedron", TOWER_CELLS[:1]), ("wedge", [[4, 5, 6, 8, 9, 10]]),
             ("quad", [[0, 1, 2, 3]]), ("pyramid", [[4, 6, 10, 8, 7]]), ("tetra", [[8, 10, 7, 11]])]
    meshio.write(tmp_path / name, meshio.Mesh(
        TOWER, cells, cell_data={data: [[0], [2], [2], [-1], [5]], "index": [[9]] * 5}), **options)
    result = convert(tmp_path / name)
    assert (result.regions, result.boundaries) == ({"0": 6, 2: 12, "-1": 8, 5: 4}, {2: 6})
    assert result.tags[3, "0"] == 0


def appended_vtu(pieces, compressed):
    """As ParaView writes it: raw, with padded offsets and with an array of strings."""
    data = b""

    def array(name, kind, values):
        nonlocal data
        offset, raw = len(data), np.array(values, kind.lower()).tobytes()
        packed = zlib.compress(raw)
        data += (struct.pack("4I", 1, len(raw), 0, len(packed)) + packed if compressed
                 else struct.pack("I", len(raw)) + raw)
        return f'<DataArray Name="{name}" type="{kind}" format="appended" offset="{offset:<9}"/>'

    text = "".join(
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="1"><CellData>'
        f'<DataArray Name="material" type="String"/>{array("BlockId", "Float64", [i + 1])}'
        f'</CellData><Points>{array("Points", "Float32", points)}</Points><Cells>'
        f'{array("connectivity", "Int64", range(len(points)))}'
        f'{array("offsets", "Int64", [len(points)])}{array("types", "UInt8", [kind])}'
        '</Cells></Piece>' for i, (kind, points) in enumerate(pieces))
    compressor = 'compressor="vtkZLibDataCompressor"' if compressed else ""
    return (f'<VTKFile type="UnstructuredGrid" {compressor}><UnstructuredGrid>{text}'
            '</UnstructuredGrid><AppendedData encoding="raw">\n _'.encode()
            + data + b"\n</AppendedData></VTKFile>")


@pytest.mark.parametrize("compressed", [False, True])
def test_raw_pieces_are_joined(write, compressed):
    voxel = TOWER[[4, 5, 7, 6, 8, 9, 11, 10]]
    data = appended_vtu([(12, TOWER[:8]), (11, voxel)], compressed)
    result = convert(write("a.vtu", data))
    assert (result.regions, len(result.points)) == ({1: 6, 2: 24}, 12)
    assert "cut off" in refusal(write("a.vtu", data[:-30]))


def test_nine_node_cells_keep_their_corners(write):
    result = convert(write("a.vtu", appended_vtu([(28, [*TOWER[:4], *[[9, 8, 7]] * 5])], False)))
    assert result.size == 6 and "corner nodes" in result.notices


@pytest.mark.parametrize("text, regions", [
    ("STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nORIGIN 0 0 0\nSPACING 1 2 3\n", {1: 6, 2: 6}),
    ("RECTILINEAR_GRID\nDIMENSIONS 2 3 1\nX_COORDINATES 2 float\n0 2\nY_COORDINATES 3 float\n"
     "0 1 4\nZ_COORDINATES 1 float\n0\n", {1: 2, 2: 6}),
    ("STRUCTURED_GRID\nDIMENSIONS 3 2 1\nPOINTS 6 int\n0 0 0 1 0 0 3 0 0 0 1 0 1 1 0 3 1 0\n",
     {1: 1, 2: 2}),
    (f"POLYDATA\nFIELD FieldData 1\nTitle 1 1 string\na%20b\n\n{POINTS}METADATA\nINFORMATION 0\n\n"
     "POLYGONS 2 8\n3 0 1 2\n3 0 2 3\n", {1: 3, 2: 3}),
])
def test_other_legacy_datasets(write, text, regions):
    data = "CELL_DATA 2\nNORMALS n float\n0 0 1 0 0 1\nSCALARS material%20id int\n1 2\n"
    assert convert(write("a.vtk", HEADER + text + data)).regions == regions


@pytest.mark.parametrize("text, cause", [
    ("STRUCTURED_POINTS\nDIMENSIONS 9999 9999 9999\nSPACING 1 1 1\n", "limit"),
    ("UNSTRUCTURED_GRID\nPOINTS 99999999999 float\n0 0 0\n", "shorter than announced"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 1 5\n4 0 1 3 4\nCELL_TYPES 1\n1", "cut off"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 1 5\n4 0 1 3 8\nCELL_TYPES 1\n10\n", "not defined"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 1 5\n4 0 1 3 4\nCELL_TYPES 1\n42\n", "polyhedron"),
    (f"POLYDATA\n{POINTS}POLYGONS 1 6\n5 0 1 2 3 4\n", "polygon"),
    (f"POLYDATA\n{POINTS}VERTICES 1 2\n1 0\n", "only points"),
    (f"POLYDATA\n{POINTS}POLYGONS 1 4\n3 0 1 6\n", "shell"),
    (f"POLYDATA\n{POINTS}POLYGONS 1 4\n3 0 1 2\nPOLYGONS 1 4\n3 0 2 3\n", "twice"),
    (f"{ROW}CELLS 1 5\n4 0 1 3 6\nCELL_TYPES 1\n10\n", "more than one kind"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 1 5\n4 0 1 3 4\n", "no section CELL_TYPES"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 1 5\n4 0 1 3 4\nCELL_TYPES 1\n0\n", "'empty cell'"),
    (f"UNSTRUCTURED_GRID\n{POINTS}CELLS 2 10\n4 0 1 3 4 4 1 2 3 6\nCELL_TYPES 2\n10 99\n", "99"),
    ("MULTIBLOCK\nCHILDREN 1\n", "'MULTIBLOCK'"),
    (f"{ROW}CELL_DATA 2\nSCALARS vtkGhostType char\n32 32\n", "hidden"),
])
def test_faults_of_legacy_files_are_named(write, text, cause):
    assert cause in refusal(write("a.vtk", HEADER + text))


def test_medit_text_in_all_its_forms(write):
    result = convert(write("a.mesh", MEDIT))
    assert (result.regions, result.boundaries) == ({5: 0.15, "0": 0.15}, {9: 3})


def test_medit_counts_and_ends_are_checked(write):
    assert "may be cut off" in convert(write("a.mesh", MEDIT[:MEDIT.index("Edges")])).notices
    assert "announced" in refusal(write("a.mesh", MEDIT.replace("Edges 1", "Edges 99999999999")))


@pytest.mark.parametrize("section", ["Pentahedra 1\n1 2 4 5 6 8 3", "Prisms 1\n1 2 4 5 6 8 3"])
def test_medit_prisms_have_two_names(write, section):
    vertices = "".join(f"{x} {y} {z} 0\n" for x, y, z in TOWER)
    file = write("a.mesh", f'Dimension 3\nIdentifier\n"No. #1"\nVertices 12\n{vertices}{section}\n'
                 "SubDomainFromMesh 1\n3 1 1 7\nFlags 2\n1 2\nEnd\n")
    assert convert(file).regions == {3: 3}


@pytest.mark.parametrize("section, cause", [
    ("Tiles 1\n1 2 3 4 1", "unknown type 'Tiles'"), ("PolyhedraHeaders 1\n1 1", "polyhedra"),
    ("Cells 2\n1 2 3 0.0\n1 2 3 4 0.0", "unknown type 'Cells'"),
    ("Vertices 1\n0 0 0", "more than one")])
def test_medit_skips_no_cells(write, section, cause):
    assert cause in refusal(write("a.mesh", MEDIT.replace("End", f"{section}\nEnd")))


def test_medit_tells_of_an_unknown_section(write):
    assert "unknown" not in convert(write("a.mesh", MEDIT)).notices
    assert "'Flags'" in convert(write("a.mesh", MEDIT.replace("End", "Flags 1\n3\nEnd"))).notices


@pytest.mark.parametrize("code, cause", [(200, "Prisms9"), (207, "polyhedra"), (999, "999")])
def test_binary_medit_skips_no_cells(write, code, cause):
    numbers = [1, 2, 3, 20, 3, code, 20 + 4 * 13, 1, *range(1, 11), 54, 0]
    assert cause in refusal(write("a.meshb", np.array(numbers, "<i4").tobytes()))


@pytest.mark.parametrize("title", ["Binary alloy", "ASCII export", "BINARY", "METADATA"])
def test_the_title_is_free_text(write, title):
    assert convert(write("a.vtk", HEADER.replace("\n\n", f"\n{title}\n") + ROW)).size == 12


@pytest.mark.parametrize("form, numbers", [("ASCII", b"1 2"), ("BINARY", b"\1\2")])
def test_extents_named_components_and_variants(write, form, numbers):
    result = convert(write("a.vtk", (
        HEADER.replace("ASCII", form) + ROW.replace("DIMENSIONS 3 2 2", "EXTENT 2 4 -1 0 0 1")
        + "CELL_DATA 2\nFIELD FieldData 3\nv 3 2 char\n").encode() + (numbers + b" " * (
            form == "ASCII")) * 3 + b"\nMETADATA\nCOMPONENT_NAMES\n\nb\n\nINFORMATION 0\n\n"
        b"any 1 2 variant\n13 a%20b\n13 \nmaterial 1 2 char\n" + numbers + b"\n"))
    assert (result.regions, list(result.points.min(axis=0))) == ({1: 6, 2: 6}, [2, -2, 0])


@pytest.mark.parametrize("form, numbers", [("ASCII", "0.0117647 0.12549"), ("BINARY", "\3\40")])
def test_vtk_writes_scalars_of_one_byte_as_colours(write, form, numbers):
    file = write("a.vtk", f"{HEADER.replace('ASCII', form)}{ROW}CELL_DATA 2\n"
                 f"COLOR_SCALARS MaterialID 1\n{numbers}\n")
    assert convert(file).regions == {3: 6, 32: 6}


@pytest.mark.parametrize("data, size", [
    ("CELL_DATA 2\nSCALARS vtkGhostType unsigned_char\n0 32\n", 6),
    ("CELL_DATA 2\nSCALARS vtkGhostType unsigned_char\n16 2\n", 12),  # which only describe cells
    ("CELL_DATA 2\nSCALARS vtkGhostLevels unsigned_char\n0 2\n", 6),
    ("POINT_DATA 12\nSCALARS vtkGhostType unsigned_char\n1 0 2" + " 0" * 9 + "\n", 6),
    ("BLANKING 12 unsigned_char\n1 1 0" + " 1" * 9 + "\n", 6),
])
def test_hidden_cells_of_a_structured_grid(write, data, size):
    result = convert(write("a.vtk", HEADER + ROW + data))
    assert (result.size, result.points[:, 0].max()) == (size, size / 6)
    assert ("left out" in result.notices) == (size == 6)


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk"])
@pytest.mark.parametrize("cell_mark, point_mark", [(32, 0), (8, 0), (1, 0), (0, 2)])
def test_hidden_cells_of_an_unstructured_grid(tmp_path, name, cell_mark, point_mark):
    meshio.Mesh(TOWER, [("hexahedron", TOWER_CELLS)],
                {"vtkGhostType": np.array([point_mark] + [0] * 11, "u1")},
                {"vtkGhostType": [np.array([cell_mark, 0], "u1")], "material": [[1, 2]]}
                ).write(tmp_path / name)
    assert convert(tmp_path / name).regions == {2: 24}
