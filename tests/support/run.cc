#include "support/run.h"

#include "app/command_line.h"
#include "base/text.h"
#include "output/run_directory.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sstream>

namespace mrock::test {

double Result::operator[](const std::string &key) const
{
  if (status != 0)
    throw std::runtime_error(message);
  return nlohmann::json::parse(file(file_name::summary))
      .at(nlohmann::json::json_pointer("/" + key));
}

Rows Result::table(const std::string &name) const
{
  std::istringstream text(file(name));
  Rows rows;
  std::string line;
  for (std::getline(text, line); std::getline(text, line);) {
    rows.emplace_back();
    for (const std::string &cell : split(line, ','))
      rows.back().push_back(std::strtod(cell.c_str(), nullptr));
  }
  if (rows.empty())
    throw std::runtime_error(name + " has no rows. " + message);
  return rows;
}

std::vector<double> Result::state() const
{
  if (status != 0)
    throw std::runtime_error(message);
  return decode_checkpoint(std::make_shared<std::istringstream>(file(file_name::checkpoint)), "")
      .state.fields.at("state")
      .values();
}

Result run_program(std::vector<std::string> arguments, const Changes &changes,
                   std::shared_ptr<Scratch> scratch)
{
  arguments.insert(arguments.end(), {"--output", scratch->path() / "out"});
  for (const std::string &change : changes)
    arguments.insert(arguments.end(), {"--set", change});
  std::ostringstream output;
  const Outcome outcome = run_command_line(arguments, {&output, &output});
  return {outcome.status, outcome.message, output.str(), std::move(scratch)};
}

Result run_example(const std::string &name, const Changes &changes)
{
  return run_program({MROCK_SOURCE_DIR "/prm/" + name + ".prm"}, changes);
}

Result run_text(const std::string &text, const Changes &changes)
{
  const auto scratch = std::make_shared<Scratch>();
  return run_program({scratch->write("case.prm", text)}, changes, scratch);
}

Changes operator+(Changes first, const Changes &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string set(const std::string &name, double value)
{
  return fmt::format("{}={}", name, value);
}

double relative_difference(const std::vector<double> &values, const std::vector<double> &reference)
{
  double difference = values.size() == reference.size() ? 0 : HUGE_VAL;
  double size = 0;
  for (std::size_t i = 0; i < std::min(values.size(), reference.size()); ++i) {
    difference =
        std::max(difference, std::isnan(values[i]) ? HUGE_VAL : std::abs(values[i] - reference[i]));
    size = std::max(size, std::abs(reference[i]));
  }
  return difference / size;
}

} // namespace mrock::test
