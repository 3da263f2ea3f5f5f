#include "mesh_io/vtu/frame_reader.h"
#include "output/vtk.h"
#include "support/errors.h"
#include "support/scratch.h"

namespace mrock {
namespace {

using namespace std::string_literals;
using test::error_of;
using test::mentions;
using testing::ElementsAre;

/// A triangle, after one of its sides.
constexpr const char *sample_frame = R"(<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="3" NumberOfCells="2"><Points>
<DataArray type="Float32" NumberOfComponents="3" format="ascii">0 0 0 1 0 0 0 1 0</DataArray>
</Points><Cells>
<DataArray type="Int64" Name="connectivity" format="ascii">0 1 2 0 1</DataArray>
<DataArray type="Int64" Name="offsets" format="ascii">2 5</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">3 5</DataArray>
</Cells><PointData>
<DataArray Name="u" type="Float64" format="ascii">1 -2 +3e2</DataArray>
</PointData></Piece></UnstructuredGrid></VTKFile>)";

class FrameReader : public testing::Test {
protected:
  using Edits = std::initializer_list<std::array<std::string_view, 2>>;
  static constexpr const char *values = R"(type="Float64" format="ascii">1 -2 +3e2)";
  static constexpr const char *zlib = R"(<VTKFile compressor="vtkZLibDataCompressor")";

  StoredFrame read(Edits edits)
  {
    std::string text = sample_frame;
    for (const auto &[from, to] : edits)
      text.replace(text.find(from), from.size(), to);
    return read_frame(scratch.write("a.vtu", text));
  }

  std::string refusal(Edits edits)
  {
    return error_of([&] { read(edits); });
  }

  std::string refusal_of(const std::string &name, const std::string &text)
  {
    return error_of([&] { read_frame(scratch.write(name, text)); });
  }

  test::Scratch scratch;
};

TEST_F(FrameReader, ReadsAllPiecesOfTheLatestFrameThatWasWritten)
{
  Mesh<3> mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 0.1}};
  mesh.cells = {{.vertices = {0, 1, 2, 3}}};
  const std::vector<double> u{0.1, 1e-300, -3, 4};
  const std::vector<double> fraction{0, 0.5, 1, 1};
  const std::vector<vtk::PointData> data{{"u", u}, {"liquid_fraction", fraction}};
  scratch.write("in/a.pvtu", vtk::parallel_record({"0.vtu", "empty.vtu", "&.vtu"}, data));
  vtk::GridWriter(mesh, 4).write(scratch.path() / "in/0.vtu", data);
  vtk::GridWriter(mesh, 0).write(scratch.path() / "in/empty.vtu", data);
  vtk::GridWriter(mesh, 4).write(scratch.path() / "in/&.vtu", data);
  const StoredFrame frame =
      read_frame(scratch.write("a.pvd", vtk::collection({{10, "in/a.pvtu"}, {9, "gone.vtu"}})));
  EXPECT_EQ(frame.dim, 3);
  EXPECT_EQ(frame.points.at(7), mesh.points[3]);
  EXPECT_EQ(frame.corners, (std::vector<Index>{0, 1, 2, 3, 4, 5, 6, 7}));
  EXPECT_EQ(frame.u, (std::vector<double>{0.1, 1e-300, -3, 4, 0.1, 1e-300, -3, 4}));
  EXPECT_EQ(frame.liquid_fraction, (std::vector<double>{0, 0.5, 1, 1, 0, 0.5, 1, 1}));
  EXPECT_EQ(frame.files.size(), 5);
}

TEST_F(FrameReader, KeepsTheCellsOfTheHighestDimension)
{
  EXPECT_THAT(read({}).corners, ElementsAre(2, 0, 1));
  const StoredFrame line = read({{">3 5<", ">3 2<"}});
  EXPECT_EQ(line.dim, 1);
  EXPECT_THAT(line.corners, ElementsAre(0, 1));
}

