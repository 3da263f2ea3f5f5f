#include "space/domain/distribution.h"

#include "mesh/numbering.h"

namespace mrock {
namespace {

/// Copies values into bytes, or back, so that a part lists its members once.
class Parcel {
public:
  Parcel() = default;
  explicit Parcel(std::string bytes) : bytes_(std::move(bytes)), is_unpacking_(true) {}

  [[nodiscard]] const std::string &bytes() const { return bytes_; }

  template <int dim>
  void transfer(MeshPart<dim> &part)
  {
    transfer_all(part.mesh.points, part.mesh.cells, part.mesh.grid_vertices, part.mesh.coordinates,
                 part.mesh.links, part.mesh.wrapped, part.mesh.is_tiled, part.owned, part.numbers,
                 part.ghost_rows);
    for (Labels *labels : {&part.mesh.regions, &part.mesh.boundaries})
      transfer_all(labels->groups, labels->sets);
  }

private:
  void transfer_all(auto &...members) { (transfer(members), ...); }
  void transfer(Group &group) { transfer_all(group.number, group.name); }

  template <typename Value>
  void transfer(Value &value)
  {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      copy(&value, sizeof(value));
    } else {
      std::size_t size = value.size();
      transfer(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>)
        copy(value.data(), std::span(value).size_bytes());
      else
        for (auto &element : value)
          transfer(element);
    }
  }

  void copy(void *place, std::size_t size)
  {
    if (is_unpacking_)
      read_ += bytes_.copy(static_cast<char *>(place), size, read_);
    else
      bytes_.append(static_cast<const char *>(place), size);
  }

  std::string bytes_;
  std::size_t read_ = 0;
  bool is_unpacking_ = false;
};

template <int dim>
Domain domain_of(MeshPart<dim> part, const Communicator &processes)
{
  part.numbers.resize(part.owned);
  return {std::move(part.mesh), part.owned, std::move(part.numbers), processes,
          GhostExchange(processes, part.owned, part.ghost_rows)};
}

template <int dim>
Domain share_out(Mesh<dim> whole, const std::vector<int> &owners, const Communicator &processes)
{
  MeshPart<dim> own;
  if (!processes.is_first()) {
    Parcel(processes.receive()).transfer(own);
    return domain_of(std::move(own), processes);
  }

  std::vector<Index> line_numbers(whole.points.size());
  for (Index number = 0; const Index vertex : line_by_line(whole.points))
    line_numbers[vertex] = number++;
  if (processes.count() == 1) {
    const Index size = line_numbers.size();
    return {std::move(whole), size, std::move(line_numbers)};
  }
  for_each_part<dim>(whole, owners, processes.count(), [&](int rank, MeshPart<dim> part) {
    for (Index &number : part.numbers)
      number = line_numbers[number];
    if (rank == 0) {
      own = std::move(part);
      return;
    }
    Parcel parcel;
    parcel.transfer(part);
    processes.send(parcel.bytes(), rank);
  });
  return domain_of(std::move(own), processes);
}

} // namespace

Domain distribute(AnyMesh whole, const std::vector<int> &owners, const Communicator &processes)
{
  return std::visit([&](auto &mesh) { return share_out(std::move(mesh), owners, processes); },
                    whole);
}

} // namespace mrock
