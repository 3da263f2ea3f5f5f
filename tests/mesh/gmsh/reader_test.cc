#include "mesh_io/gmsh/reader.h"

#include "mesh/gmsh/sample.h"
#include "support/errors.h"
#include "support/scratch.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace mrock::test {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::IsEmpty;
using Sample = GmshSample;

/// The points; each cell with its groups and those of its faces; the names; and the notices.
std::string describe(const std::string &bytes)
{
  const ImportedMesh imported = parse_gmsh(bytes, "a.msh");
  std::string text;
  const auto add_groups = [&](const Labels &labels, Label label) {
    std::vector<int> numbers;
    for (const std::size_t group : labels.sets.at(label))
      numbers.push_back(labels.groups.at(group).number);
    text += fmt::format("[{}]", fmt::join(numbers, " "));
  };
  const auto add_mesh = [&](const auto &mesh) {
    for (const auto &point : mesh.points)
      text += fmt::format("({})", fmt::join(point, " "));
    for (const auto &cell : mesh.cells) {
      text += fmt::format(" {} in ", fmt::join(cell.vertices, "-"));
      add_groups(mesh.regions, cell.region);
      text += " faces ";
      for (const Label face : cell.faces)
        add_groups(mesh.boundaries, face);
    }
    for (const Labels *labels : {&mesh.regions, &mesh.boundaries})
      for (const Group &group : labels->groups)
        text += fmt::format(" {}={}", group.number, group.name);
  };
  std::visit(add_mesh, imported.mesh);
  return text + fmt::format("{}", fmt::join(imported.notices, ""));
}

constexpr const char *plain_square = "(0 0)(1 0)(1 1)(0 1) 0-1-2 in [1] faces [][][7] "
                                     "0-2-3 in [2] faces [][][] 1=steel 2= 7=lower edge";

/// Matches the description of the square, followed by a notice.
template <typename... Parts>
auto is_square_with_notice(const Parts &...parts)
{
  return testing::AllOf(testing::StartsWith(plain_square), mentions(parts...));
}

std::string refusal(const std::string &bytes)
{
  return error_of([&] { parse_gmsh(bytes, "a.msh"); });
}

/// Replaces `from` wherever it occurs, which it must.
std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  EXPECT_THAT(text, mentions(from));
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string square_with(const std::string &from, const std::string &to, GmshFormat format = {})
{
  return replaced(Sample::square().write(format), from, to);
}

class GmshFormats : public testing::TestWithParam<GmshFormat> {
protected:
  static std::string read(const Sample &sample) { return describe(sample.write(GetParam())); }
  static std::string error(const Sample &sample) { return refusal(sample.write(GetParam())); }

  Sample square = Sample::square();
  Sample solid = Sample::bipyramid();
};

INSTANTIATE_TEST_SUITE_P(All, GmshFormats,
                         testing::Values(GmshFormat{2}, GmshFormat{4}, GmshFormat{2, true},
                                         GmshFormat{4, true}, GmshFormat{2, true, true},
                                         GmshFormat{4, true, true, 4}),
                         testing::PrintToStringParamName());

TEST_P(GmshFormats, GiveTheSameTriangles)
{
  EXPECT_EQ(read(square), plain_square);
}

TEST_P(GmshFormats, LabelAnInteriorFaceInBothTetrahedra)
{
  EXPECT_EQ(read(solid), "(0 0 0)(1 0 0)(0 1 0)(0 0 3)(0 0 -1.5) 0-1-2-3 in [1] faces [][][][5] "
                         "0-4-1-2 in [1] faces [][5][][] 1=solid 5=middle");
}

TEST_P(GmshFormats, AllowGapsAndDisorderInNodeNumbers)
{
  const bool narrow = GetParam().binary && (GetParam().version == 2 || GetParam().size_bytes == 4);
  const std::array<std::uint64_t, 4> numbers = {0, 9, 70'000, narrow ? 2'000'000'000 : ~0ULL};
  for (auto &node : square.nodes)
    node.number = numbers[node.number - 1];
  for (auto &element : square.elements)
    for (auto &node : element.nodes)
      node = numbers[node - 1];
  std::swap(square.nodes[0], square.nodes[3]);
  EXPECT_EQ(read(square), plain_square);
  square.elements[2].nodes[0] = 8;
  EXPECT_THAT(error(square), mentions("element 103 uses node 8"));
}

