#pragma once

#include "parallel/communicator.h"
#include <mpi.h>

namespace mrock {

/// The processes as MPI and the libraries on top of it know them. MPI must have been started.
inline MPI_Comm mpi_communicator(const Communicator &processes)
{
  return processes.count() > 1 ? MPI_Comm_f2c(processes.handle()) : MPI_COMM_SELF;
}

} // namespace mrock
