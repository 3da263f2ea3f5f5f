#include "app/mpi_session.h"

#include "output/progress.h"

#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <thread>

// The analyzer knows of no way but MPI_Wait to end a request, and these must not block.
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)

namespace mrock {
namespace {

/// Apart from the run's own traffic, in which other processes may be stuck.
MPI_Comm endings = MPI_COMM_NULL;

/// How long a process that has failed waits for the others to end too.
constexpr double patience_in_seconds = 2;

#ifdef OPEN_MPI
constexpr std::array own_marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "FLUX_PMI_LIBRARY_PATH",
                               "ALPS_APP_PE"};
constexpr const char *own_launchers = ", such as mpirun.openmpi, or with srun --mpi=pmix";
#else
constexpr std::array own_marks{"PMI_RANK", "PMIX_RANK", "MPI_LOCALRANKID", "SLURM_STEP_ID",
                               "ALPS_APP_PE"};
constexpr const char *own_launchers = "";
#endif

/// What the environment says of the launcher.
struct Launch {
  bool is_ours = false;
  int processes = 1; ///< zero if it does not say
  std::string evidence;
};

Launch read_launch()
{
  const auto is_set = [](const char *name) { return std::getenv(name) != nullptr; };
  Launch launch{std::any_of(own_marks.begin(), own_marks.end(), is_set)};
  launch.processes = launch.is_ours ? 0 : 1;

  // Slurm counts its tasks for a batch script too, which is no step.
  const char *step = std::getenv("SLURM_STEP_ID");
  const bool is_step = step != nullptr && std::strtoul(step, nullptr, 10) < 0xfffffff0;
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                           "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"})
    if (const char *count = std::getenv(name);
        count != nullptr && (is_step || !std::string_view(name).starts_with("SLURM")))
      return {launch.is_ours, std::max(std::atoi(count), 1), fmt::format("{}={}", name, count)};
  return launch;
}

void report(const Outcome &outcome)
{
  if (outcome.status != 0)
    std::cerr << "error: " + outcome.message + "\n";
}

/// Whether the request completes in time.
bool completes(MPI_Request &request, double seconds)
{
  int is_done = 0;
  for (const Stopwatch clock; is_done == 0 && clock.seconds() < seconds;) {
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return is_done != 0;
}

/// Some processes are waiting for this one, and will never end by themselves. Of those that have
/// failed, each tells the later ones, so that the first alone speaks and aborts.
void abort_after_one_message(const Outcome &outcome, const Communicator &processes)
{
  MPI_Request request = MPI_REQUEST_NULL;
  for (int rank = processes.rank() + 1; rank < processes.count(); ++rank) {
    MPI_Isend(nullptr, 0, MPI_CHAR, rank, 0, endings, &request);
    MPI_Request_free(&request);
  }
  MPI_Irecv(nullptr, 0, MPI_CHAR, MPI_ANY_SOURCE, 0, endings, &request);
  if (completes(request, patience_in_seconds / 2))
    std::this_thread::sleep_for(std::chrono::minutes(1));
  report(outcome);
  MPI_Abort(MPI_COMM_WORLD, outcome.status);
}

} // namespace

Outcome start_mpi_if_launched(int &argc, char **&argv)
{
  const Launch launch = read_launch();
  if (launch.processes == 1)
    return {};
  if (launch.is_ours) {
    MPI_Init(&argc, &argv);
    MPI_Comm_dup(MPI_COMM_WORLD, &endings);
    if (launch.processes == 0 || Communicator::world().count() > 1)
      return {};
  }
  return {2, fmt::format("a launcher has started {} processes, by {}, but it is not one of the MPI "
                         "that mrock is built with, so each would run the whole job\n"
                         "Start it with that MPI's own mpirun{}.",
                         launch.processes, launch.evidence, own_launchers)};
}

int end_session(const Outcome &outcome)
{
  if (endings == MPI_COMM_NULL) {
    report(outcome);
    return outcome.status;
  }
  const Communicator processes = Communicator::world();
  std::array<int, 2> worst{outcome.status, processes.rank()}; // with the first rank that has it
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, worst.data(), 1, MPI_2INT, MPI_MAXLOC, endings, &request);
  if (!completes(request, outcome.status == 0 ? HUGE_VAL : patience_in_seconds))
    abort_after_one_message(outcome, processes);
  if (worst[1] == processes.rank())
    report(outcome);
  MPI_Finalize();
  return worst[0];
}

} // namespace mrock

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
