#include "solvers/trilinos_solvers.h"

#include "base/dealii_module.h"
#include "base/input_error.h"
#include "base/library_lock.h"
#include <climits>

namespace mrock {

namespace {

/// Holds the LibraryLock in each solve, and as the solver goes.
template <typename Interface>
class Locked : public Interface {
public:
  explicit Locked(std::unique_ptr<Interface> solver) : solver_(std::move(solver)) {}
  ~Locked() override
  {
    const LibraryLock lock;
    solver_.reset();
  }

  LinearSolver::Outcome solve(const LinearSolver::Task &task, std::span<double> v) override
  {
    const LibraryLock lock;
    return solver_->solve(task, v);
  }

protected:
  std::unique_ptr<Interface> solver_;
};

class LockedDiffusionSolver final : public Locked<DiffusionSolver> {
public:
  using Locked::Locked;

  void set_slopes(std::span<const double> slopes) override
  {
    const LibraryLock lock;
    solver_->set_slopes(slopes);
  }
};

void check_size(std::size_t own_unknowns, const Communicator &processes)
{
  if (processes.sum(static_cast<double>(own_unknowns)) > INT_MAX)
    throw InputError({}, "this build of Trilinos counts at most 2.1e9 unknowns\nTake an explicit "
                         "method, such as mrock2.");
}

} // namespace

std::unique_ptr<DiffusionSolver> symmetric_trilinos_solver(const EdgeWeights &edges,
                                                           std::span<const double> mass,
                                                           const Communicator &processes,
                                                           const GhostExchange &exchange)
{
  check_size(mass.size(), processes);
  const LibraryLock lock;
  return std::make_unique<LockedDiffusionSolver>(
      from_dealii_module<TrilinosSolvers>().symmetric(edges, mass, processes, exchange));
}

std::unique_ptr<LinearSolver> general_trilinos_solver(std::span<const MatrixEntry> entries,
                                                      Index first, Index rows, unsigned species,
                                                      const Communicator &processes)
{
  check_size(rows, processes);
  const LibraryLock lock;
  return std::make_unique<Locked<LinearSolver>>(
      from_dealii_module<TrilinosSolvers>().general(entries, first, rows, species, processes));
}

} // namespace mrock