TEST_P(GmshFormats, AllowParametricNodes)
{
  square.parametric = true;
  EXPECT_EQ(read(square), plain_square);
}

TEST_P(GmshFormats, AllowUnknownSections)
{
  const std::string unknown = "$Odd\n\0\xff$Nodes\n$EndOddity\n\r\x01\n$EndOdd\n"s;
  EXPECT_EQ(describe(unknown + square_with("$Nodes\n", unknown + "$Nodes\n", GetParam()) + unknown),
            plain_square);
}

TEST_P(GmshFormats, DropPointsAndUnusedNodes)
{
  square.nodes.insert(square.nodes.begin(), {0, {5, 5, 5}});
  square.elements.push_back({Sample::point, {0}, {3}});
  EXPECT_EQ(read(square), plain_square);
}

TEST_P(GmshFormats, IgnoreTheSignOfAPhysicalTag)
{
  square.elements[0].groups = {-7};
  EXPECT_EQ(read(square), plain_square);
}

TEST_P(GmshFormats, CountACellOnceThatIsInSeveralGroups)
{
  square.elements[0].groups = {8, 7};
  square.elements[1].groups = {2, 1};
  EXPECT_EQ(read(square), "(0 0)(1 0)(1 1)(0 1) 0-1-2 in [1 2] faces [][][7 8] "
                          "0-2-3 in [2] faces [][][] 1=steel 2= 7=lower edge 8=");
}

TEST_P(GmshFormats, ReduceCellsOfHigherOrderToTheirCorners)
{
  square.nodes.push_back({9, {0.5, -0.1, 0}});
  square.elements[0] = {{8, 1}, {1, 2, 9}, {7}};
  square.elements[1] = {{9, 2}, {1, 2, 3, 9, 9, 9}, {1}};
  EXPECT_THAT(read(square), is_square_with_notice("corner nodes"));

  const std::string linear = read(solid);
  solid.elements[0].type.number = 75; // order 10
  solid.elements[0].nodes.resize(11 * 12 * 13 / 6, 5);
  EXPECT_THAT(read(solid), mentions(linear, "corner nodes"));
}

TEST_P(GmshFormats, AreRefusedWhereverTheyAreCutOff)
{
  const std::string whole = square.write(GetParam());
  for (std::size_t length = whole.find('\n'); length < whole.size() - 1; ++length)
    EXPECT_THAT(refusal(whole.substr(0, length)), mentions("cut off")) << length;
  EXPECT_EQ(describe(whole.substr(0, whole.size() - 1)), plain_square);
}

TEST_P(GmshFormats, AreRefusedWithBadNodes)
{
  square.nodes[3].number = 5;
  EXPECT_THAT(error(square), mentions("element 103 uses node 4"));
  square.nodes[3].number = 2;
  EXPECT_THAT(error(square), mentions("node 2 is defined twice"));
  for (const double bad : {NAN, INFINITY}) {
    solid.nodes[2].position[1] = bad;
    EXPECT_THAT(error(solid), mentions("node 3", "not a finite number"));
  }
}

TEST_P(GmshFormats, AreRefusedWithCellsThatCannotBeUsed)
{
  square.elements = {{Sample::triangle, {1, 2, 3}}, {Sample::quadrilateral, {1, 2, 3, 4}}};
  EXPECT_THAT(error(square), mentions("overlap"));
  square.elements = {{Sample::quadrilateral, {1, 2, 4, 3}}};
  EXPECT_THAT(error(square), mentions("twisted"));
  square.elements = {{Sample::quadrilateral, {1, 2, 3, 3}}};
  EXPECT_THAT(error(square), mentions("same node"));
  square.elements.back().type = {94, 3};
  EXPECT_THAT(error(square), mentions("high order"));
  square.elements.back().type = {999, 3};
  EXPECT_THAT(error(square), mentions("element type 999 is unknown"));
}

