#pragma once

#include "base/range.h"
#include "formulas/operations.h"

#include <string>
#include <vector>

namespace mrock {

/// A function that is given by its values at some arguments. Beyond them it holds its end values.
/// At an argument that stands twice it jumps, and has the second value.
class LookupTable {
public:
  enum class Between { linear, step };

  /// The arguments for which its author has meant it, and what the input calls the table.
  struct Coverage {
    std::string table;
    Range arguments;
  };

  /// The arguments ascend, and none stands more than twice.
  LookupTable(std::vector<double> arguments, std::vector<double> values, Between between,
              Coverage coverage = {{}, Range::everything()});

  [[nodiscard]] const Coverage &coverage() const { return coverage_; }

  /// From its first row to its last.
  [[nodiscard]] Range rows() const { return {arguments_.front(), arguments_.back()}; }

  /// The operation that looks a table up.
  static SharedOperation operation(std::string name, LookupTable table);

  [[nodiscard]] double operator()(double x) const;

  struct Bounds {
    Range values = Range::nothing();
    Range slopes = Range::nothing(); ///< infinite if it jumps
  };

  /// Over a range of arguments, in logarithmic time.
  [[nodiscard]] Bounds over(const Range &x) const;

  /// The middle one of the arguments within the range at which it bends or jumps. NaN if none.
  [[nodiscard]] double middle_knot(const Range &x) const;

  /// Operations that count the jumps, or the jumps and the kinks, up to their argument. Null if
  /// there are none.
  [[nodiscard]] const SharedOperation &jump_count() const { return jump_count_; }
  [[nodiscard]] const SharedOperation &knot_count() const { return knot_count_; }

  /// The operation that gives its slope. Null for a table of steps.
  [[nodiscard]] const SharedOperation &slope_operation() const { return slope_operation_; }

private:
  /// Piece k lies between arguments k - 1 and k. The first and the last reach to infinity.
  [[nodiscard]] std::size_t piece_of(double x) const;
  [[nodiscard]] double slope_of(std::size_t piece) const;
  [[nodiscard]] SharedOperation make_slope_operation() const;
  static SharedOperation counter_of(const std::vector<double> &places);

  std::string name_;
  std::vector<double> arguments_, values_;
  Between between_;
  Coverage coverage_;
  std::vector<double> jumps_, knots_;
  std::vector<Bounds> tree_; ///< a binary heap over the pieces
  SharedOperation jump_count_, knot_count_, slope_operation_;
};

} // namespace mrock
