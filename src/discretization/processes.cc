#include "discretization/processes.h"

#include <mpi.h>

#include <cstdint>

namespace mrock {

Processes Processes::world()
{
  Processes processes;
  if (int started = 0; MPI_Initialized(&started) == MPI_SUCCESS && started != 0) {
    MPI_Comm_rank(MPI_COMM_WORLD, &processes.rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &processes.count_);
  }
  return processes;
}

double Processes::sum(double local) const
{
  sum({&local, 1});
  return local;
}

double Processes::max(double local) const
{
  max({&local, 1});
  return local;
}

void Processes::sum(std::span<double> values) const
{
  if (count_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void Processes::max(std::span<double> values) const
{
  if (count_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

std::size_t Processes::sum_before(std::size_t local) const
{
  std::uint64_t total = local;
  if (count_ > 1)
    MPI_Scan(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return total - local;
}

std::string Processes::first_text(std::string local) const
{
  const auto sender = static_cast<int>(-max(-1.0 * (local.empty() ? count_ : rank_)));
  if (count_ > 1 && sender < count_) {
    local.resize(static_cast<std::size_t>(max(rank_ == sender ? 1.0 * local.size() : 0.0)));
    MPI_Bcast(local.data(), local.size(), MPI_CHAR, sender, MPI_COMM_WORLD);
  }
  return local;
}

void Processes::wait_for_all() const
{
  if (count_ > 1)
    MPI_Barrier(MPI_COMM_WORLD);
}

} // namespace mrock
