#pragma once

#include "support/scratch.h"

#include <map>
#include <memory>
#include <vector>

namespace mrock::test {

/// Entries as for --set.
using Changes = std::vector<std::string>;
using Rows = std::vector<std::vector<double>>;

/// One call of the program, in this process, and what it has left in its directory.
struct Result {
  int status = 0;
  std::string message; ///< of an error
  std::string output;  ///< standard output and notices
  std::shared_ptr<Scratch> scratch;

  /// A number in summary.json, such as "steps" or "flows/left". Throws with the run's message if
  /// there is none.
  [[nodiscard]] double operator[](const std::string &key) const;

  /// The rows of a CSV file, without its header.
  [[nodiscard]] Rows table(const std::string &name) const;

  /// The last value of a probe, counted from zero.
  [[nodiscard]] double probe(std::size_t k = 0) const
  {
    return table("probes.csv").back().at(k + 1);
  }

  /// At the end.
  [[nodiscard]] double total_heat() const
  {
    return status == 0 ? table("steps.csv").back().at(7) : (*this)[""];
  }

  /// The final values, line by line through the mesh.
  [[nodiscard]] std::vector<double> state() const;

  [[nodiscard]] std::string file(const std::string &name) const
  {
    return scratch->read("out/" + name);
  }
};

/// Runs the program with these arguments and an output directory, `out` in the scratch directory.
Result run_program(std::vector<std::string> arguments, const Changes &changes = {},
                   std::shared_ptr<Scratch> scratch = std::make_shared<Scratch>());

/// Runs a file of the prm folder, such as "heat".
Result run_example(const std::string &name, const Changes &changes = {});

/// Runs a file of tests/faults.
inline Result run_fault(const std::string &name, const Changes &changes = {})
{
  return run_program({MROCK_SOURCE_DIR "/tests/faults/" + name + ".prm"}, changes);
}

/// Runs a parameter file, case.prm, with this text.
Result run_text(const std::string &text, const Changes &changes = {});

/// Runs the defaults with these changes.
inline Result run(const Changes &changes)
{
  return run_text("set Constants =", changes);
}

Changes operator+(Changes first, const Changes &second);

/// A coarse L-shape whose corner is 16 times finer, and fast.
inline Changes graded_lshape()
{
  return {"Mesh/Cells per side=16",
          "Mesh/Cell size=max(sqrt(2)/256, 0.5*sqrt((x - 0.5)^2 + (y - 0.5)^2))",
          "Solver/Fast region=(x - 0.5)^2 + (y - 0.5)^2 < 0.12^2", "Output/Interval=10"};
}

/// A change to a number, in full precision.
std::string set(const std::string &name, double value);

/// The largest difference, over the largest entry of the reference.
double relative_difference(const std::vector<double> &values, const std::vector<double> &reference);

} // namespace mrock::test
