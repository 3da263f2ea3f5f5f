#include "benchmarks/benchmarks.h"
#include "kernels/flush_to_zero.h"

#include <deal.II/base/multithread_info.h>

#include <iostream>

namespace {

template <int dim>
void run(const std::string &kind, mrock::Settings settings, const mrock::Mesh<dim> &mesh)
{
  mrock::test::Discretized<dim> problem(std::move(settings), mesh);
  if (kind == "kernels")
    mrock::bench::kernels(problem);
  else if (kind == "species")
    mrock::bench::species(problem.discretization, problem.settings.integrator);

  else
    mrock::bench::solvers(problem, kind.substr(std::min(kind.find(':'), kind.size() - 1) + 1));
}

} // namespace

int main(int argc, char **argv)
try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() < 2) {
    std::cerr << "usage: mrock_bench solvers[:METHOD]|kernels|traffic|species|rebuilds FILE.prm "
                 "[ENTRY=VALUE]...\n";
    return 2;
  }
  mrock::Communicator::start_mpi();
  dealii::MultithreadInfo::set_thread_limit(1);
  const mrock::FlushToZero flush;
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  mrock::Settings settings =
      mrock::test::settings_of({arguments.begin() + 2, arguments.end()}, arguments[1]);
  settings.integrator.hands_over = false; // each method is to be measured by itself
  if (arguments[0] == "rebuilds" || arguments[0] == "traffic") {
    (arguments[0] == "rebuilds" ? mrock::bench::rebuilds : mrock::bench::traffic)(settings);
    return 0;
  }
  std::visit(
      [&]<int dim>(const mrock::Mesh<dim> &mesh) {
        if constexpr (dim == 1)
          throw std::runtime_error("the baselines need a mesh in 2 or 3 dimensions");
        else
          run(arguments[0], settings, mesh);
      },
      mrock::build_mesh(std::get<mrock::DiffusionSettings>(settings.problem).mesh).mesh);
  return 0;
} catch (const std::exception &error) {
  std::cerr << "error: " << error.what() << "\n";
  return 1;
} catch (...) {
  return 1;
}
