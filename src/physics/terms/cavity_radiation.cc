#include "base/limits.h"
#include "physics/terms/cavity_surface.h"
#include "physics/terms/solution_term.h"
#include "physics/terms/terms.h"
#include "radiation/radiosity.h"

namespace mrock {

namespace {

/// An emissivity that changes is expected to be no less than this, for the iteration to be quick.
constexpr double least_changing_emissivity = 0.1;

/// The exchange of heat between the faces of an Enclosure. Each vertex emits by its own u, and
/// absorbs what falls on the patches that it belongs to.
class CavityRadiation final : public SolutionTerm {
public:
  CavityRadiation(const TermSources &from, const Cavity &cavity)
      : data_(from.data), law_(data_.placement.species().black_body)
  {
    const CavitySurface surface(data_.placement, cavity);
    factors_ = surface.factors;
    for (std::size_t g = 0; g < cavity.boundaries.size(); ++g)
      add_side(data_.placement.species().boundaries[cavity.boundaries[g]], surface.members[g]);
    radiosity_.emplace(*factors_, expected_emissivities());
  }

  double add_to(const ForcePoint &point, const Stage &stage) override
  {
    prepare_report(point);
    return add_heats(stage.step, stage.next);
  }

  void prepare_report(const ForcePoint &point) override
  {
    find_emissivities(point);
    for (Side &side : sides_) {
      for (std::size_t i = 0; i < side.rows.size(); ++i)
        side.powers[i] = law_.power(point.u[side.rows[i]]);
      if (!side.is_open || (!side.ambient.expression().uses(var::t) && has_ambients_))
        continue;
      side.ambients = side.points.values(side.ambient, point.t);
      for (double &own : side.ambients)
        own = law_.power(own);
    }
    has_ambients_ = true;
    exchange(true);
  }

  void add_heat(const ForcePoint & /*point*/, const HeatQuery &query) const override
  {
    for (const Side &side : sides_)
      if (query.concerns(side.condition))
        query.for_each_among(side.rows,
                             [&](std::size_t i, std::size_t k) { query.heat[k] += side.heats[i]; });
  }

  void mark_rows(RowFlags &is_marked) const override
  {
    for (const Side &side : sides_)
      for (const Index row : side.rows)
        is_marked[row] = 1;
  }

  void add_slopes(const ForcePoint &point, std::span<double> slopes) override
  {
    find_emissivities(point);
    for (const Side &side : sides_)
      for (const auto &[i, patch, area] : side.shares) {
        const Index row = side.rows[i];
        slopes[row] -=
            area * side.emissivities[i] * law_.slope(point.u[row]) * data_.mass.inverse()[row];
      }
  }

  [[nodiscard]] bool has_coupling() const override { return true; }

  void add_coupling(const ForcePoint &point, std::span<const double> change,
                    std::span<double> rates) override
  {
    find_emissivities(point);
    for (Side &side : sides_)
      for (std::size_t i = 0; i < side.rows.size(); ++i)
        side.powers[i] = law_.slope(point.u[side.rows[i]]) * change[side.rows[i]];
    exchange(false);
    static_cast<void>(add_heats(1, rates));
  }

private:
  /// The area that a vertex has in a patch.
  struct Share {
    Index position; ///< among the rows of its side
    Index patch;
    double area;
  };

  /// The faces of one boundary. The vectors are by its rows.
  struct Side {
    const BoundarySettings *condition;
    CompiledFormula emissivity;
    bool is_open;
    CompiledFormula ambient;
    std::vector<Index> rows = {};
    PointSet points = {};
    std::vector<Share> shares = {};
    std::vector<double> emissivities = {}, powers = {}, ambients = {}, heats = {};

    [[nodiscard]] bool changes() const
    {
      return emissivity.expression().uses(var::t, var::last_species);
    }
  };

  void add_side(const BoundarySettings &condition, std::span<const CavitySurface::Member> members)
  {
    std::map<std::pair<Index, Index>, double> areas;
    for (const auto &[face, patch] : members)
      for (int k = 0; k < data_.domain().dim(); ++k)
        if (face->vertices[k] < data_.domain().owned)
          areas[{face->vertices[k], patch}] += face->area(k);
    Side &side = sides_.emplace_back(Side{&condition, condition.emissivity->expression,
                                          condition.ambient.has_value(),
                                          condition.ambient ? condition.ambient->expression : 0});
    for (const auto &[place, area] : areas) {
      if (side.rows.empty() || side.rows.back() != place.first)
        side.rows.push_back(place.first);
      side.shares.push_back({static_cast<Index>(side.rows.size() - 1), place.second, area});
    }
    side.points = data_.vertices().subset(side.rows);
    side.powers = side.ambients = side.heats = std::vector(side.rows.size(), 0.0);
  }

