#include "algebra/cholesky.h"

#include "base/assertions.h"
#include "base/library_lock.h"

#include <cholmod.h>

#include <cmath>
#include <dlfcn.h>
#include <new>
#include <numeric>
#include <optional>

namespace mrock {
namespace {

/// CHOLMOD's supernodes start four threads of OpenMP, if it has been built with that, which wait
/// for each other by spinning. While this lives, they do not.
class WithoutOpenMp {
public:
  WithoutOpenMp()
  {
    if (set_ != nullptr)
      set_(0);
  }
  WithoutOpenMp(const WithoutOpenMp &) = delete;
  WithoutOpenMp &operator=(const WithoutOpenMp &) = delete;
  ~WithoutOpenMp()
  {
    if (set_ != nullptr)
      set_(levels_);
  }

private:
  void (*set_)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                            "omp_set_max_active_levels"));
  int levels_ =
      set_ != nullptr
          ? reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"))()
          : 0;
};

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

Cholesky::Cholesky(const UpperTriangle &pattern, Ordering ordering)
    : analysis_(std::make_unique<Analysis>())
{
  cholmod_common &common = analysis_->common;
  common.print = 0;
  // It factors by supernodes where that pays, and then returns columns all the same.

  common.final_asis = common.final_super = 0;
  if (ordering == Ordering::minimum_degree) {
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;
  }
  cholmod_sparse matrix = view_of(pattern);
  const LibraryLock lock; // it may order by METIS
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
  const LibraryLock lock; // supernodes take the BLAS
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
  std::optional<WithoutOpenMp> one_thread;
  if (numeric && numeric->is_super != 0)
    one_thread.emplace();
  if (!numeric || cholmod_factorize(&matrix, numeric.get(), &common) == 0)
    throw std::bad_alloc();

  const auto *const starts = static_cast<const int *>(numeric->p);
  const auto *const lengths = static_cast<const int *>(numeric->nz);
  const auto *const rows = static_cast<const int *>(numeric->i);
  const auto *const values = static_cast<const double *>(numeric->x);
  std::vector<CholeskyFactors::Column> columns(diagonal.size(), {NAN, {}, {}});
  for (std::size_t k = 0; k < diagonal.size() && numeric->minor == diagonal.size(); ++k) {
    const std::size_t below = lengths[k] - 1;
    columns[k] = {
        values[starts[k]], {rows + starts[k] + 1, below}, {values + starts[k] + 1, below}};
  }
  return CholeskyFactors(columns);
}

} // namespace mrock
