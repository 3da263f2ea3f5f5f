#include "reports/flows.h"

#include "space/assembly/choice.h"

namespace mrock {

Flows::Flows(const Domain &domain, const Equation &equation)
    : domain_(domain), equation_(equation), with_flux_(domain.boundaries().sets.size()),
      with_value_(with_flux_.size()), groups_(named_groups(domain.boundaries(), "other"))
{
  list_sides();
  find_shared_rows();
  find_neighbours();
  if (equation.data().constraints.values().empty())
    return;
  RowFlags is_prescribed(domain.owned, 0);
  for (const PrescribedValue &value : equation.data().constraints.values())
    for (const Index row : value.rows)
      is_prescribed[row] = 1;
  patch_.emplace(domain, is_prescribed);
  // With a unit mass, the rate of a row is the heat that it receives.
  std::vector<double> inverse_mass(patch_->chosen, 1.0);
  inverse_mass.resize(patch_->rows.size(), 0.0);
  diffusion_ = equation.diffusion_maker()(
      patch_->domain, *make_assembler(Assembly::direct, patch_->domain), std::move(inverse_mass));
  densities_.assign(domain.owned, NAN);
}

void Flows::list_sides()
{
  const Assignments &assignments = equation_.assignments();
  const std::size_t labels = with_flux_.size();
  std::vector<std::map<Index, double>> areas(labels);
  std::vector<double> is_listed(labels, 0.0);
  for (const Placement::PlacedFace &face : equation_.data().placement.faces()) {
    const BoundarySettings *own = face.condition;
    const bool passes_heat = own != nullptr && (own->value || own->has_flux());
    if (passes_heat || (face.kind == Face::Kind::outer && face.label != 0))
      is_listed[face.label] = 1;
    if (passes_heat)
      for (int i = 0; i < domain_.dim(); ++i)
        if (face.vertices[i] < domain_.owned)
          areas[face.label][face.vertices[i]] += face.area(i);
  }
  for (std::size_t label = 0; label < labels; ++label) {
    const BoundarySettings *condition = assignments.boundary[label] != nullptr
                                            ? assignments.boundary[label]
                                            : assignments.other_boundaries;
    for (const auto &[row, area] : areas[label]) {
      const auto add_to = [&, row = row, area = area](Side &side) {
        side.condition = condition;
        side.rows.push_back(row);
        side.areas.push_back(area);
      };
      if (condition->has_flux())
        add_to(with_flux_[label]);
      if (condition->value && equation_.data().constraints.holds(*condition, row))
        add_to(with_value_[label]);
    }
  }
  domain_.processes.max(is_listed);
  if (equation_.species().has_changing_cells)
    std::ranges::fill(is_listed, 1); // any face may come to be an outer one

  keep_groups_with(is_listed);
}

void Flows::keep_groups_with(const std::vector<double> &is_listed)
{
  const std::size_t labels = is_listed.size();
  groups_.push_back({"other", std::vector(labels, false)});
  groups_.back().has_label[0] = true;
  std::erase_if(groups_, [&](const NamedGroup &group) {
    for (std::size_t label = 0; label < labels; ++label)
      if (group.has_label[label] && is_listed[label] != 0)
        return false;
    return true;
  });
}

// All prescribed values share the reaction of a row. A flux is shared by the labels of its
// condition.
void Flows::find_shared_rows()
{
  for (std::vector<Side> *sides : {&with_flux_, &with_value_}) {
    const auto key = [&](const Side &side, Index row) {
      return std::pair(sides == &with_flux_ ? side.condition : nullptr, row);
    };
    std::map<std::pair<const BoundarySettings *, Index>, double> sums;
    for (const Side &side : *sides)
      for (std::size_t i = 0; i < side.rows.size(); ++i)
        sums[key(side, side.rows[i])] += side.areas[i];
    for (Side &side : *sides)
      for (const Index row : side.rows)
        side.all_areas.push_back(sums[key(side, row)]);
  }
}

void Flows::find_neighbours()
{
  for (Side &side : with_value_)
    side.neighbours.resize(side.rows.size());
  for (const Placement::PlacedFace &face : equation_.data().placement.faces()) {
    Side &side = with_value_[face.label];
    const auto corners = std::span(face.vertices).first(domain_.dim());
    for (const Index row : corners)
      if (const std::size_t i = std::ranges::lower_bound(side.rows, row) - side.rows.begin();
          i < side.rows.size() && side.rows[i] == row && side.areas[i] < side.all_areas[i])
        side.neighbours[i].insert(side.neighbours[i].end(), corners.begin(), corners.end());
  }
}

std::vector<std::string> Flows::names() const
{
  std::vector<std::string> names(groups_.size());
  std::ranges::transform(groups_, names.begin(), &NamedGroup::name);
  return names;
}

std::vector<double> Flows::reactions(const ForcePoint &point)
{
  std::vector<double> u;
  gather(point.u, patch_->rows, u);
  std::vector<double> heat(u.size());
  std::vector<double> species; // a process with no rows need not know how many there are
  for (std::size_t first = 0; first < point.all_components.size() && !diffusion_->is_constant();
       first += domain_.owned)
    for (const Index row : patch_->rows)
      species.push_back(point.all_components[first + row]);
  diffusion_->set_species(species);
  diffusion_->begin_step(point.t, u);
  diffusion_->stage(point.t, u, Stage::evaluation(u, heat), {});
  heat.resize(patch_->chosen);
  equation_.add_heat(point, {patch_->chosen_rows(), heat});
  std::ranges::transform(heat, heat.begin(), std::negate());
  return heat;
}

// Where labels meet, each takes the density of the flow beside it, and they share the rest by area.
void Flows::add_prescribed_flows(const ForcePoint &point, std::vector<double> &by_label)
{
  std::vector<double> rest = reactions(point);
  const auto for_each_row = [&](const auto &work) {
    for (std::size_t label = 0; label < with_value_.size(); ++label)
      if (const Side &side = with_value_[label]; !side.rows.empty())
        HeatQuery{patch_->chosen_rows()}.for_each_among(
            side.rows,
            [&](std::size_t i, std::size_t k) { work(side, i, rest[k], by_label[label]); });
  };
  std::vector<double> unshared(2 * with_value_.size(), 0.0); // the heat and the area of each label
  for_each_row([&](const Side &side, std::size_t i, double heat, double /*flow*/) {
    if (!side.neighbours[i].empty())
      return;
    densities_[side.rows[i]] = heat / side.areas[i];
    unshared[2 * (&side - with_value_.data())] += heat;
    unshared[2 * (&side - with_value_.data()) + 1] += side.areas[i];
  });
  domain_.processes.sum(unshared);
  const std::span<const double> ghosts =
      domain_.exchange.ghosts(std::span<const double>(densities_));
  for_each_row([&](const Side &side, std::size_t i, double &heat, double &flow) {
    std::array<double, 2> sums{};
    for (const Index j : side.neighbours[i])
      if (const double density = j < domain_.owned ? densities_[j] : ghosts[j - domain_.owned];
          !std::isnan(density))
        sums = {sums[0] + density, sums[1] + 1};
    if (sums[1] == 0 && !side.neighbours[i].empty()) // a corner, with only edges beside it
      std::copy_n(&unshared[2 * (&side - with_value_.data())], 2, sums.begin());
    const double own = sums[1] > 0 ? side.areas[i] * sums[0] / sums[1] : 0;
    flow += own;
    heat -= own;
  });
  for_each_row([&](const Side &side, std::size_t i, double heat, double &flow) {
    flow += heat * side.areas[i] / side.all_areas[i];
  });
}

std::vector<double> Flows::by_label(const ForcePoint &point)
{
  std::vector<double> by_label(with_flux_.size(), 0.0);
  for (std::size_t label = 0; label < with_flux_.size(); ++label)
    if (const Side &side = with_flux_[label]; !side.rows.empty()) {
      std::vector<double> heat(side.rows.size(), 0.0);
      equation_.add_heat(point, {side.rows, heat, side.condition});
      for (std::size_t i = 0; i < heat.size(); ++i)
        by_label[label] += heat[i] * side.areas[i] / side.all_areas[i];
    }
  if (patch_)
    add_prescribed_flows(point, by_label);
  if (const Advection *advection = equation_.advection())
    std::ranges::transform(by_label, advection->inflows(), by_label.begin(), std::plus());
  domain_.processes.sum(by_label);
  return by_label;
}

std::vector<double> Flows::held_by_label(std::span<const double> u) const
{
  std::vector<double> heats(with_value_.size(), 0.0);
  for (std::size_t label = 0; const Side &side : with_value_) {
    for (std::size_t i = 0; const Index row : side.rows) {
      heats[label] += side.areas[i] / side.all_areas[i] * equation_.enthalpy().heat(row, u[row]);
      ++i;
    }
    ++label;
  }
  domain_.processes.sum(heats);
  return heats;
}

std::vector<double> Flows::by_name(std::span<const double> by_label) const
{
  std::vector<double> flows(groups_.size(), 0.0);
  for (std::size_t g = 0; g < groups_.size(); ++g)
    for (std::size_t label = 0; label < by_label.size(); ++label)
      flows[g] += groups_[g].has_label[label] ? by_label[label] : 0;
  return flows;
}

} // namespace mrock