  /// They do not depend on the state, so that a rebuild finds the same.
  std::vector<double> expected_emissivities()
  {
    const double typical = data_.calibration.initial_values.centre();
    const std::vector<Column> species(limits::species, Column(&typical, 1));
    std::vector<double> means(factors_->size(), 0.0);
    for (Side &side : sides_) {
      side.emissivities = side.points.values(side.emissivity, data_.placement.times().low,
                                             std::vector(side.rows.size(), typical), species);
      for (double &own : side.emissivities)
        own = std::fmin(std::fmax(own, side.changes() ? least_changing_emissivity : 0), 1);
      for (const auto &[i, patch, area] : side.shares)
        means[patch] += side.emissivities[i] * area / factors_->areas[patch];
    }
    data_.domain().processes.sum(means);
    return means;
  }

  void find_emissivities(const ForcePoint &point)
  {
    for (Side &side : sides_)
      if (side.changes()) {
        side.emissivities = values_at_rows(side.emissivity, side.points, side.rows, point);
        for (double &own : side.emissivities)
          own = std::clamp(own, 0.0, 1.0);
      }
  }

  /// Turns the powers into heats. Unless it is `whole`, those have only what falls on the faces
  /// from each other.
  void exchange(bool is_whole)
  {
    const std::size_t n = factors_->size();
    means_.assign(3 * n, 0.0);
    const std::span<double> emissivities = std::span(means_).first(n);
    const std::span<double> emitted = std::span(means_).subspan(n, n);
    const std::span<double> ambient = std::span(means_).last(n);
    for (const Side &side : sides_)
      for (const auto &[i, patch, area] : side.shares) {
        emissivities[patch] += area * side.emissivities[i];
        emitted[patch] += area * side.emissivities[i] * side.powers[i];
        ambient[patch] += is_whole ? area * side.ambients[i] : 0;
      }
    data_.domain().processes.sum(means_);

    // Small differences of temperature keep their digits once the mean power is taken off.
    const double absorbing = std::reduce(emissivities.begin(), emissivities.end());
    const double level =
        absorbing > 0 ? std::reduce(emitted.begin(), emitted.end()) / absorbing : 0;
    for (std::size_t p = 0; p < n; ++p) {
      emitted[p] = (emitted[p] - level * emissivities[p]) / factors_->areas[p];
      emissivities[p] /= factors_->areas[p];
      ambient[p] = ambient[p] / factors_->areas[p] - level;
    }
    const std::vector<double> falling = radiosity_->irradiation(emissivities, emitted, ambient);
    for (Side &side : sides_) {
      std::ranges::fill(side.heats, 0);
      for (const auto &[i, patch, area] : side.shares)
        side.heats[i] += area * side.emissivities[i] *
                         (falling[patch] + (is_whole ? level - side.powers[i] : level));
    }
  }

  /// Adds a multiple of the rates that the heats give. Returns the heat of the free rows.
  [[nodiscard]] double add_heats(double factor, std::span<double> values) const
  {
    double total = 0;
    for (const Side &side : sides_)
      for (std::size_t i = 0; i < side.rows.size(); ++i)
        if (const Index row = side.rows[i]; data_.constraints.is_free(row)) {
          values[row] += factor * data_.mass.inverse()[row] * side.heats[i];
          total += side.heats[i];
        }
    return total;
  }

  const LumpedData &data_;
  BlackBody law_;
  std::shared_ptr<const ViewFactors> factors_;
  std::optional<Radiosity> radiosity_;
  std::vector<Side> sides_;
  bool has_ambients_ = false;
  std::vector<double> means_;
};

} // namespace

void add_cavities(const TermSources &from, Terms &terms)
{
  for (const Cavity &cavity : from.data.placement.species().cavities)
    if (!from.data.placement.is_inert())
      terms.push_back(std::make_unique<CavityRadiation>(from, cavity));
}

} // namespace mrock
