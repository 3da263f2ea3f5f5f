#include "base/limits.h"
#include "input/parameter_printer.h"
#include "input/samples.h"
#include "support/scratch.h"

namespace mrock::test {
namespace {

using namespace std::string_literals;

const std::string clean_file = "subsection Time\n  set End time = 2\nend\n";

std::string end_time_in(const std::string &text)
{
  return parameters_of(text)["Time"]["End time"].value;
}

/// UTF-16 or UTF-32, by the width of a code unit.
std::string wide(const std::u16string &text, unsigned width, bool is_big_endian)
{
  std::string bytes;
  for (const std::uint32_t unit : text)
    for (unsigned k = 0; k < width; ++k)
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? width - 1 - k : k));
  return bytes;
}

/// The title and the value of every entry.
std::vector<std::string> contents(const Parameters &parameters)
{
  std::vector<std::string> lines;
  for (const SectionDeclaration &declaration : declarations())
    for (const Section *section : parameters.all(declaration.name))
      for (const Entry &entry : section->entries)
        lines.push_back(entry.place.name + "=" + entry.value);
  return lines;
}

std::string refusal_of_file(const std::filesystem::path &file)
{
  return error_of([&] { read_parameters(file); });
}

TEST(ParameterFile, ReadsTheSameHoweverItWasTyped)
{
  for (const std::string &text :
       {"subsection Time\r\nset End time = 2\r\nend\r\n\x1a"s,
        "subsection Time\rset End time = 2\rend"s, "\xef\xbb\xbf" + clean_file,
        "# joined\n\xef\xbb\xbf" + clean_file, "# 20 \xb0, \xe9t\xe9\n" + clean_file,
        "subsection\tTime\n\tset\tEnd \t time\t=\t2\t\nend"s,
        "SUBSECTION time # a\nSet end TIME=2#b\nEnd"s,
        "subsection Time\n\u00a0set End\u00a0time = 2\u200b\nend"s,
        entry("Time", "Start time = 1") + clean_file})
    EXPECT_EQ(end_time_in(text), "2") << text;
}

TEST(ParameterFile, ReadsUtf16AndUtf32)
{
  const std::u16string text = u"subsection Boundary côté\r\nend\r\n";
  for (const bool is_big_endian : {false, true})
    for (const std::string &bytes :
         {wide(text, 2, is_big_endian), wide(u"\ufeff" + text, 2, is_big_endian),
          wide(u"\ufeff" + text, 4, is_big_endian)})
      EXPECT_EQ(parameters_of(bytes).all("Boundary").at(0)->label, "côté");
}

TEST(ParameterFile, ReadsOnAfterABrokenUtf16Character)
{
  EXPECT_EQ(end_time_in(wide(u"# \xd800\n" + std::u16string(clean_file.begin(), clean_file.end()),
                             2, false)),
            "2");
}

TEST(ParameterFile, ReadsALatin1NameAsItsUtf8Form)
{
  EXPECT_EQ(parameters_of("subsection Material b\xe9ton\nend").all("Material").at(0)->label,
            "béton");
}

TEST(ParameterFile, JoinsContinuedLinesAndKeepsAnEscapedHash)
{
  EXPECT_EQ(end_time_in(entry("Time", "End time = 1 + \\ # first\n  2 + \\\r\n 3")), "1 + 2 + 3");
  EXPECT_EQ(end_time_in(entry("Time", "End time = a\\#b # c")), "a#b");
  EXPECT_THAT(refusal_of("set Constants = a=1, \\\n b=2\nnonsense"), mentions("case.prm:3:"));
}

TEST(ParameterFile, RefusesABackslashThatWouldSwallowAnEntry)
{
  EXPECT_THAT(refusal_of(entry("Output", "Directory = out\\\n set Interval = 1")),
              mentions("case.prm:2:", "Remove the backslash"));
}

