#include "input/csv_reader.h"

#include "base/limits.h"
#include "support/errors.h"
#include "support/scratch.h"
#include <fmt/format.h>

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
      {"t,T\n-,-\n0,-2.5\n1.5,1500\n", "1|t (-)|T (-) 3 4"},
      {"t,c\ns,furlongs\n0,-2.5\n1.5,1500\n", "1|t (s)|c (furlongs) 3 4"},
      {"# run 3\n# t,T\n0,-2.5\n1.5,1500\n", "2|t|T 3 4"},
      {"# t, T\n# s, K\n0 -2.5\n1.5 1500\n", "1|t (s)|T (K) 3 4"},
      {",t,T\n0,0,-2.5\n1,1.5,1500\n", "1|t|T 2 3"},
      {",T\n0,-2.5\n1.5,1500\n", "1|index|T 2 3"},
      {"t,state,T,note\n0,run 1,-2.5,\n1.5,run 2,1500,door open\n", "1|t|T 2 3"},
      {"probe,t,T\nA1,0,-2.5\nA1,1.5,1500\n", "1|t|T 2 3"},
      {"Version\t2\nDate\t2026/03/01\n***End***\nX0\t0\nX\tT\tComment\n0\t-2.5\n1.5\t1500\n",
       "5|X|T 6 7"},
      {"Date,Run\n2026-03-01,7\nt,T\n0,-2.5\n1.5,1500\n", "3|t|T 4 5"},
      {"No.,Date,Time,T\n1,3/1/26,10:00:00,-2.5\n2,3/1/26,10:00:01.5,1500\n", "1|Date|T 2 3"},
      {"t T\n2026-03-01 10:00:00 -2.5\n2026-03-01 10:00:01.5 1500\n", "1|t|T 2 3"},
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

TEST(CsvReader, TurnsDatesAndTimesIntoSeconds)
{
  constexpr double day = 86'400;
  const std::initializer_list<std::tuple<std::string, std::string, double>> cases{
      {"2024-02-28", "2024-03-01", 2 * day},
      {"2026-12-31T23:59:59.25Z", "2027-01-01T00:00:00.35Z", 1.1},
      {"2026-03-29 01:30:00+01:00", "2026-03-29 03:30:00+02:00", 3600},
      {"2026-03-29 01:30 -0530", "2026-03-29 07:00:01 UTC", 1},
      {"20260301T100000", "20260301T1001", 60},
      {"2026-W01-1", "2026-001", 3 * day},
      {"2026-01", "2026-02", 31 * day},
      {"2026/3/1 9:05", "2026/3/1 24:00", 53'700},
      {"01.02.2026 10:00", "02.02.2026 10:00", day},
      {"12/01/2026", "13/01/2026", day},
      {"1/12/2026 12:30 AM", "1/13/2026 12:30 PM", 1.5 * day},
      {"28-Feb-26", "1 March 2026", day},
      {"\"Sun, 1 Mar 2026 10:00:00 GMT\"", "\"Mar 2, 2026 10:00 Z\"", day},
      {"0:00:01.5", "25:00:00", 89'998.5}};
  for (const auto &[first, second, seconds] : cases)
    for (const char *header : {"", "time,T\n", ",T\n"})
      EXPECT_EQ(csv_of(fmt::format("{}{},1\n{},2\n", header, first, second)).columns,
                (CsvColumns{{0, seconds}, {1, 2}}))
          << first;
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
      {",t,T\n0,0,20\n5,1,30\n", ":1: the first column has no name"},
      {"Time, s,T,P\n0,20,1\n", ":2: a number is missing in column 4"},
      {"t,T,note\n0,1,a\n1,2,b\nPause\n2,3,c\n", ":4: \"Pause\" is text below"},
      {"t,T,note\n0,1,a\nt,T,note\n2,3,c\n", ":3: \"t\" is text below"},
      {"t,T,P\nWk 1 Mon,1,2\nWk 1 Tue 2,2,3\n", ":2: in column 1"},
      {"T\n20,5\n21,5\n", ":2: \"5\" is an extra cell"},
      {"0,1\n1,hot\n", ":2: in column 2, \"hot\" is not a number"},
      {"0,1\n1,\"1\"2\n", R"(:2: in column 2, ""1"2" is not a number)"},
      {"0,1\n#N/A,2\n", ":2: in column 1, \"#N/A\" is not a finite"},
      {"0;1\n####;2\n", ":2: in column 1, \"####\" is not a finite"},
      {"0,1\n1,-inf\n", ":2: in column 2, \"-inf\" is not a finite"},
      {"0,1e999\n", ":1: in column 2, \"1e999\" is too large"},
      {"t,p\n0,5%\n", ":2: in column 2, \"5%\" is a percentage"},
      {"t,T\n01/02/2026,5\n02/02/2026,6\n", ":3: \"02/02/2026\" is ambiguous"},
      {"t,T\n13/02/2026,5\n02/14/2026,6\n", ":3: \"02/14/2026\" has its day"},
      {"t,T\n2026-02-27,5\n2026-02-28,5\n2026-02-29,6\n", ":4: \"2026-02-29\" is not a valid"},
      {"t,T\n2026-02-28T10:00Z,5\n2026-02-28T11:00,6\n", ":3: \"2026-02-28T11:00\" does not have"},
      {"t,T\n12:30.5,5\n12:31.5,6\n", ":2: in column 1, \"12:30.5\" is not a number, or"},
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