TEST_P(GmshFormats, AllowViewsThatRepeatTheMeshInAnyFormat)
{
  const std::string view = "$NodeData\n1\n\"u\"\n0\n3\n0\n1\n0\n$EndNodeData\n";
  const std::string first = square.write(GetParam()) + view;
  EXPECT_EQ(describe(first + first + first), plain_square);
  square.nodes[2].position[0] += 2e-16; // as text rounds it
  for (const GmshFormat format : {GmshFormat{2}, {4}, {2, true}, {4, true}})
    EXPECT_EQ(describe(first + square.write(format)), plain_square) << format;
  square.nodes[2].position[0] = 1.001;
  EXPECT_THAT(refusal(first + square.write(GetParam())), mentions("node 3", "several meshes"));
}

TEST(GmshReader, HasAGroupZeroOnlyWhereTheFileNamesIt)
{
  Sample square = Sample::square();
  square.elements[0].groups = {0};
  square.elements[1].groups = {0};
  square.names.clear();
  EXPECT_THAT(describe(square.write()), mentions("0-1-2 in [] faces [][][] "));
  square.elements[2].groups = {-1};
  square.names = {{2, 0, "0"}};
  for (const bool binary : {false, true})
    EXPECT_THAT(describe(square.write({.binary = binary})),
                mentions("0-1-2 in [0] faces [][][] 0-2-3 in [] "));
  square.names.push_back({1, 0, "left"});
  EXPECT_THAT(describe(square.write()), mentions("faces [][][0] ", "0=left"));
}

TEST(GmshReader, ReadsAVersionWithTrailingZeros)
{
  for (const char *version : {"2.000000 0", "2.200000 0"})
    EXPECT_EQ(describe(square_with("2.2 0", version)), plain_square);
  EXPECT_EQ(describe(square_with("4.1 0", "4.10 0", {4})), plain_square);
  for (const char *version : {"4.000000 0", "2.2.1 0", "2.3 0"})
    EXPECT_THAT(refusal(square_with("2.2 0", version)), mentions("not supported"));
}

TEST(GmshReader, ReadsBinaryDataWithNoLineBreakAfterThem)
{
  for (const GmshFormat format : {GmshFormat{2, true}, {4, true}, {2, true, false, 4}}) {
    std::string bytes = Sample::square().write(format);
    for (const char *end : {"$EndNodes", "$EndElements", "$EndMeshFormat"}) {
      bytes = replaced(bytes, fmt::format("\n{}", end), end);
      EXPECT_EQ(describe(bytes + "$ElementData\n\0\1$EndElementData\n"s), plain_square) << format;
    }
    for (std::size_t length = bytes.find('\n'); length < bytes.size() - 1; ++length)
      EXPECT_THAT(refusal(bytes.substr(0, length)), mentions("cut off")) << length;
  }
}

TEST(GmshReader, RefusesBinaryDataThatHaveLostAByte)
{
  EXPECT_THAT(refusal(square_with("\0\n$EndNodes"s, "\n$EndNodes", {2, true})),
              mentions("not as long as it announces"));
}

TEST(GmshReader, NamesAnEntityThatIsInNoGroupWhileOthersAre)
{
  const std::string volume =
      replaced(replaced(Sample::bipyramid().write({4}), "\n0 0 1 2\n", "\n0 0 1 3\n"),
               "$EndEntities", "9 0 0 0 1 1 1 0 0\n$EndEntities");
  EXPECT_THAT(parse_gmsh(volume, "a.msh").notices,
              ElementsAre(mentions("Volume 9 is in no physical group", "add a Physical Volume")));
  const std::string surface = replaced(square_with("\n0 1 2 0\n", "\n0 1 3 0\n", {4}),
                                       "$EndEntities", "9 0 0 0 1 1 0 0 0\n$EndEntities");
  EXPECT_THAT(describe(surface), is_square_with_notice("Surface 9 is in no physical group"));

  Sample saved_whole = Sample::square();
  saved_whole.elements[2].groups.clear();
  EXPECT_THAT(parse_gmsh(saved_whole.write({4}), "a.msh").notices, IsEmpty());
}

