#include "solvers/trilinos_solvers.h"

#include "dealii/conjugate_gradients.h"
#include "dealii/general_solver.h"

namespace mrock {
namespace {

template <typename Solver, typename Interface, typename... Arguments>
std::unique_ptr<Interface> make_solver(Arguments... arguments)
{
  return std::make_unique<Solver>(arguments...);
}

} // namespace

extern "C" const TrilinosSolvers mrock_trilinos_solvers{make_solver<ConjugateGradients>,
                                                        make_solver<GeneralSolver>};

} // namespace mrock
