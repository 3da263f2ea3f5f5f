#include "dealii/conjugate_gradients.h"

#include "solvers/direct_solver.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

#include "parallel/mpi.h"
#include <Teuchos_ParameterList.hpp>
#include <deal.II/lac/precondition.h>
#include <numeric>

namespace mrock {
namespace {

using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;

/// What deal.II's solvers take for a matrix or a preconditioner.
struct LinearMap {
  std::function<void(TrilinosVector &, const TrilinosVector &)> vmult;
};

/// K, without the columns of the passive rows.
std::unique_ptr<Epetra_CrsMatrix> stiffness_matrix(const EdgeWeights &edges,
                                                   std::span<const double> mass,
                                                   const Epetra_BlockMap &layout,
                                                   const GhostExchange &exchange)
{
  using Number = dealii::TrilinosWrappers::types::int_type;
  std::vector<Number> own_numbers(mass.size());
  layout.MyGlobalElements(own_numbers.data());
  std::vector<double> all_numbers;
  std::vector<double> all_masses;
  exchange.extend(std::vector<double>(own_numbers.begin(), own_numbers.end()), all_numbers);
  exchange.extend(mass, all_masses);
  const std::vector<Number> column_numbers(all_numbers.begin(), all_numbers.end());
  const auto map_of = [&](const std::vector<Number> &numbers) {
    return Epetra_Map(Number{-1}, static_cast<int>(numbers.size()), numbers.data(), 0,
                      layout.Comm());
  };

  std::vector<int> lengths(mass.size() + 1);
  for (Index row = 0; row < mass.size(); ++row)
    lengths[row] = static_cast<int>(edges.length(row)) + 1;
  auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, map_of(own_numbers),
                                                   map_of(column_numbers), lengths.data(), true);
  std::vector<int> columns;
  std::vector<double> values;
  for (Index row = 0; row < mass.size(); ++row) {
    columns = {static_cast<int>(row)};
    values = {0};
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p) {
      values[0] += mass[row] * edges.weights[p];
      if (all_masses[edges.columns[p]] > 0) {
        columns.push_back(static_cast<int>(edges.columns[p]));
        values.push_back(-mass[row] * edges.weights[p]);
      }
    }
    matrix->InsertMyValues(static_cast<int>(row), static_cast<int>(columns.size()), values.data(),
                           columns.data());
  }
  matrix->FillComplete();
  return matrix;
}

} // namespace

/// The matrix is K + M (1/a - slopes), so that a changes only its diagonal.
struct ConjugateGradients::Implementation {
  Communicator processes;
  std::vector<double> mass, slopes, stiffness; ///< the last is the diagonal of K
  TrilinosVector right, solution, scaled, image;
  TrilinosVector scales; ///< the inverse roots of the diagonal
  std::unique_ptr<Epetra_CrsMatrix> matrix, multigrid_matrix;
  std::optional<dealii::TrilinosWrappers::PreconditionAMG> multigrid;
  dealii::PrimitiveVectorMemory<TrilinosVector> memory; ///< the pooled kind would outlive MPI
  double a = NAN;
  double multigrid_a = NAN;

  void shift(double new_a)
  {
    if (std::exchange(a, new_a) == new_a)
      return;
    Epetra_Vector diagonal(matrix->RowMap());
    for (int i = 0; i < diagonal.MyLength(); ++i) {
      diagonal[i] = mass[i] > 0
                        ? stiffness[i] * (1 + least_relative_shift) + mass[i] * (1 / a - slopes[i])
                        : 1;
      scales.begin()[i] = 1 / std::sqrt(diagonal[i]);
    }
    matrix->ReplaceDiagonalValues(diagonal);
  }

  /// It keeps a matrix of its own, so that it stays the same whatever is solved with it.
  void prepare_multigrid(double new_a)
  {
    if (std::exchange(multigrid_a, new_a) == new_a)
      return;
    shift(new_a);
    multigrid.emplace();
    multigrid_matrix = std::make_unique<Epetra_CrsMatrix>(*matrix);
    dealii::TrilinosWrappers::PreconditionAMG::AdditionalData data;
    data.smoother_type = "symmetric Gauss-Seidel";
    data.smoother_sweeps = 1;
    data.aggregation_threshold = 0.02;
    Teuchos::ParameterList list;
    std::unique_ptr<Epetra_MultiVector> constants;
    data.set_parameters(list, constants, *multigrid_matrix);
    list.set("coarse: max size", 300);
    list.set("eigen-analysis: type", "Anorm"); // the others start from random numbers
    multigrid->initialize(*multigrid_matrix, list);
  }

  void multiply(TrilinosVector &result, const TrilinosVector &x)
  {
    std::transform(x.begin(), x.end(), scales.begin(), scaled.begin(), std::multiplies());
    matrix->Multiply(false, scaled.trilinos_vector(), result.trilinos_vector());
    std::transform(result.begin(), result.end(), scales.begin(), result.begin(), std::multiplies());
  }