TEST(GmshReader, SuspectsAnEntityInNoGroupFromTheFacesThatItLeaves)
{
  Sample square = Sample::square();
  square.nodes.push_back({5, {2, 0, 0}});
  square.elements.push_back({Sample::line, {2, 5}, {7}});
  EXPECT_THAT(describe(square.write({2})),
              is_square_with_notice("in no physical group", "add a Physical Surface"));
  EXPECT_THAT(describe(square.write({4})), testing::Not(mentions("in no physical group")));
}

TEST(GmshReader, SaysWhyVersion2HasLostItsGroups)
{
  Sample square = Sample::square();
  for (auto &element : square.elements)
    element.groups.clear();
  EXPECT_THAT(describe(square.write()), mentions("-save_all", "format 4.1"));
}

/// The square in two partitions, as with Mesh.PartitionOldStyleMsh2 = 0. A group of curves and one
/// of surfaces have the number 21.
Sample square_in_shares()
{
  Sample square = Sample::square();
  square.elements = {
      {Sample::line, {1, 2}, {21}, {1, 1}},        {Sample::line, {1, 3}, {23}},
      {Sample::line, {1, 4}, {24}, {1, 2}},        {Sample::line, {2, 4}, {24}, {1, 2}},
      {Sample::triangle, {1, 2, 3}, {21}, {1, 1}}, {Sample::triangle, {1, 3, 4}, {22}, {1, 2}}};
  square.names.insert(square.names.end(), {{1, 21, "_part{1}_physical{-7}_dim{1}"},
                                           {1, 23, "_part{1,2}_physical{7}_dim{1}"},
                                           {1, 24, "_part{2}_physical{0}_dim{1}"},
                                           {2, 21, "_part{1}_physical{1}_dim{2}"},
                                           {2, 22, "_part{2}_physical{2}_dim{2}"}});
  return square;
}

TEST_P(GmshFormats, GiveTheSharesOfPartitionsBackToTheirGroups)
{
  EXPECT_EQ(read(square_in_shares()), plain_square);
  square.names[1].name = "_part{1}_physical{x}";
  EXPECT_EQ(read(square), replaced(plain_square, "steel", square.names[1].name));
}

/// The upper triangle alone, which leaves a gap in the node numbers.
Sample piece_with_tags(const std::vector<int> &tags)
{
  return {{{1, {0, 0, 0}}, {3, {1, 1, 0}}, {4, {0, 1, 0}}},
          {{Sample::triangle, {1, 3, 4}, {2}, tags}}};
}

TEST(GmshReader, RefusesOnePieceOfASplitMeshInVersion2)
{
  const auto is_refused = mentions("only one of several partitions", "-part_split");
  for (const GmshFormat format : {GmshFormat{2}, {2, true}}) {
    EXPECT_THAT(refusal(piece_with_tags({1, 2}).write(format)), is_refused);
    EXPECT_THAT(refusal(piece_with_tags({2, 1, -2}).write(format)), is_refused);
    Sample first = piece_with_tags({1, 1});
    EXPECT_THAT(error_of([&] { parse_gmsh(first.write(format), "a_1.msh"); }), is_refused);
    EXPECT_THAT(describe(first.write(format)), mentions("If this is only a piece"));
    first.names = Sample::square().names;
    EXPECT_THAT(refusal(first.write(format)), is_refused);

    Sample share = square_in_shares();
    share.elements.pop_back();
    EXPECT_THAT(refusal(share.write(format)), is_refused);
  }
}

