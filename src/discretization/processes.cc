#include "discretization/processes.h"

#include <deal.II/base/mpi.h>

#include <cstdint>

namespace mrock {

namespace mpi = dealii::Utilities::MPI;

Processes Processes::world()
{
  Processes processes;
  if (mpi::job_supports_mpi()) {
    processes.rank_ = static_cast<int>(mpi::this_mpi_process(MPI_COMM_WORLD));
    processes.count_ = static_cast<int>(mpi::n_mpi_processes(MPI_COMM_WORLD));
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
    mpi::sum(dealii::ArrayView<const double>(values.data(), values.size()), MPI_COMM_WORLD,
             dealii::ArrayView<double>(values.data(), values.size()));
}

void Processes::max(std::span<double> values) const
{
  if (count_ > 1)
    mpi::max(dealii::ArrayView<const double>(values.data(), values.size()), MPI_COMM_WORLD,
             dealii::ArrayView<double>(values.data(), values.size()));
}

Range Processes::hull(const Range &local) const
{
  std::array reach{-local.low, local.high};
  max(reach);
  return {0 - reach[0], reach[1]};
}

// deal.II 9.4 has no partial sum.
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