TEST(ParameterFile, SuggestsTheNameThatWasMeant)
{
  EXPECT_THAT(refusal_of(entry("Time", "End tiem = 1")),
              mentions("case.prm:2:", "End tiem", "did you mean End time?"));
  EXPECT_THAT(refusal_of("\nsubsection Solvers\nend"),
              mentions("case.prm:2:", "did you mean Solver?"));
  EXPECT_THAT(refusal_of("set End time = 1"), mentions("belongs in subsection Time"));
  EXPECT_THAT(refusal_of(entry("Time", "Constants = a=1")), mentions("belongs outside"));
  EXPECT_THAT(refusal_of(entry("Boundary a", "Robin = 1")),
              mentions("choose from: Value, Value when, Flux"));
}

TEST(ParameterFile, NamesBothLinesOfARepeatedKey)
{
  EXPECT_THAT(refusal_of(clean_file + entry("time", "end time = 3")),
              mentions("case.prm:5: Time/End time is set twice", "line 2", "line 5"));
}

TEST(ParameterFile, NamesTheLineOfABrokenStructure)
{
  EXPECT_THAT(refusal_of("\nsubsection Time\n\n"), mentions("case.prm:2:", "has no \"end\""));
  EXPECT_THAT(refusal_of(clean_file + "end"), mentions("case.prm:4:", "closes no subsection"));
  EXPECT_THAT(refusal_of("subsection Mesh\n" + clean_file),
              mentions("case.prm:2:", "Mesh is still open"));
  EXPECT_THAT(refusal_of(entry("Time", "End time 2")), mentions("case.prm:2:", "an = is missing"));
  EXPECT_THAT(refusal_of("End time = 2"), mentions("case.prm:1:", "set NAME = VALUE"));
  EXPECT_THAT(refusal_of("subsection Boundary\nend"), mentions("case.prm:1:", "needs the name"));
  EXPECT_THAT(refusal_of("\177ELF\0\0"s), mentions("case.prm: this is not a text file"));
}

TEST(ParameterFile, SaysWhyItCannotBeRead)
{
  const Scratch scratch;
  EXPECT_THAT(refusal_of_file(scratch.path() / "absent.prm"),
              mentions("absent.prm", "No such file"));
  EXPECT_THAT(refusal_of_file(scratch.path()), mentions("is a directory"));
  EXPECT_THAT(
      refusal_of_file(scratch.write("big.prm", std::string(limits::parameter_file_bytes + 1, '#'))),
      mentions("big.prm", "limit of 4 MiB"));
}

TEST(ParameterFile, RefusesMoreSubsectionsThanTheLimit)
{
  EXPECT_THAT(refusal_of(numbered("subsection Boundary @\nend\n", limits::subsections)),
              mentions("limit of 10000"));
}

TEST(Include, FindsFilesFromTheFileThatNamesThem)
{
  const Scratch scratch;
  scratch.write("my parts/base.prm", "subsection Mesh\ninclude mesh.prm\nend\n" + clean_file);
  scratch.write("my parts/mesh.prm", "set File = \"a b.msh\"");
  const Parameters parameters =
      read_parameters(scratch.write("case.prm", "include \"my parts/base.prm\""));
  EXPECT_EQ(parameters["Time"]["End time"].value, "2");
  EXPECT_EQ(std::get<DiffusionSettings>(read_settings(parameters, "case").problem).mesh.file.value,
            scratch.path() / "my parts/a b.msh");
}

TEST(Include, GivesWayToALaterEntryOnly)
{
  const Scratch scratch;
  scratch.write("base.prm", clean_file);
  const std::string change = entry("Time", "End time = 3");
  EXPECT_EQ(
      read_parameters(scratch.write("a.prm", "include base.prm\n" + change))["Time"]["End time"]
          .value,
      "3");
  EXPECT_THAT(refusal_of_file(scratch.write("b.prm", change + "include base.prm")),
              mentions("base.prm:2:", "b.prm", "set it after the include"));
}