TEST(GmshReader, ReadsAWholeMeshThatCarriesPartitionTags)
{
  Sample square = Sample::square();
  for (const std::vector<int> &tags : {std::vector{0}, {3}, {1, 0}, {1, 1}, {1, 2}, {5, 1, -2}}) {
    for (auto &element : square.elements)
      element.more_tags = tags;
    EXPECT_EQ(describe(square.write()), plain_square);
    EXPECT_THAT(parse_gmsh(square.write(), "a_1.msh").notices, IsEmpty());
  }
  square.elements[1].more_tags = {2, 1, -2};
  square.elements[2].more_tags = {2, 2, -1};
  EXPECT_EQ(describe(square.write()), plain_square);
  EXPECT_THAT(parse_gmsh(piece_with_tags({}).write(), "a_1.msh").notices, IsEmpty());
}

TEST(GmshReader, ReadsAFileAndNamesItInErrors)
{
  const Scratch scratch;
  const auto imported = read_gmsh(scratch.write("a.msh", Sample::square().write({4, true})));
  EXPECT_EQ(std::get<Mesh<2>>(imported.mesh).cells.size(), 2);
  EXPECT_THAT(error_of([&] { read_gmsh(scratch.write("b.msh", "\n")); }),
              mentions("b.msh: the file is empty"));
}

TEST(GmshReader, ReadsTextAsEditorsSaveIt)
{
  for (const int version : {2, 4}) {
    const std::string text = Sample::square().write({version});
    std::string utf16 = "\xff\xfe";
    for (const char c : text)
      utf16 += {c, '\0'};
    for (const std::string &variant :
         {replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
          replaced(text, "\n", " \t\n\n "), replaced(text, " 0", "\t+0"), "\xef\xbb\xbf" + text,
          utf16, text + "a remark\n", replaced(replaced(text, "$Nodes", "$NODES"), "$End", "$end")})
      EXPECT_EQ(describe(variant), plain_square) << variant;
  }
}

TEST(GmshReader, GivesTheLineOfAnErrorWithAnyLineEnding)
{
  for (const char *ending : {"\n", "\r\n", "\r"})
    EXPECT_THAT(refusal(replaced(square_with("1 3 4\n", "1 3 5\n"), "\n", ending)),
                mentions("a.msh:20: element 103 uses node 5"));
}

TEST(GmshReader, ConvertsLatin1NamesToUtf8)
{
  for (const char *name : {"W\xe4rme \"1\"", "Wärme \"1\""})
    EXPECT_THAT(describe(square_with("steel", name)), mentions(" 1=Wärme \"1\" 2="));
}

TEST(GmshReader, ReadsVersion20WhoseNamesHaveNoDimension)
{
  const std::string text = replaced(square_with("1 7 \"", "7 \""), "2 1 \"", "1 \"");
  EXPECT_EQ(describe(replaced(text, "2.2 0", "2 0")), plain_square);
}

TEST(GmshReader, JoinsSeveralSectionsInAnyOrder)
{
  EXPECT_EQ(describe("$MeshFormat\n2.1 0 8\n$EndMeshFormat\n"
                     "$Nodes\n2\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
                     "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n"
                     "$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
                     "$Elements\n1\n2 2 1 6 1 3 4\n$EndElements\n"),
            "(0 0)(1 0)(1 1)(0 1) 0-1-2 in [] faces [][][] 0-2-3 in [6] faces [][][] 6=");
}

TEST(GmshReader, TakesTheGroupsOfPartitionsButNotOfTheCutsBetweenThem)
{
  Sample sample = Sample::square();
  sample.elements.push_back({Sample::line, {1, 3}});
  for (auto &element : sample.elements)
    element.groups.clear();
  const std::string text = sample.write({4}) + "$PartitionedEntities\n2\n1\n9 1\n0 2 2 0\n"
                                               "1 1 1 1 1 0 0 0 1 0 0 1 7 0\n"
                                               "4 2 1 2 1 2 0 0 0 1 1 0 1 1 0\n"
                                               "2 2 2 1 1 0 0 0 1 1 0 1 1 0\n"
                                               "3 2 3 1 2 0 0 0 1 1 0 1 2 0\n"
                                               "$EndPartitionedEntities\n";
  EXPECT_EQ(describe(text), plain_square);
  EXPECT_THAT(refusal(replaced(text, "3 2 3 1 2 0", "3 2 3 1 1 0")),
              mentions("only one of 2 partitions", "-part_split"));
}

