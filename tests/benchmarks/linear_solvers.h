#pragma once

#include "kernels/edge_weights.h"

#include <memory>
#include <string>

namespace mrock::bench {

/// M u' = -K u + b, on the free rows of a problem whose prescribed values are zero.
struct LinearProblem {
  std::vector<Index> rows; ///< of the whole problem
  std::vector<double> mass;
  std::vector<int> starts{0}, columns; ///< of K, by compressed rows, ascending in each
  std::vector<double> stiffness;

  LinearProblem(const EdgeWeights &edges, std::span<const double> all_mass,
                std::span<const double> inverse_mass);
};

/// Solves (shift M + K) x = b.
class BaselineSolver {
public:
  virtual ~BaselineSolver() = default;

  /// An iterative solver keeps its preconditioner while the shift stays within a factor of three.
  virtual void set_shift(double shift) = 0;

  /// From the guess in x, until the residual is `reduction` times that of the guess.
  virtual void solve(std::span<const double> b, std::span<double> x, double reduction) = 0;
};

/// CG with the preconditioner "Jacobi", "IC" or "AMG", on a Trilinos matrix.
std::unique_ptr<BaselineSolver> make_cg(const LinearProblem &problem,
                                        const std::string &preconditioner);

/// CHOLMOD. Its set_shift() throws TooSlow if the factors would take over 3e11 operations.
std::unique_ptr<BaselineSolver> make_cholesky(const LinearProblem &problem);

/// Ends a run that cannot be the fastest.
struct TooSlow {};

} // namespace mrock::bench
