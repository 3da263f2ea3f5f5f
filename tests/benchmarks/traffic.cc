#include "benchmarks/benchmarks.h"
#include "simulation/simulation.h"

#include <fmt/format.h>
#include <mpi.h>

namespace {

/// What this process has asked of MPI.
struct Calls {
  std::size_t exchanges = 0;
  std::size_t messages = 0;
  std::size_t bytes = 0;
  std::size_t reductions = 0;
} calls;

} // namespace

// MPI's profiling interface lets a program put functions of its own before the library's.
// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
int MPI_Isend(const void *data, int count, MPI_Datatype type, int receiver, int tag,
              MPI_Comm processes, MPI_Request *request)
{
  int size = 0;
  PMPI_Type_size(type, &size);
  ++calls.messages;
  calls.bytes += static_cast<std::size_t>(count) * size;
  return PMPI_Isend(data, count, type, receiver, tag, processes, request);
}

int MPI_Waitall(int count, MPI_Request *requests, MPI_Status *statuses)
{
  ++calls.exchanges;
  return PMPI_Waitall(count, requests, statuses);
}

int MPI_Allreduce(const void *own, void *all, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm processes)
{
  ++calls.reductions;
  return PMPI_Allreduce(own, all, count, type, operation, processes);
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)

namespace mrock::bench {

void traffic(const Settings &settings)
{
  const Communicator processes = Communicator::world();
  Simulation simulation(settings, processes);
  simulation.begin();
  calls = {};
  simulation.advance_to(settings.integrator.end_time);
  const Calls own_calls = calls;

  const MeshSystem &system = simulation.discretization().system();
  struct Work {
    Calls calls;
    std::size_t rows, support;
  };
  const double inner_row = system.splitting().inner_work(system.radii().bounds()).each;
  const std::vector<Work> all = processes.joined(std::vector<Work>{
      {own_calls, simulation.discretization().domain().owned, system.fast_support().size()}});
  if (!processes.is_first())
    return;
  for (const auto &[counts, rows, support] : all)
    fmt::print(
        "{{\"seconds\": {}, \"sweeps\": {}, \"inner_work\": {}, \"rows\": {}, \"support\": {}, "
        "\"exchanges\": {}, \"messages\": {}, \"bytes\": {}, \"reductions\": {}}}\n",
        simulation.stepping_seconds(), simulation.integrator().statistics().slow_evaluations,
        inner_row, rows, support, counts.exchanges, counts.messages, counts.bytes,
        counts.reductions);
}

} // namespace mrock::bench