TEST(GmshReader, SaysThatPeriodicityIsIgnored)
{
  const std::string text = Sample::square().write();
  EXPECT_THAT(describe(text + "$Periodic\n1\n1 2 4\n1\n2 1\n$EndPeriodic\n"),
              is_square_with_notice("periodicity is ignored"));
  EXPECT_EQ(describe(text + "$Periodic\n0\n$EndPeriodic\n"), plain_square);
}

TEST(GmshReader, SaysWhatAFileIsInsteadOfAMesh)
{
  EXPECT_THAT(refusal("\x1f\x8b\x08"), mentions("gzip", "gunzip"));
  EXPECT_THAT(refusal("version https://git-lfs.github.com/spec/v1\n"), mentions("git lfs pull"));
  EXPECT_THAT(refusal("solid cube\n"), mentions("not a Gmsh mesh", "\"solid cube\""));
  EXPECT_THAT(refusal("$NOD\n0\n$ENDNOD\n"), mentions("version \"1\"", "-format msh41"));
  EXPECT_THAT(refusal(square_with("2.2 0", "4 0")), mentions("version \"4\"", "-format msh41"));
}

TEST(GmshReader, DoesNotRunAScript)
{
  const Scratch scratch;
  const auto trace = scratch.path() / "trace";
  const auto script = scratch.write(
      "a.msh", fmt::format("Point(1) = {{0, 0, 0}};\nPrintf(\"ran\") > \"{}\";\n", trace.string()));
  EXPECT_THAT(error_of([&] { read_gmsh(script); }), mentions(".geo", "gmsh -2"));
  EXPECT_FALSE(std::filesystem::exists(trace));
}

TEST(GmshReader, NamesConvertedLineEndingsAsTheDamageToABinaryFile)
{
  Sample sample = Sample::square();
  sample.nodes.push_back({0x0a0d, {}});
  for (const int version : {2, 4}) {
    const std::string bytes = sample.write({version, true});
    EXPECT_THAT(refusal(replaced(bytes, "\n", "\r\n")), mentions("conversion of its line endings"));
    EXPECT_THAT(refusal(replaced(bytes, "\r\n", "\n")), mentions("conversion of line endings"));
  }
}

TEST(GmshReader, NamesADecimalComma)
{
  EXPECT_THAT(refusal(square_with("3 1 1 0", "3 1,5 1 0")), mentions(":13:", "decimal comma"));
  EXPECT_THAT(refusal(square_with("2.2", "2,2")), mentions(":2:", "decimal comma"));
}

TEST(GmshReader, RefusesWrongCounts)
{
  EXPECT_THAT(refusal(square_with("$Nodes\n4", "$Nodes\n1000000000000")),
              mentions(":10: 1000000000000 nodes are announced"));
  EXPECT_THAT(refusal(square_with("2 1 0 4\n", "2 1 0 1000000000000\n", {4})),
              mentions("1000000000000 nodes are announced"));
  EXPECT_THAT(refusal(square_with("$Nodes\n4", "$Nodes\n1e12")), mentions("whole number", "1e12"));
  EXPECT_THAT(refusal(square_with("$Nodes\n4", "$Nodes\n5")), mentions(":15:", "less than"));
  EXPECT_THAT(refusal(square_with("$Nodes\n4", "$Nodes\n3")), mentions(":14: expected $EndNodes"));
  EXPECT_THAT(refusal(square_with("$Nodes\n1 4", "$Nodes\n1 5", {4})),
              mentions("5 nodes are announced, but 4 follow"));
}

TEST(GmshReader, RefusesALineOfTheWrongLength)
{
  EXPECT_THAT(refusal(square_with("3 1 1 0", "3 1 1")), mentions(":13:", "too few numbers"));
  EXPECT_THAT(refusal(square_with("3 1 1 0", "3 1 1 0 0")), mentions(":13:", "end of the line"));
}

