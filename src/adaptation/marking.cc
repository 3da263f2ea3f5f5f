#include "adaptation/marking.h"

#include "mesh/interpolation_errors.h"

namespace mrock {

namespace {

/// A leaf has at least this share of its neighbours' demands, or one at an inflection would stay
/// large.
constexpr double share_of_neighbours = 0.5;

/// Of one change, in halvings. A leaf says little about cells that are much smaller or larger.
constexpr int largest_change = 2;

/// The leaves that conformity adds, over those that are asked for.
constexpr double closure = 1.3;

constexpr double step_of_a_ration = 1.25;
constexpr double largest_ration = 1e15;

} // namespace

int LeafLimits::room_below(const CellId &leaf, double diameter, int dim) const
{
  const double by_size = std::floor(dim * std::log2(diameter / smallest));
  return static_cast<int>(std::clamp<double>(
      by_size, 0, CellId::deepest - dim - std::min(leaf.generation, CellId::deepest - dim)));
}

Marking::Marking(const ForestMesh &mesh, std::vector<double> demands, std::vector<double> holds,
                 const LeafLimits &limits)
    : mesh_(mesh), demands_(std::move(demands)), holds_(std::move(holds)), limits_(limits),
      wanted_(demands_.size())
{
  const std::vector<double> nearby = mesh.largest_nearby(demands_);
  for (Index c = 0; const double diameter : mesh.diameters()) {
    room_.push_back(limits.room_below(mesh.leaves[c], diameter, mesh.dim()));
    demands_[c] = std::max(demands_[c], share_of_neighbours * nearby[c]);
    ++c;
  }
  for (choose(); count() > limits.most && ration_ < largest_ration; choose())
    ration_ *= step_of_a_ration;
}

void Marking::choose()
{
  const int dim = mesh_.dim();
  const auto change_for = [&](double demand) {
    return static_cast<int>(std::clamp<double>(std::ceil(dim / 2.0 * std::log2(demand / ration_)),
                                               -2 * largest_change * dim, largest_change * dim));
  };
  const int least = static_cast<int>(limits_.least_generation) + change_for(1);
  for (Index c = 0; c < wanted_.size(); ++c) {
    const auto present = static_cast<int>(mesh_.leaves[c].generation);
    const int change =
        std::max({change_for(demands_[c]), std::min(change_for(holds_[c]), 0), least - present});
    wanted_[c] = std::max(present + std::min(change, room_[c]), 0);
  }
}

double Marking::count() const
{
  double sum = 0;
  for (Index c = 0; c < wanted_.size(); ++c) {
    const int change = static_cast<int>(wanted_[c]) - static_cast<int>(mesh_.leaves[c].generation);
    sum += std::ldexp(change > 0 ? closure : 1, change);
  }
  return mesh_.processes.sum(sum);
}

bool Marking::is_met(double slack) const
{
  bool is_missed = false;
  for (Index c = 0; c < wanted_.size(); ++c)
    if (const unsigned present = mesh_.leaves[c].generation;
        wanted_[c] > present &&
        (demands_[c] > slack * ration_ || present < limits_.least_generation))
      is_missed = true;
  return !mesh_.processes.any(is_missed);
}

MeshForest::Leaves Marking::leaves(const MeshForest &forest, bool may_coarsen)
{
  const auto must_be_cut = [&](const CellId &cell) {
    const auto [first, end] = cell.overlap_with(mesh_.leaves);
    for (Index c = first; c < end; ++c)
      if (std::max(wanted_[c], may_coarsen ? 0 : mesh_.leaves[c].generation) > cell.generation)
        return true;
    return false;
  };
  while (true) {
    MeshForest::Leaves leaves = forest.leaves(must_be_cut);
    if (mesh_.processes.sum(static_cast<double>(leaves.ids.size())) <= limits_.most ||
        ration_ >= largest_ration)
      return leaves;
    may_coarsen = true;
    ration_ *= step_of_a_ration;
    choose();
  }
}

} // namespace mrock