TEST(Include, CannotCloseTheSubsectionAroundIt)
{
  const Scratch scratch;
  scratch.write("part.prm", "end");
  EXPECT_THAT(refusal_of_file(scratch.write("a.prm", "subsection Time\ninclude part.prm")),
              mentions("part.prm:1:", "closes no"));
}

TEST(Include, RefusesMissingFilesCyclesAndExcess)
{
  const Scratch scratch;
  scratch.write("empty.prm", "");
  scratch.write("half.prm", std::string(limits::parameter_file_bytes / 2, '#'));
  const auto refusal = [&](const std::string &text) {
    return refusal_of_file(scratch.write("a.prm", text));
  };
  EXPECT_THAT(refusal("\ninclude absent.prm"), mentions("a.prm:2:", "absent.prm"));
  EXPECT_THAT(refusal("include a.prm"), mentions("16 levels", "include itself"));
  EXPECT_EQ(refusal(repeated("include empty.prm\n", limits::included_files)), "no error");
  EXPECT_THAT(refusal(repeated("include empty.prm\n", limits::included_files + 1)),
              mentions("a.prm:257:", "256 files"));
  EXPECT_THAT(refusal(repeated("include half.prm\n", 2)), mentions("half.prm", "limit of 4 MiB"));
}

TEST(Assignment, ReplacesTheValueOfTheFile)
{
  Parameters parameters = parameters_of(clean_file);
  for (const char *assignment : {"Time/End time=3", " time / end time = 8/2 ", "Constants=a=1, b=2",
                                 "Boundary in/out/Flux=x==1"})
    parameters.assign(assignment);
  EXPECT_THAT(contents(parameters),
              testing::IsSupersetOf(
                  {"Time/End time=8/2", "Constants=a=1, b=2", "Boundary in/out/Flux=x==1"}));
}

TEST(Assignment, IsNamedInItsErrors)
{
  const auto refusal = [](const char *assignment) {
    return error_of([&] {
      Parameters parameters;
      parameters.assign(assignment);
      read_settings(parameters, "case");
    });
  };
  EXPECT_THAT(refusal("Time/End time"),
              mentions("--set \"Time/End time\"", "Subsection/Name=value"));
  EXPECT_THAT(refusal("Time/End tiem=1"), mentions("--set", "did you mean End time?"));
  EXPECT_THAT(refusal("Time/End time=0,5"),
              mentions("--set \"Time/End time=0,5\"", "takes a point"));
}

TEST(PrintedParameters, ReadBackAsTheDefaults)
{
  EXPECT_EQ(contents(parameters_of(print_parameters(Parameters()))), contents(Parameters()));
}

TEST(PrintedParameters, ReadBackWithAnyLabelAndValue)
{
  for (const char *text : {"a#b", "a\\#b", "#", "\"", R"(""a"")", R"("a" "b")", "côté", "caf\xe9",
                           "out\\", "\\", "a\\\\", "two\nlines", "a\u00a0b", "a  b"}) {
    Parameters parameters;
    parameters.assign("Output/Directory="s + text);
    parameters.assign("Boundary "s + text + "/Value=1");
    EXPECT_EQ(contents(parameters_of(print_parameters(parameters))), contents(parameters)) << text;
  }
}

TEST(PrintedParameters, ReadBackWithTheMostSubsections)
{
  const Parameters parameters = parameters_of(
      numbered("subsection Boundary @\nend\n", limits::subsections - declarations().size()));
  EXPECT_TRUE(contents(parameters_of(print_parameters(parameters))) == contents(parameters));
}

TEST(PrintedParameters, NameTheSameMeshFromAnotherDirectory)
{
  const std::string printed =
      print_parameters(parse_parameters(entry("Mesh", "File = a.msh"), "prm/case.prm"));
  EXPECT_EQ(parse_parameters(printed, "output/parameters.prm")["Mesh"]["File"].path(),
            std::filesystem::current_path() / "prm/a.msh");
}

} // namespace
} // namespace mrock::test