TEST(GmshReader, RefusesASectionThatLostItsHeading)
{
  EXPECT_THAT(refusal(square_with("$Entities\n", "", {4})), mentions("found \"$EndEntities\""));
}

TEST(GmshReader, KeepsInvertedCellsAsTheyAre)
{
  Sample solid = Sample::bipyramid();
  auto &nodes = solid.elements[1].nodes;
  std::sort(nodes.begin(), nodes.end());
  do {
    const auto mesh = std::get<Mesh<3>>(parse_gmsh(solid.write(), "a.msh").mesh);
    EXPECT_THAT(mesh.cells[1].vertices,
                ElementsAre(nodes[0] - 1, nodes[1] - 1, nodes[2] - 1, nodes[3] - 1));
  } while (std::next_permutation(nodes.begin(), nodes.end()));
  EXPECT_THAT(describe(square_with("1 3 4\n", "3 1 4\n")), mentions(" 2-0-3 in [2]"));
}

TEST(GmshReader, CountsACellOnceThatIsListedAgainInAnotherOrder)
{
  Sample square = Sample::square();
  square.elements.push_back({Sample::triangle, {3, 2, 1}, {2}});
  EXPECT_EQ(describe(square.write()), replaced(plain_square, "in [1]", "in [1 2]"));
}

TEST(GmshReader, DropsAConstantZWithANotice)
{
  Sample square = Sample::square();
  square.nodes[1].position[2] = 1e-17;
  EXPECT_EQ(describe(square.write()), plain_square);
  for (auto &node : square.nodes)
    node.position[2] = 2.5;
  EXPECT_THAT(describe(square.write()), is_square_with_notice("z = 2.5"));
}

TEST(GmshReader, RefusesATiltedPlaneAtAnyScale)
{
  for (const double scale : {1e-12, 1.0, 1e12}) {
    Sample square = Sample::square();
    for (auto &[number, x] : square.nodes)
      x = {scale * x[0], scale * x[1], 1e-3 * scale * x[0]};
    EXPECT_THAT(refusal(square.write()), mentions("tilted out of the xy plane"));
  }
}

TEST(GmshReader, SuggestsAPhysicalVolumeForTheSurfaceOfASolid)
{
  Sample solid = Sample::bipyramid();
  solid.elements = {{Sample::triangle, {1, 2, 3}}, {Sample::triangle, {1, 2, 4}}};
  EXPECT_THAT(refusal(solid.write()), mentions("surface of a solid", "Physical Volume", "gmsh -3"));

  const std::string one_face = replaced(square_with("\n0 1 2 0\n", "\n0 1 2 1\n", {4}),
                                        "$EndEntities", "1 0 0 0 1 1 1 0 0\n$EndEntities");
  EXPECT_THAT(describe(one_face), is_square_with_notice("Physical Volume"));
}

TEST(GmshReader, SuggestsAPhysicalSurfaceForLinesAlone)
{
  Sample square = Sample::square();
  square.elements.resize(1);
  EXPECT_THAT(refusal(square.write()), mentions("Physical Surface", "gmsh -2"));
}

TEST(GmshReader, TellsFlatCellsFromThinOnesAtAnyScale)
{
  for (const double scale : {1e-30, 1.0, 1e30}) {
    const auto with_height = [&](double height) {
      Sample solid = Sample::bipyramid();
      solid.nodes[4].position = {0.1, 0.3, -height};
      for (auto &[number, x] : solid.nodes)
        x = {scale * x[0], scale * x[1], scale * x[2]};
      return solid.write();
    };
    EXPECT_THAT(refusal(with_height(1e-15)), mentions(":20: element 102 has zero volume"));
    EXPECT_EQ(refusal(with_height(1e-9)), "no error");
  }
}

