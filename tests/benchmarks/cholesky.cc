#include "benchmarks/linear_solvers.h"

#include <cholmod.h>

#include <array>

namespace mrock::bench {
namespace {

class Cholesky final : public BaselineSolver {
public:
  explicit Cholesky(const LinearProblem &problem) : problem_(problem) { cholmod_start(&common_); }

  ~Cholesky() override
  {
    for (cholmod_dense *&vector : work_)
      cholmod_free_dense(&vector, &common_);
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  void set_shift(double shift) override
  {
    const std::size_t n = problem_.rows.size();
    std::vector<double> values = problem_.stiffness;
    for (std::size_t row = 0; row < n; ++row)
      for (int p = problem_.starts[row]; p < problem_.starts[row + 1]; ++p)
        values[p] += problem_.columns[p] == static_cast<int>(row) ? shift * problem_.mass[row] : 0;
    cholmod_sparse matrix{.nrow = n,
                          .ncol = n,
                          .nzmax = values.size(),
                          .p = const_cast<int *>(problem_.starts.data()),
                          .i = const_cast<int *>(problem_.columns.data()),
                          .x = values.data(),
                          .stype = 1,
                          .itype = CHOLMOD_INT,
                          .xtype = CHOLMOD_REAL,
                          .dtype = CHOLMOD_DOUBLE,
                          .sorted = 1,
                          .packed = 1};
    common_.print = 0;
    common_.final_asis = 0; // solves with one vector are faster on simplicial factors
    common_.final_super = 0;
    common_.final_ll = 1;
    common_.final_resymbol = 1;
    factor_ = cholmod_analyze(&matrix, &common_);
    if (factor_ == nullptr || common_.fl > 3e11)
      throw TooSlow();
    cholmod_factorize(&matrix, factor_, &common_);
  }

  void solve(std::span<const double> b, std::span<double> x, double /*reduction*/) override
  {
    cholmod_dense right{.nrow = b.size(),
                        .ncol = 1,
                        .nzmax = b.size(),
                        .d = b.size(),
                        .x = const_cast<double *>(b.data()),
                        .xtype = CHOLMOD_REAL,
                        .dtype = CHOLMOD_DOUBLE};
    auto &[solution, first, second] = work_;
    cholmod_solve2(CHOLMOD_A, factor_, &right, nullptr, &solution, nullptr, &first, &second,
                   &common_);
    std::copy_n(static_cast<const double *>(solution->x), x.size(), x.begin());
  }

private:
  const LinearProblem &problem_;
  cholmod_common common_{};
  cholmod_factor *factor_ = nullptr;
  std::array<cholmod_dense *, 3> work_{};
};

} // namespace

std::unique_ptr<BaselineSolver> make_cholesky(const LinearProblem &problem)
{
  return std::make_unique<Cholesky>(problem);
}

} // namespace mrock::bench
