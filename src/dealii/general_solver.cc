#include "dealii/general_solver.h"

// deal.II's wrappers would factorize again for each solve, or copy the vectors several times.
#include "parallel/mpi.h"
#include <Amesos.h>
#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_ILU.h>
#include <ml_MultiLevelPreconditioner.h>

namespace mrock {

/// Each row is scaled to a largest entry of one, so that a residual weighs them alike.
struct GeneralSolver::Implementation {
  Epetra_MpiComm communicator;
  Epetra_Map rows;
  Epetra_CrsMatrix matrix;
  Epetra_Vector scales{rows}, right{rows}, solution{rows};
  Epetra_LinearProblem problem{&matrix, &solution, &right};
  std::unique_ptr<Amesos_BaseSolver> factors;
  std::unique_ptr<Epetra_Operator> preconditioner;
  bool has_failed = false;

  Implementation(const std::vector<int> &lengths, Index size, const Communicator &processes)
      : communicator(mpi_communicator(processes)),
        rows(-1, static_cast<int>(size), 0, communicator), matrix(Copy, rows, lengths.data(), true)
  {}

  void fill(const EdgeWeights &jacobian, double a)
  {
    std::vector<int> columns;
    std::vector<double> values;
    for (int i = 0; i < rows.NumMyElements(); ++i) {
      columns = {rows.GID(i)};
      values = {1};
      for (std::size_t p = jacobian.starts[i]; p < jacobian.starts[i + 1]; ++p)
        if (const auto column = static_cast<int>(jacobian.columns[p]); column == columns[0]) {
          values[0] -= a * jacobian.weights[p];
        } else {
          columns.push_back(column);
          values.push_back(-a * jacobian.weights[p]);
        }
      scales[i] =
          std::exp2(-std::logb(std::ranges::max(values, {}, [](double x) { return std::abs(x); })));
      for (double &value : values)
        has_failed |= !std::isfinite(value *= scales[i]);
      matrix.InsertGlobalValues(columns[0], static_cast<int>(columns.size()), values.data(),
                                columns.data());
    }
    matrix.FillComplete();
  }

  /// Aggregates of whole vertices, and incomplete factors as the smoother, which see fast
  /// reactions.
  bool make_multigrid(unsigned species)
  {
    Teuchos::ParameterList list;
    ML_Epetra::SetDefaults("SA", list);
    list.set("ML output", 0);
    list.set("PDE equations", static_cast<int>(species));
    list.set("aggregation: type", "Uncoupled");
    list.set("aggregation: damping factor", 0.0); // smoothing costs more than it saves
    list.set("smoother: type", "ILU");
    list.set("smoother: sweeps", 1);
    list.set("smoother: ifpack overlap", 0);
    list.set("coarse: max size", 1000);
    list.set("eigen-analysis: type", "Anorm"); // the others start from random numbers
    auto multigrid = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix, list);
    const bool has_worked = multigrid->IsPreconditionerComputed() != 0;
    preconditioner = std::move(multigrid);
    return has_worked;
  }

  /// Whether it has worked.
  bool factorize(LinearMethod method, unsigned species)
  {
    if (method == LinearMethod::amg)
      return make_multigrid(species);
    if (method == LinearMethod::gmres) {
      auto incomplete = std::make_unique<Ifpack_ILU>(&matrix);
      const bool has_worked = incomplete->Initialize() == 0 && incomplete->Compute() == 0;
      preconditioner = std::move(incomplete);
      return has_worked;
    }
    Amesos library;
    factors.reset(library.Create(library.Query("Mumps") ? "Mumps" : "Klu", problem));
    return factors->SymbolicFactorization() == 0 && factors->NumericFactorization() == 0;
  }
};

GeneralSolver::GeneralSolver(std::span<const MatrixEntry> entries, Index first, Index rows,
                             unsigned species, const Communicator &processes)
    : species_(species), processes_(processes)
{
  std::vector<MatrixEntry> sorted(entries.begin(), entries.end());
  std::ranges::stable_sort(
      sorted, {}, [](const MatrixEntry &entry) { return std::pair(entry.row, entry.column); });
  auto next = sorted.begin();
  for (Index row = first; row < first + rows; ++row) {
    for (; next != sorted.end() && next->row == row; ++next)
      if (jacobian_.columns.size() > jacobian_.starts.back() &&
          jacobian_.columns.back() == next->column)
        jacobian_.weights.back() += next->value;
      else
        jacobian_.add(next->column, next->value);
    jacobian_.end_row();
  }
}

GeneralSolver::~GeneralSolver() = default;

void GeneralSolver::factorize(double a, LinearMethod method)
{
  Communicator::start_mpi();
  Epetra_Object::SetTracebackMode(0);
  std::vector<int> lengths(jacobian_.rows() + 1);
  for (Index row = 0; row < jacobian_.rows(); ++row)
    lengths[row] = static_cast<int>(jacobian_.length(row)) + 1;
  implementation_.reset(); // first, to save memory
  implementation_ = std::make_unique<Implementation>(lengths, jacobian_.rows(), processes_);
  Implementation &self = *implementation_;
  self.fill(jacobian_, a);
  self.has_failed =
      processes_.any(self.has_failed) || processes_.any(!self.factorize(method, species_));
  a_ = a;
  method_ = method;
}

LinearSolver::Outcome GeneralSolver::solve(const Task &task, std::span<double> v)
{
  if (!implementation_ || task.a != a_ || task.method != method_)
    factorize(task.a, task.method);
  return solve_with_factors(task.reduction, v);
}

LinearSolver::Outcome GeneralSolver::solve_with_factors(double reduction, std::span<double> v)
{
  constexpr int most_iterations = 2000;
  Implementation &self = *implementation_;
  for (int i = 0; i < self.rows.NumMyElements(); ++i)
    self.right[i] = self.scales[i] * v[i];
  double unit = 0;
  self.right.NormInf(&unit);
  if (self.has_failed || !std::isnormal(unit)) {
    std::ranges::fill(v, 0);
    return {0, !self.has_failed && std::isfinite(unit) ? 0 : HUGE_VAL};
  }
  self.right.Scale(1 / unit);
  self.solution.PutScalar(0);

  Outcome outcome{1, error_of_factors};
  if (self.factors) {
    outcome.error = self.factors->Solve() == 0 ? outcome.error : HUGE_VAL;
  } else {
    AztecOO gmres(self.problem);
    gmres.SetPrecOperator(self.preconditioner.get());
    gmres.SetAztecOption(AZ_solver, AZ_gmres);
    gmres.SetAztecOption(AZ_kspace, 50);
    gmres.SetAztecOption(AZ_output, AZ_none);
    gmres.SetAztecOption(AZ_diagnostics, AZ_none);
    gmres.Iterate(most_iterations, reduction / 10); // a residual makes smooth errors look small
    outcome = {static_cast<std::size_t>(gmres.NumIters()),
               gmres.ScaledResidual() < 0.1 ? 10 * gmres.ScaledResidual() : HUGE_VAL};
  }
  for (int i = 0; i < self.rows.NumMyElements(); ++i)
    v[i] = unit * self.solution[i];
  return outcome;
}

} // namespace mrock