  void cycle(TrilinosVector &result, const TrilinosVector &residual)
  {
    std::transform(residual.begin(), residual.end(), scales.begin(), scaled.begin(),
                   std::divides());
    multigrid->vmult(result, scaled);
    std::transform(result.begin(), result.end(), scales.begin(), result.begin(), std::divides());
  }

  /// The largest entry, without the scaling.
  [[nodiscard]] double largest(const TrilinosVector &vector) const
  {
    double size = 0;
    for (std::size_t i = 0; i < mass.size(); ++i)
      size = std::max(size, std::abs(vector.begin()[i] * scales.begin()[i]));
    return processes.max(size);
  }
};

ConjugateGradients::ConjugateGradients(const EdgeWeights &edges, std::span<const double> mass,
                                       const Communicator &processes, const GhostExchange &exchange)
{
  Communicator::start_mpi();
  implementation_ = std::make_unique<Implementation>();
  Implementation &self = *implementation_;
  self.processes = processes;
  self.mass.assign(mass.begin(), mass.end());
  self.slopes.assign(mass.size(), 0.0);

  dealii::IndexSet own(static_cast<Index>(processes.sum(static_cast<double>(mass.size()))));
  const auto first = static_cast<Index>(processes.sum_before(mass.size()));
  own.add_range(first, first + mass.size());
  self.right.reinit(own, mpi_communicator(processes));
  for (TrilinosVector *vector : {&self.solution, &self.scaled, &self.image, &self.scales})
    vector->reinit(self.right);
  self.matrix = stiffness_matrix(edges, mass, self.right.trilinos_partitioner(), exchange);
  Epetra_Vector diagonal(self.matrix->RowMap());
  self.matrix->ExtractDiagonalCopy(diagonal);
  self.stiffness.assign(diagonal.Values(), diagonal.Values() + mass.size());
}

ConjugateGradients::~ConjugateGradients() = default;

void ConjugateGradients::set_slopes(std::span<const double> slopes)
{
  implementation_->slopes.assign(slopes.begin(), slopes.end());
  implementation_->a = implementation_->multigrid_a = NAN;
}

// The system is scaled to a unit diagonal, so that the residual counts small cells and poor
// conductors too, and then to a right-hand side of size one.
LinearSolver::Outcome ConjugateGradients::solve(const Task &task, std::span<double> v)
{
  const double a = task.a;
  const double reduction = task.reduction;
  const bool has_multigrid = task.method == LinearMethod::amg;
  constexpr unsigned most_iterations = 20'000;
  constexpr unsigned most_cycles = 300;
  Implementation &self = *implementation_;
  if (has_multigrid) // one serves a wide range, so it is made for the nearest power of four
    self.prepare_multigrid(std::exp2(2 * std::round(std::log2(task.lasting_a) / 2)));
  self.shift(a);
  for (std::size_t i = 0; i < v.size(); ++i)
    self.right.begin()[i] = self.scales.begin()[i] * self.mass[i] * v[i] / a;
  const double unit = self.right.linfty_norm();
  if (!std::isnormal(unit)) {
    std::fill(v.begin(), v.end(), 0.0);
    return {0, std::isfinite(unit) ? 0 : HUGE_VAL};
  }
  self.right /= unit;
  self.solution = 0;

  dealii::ReductionControl control(most_iterations, 0, has_multigrid ? HUGE_VAL : reduction, false,
                                   false);
  dealii::SolverCG<TrilinosVector> solver(control, self.memory);
  const LinearMap matrix{std::bind_front(&Implementation::multiply, &self)};

  // The residual of a smooth solution first grows, and so says little of its error. A cycle leaves
  // about a fifth of that, so half the latest change is a safe estimate.
  double change = 1;
  self.image = 0;
  if (has_multigrid)
    solver.connect([&](unsigned step, double residual, const TrilinosVector &x) {
      self.image -= x;
      change = step == 0 ? 1 : self.largest(self.image) / self.largest(x) / 2;
      self.image = x;
      if (change <= reduction || residual < 1e-14)
        return dealii::SolverControl::success;
      return step < most_cycles && !std::isnan(change) ? dealii::SolverControl::iterate
                                                       : dealii::SolverControl::failure;
    });
  try {
    if (has_multigrid)
      solver.solve(matrix, self.solution, self.right,
                   LinearMap{std::bind_front(&Implementation::cycle, &self)});
    else
      solver.solve(matrix, self.solution, self.right, dealii::PreconditionIdentity());
  } catch (const dealii::SolverControl::NoConvergence &) {
    return {control.last_step(), HUGE_VAL};
  }
  for (std::size_t i = 0; i < v.size(); ++i)
    v[i] = unit * self.scales.begin()[i] * self.solution.begin()[i];

  self.multiply(self.image, self.solution);
  self.image -= self.right;
  const double local_error = self.largest(self.image) / self.largest(self.solution);
  return {control.last_step(),
          std::max(has_multigrid ? std::min(change, reduction)
                                 : 2 * control.last_value() / control.initial_value(),
                   local_error)};
}

} // namespace mrock
