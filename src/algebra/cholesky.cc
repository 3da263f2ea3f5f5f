#include "algebra/cholesky.h"

#include "base/assertions.h"

#include <cholmod.h>

#include <cmath>
#include <new>
#include <numeric>

namespace mrock {
namespace {

/// CHOLMOD's view of a matrix, which it does not change.
cholmod_sparse view_of(const UpperTriangle &matrix)
{
  static int nothing = 0; // it takes a null pointer for a mistake, even with no entries
  return {.nrow = matrix.size(),
          .ncol = matrix.size(),
          .nzmax = matrix.rows.size(),
          .p = const_cast<int *>(matrix.starts.data()),
          .i = matrix.rows.empty() ? &nothing : const_cast<int *>(matrix.rows.data()),
          .x = const_cast<double *>(matrix.values.data()),
          .stype = 1,
          .itype = CHOLMOD_INT,
          .xtype = matrix.values.empty() ? CHOLMOD_PATTERN : CHOLMOD_REAL,
          .dtype = CHOLMOD_DOUBLE,
          .sorted = 0,
          .packed = 1};
}

} // namespace

UpperTriangle::UpperTriangle(Index size, std::span<const Entry> entries) : starts(size + 1, 0)
{
  for (const Entry &entry : entries)
    starts[entry.column + 1] += entry.row < entry.column ? 1 : 0;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  rows.resize(starts.back());
  values.resize(starts.back());
  std::vector<int> next = starts;
  for (const auto &[row, column, value] : entries)
    if (row < column) {
      rows[next[column]] = static_cast<int>(row);
      values[next[column]++] = value;
    }
}

struct Cholesky::Analysis {
  cholmod_common common{};
  cholmod_factor *symbolic = nullptr;

  Analysis() { cholmod_start(&common); }
  Analysis(const Analysis &) = delete;
  Analysis &operator=(const Analysis &) = delete;
  ~Analysis()
  {
    cholmod_free_factor(&symbolic, &common);
    cholmod_finish(&common);
  }
};

Cholesky::Cholesky(const UpperTriangle &pattern) : analysis_(std::make_unique<Analysis>())
{
  cholmod_common &common = analysis_->common;
  common.print = 0;
  common.supernodal = CHOLMOD_SIMPLICIAL; // the other kind starts threads of its own
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_AMD;
  cholmod_sparse matrix = view_of(pattern);
  analysis_->symbolic = cholmod_analyze(&matrix, &common);
  if (analysis_->symbolic == nullptr)
    throw std::bad_alloc();
  fill_ = common.lnz;
  operations_ = common.fl;
}

Cholesky::~Cholesky() = default;

std::span<const int> Cholesky::order() const
{
  return {static_cast<const int *>(analysis_->symbolic->Perm), analysis_->symbolic->n};
}

CholeskyFactors Cholesky::factorize(std::span<const double> diagonal, double factor,
                                    const UpperTriangle &rest)
{
  MROCK_ASSERT(diagonal.size() == order().size() && rest.size() == order().size(),
               "the matrix has the pattern's size");
  if (diagonal.empty())
    return {};
  UpperTriangle whole;
  for (Index column = 0; column < rest.size(); ++column) {
    for (int p = rest.starts[column]; p < rest.starts[column + 1]; ++p) {
      whole.rows.push_back(rest.rows[p]);
      whole.values.push_back(factor * rest.values[p]);
    }
    whole.rows.push_back(static_cast<int>(column));
    whole.values.push_back(diagonal[column]);
    whole.starts.push_back(static_cast<int>(whole.rows.size()));
  }

  cholmod_common &common = analysis_->common;
  const auto release = [&](cholmod_factor *numeric) { cholmod_free_factor(&numeric, &common); };
  const std::unique_ptr<cholmod_factor, decltype(release)> numeric(
      cholmod_copy_factor(analysis_->symbolic, &common), release);
  cholmod_sparse matrix = view_of(whole);
  if (!numeric || cholmod_factorize(&matrix, numeric.get(), &common) == 0)
    throw std::bad_alloc();

  const auto *const starts = static_cast<const int *>(numeric->p);
  const auto *const lengths = static_cast<const int *>(numeric->nz);
  const auto *const rows = static_cast<const int *>(numeric->i);
  const auto *const values = static_cast<const double *>(numeric->x);
  const bool is_whole = numeric->minor == diagonal.size();
  std::vector<CholeskyFactors::Column> columns;
  for (std::size_t k = 0; k < diagonal.size(); ++k) {
    const std::size_t below = is_whole ? lengths[k] - 1 : 0;
    columns.push_back({is_whole ? values[starts[k]] : NAN,
                       {rows + starts[k] + 1, below},
                       {values + starts[k] + 1, below}});
  }
  return CholeskyFactors(columns);
}

} // namespace mrock