TEST(GmshReader, RefusesTrianglesOfZeroArea)
{
  EXPECT_THAT(refusal(square_with("1 3 4\n", "1 3 3\n")), mentions("element 103 has zero area"));
  EXPECT_THAT(refusal(square_with("1 3 4\n", "4 4 4\n")), mentions("element 103 has zero area"));
  const Sample far_away{{{1, {1e7, 0, 0}}, {2, {1e7 + 0.1, 1, 0}}, {3, {1e7 + 0.3, 3, 0}}},
                        {{Sample::triangle, {1, 2, 3}}}};
  EXPECT_THAT(refusal(far_away.write()), mentions("element 101 has zero area"));
}

TEST(GmshReader, RefusesAnAreaThatADoubleCannotHold)
{
  for (const double size : {1e-200, 1e200}) {
    const Sample sample{{{1, {0, 0, 0}}, {2, {size, 0, 0}}, {3, {0, size, 0}}},
                        {{Sample::triangle, {1, 2, 3}}}};
    EXPECT_THAT(refusal(sample.write()), mentions("element 101", "another unit of length"));
  }
}

TEST(GmshReader, RefusesCellsThatOverlap)
{
  EXPECT_THAT(refusal(square_with("4 0 1 0", "4 2 1 0")), mentions("elements 102 and 103 overlap"));
  Sample solid = Sample::bipyramid();
  solid.nodes[4].position = {0.1, 0.1, 1};
  EXPECT_THAT(refusal(solid.write()), mentions("elements 101 and 102 overlap"));
}

TEST(GmshReader, RefusesAFaceOfThreeCells)
{
  Sample square = Sample::square();
  square.nodes.push_back({5, {-1, 2, 0}});
  square.elements.push_back({Sample::triangle, {1, 3, 5}});
  EXPECT_THAT(refusal(square.write()), mentions("elements 102, 103 and 104 share a face"));
}

TEST(GmshReader, NoticesPartsThatAreNotJoined)
{
  Sample square = Sample::square();
  square.nodes.push_back({5, {1, 1 - 1e-15, 0}});
  square.elements[2].nodes = {1, 5, 4};
  EXPECT_THAT(describe(square.write()), mentions("(1, 1)", "no heat flows", "BooleanFragments"));
}

TEST(GmshReader, LeavesOutAGroupWhoseFacesBelongToNoCell)
{
  Sample square = Sample::square();
  square.elements.push_back({Sample::line, {2, 4}, {8}});
  square.names.push_back({1, 8, "wire"});
  EXPECT_THAT(describe(square.write()), is_square_with_notice("no face of any cell", "\"wire\""));

  Sample solid = Sample::bipyramid();
  solid.elements.push_back({Sample::quadrilateral, {1, 4, 5, 2}, {6}});
  EXPECT_THAT(parse_gmsh(solid.write(), "a.msh").notices,
              ElementsAre(mentions("Physical Surface", "no face of any cell")));
}

TEST(GmshReader, RefusesMoreSetsOfGroupsThanALabelHolds)
{
  Sample strip{{{0, {0, 0, 0}}, {1, {1, 1, 0}}}};
  const auto add_cell = [&] {
    const std::uint64_t n = strip.nodes.size();
    strip.nodes.push_back({n, {static_cast<double>(n), static_cast<double>(n % 2), 0}});
    strip.elements.push_back({Sample::triangle, {n - 2, n - 1, n}, {static_cast<int>(n)}});
  };
  while (strip.elements.size() < std::numeric_limits<Label>::max())
    add_cell();
  EXPECT_THAT(parse_gmsh(strip.write({2, true}), "a.msh").notices, IsEmpty());
  add_cell();
  EXPECT_THAT(refusal(strip.write({2, true})), mentions("more than 65535 different sets"));
}

TEST(GmshReader, RefusesACellInMoreThanAThousandGroups)
{
  Sample square = Sample::square();
  auto &groups = square.elements[1].groups;
  groups.resize(1001);
  std::iota(groups.begin(), groups.end(), 1);
  EXPECT_THAT(refusal(square.write()), mentions("1001 physical groups", "limit is 1000"));
}

} // namespace
} // namespace mrock::test
