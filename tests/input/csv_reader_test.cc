#include "input/csv_reader.h"

#include "base/limits.h"
#include "support/errors.h"
#include "support/scratch.h"

namespace mrock::test {
namespace {

using namespace std::string_view_literals;
using CsvColumns = std::vector<std::vector<double>>;

struct CsvCase {
  std::string_view text;
  const char *expected;
};

NumberTable csv_of(std::string_view text)
{
  return parse_csv(std::string(text), "a.csv");
}

std::string csv_refusal(std::string_view text)
{
  return error_of([&] { csv_of(text); });
}

/// The line of the header, its names, and the lines of the rows.
std::string outline_of(const NumberTable &table)
{
  std::string outline = std::to_string(table.header_line);
  for (const std::string &name : table.header)
    outline += "|" + name;
  for (const std::size_t line : table.lines)
    outline += " " + std::to_string(line);
  return outline;
}

TEST(CsvReader, ReadsEveryDialectAlike)
{
  const std::initializer_list<CsvCase> cases{
      {"t,T\n0,-2.5\n1.5,1500\n", "1|t|T 2 3"},
      {"0,-2.5\n1.5,1500", "0 1 2"},
      {"t, T\r\n0, -2.5\r\n1.5,\t1500\r\n\x1a", "1|t|T 2 3"},
      {"t;T\r0;-2,5\r1,5;1,5E+03\r", "1|t|T 2 3"},
      {"t\tT max\n0\t-2,5\n1,5\t1500\n", "1|t|T max 2 3"},
      {" t (s)  T [K]\n   0  -2,5\n 1,5  1500 \n", "1|t (s)|T [K] 2 3"},
      {"sep=;\nt;T\n0;-2.5\n1.5;1500\n", "2|t|T 3 4"},
      {"\"sep=|\"\n0|-2.5\n1.5|1500\n", "0 2 3"},
      {"t,T\n0,\"-2,5\"\n\"1,5\",\"1500\"\n", "1|t|T 2 3"},
      {"\"t;\r\n\"\"a\"\"\",T\n0,-2.5\n1.5,1500\n", "1|t; \"a\"|T 3 4"},
      {"\ufefft,T\n\u00a00,\u22122.5\u00a0\n+1.5,15000e\u22121\n", "1|t|T 2 3"},
      {"t;\xb0\x43\n0;-2,5\xa0\n1,5;1500\n", "1|t|°C 2 3"},
      {"\xff\xfe\x30\0\t\0-\0\x32\0.\0\x35\0\n\0\x31\0.\0\x35\0\t\0\x31\0\x35\0\x30\0\x30\0"sv,
       "0 1 2"},
      {"Oven, run 3;;\n2024 data\nSample;42\n;;\nt;T\n;;;\n0;-2,5\n\n1,5;1500\n;;", "5|t|T 7 9"},
      {"Steel, annealed\nT,k\n0,-2.5\n1.5,1500\n", "2|T|k 3 4"},
      {"#####\n# it's \"odd\n0,-2.5\n#1,7\n1.5,1500\n# end", "0 3 5"},
      {"Title,\nt,k\nmin,W/(m K)\n0,-2.5\n1.5,1500\n", "2|t (min)|k (W/(m K)) 4 5"},
      {"t,T\n,[°C]\n0,-2.5\n1.5,1500\n", "1|t|T [°C] 3 4"},
      {",t,,10 mm,,\n,0,,-2.5,,\n,1.5,,1500\n", "1|t|10 mm 2 3"},
  };
  const CsvColumns clean{{0, 1.5}, {-2.5, 1500}};
  for (const auto &[text, outline] : cases) {
    SCOPED_TRACE(text);
    const NumberTable table = csv_of(text);
    EXPECT_EQ(table.columns, clean);
    EXPECT_EQ(outline_of(table), outline);
  }
}

TEST(CsvReader, ReadsThreeDecimalsWhereTheMarkIsCertain)
{
  for (const char *text : {"1,800\n2,1.200", "1;0.5\n2;1.200", "1;2,400\n2;1,200",
                           "1,\"0,125\"\n2,\"1,200\"", "1\t1.200e0", "1 800\n2 1.200"})
    EXPECT_EQ(csv_of(text).columns[1].back(), 1.2) << text;
}

TEST(CsvReader, NamesTheLineAndTheCause)
{
  const std::initializer_list<CsvCase> cases{
      {"t,T\n0,1\n2\n", ":3: a number is missing in column 2"},
      {"t,T,q\n0,,1\n1,2,3\n", ":2: a number is missing in column 2"},
      {"1\t\t3\n1\t2\t\n", ":2: \"2\" is an extra cell"},
      {"t,T\n0,1,5\n", ":2: \"5\" is an extra cell"},
      {",t,T\n0,0,20\n", ":2: \"0\" is an extra cell"},
      {"T\n20,5\n21,5\n", ":2: \"5\" is an extra cell"},
      {"0,1\n1,hot\n", ":2: in column 2, \"hot\" is not a number"},
      {"0,1\n1,\"1\"2\n", R"(:2: in column 2, ""1"2" is not a number)"},
      {"0,1\n#N/A,2\n", ":2: in column 1, \"#N/A\" is not a finite"},
      {"0;1\n####;2\n", ":2: in column 1, \"####\" is not a finite"},
      {"0,1\n1,-inf\n", ":2: in column 2, \"-inf\" is not a finite"},
      {"0,1e999\n", ":1: in column 2, \"1e999\" is too large"},
      {"t,p\n0,5%\n", ":2: in column 2, \"5%\" is a percentage"},
      {"t;T\n24.12.2026;5\n", ":2: in column 1, \"24.12.2026\" is a date"},
      {"t,T\n2026-12-24 12:00,5\n", ":2: in column 1, \"2026-12-24\" is a date"},
      {"0,1\n\nEnd of data\n", ":3: \"End of data\" is text below"},
      {"0,1\n1,\"2\n", ":2: a quote is opened and never closed"},
      {"T\n1\n2\n", ":2: there is only one column"},
      {"", ": there are no rows of numbers"},
      {"t,T\n", ": there are no rows of numbers"},
      {"PK\3\4", ": this is a workbook"},
      {"\xd0\xcf\x11\xe0", ": this is a workbook"},
      {"0,1\n1,2\0"sv, ":2: this is binary data"},
      {"0;1.200,5\n", ":1: in column 2, \"1.200,5\" has thousands separators"},
      {"0\t1 200\n", ":1: in column 2, \"1 200\" has thousands separators"},
      {"0 1\u202f200\n", ":1: in column 2, \"1 200\" has thousands separators"},
      {"0;1,5\n1;2.5\n", R"(:2: "2.5" and "1,5" on line 1 have different decimal marks)"},
      {"0;800\n1;1.200\n", ":2: \"1.200\" is ambiguous"},
      {"0;800\n1;1,200\n", ":2: \"1,200\" is ambiguous"},
      {"0\t800\n1\t1.200\n", ":2: \"1.200\" is ambiguous"},
      {"0,800\n1,\"1,200\"\n", ":2: \"1,200\" is ambiguous"},
      {"1,5\n1,05\n", ":2: \"1,05\" is ambiguous"},
      // A mistake in the first row does not make it a header or a title.
      {"O,20\n1,21\n", ":1: in column 1, \"O\" is not a number"},
      {"t,T\n0,2O\n1,21\n", ":2: in column 2, \"2O\" is not a number"},
      {"t,T\n0 s,20 K\n1,21\n", ":2: in column 1, \"0 s\" is not a number"},
      {"t,T\nNaN,NaN\n1,21\n", ":2: in column 1, \"NaN\" is not a finite"},
      {"t,T\n0;20\n1,21\n", ":2: in column 1, \"0;20\" is not a number"},
      {"t,T\n0\n1,21\n", ":2: a number is missing in column 2"},
  };
  for (const auto &[text, message] : cases)
    EXPECT_THAT(csv_refusal(text), testing::StartsWith(std::string("a.csv") + message)) << text;
}

TEST(CsvReader, KeepsToTheLimits)
{
  std::string row;
  for (std::size_t i = 0; i < limits::table_columns; ++i)
    row += "1,";
  EXPECT_EQ(csv_of(row).columns.size(), limits::table_columns);
  EXPECT_THAT(csv_refusal(row + "1"), mentions("a.csv:1", "limit of 200"));

  const Scratch scratch;
  const std::filesystem::path file = scratch.write("b.csv", row);
  EXPECT_EQ(read_csv(file).lines.size(), 1);
  std::filesystem::resize_file(file, limits::table_file_bytes + 1);
  EXPECT_THAT(error_of([&] { read_csv(file); }), mentions("b.csv", "limit of 32 MiB"));
}

} // namespace
} // namespace mrock::test
