#include "benchmarks/linear_solvers.h"

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/vector.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

namespace mrock::bench {
namespace {

using Vector = dealii::Vector<double>;

/// Cholesky's factors without fill, L D^{-1} L^T with diag(L) = D. Trilinos has them only with a
/// threshold, or as an LU pair that reads twice the memory, and either would flatter mROCK2.
class IncompleteCholesky {
public:
  void factor(const LinearProblem &problem, double shift)
  {
    lower_ = {};
    inverse_pivots_.clear();
    std::vector<double> in_row(problem.rows.size(), 0.0);
    for (Index row = 0; row < problem.rows.size(); ++row) {
      double pivot = shift * problem.mass[row];
      int p = problem.starts[row];
      for (; problem.columns[p] < static_cast<int>(row); ++p) {
        const Index column = problem.columns[p];
        double entry = problem.stiffness[p];
        for (std::size_t q = lower_.starts[column]; q < lower_.starts[column + 1]; ++q)
          entry -= in_row[lower_.columns[q]] * lower_.weights[q];
        in_row[column] = entry;
        lower_.add(column, entry * inverse_pivots_[column]);
        pivot -= entry * entry * inverse_pivots_[column];
      }
      lower_.end_row();
      inverse_pivots_.push_back(1 / (pivot + problem.stiffness[p]));
      for (std::size_t q = lower_.starts[row]; q < lower_.starts[row + 1]; ++q)
        in_row[lower_.columns[q]] = 0;
    }
  }

  void vmult(Vector &result, const Vector &residual) const
  {
    double *x = result.data();
    for (Index row = 0; row < lower_.rows(); ++row) {
      double value = residual[row];
      for (std::size_t q = lower_.starts[row]; q < lower_.starts[row + 1]; ++q)
        value -= lower_.weights[q] * x[lower_.columns[q]];
      x[row] = value;
    }
    for (Index row = 0; row < lower_.rows(); ++row)
      x[row] *= inverse_pivots_[row];
    for (Index row = lower_.rows(); row-- > 0;) {
      const double value = x[row];
      for (std::size_t q = lower_.starts[row]; q < lower_.starts[row + 1]; ++q)
        x[lower_.columns[q]] -= lower_.weights[q] * value;
    }
  }

private:
  EdgeWeights lower_; ///< L D^{-1}, without its diagonal
  std::vector<double> inverse_pivots_;
};

class TunedCg final : public BaselineSolver {
public:
  TunedCg(const LinearProblem &problem, std::string kind)
      : problem_(problem), kind_(std::move(kind)),
        map_(static_cast<int>(problem.rows.size()), 0, Epetra_MpiComm(MPI_COMM_SELF)),
        matrix_(Copy, map_, map_, row_lengths().data(), true), diagonal_(map_),
        b_(problem.rows.size()), x_(problem.rows.size())
  {
    for (int row = 0; row < map_.NumMyElements(); ++row) {
      const int start = problem.starts[row];
      matrix_.InsertMyValues(row, problem.starts[row + 1] - start, &problem.stiffness[start],
                             &problem.columns[start]);
    }
    matrix_.FillComplete();
    matrix_.ExtractDiagonalCopy(diagonal_);
  }

  void set_shift(double shift) override
  {
    if (std::exchange(shift_, shift) == shift)
      return;
    Epetra_Vector shifted(diagonal_);
    for (int row = 0; row < shifted.MyLength(); ++row)
      shifted[row] += shift * problem_.mass[row];
    matrix_.ReplaceDiagonalValues(shifted);
    if (shift < 3 * prepared_shift_ && prepared_shift_ < 3 * shift)
      return;
    prepared_shift_ = shift;
    if (kind_ == "Jacobi") {
      jacobi_.get_vector().reinit(b_);
      for (int row = 0; row < shifted.MyLength(); ++row)
        jacobi_.get_vector()[row] = 1 / shifted[row];
    } else if (kind_ == "IC") {
      cholesky_.factor(problem_, shift);
    } else {
      dealii::TrilinosWrappers::PreconditionAMG::AdditionalData data;
      data.smoother_type = "symmetric Gauss-Seidel";
      data.smoother_sweeps = 1;
      data.aggregation_threshold = 0.02;
      multigrid_.initialize(matrix_, data);
    }
  }

  void solve(std::span<const double> b, std::span<double> x, double reduction) override
  {
    std::copy(b.begin(), b.end(), b_.begin());
    std::copy(x.begin(), x.end(), x_.begin());
    dealii::ReductionControl control(100'000, 1e-290, reduction, false, false);
    dealii::SolverCG<Vector> solver(control, memory_);
    if (kind_ == "Jacobi")
      solver.solve(*this, x_, b_, jacobi_);
    else if (kind_ == "IC")
      solver.solve(*this, x_, b_, cholesky_);
    else
      solver.solve(*this, x_, b_, multigrid_);
    std::copy(x_.begin(), x_.end(), x.begin());
  }

  void vmult(Vector &result, const Vector &x) const
  {
    Epetra_Vector destination(View, map_, result.data());
    matrix_.Multiply(false, Epetra_Vector(View, map_, const_cast<double *>(x.data())), destination);
  }

private:
  [[nodiscard]] std::vector<int> row_lengths() const
  {
    std::vector<int> lengths(problem_.starts.size());
    std::adjacent_difference(problem_.starts.begin(), problem_.starts.end(), lengths.begin());
    return {lengths.begin() + 1, lengths.end()};
  }

  const LinearProblem &problem_;
  std::string kind_;
  Epetra_Map map_;
  Epetra_CrsMatrix matrix_;
  Epetra_Vector diagonal_; ///< of K
  double shift_ = 0;
  double prepared_shift_ = 0;
  dealii::DiagonalMatrix<Vector> jacobi_;
  IncompleteCholesky cholesky_;
  dealii::TrilinosWrappers::PreconditionAMG multigrid_;
  dealii::GrowingVectorMemory<Vector> memory_;
  Vector b_, x_;
};

} // namespace

std::unique_ptr<BaselineSolver> make_cg(const LinearProblem &problem,
                                        const std::string &preconditioner)
{
  return std::make_unique<TunedCg>(problem, preconditioner);
}

} // namespace mrock::bench
