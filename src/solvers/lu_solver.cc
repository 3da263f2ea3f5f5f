#include "solvers/lu_solver.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mrock {

LuSolver::LuSolver(Index rows, const Communicator &processes)
    : processes_(processes), first_(processes.sum_before(rows)),
      size_(static_cast<Index>(processes.sum(rows)))
{}

void LuSolver::find_pattern(std::span<const Entry> entries)
{
  places_.clear();
  for (const Entry &entry : entries)
    places_.emplace_back(entry.row, entry.column);
  std::vector<std::pair<Index, Index>> sorted = places_;
  for (Index row = 0; row < size_; ++row)
    sorted.emplace_back(row, row);
  std::ranges::sort(sorted);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());

  std::vector<int> starts(size_ + 1, 0);
  std::vector<int> columns;
  for (const auto &[row, column] : sorted) {
    ++starts[row + 1];
    columns.push_back(static_cast<int>(column));
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const auto slot_of = [&](Index row, Index column) {
    return std::lower_bound(columns.begin() + starts[row], columns.begin() + starts[row + 1],
                            static_cast<int>(column)) -
           columns.begin();
  };
  slots_.clear();
  diagonal_.clear();
  for (const auto &[row, column] : places_)
    slots_.push_back(slot_of(row, column));
  for (Index row = 0; row < size_; ++row)
    diagonal_.push_back(slot_of(row, row));
  jacobian_.resize(columns.size());
  factors_.emplace(std::move(starts), std::move(columns));
}

void LuSolver::set_jacobian(std::span<const Entry> entries)
{
  std::vector<Entry> of_all;
  if (processes_.count() > 1)
    entries = of_all = processes_.joined(std::vector(entries.begin(), entries.end()));
  if (!factors_ || !std::ranges::equal(places_, entries, {}, {}, [](const Entry &entry) {
        return std::pair(entry.row, entry.column);
      }))
    find_pattern(entries);
  std::ranges::fill(jacobian_, 0);
  for (std::size_t k = 0; k < entries.size(); ++k)
    jacobian_[slots_[k]] += entries[k].value;
  a_ = 0;
}

LinearSolver::Outcome LuSolver::solve(const Task &task, std::span<double> v)
{
  if (task.a != a_) {
    std::vector<double> &matrix = matrix_;
    matrix.resize(jacobian_.size());
    std::ranges::transform(jacobian_, matrix.begin(),
                           [&](double entry) { return -task.a * entry; });
    for (const Index slot : diagonal_)
      matrix[slot] += 1;
    is_regular_ = std::ranges::all_of(matrix, [](double entry) { return std::isfinite(entry); }) &&
                  factors_->factorize(matrix);
    a_ = task.a;
  }
  if (!is_regular_) {
    std::ranges::fill(v, NAN);
    return {0, HUGE_VAL};
  }
  all_.assign(v.begin(), v.end());
  all_ = processes_.joined(std::move(all_));
  factors_->solve(all_);
  std::copy_n(all_.begin() + first_, v.size(), v.begin());
  return {1, error_of_factors};
}

} // namespace mrock
