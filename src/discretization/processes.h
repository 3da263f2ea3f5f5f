#pragma once

#include "formulas/range.h"

#include <span>
#include <string>
#include <vector>

namespace mrock {

/// The processes that share a piece of work. All of them must call each function that combines
/// values. A default object stands for this process alone, and never calls MPI. The work is
/// that of deal.II's Utilities::MPI, whose header this keeps out of the other files.
class Processes {
public:
  /// All processes of the run: this one alone, unless MPI has been started.
  static Processes world();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] bool is_first() const { return rank_ == 0; }

  [[nodiscard]] double sum(double local) const;
  [[nodiscard]] double max(double local) const;
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;

  /// The least range that holds those of all processes.
  [[nodiscard]] Range hull(const Range &local) const;

  /// The sum over the processes before this one.
  [[nodiscard]] std::size_t sum_before(std::size_t local) const;

  /// The text of the first process that has one.
  [[nodiscard]] std::string first_text(std::string local) const;

  void wait_for_all() const;

private:
  int rank_ = 0;
  int count_ = 1;
};

} // namespace mrock
