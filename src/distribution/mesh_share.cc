#include "distribution/mesh_share.h"

#include "base/input_error.h"
#include "mesh/numbering.h"

#include <limits>
#include <map>

namespace mrock {

namespace {

/// Copies values into bytes, or back, so that a mesh lists its members once.
class Parcel {
public:
  Parcel() = default;
  explicit Parcel(std::string bytes) : bytes_(std::move(bytes)), is_unpacking_(true) {}

  [[nodiscard]] const std::string &bytes() const { return bytes_; }

  template <int dim>
  void transfer_description(Mesh<dim> &mesh)
  {
    transfer_all(mesh.grid_vertices, mesh.coordinates, mesh.wrapped, mesh.is_tiled);
    for (Labels *labels : {&mesh.regions, &mesh.boundaries})
      transfer_all(labels->groups, labels->sets);
  }

  void transfer_all(auto &...members) { (transfer(members), ...); }

private:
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

} // namespace

void describe_to_all(AnyMesh &mesh, const Communicator &processes)
{
  if (processes.count() == 1)
    return;
  const auto kind =
      static_cast<std::size_t>(processes.max(processes.is_first() ? mesh.index() : 0));
  Parcel parcel;
  const auto transfer = [&](auto &own) { parcel.transfer_description(own); };
  if (processes.is_first())
    std::visit(transfer, mesh);
  parcel = Parcel(processes.first_text(parcel.bytes()));
  if (!processes.is_first()) {
    mesh = std::array<AnyMesh, 3>{Mesh<1>(), Mesh<2>(), Mesh<3>()}[kind];
    std::visit(transfer, mesh);
  }
}

void unify_regions(AnyMesh &mesh, const Communicator &processes)
{
  using Sets = std::vector<std::vector<std::size_t>>;
  const auto unify = [&](auto &own) {
    Parcel parcel;
    parcel.transfer_all(own.regions.sets);
    const auto bytes = processes.joined(std::vector(parcel.bytes().begin(), parcel.bytes().end()));
    parcel = Parcel({bytes.begin(), bytes.end()});

    const Sets own_sets = std::exchange(own.regions.sets, {});
    std::map<std::vector<std::size_t>, std::size_t> labels;
    for (int rank = 0; rank < processes.count(); ++rank) {
      Sets sets;
      parcel.transfer_all(sets);
      for (const auto &set : sets)
        if (labels.try_emplace(set, labels.size()).second)
          own.regions.sets.push_back(set);
    }
    if (constexpr Label last = std::numeric_limits<Label>::max(); labels.size() - 1 > last)
      throw InputError({}, "the materials form more different sets than the limit of " +
                               std::to_string(last) + "\nUse fewer.");
    std::vector<Label> new_labels(own_sets.size());
    std::ranges::transform(own_sets, new_labels.begin(),
                           [&](const auto &set) { return labels.at(set); });
    for (auto &cell : own.cells)
      cell.region = new_labels[cell.region];
  };
  std::visit(unify, mesh);
}

MeshShare MeshShare::of_first(AnyMesh whole, const Communicator &processes)
{
  describe_to_all(whole, processes);
  const std::vector<Index> order =
      std::visit([](const auto &own) { return line_by_line(own.points); }, whole);
  MeshShare share{std::move(whole), std::vector<GlobalIndex>(order.size()),
                  static_cast<std::size_t>(processes.sum(static_cast<double>(order.size())))};
  for (GlobalIndex number = 0; const Index vertex : order)
    share.numbers[vertex] = number++;
  return share;
}

MeshTotals MeshShare::totals(const Communicator &processes) const
{
  MeshTotals all{.vertices = all_vertices};
  for (const MeshTotals &part : processes.joined(
           std::visit([](const auto &own) { return std::vector{totals_of(own)}; }, mesh))) {
    all.cells += part.cells;
    all.volume += part.volume;
    all.signature += part.signature;
  }
  return all;
}

} // namespace mrock
