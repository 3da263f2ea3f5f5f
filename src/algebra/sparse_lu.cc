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
  klu_numeric *numeric = nullptr;

  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }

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
  if (self.size() > 0)
    self.symbolic = klu_analyze(self.size(), self.starts.data(), self.columns.data(), &self.common);
  self.check_memory();
}

SparseLu::~SparseLu()
{
  klu_free_numeric(&implementation_->numeric, &implementation_->common);
  klu_free_symbolic(&implementation_->symbolic, &implementation_->common);
}

// klu_refactor would keep the pivots of earlier values, and so make results depend on the past.
bool SparseLu::factorize(std::span<const double> values)
{
  Implementation &self = *implementation_;
  MROCK_ASSERT(values.size() == self.columns.size(), "each entry has a value");
  if (self.size() == 0)
    return true;
  klu_free_numeric(&self.numeric, &self.common);
  self.numeric = klu_factor(self.starts.data(), self.columns.data(),
                            const_cast<double *>(values.data()), self.symbolic, &self.common);
  self.check_memory();
  return self.numeric != nullptr;
}

void SparseLu::solve(std::span<double> v)
{
  Implementation &self = *implementation_;
  if (self.size() > 0)
    klu_tsolve(self.symbolic, self.numeric, self.size(), 1, v.data(), &self.common);
}

} // namespace mrock
