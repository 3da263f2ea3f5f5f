#pragma once

#include "parallel/communicator.h"
#include <mpi.h>

namespace mrock {

/// The processes as MPI and the libraries on top of it know them. MPI must have been started.
inline MPI_Comm mpi_communicator(const Communicator &processes)
{
  return processes.count() > 1 ? MPI_Comm_f2c(processes.handle()) : MPI_COMM_SELF;
}

/// Messages that are under way. Their memory must stay as it is until wait() has returned.
class Messages {
public:
  /// Longer data go in pieces of this many bytes.
  Messages(MPI_Comm processes, std::size_t longest) : processes_(processes), longest_(longest) {}

  void send(std::span<const std::byte> data, int receiver) { post(MPI_Isend, data, receiver); }
  void receive(std::span<std::byte> room, int sender) { post(MPI_Irecv, room, sender); }

  void wait()
  {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

private:
  void post(const auto &start, auto bytes, int other)
  {
    for (std::size_t done = 0; done < bytes.size(); done += longest_)
      start(bytes.data() + done, static_cast<int>(std::min(longest_, bytes.size() - done)),
            MPI_BYTE, other, 0, processes_, &requests_.emplace_back());
  }

  MPI_Comm processes_;
  std::size_t longest_;
  std::vector<MPI_Request> requests_;
};

} // namespace mrock
