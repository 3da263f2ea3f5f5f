#include "parallel/communicator.h"
#include "base/input_error.h"

#include "parallel/mpi.h"
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <set>
#include <unistd.h>

namespace mrock {

namespace {

bool has_mpi_started()
{
  int has = 0;
  MPI_Initialized(&has);
  return has != 0;
}

std::set<std::string> names_in_the_environment()
{
  std::set<std::string> names;
  for (char **entry = environ; *entry != nullptr; ++entry)
    names.emplace(*entry, std::strcspn(*entry, "="));
  return names;
}

void combine(std::span<double> values, MPI_Op operation, const Communicator &processes)
{
  if (processes.count() > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  operation, mpi_communicator(processes));
}

} // namespace

Communicator Communicator::world()
{
  return has_mpi_started() ? of_handle(MPI_Comm_c2f(MPI_COMM_WORLD)) : Communicator();
}

Communicator Communicator::of_handle(int handle)
{
  Communicator processes;
  processes.handle_ = handle;
  MPI_Comm_rank(MPI_Comm_f2c(handle), &processes.rank_);
  MPI_Comm_size(MPI_Comm_f2c(handle), &processes.count_);
  return processes;
}

void Communicator::start_mpi()
{
  if (has_mpi_started())
    return;
  const std::set<std::string> known = names_in_the_environment();
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); // otherwise Open MPI needs ssh
  setenv("OMPI_MCA_opal_signal", "", 0);             // or it takes over the signals of a crash
  static const struct Session {
    Session()
    {
      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    }
    ~Session()
    {
      int has_ended = 0;
      MPI_Finalized(&has_ended);
      if (has_ended == 0)
        MPI_Finalize();
    }
  } session;
  // With what MPI has added, a child process would take itself for a part of this job.
  for (const std::string &name : names_in_the_environment())
    if (!known.contains(name))
      unsetenv(name.c_str());
}

double Communicator::sum(double local) const
{
  sum({&local, 1});
  return local;
}

double Communicator::max(double local) const
{
  max({&local, 1});
  return local;
}

void Communicator::sum(std::span<double> values) const
{
  combine(values, MPI_SUM, *this);
}

void Communicator::max(std::span<double> values) const
{
  combine(values, MPI_MAX, *this);
}

Range Communicator::hull(const Range &local) const
{
  std::array reach{-local.low, local.high};
  max(reach);
  return {0 - reach[0], reach[1]};
}

std::size_t Communicator::sum_before(std::size_t local) const
{
  std::uint64_t total = local;
  if (count_ > 1)
    MPI_Scan(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, mpi_communicator(*this));
  return total - local;
}

std::string Communicator::first_text(std::string local) const
{
  const auto sender = static_cast<int>(min(local.empty() ? count_ : rank_));
  if (count_ > 1 && sender < count_) {
    local.resize(static_cast<std::size_t>(max(rank_ == sender ? 1.0 * local.size() : 0.0)));
    MPI_Bcast(local.data(), local.size(), MPI_CHAR, sender, mpi_communicator(*this));
  }
  return local;
}

void Communicator::join(const void *local, std::size_t count, std::size_t bytes_each,
                        void *all) const
{
  const auto own = static_cast<int>(count);
  std::vector<int> counts(count_);
  MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, mpi_communicator(*this));
  std::vector<int> starts(count_);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(bytes_each), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Allgatherv(local, own, type, all, counts.data(), starts.data(), type,
                 mpi_communicator(*this));
  MPI_Type_free(&type);
}

void Communicator::exchange_bytes(std::span<const std::span<const std::byte>> outgoing,
                                  const std::function<void *(int, std::size_t)> &room) const
{
  if (count_ == 1)
    return;
  MPI_Comm all = mpi_communicator(*this);
  std::vector<std::uint64_t> sent(count_);
  std::vector<std::uint64_t> received(count_);
  std::ranges::transform(outgoing, sent.begin(), &std::span<const std::byte>::size);
  MPI_Alltoall(sent.data(), 1, MPI_UINT64_T, received.data(), 1, MPI_UINT64_T, all);

  Messages messages(all, 1 << 30); // MPI counts in 32 bits
  for (int other = 0; other < count_; ++other)
    if (received[other] > 0)
      messages.receive({static_cast<std::byte *>(room(other, received[other])), received[other]},
                       other);
  for (int other = 0; other < count_; ++other)
    messages.send(outgoing[other], other);
  messages.wait();
}

int Communicator::count_here() const
{
  int count = 1;
  if (count_ > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(mpi_communicator(*this), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &count);
    MPI_Comm_free(&machine);
  }
  return count;
}

void Communicator::on_each(const std::function<void()> &work) const
{
  std::string fault;
  try {
    work();
  } catch (const InputError &error) {
    fault = error.what();
  }
  throw_if_any(*this, fault);
}

void Communicator::on_first(const std::function<void()> &work) const
{
  on_each([&] {
    if (is_first())
      work();
  });
}

void Communicator::wait_for_all() const
{
  if (count_ > 1)
    MPI_Barrier(mpi_communicator(*this));
}

void throw_if_any(const Communicator &processes, const std::string &local_fault)
{
  if (const std::string fault = processes.first_text(local_fault); !fault.empty())
    throw InputError({}, fault);
}

} // namespace mrock