TEST_F(FrameReader, ReadsEachEncoding)
{
  const std::vector<double> u{1, -2, 300};
  EXPECT_EQ(read({}).u, u);
  EXPECT_EQ(read({{R"("u")", R"("T")"}}).u, u);
  EXPECT_EQ(read({{values, R"(type="Float32" format="binary">DAAAAAAAgD8AAADAAACWQw==)"}}).u, u);
  const char *appended = R"(type="Int16" format="appended" offset="4">)";
  const std::string raw = "<AppendedData encoding='raw'>\n_<&<&\6\0\0\0\0\0\0\0\1\0\xfe\xff\x2c\1"
                          "\n</AppendedData></VTKFile>"s;
  EXPECT_EQ(
      read({{values, appended}, {"<VTKFile", "<VTKFile header_type='UInt64'"}, {"</VTKFile>", raw}})
          .u,
      u);
  const char *two_blocks = "<AppendedData encoding='base64'>_AAAA"
                           "AAAAAgAAAAQAAAACAAAADAAAAAo=eJxjYPz/DwADAwH/eJxj1AEAADAALg=="
                           "</AppendedData></VTKFile>";
  EXPECT_EQ(read({{values, appended},
                  {"<VTKFile", zlib},
                  {"<VTKFile", "<VTKFile byte_order='BigEndian'"},
                  {"</VTKFile>", two_blocks}})
                .u,
            u);
}

TEST_F(FrameReader, NamesWhatIsWrongWithAGrid)
{
  const std::vector<std::array<const char *, 3>> cases{
      {"+3e2", "nan", R"(a.vtu:9: the array "u" is not finite: entry 2)"},
      {"+3e2", "3,5", R"("3,5", which is not a number)"},
      {"+3e2", "", "has 2 values, but needs 3"},
      {">3 5<", ">3 7<", "polygons (VTK type 7)"},
      {">3 5<", ">3 9<", "quadrilaterals have 4"},
      {">3 5<", ">5 5<", "cell 0 has 2 corners"},
      {">3 5<", ">1 1<", "no lines, triangles or tetrahedra"},
      {">2 5<", ">5 2<", "do not ascend"},
      {"2 0 1<", "3 0 1<", "holds 3, which is not a whole number in [0, 3)"},
      {R"(Name="u")", R"(Name="T"/><DataArray Name="p")", R"(arrays are: "T", "p")"},
      {R"("u")", R"("liquid_fraction")", R"(no point array "u")"},
      {R"("u")", R"("u" NumberOfComponents="3")", "3 components"},
      {R"(Cells="2")", R"(Cells="99999999999")", "the limits are"},
      {values, R"(type="Float64" format="binary">DAAAAAAAgD8AAADAAACWQw==)",
       "12 bytes by its header, but needs 24"},
      {values, R"(type="Float32" format="binary">DAAAAAAA)", "is cut off"},
      {"</VTKFile>", "", "is cut off"},
      {"</VTKFile>", "<AppendedData encoding='raw'>_abc", "is cut off"},
      {"</Cells>", "", "mismatched tag"},
      {"UnstructuredGrid", "PolyData", R"(of the type "PolyData")"},
      {"<VTKFile", "<!DOCTYPE a [<!ENTITY b 'c'>]><VTKFile", "DOCTYPE"},
      {"<VTKFile", "# vtk DataFile Version 5.1", "not one of VTK's XML files"}};
  for (const auto &[from, to, message] : cases)
    EXPECT_THAT(refusal({{from, to}}), mentions("a.vtu", message));
  EXPECT_THAT(refusal({{values, R"(type="Int8" format="binary">)"},
                       {"<VTKFile", "<VTKFile compressor='vtkLZ4DataCompressor'"}}),
              mentions("LZ4", "ZLib"));
  EXPECT_THAT(refusal({{"<VTKFile", zlib},
                       {R"(Cells="2")", R"(Cells="8000000")"},
                       {R"(ascii">3 5)", R"(binary">AQAAAAASegAAAAAAAwAAAA==AAAA)"}}),
              mentions("claims more data"));
}

TEST_F(FrameReader, NamesWhatIsWrongWithAListOfFiles)
{
  EXPECT_THAT(refusal_of("a.pvtu", vtk::parallel_record({"b.vtu"}, {})),
              mentions("a.pvtu", R"("b.vtu" is missing)"));
  EXPECT_THAT(refusal_of("a.pvd", vtk::collection({})), mentions("no frames"));
  EXPECT_THAT(refusal_of("a.pvd", vtk::collection({{0, "a.pvd"}})), mentions("Collection"));
  read({{R"("u")", R"("T")"}});
  scratch.write("b.vtu", sample_frame);
  EXPECT_THAT(refusal_of("a.pvd", vtk::collection({{1, "a.vtu"}, {1, "b.vtu"}})),
              mentions("b.vtu", R"(an earlier one has "T")"));
}

} // namespace
} // namespace mrock
