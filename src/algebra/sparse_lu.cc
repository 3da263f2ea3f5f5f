#include "algebra/sparse_lu.h"

#include "base/assertions.h"
#include <klu.h>
#include <new>

namespace mrock {

// KLU takes a matrix by columns, so it holds the transpose.
struct SparseLu::Implementation {
  std::vector<int> starts, columns;
  klu_common common{};
  klu_symbolic *symbolic = nullptr;
  klu_numeric *on_diagonal = nullptr; ///< with its pivots there, whatever the values
  klu_numeric *pivoted = nullptr;     ///< in its place, for values that need a search

  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }

  [[nodiscard]] klu_numeric *factors_of(const double *values)
  {
    klu_numeric *const factors =
        klu_factor(starts.data(), columns.data(), const_cast<double *>(values), symbolic, &common);
    check_memory();
    return factors;
  }

  void check_memory() const
  {
    if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE)
      throw std::bad_alloc();
  }
};

SparseLu::SparseLu(std::vector<int> starts, std::vector<int> columns)
    : implementation_(new Implementation{std::move(starts), std::move(columns)})
{
  Implementation &self = *implementation_;
  klu_defaults(&self.common);
  if (self.size() == 0)
    return;
  self.symbolic = klu_analyze(self.size(), self.starts.data(), self.columns.data(), &self.common);
  self.check_memory();
  std::vector<double> identity(self.columns.size());
  for (int row = 0; row < self.size(); ++row)
    for (int p = self.starts[row]; p < self.starts[row + 1]; ++p)
      identity[p] = self.columns[p] == row ? 1 : 0;
  self.on_diagonal = self.factors_of(identity.data());
}

SparseLu::~SparseLu()
{
  klu_free_numeric(&implementation_->on_diagonal, &implementation_->common);
  klu_free_numeric(&implementation_->pivoted, &implementation_->common);
  klu_free_symbolic(&implementation_->symbolic, &implementation_->common);
}

// Known pivots save two thirds of the time. Those of earlier values would make results depend on
// the past, so it tries those of the identity, which suit a matrix I - a J as a rule.
bool SparseLu::factorize(std::span<const double> values)
{
  Implementation &self = *implementation_;
  MROCK_ASSERT(values.size() == self.columns.size(), "each entry has a value");
  if (self.size() == 0)
    return true;
  constexpr double least_inverse_growth = 1e-4;
  klu_free_numeric(&self.pivoted, &self.common);
  const auto apply = [&](const auto &function) {
    return function(self.starts.data(), self.columns.data(), const_cast<double *>(values.data()),
                    self.symbolic, self.on_diagonal, &self.common) != 0 &&
           self.common.status == KLU_OK;
  };
  if (apply(klu_refactor) && apply(klu_rgrowth) && self.common.rgrowth > least_inverse_growth)
    return true;
  self.pivoted = self.factors_of(values.data());
  return self.pivoted != nullptr;
}

void SparseLu::solve(std::span<double> v)
{
  Implementation &self = *implementation_;
  if (self.size() > 0)
    klu_tsolve(self.symbolic, self.pivoted != nullptr ? self.pivoted : self.on_diagonal,
               self.size(), 1, v.data(), &self.common);
}

} // namespace mrock
