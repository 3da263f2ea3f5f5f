#include "mesh/cell_locator.h"
#include "physics/terms/profile.h"
#include "physics/terms/terms.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// A power at a point, which goes to the corners of its cell by their shape functions.
///
/// What a row gets from one that moves has kinks in time. So it is projected on the parabolas of a
/// step, by a rule with many points: each row then has its share of the heat, however far the point
/// has gone.
class PointSource final : public ForceTerm {
public:
  PointSource(const TermSources &from, const PointSourceSettings &settings)
      : domain_(from.domain), data_(from.data), settings_(settings),
        moves_(std::ranges::any_of(settings.position.value,
                                   [](const Expression &x) { return x.uses(var::t); }))
  {
    const auto &[position, place] = settings.position;
    if (position.size() != static_cast<std::size_t>(domain_.dim()))
      throw place.error(fmt::format("the point must have {} coordinates", domain_.dim()));
    if (!moves_ && !domain_.embedding && shares_at({0})[0].total == 0)
      throw place.error(
          fmt::format("the point {} is outside the mesh\nThe mesh lies in {}, and may "
                      "have holes or a notch there.",
                      text_at(0), domain_.bounding_box_text()));
  }

  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    const int parts = moves_ && end > begin ? 16 : 1;
    const double offset = std::sqrt(0.15); // of Gauss's outer points
    std::vector<double> fractions;
    std::vector<double> times;
    for (int k = 0; k < 3 * parts; ++k) {
      const int part = k / 3;
      fractions.push_back((part + 0.5 + (k % 3 - 1) * offset) / parts);
      times.push_back(std::lerp(begin, end, fractions.back()));
    }

    std::map<Index, std::array<double, 3>> heats;
    for (std::size_t k = 0; const Shares &shares : shares_at(times)) {
      const double c = fractions[k];
      const double power = value_at(settings_.power.expression, std::array{0.0}, times[k]);
      const double amount = power * (k % 3 == 1 ? 8.0 : 5.0) / (18 * parts);
      if (shares.total == 0 && power != 0)
        report_outside(times[k]);
      const double linear = 3 * (2 * c - 1); // Legendre's polynomials, over their squared norms
      const double quadratic = 5 * (6 * c * c - 6 * c + 1);
      const std::array powers{1 - linear + quadratic, 2 * linear - 6 * quadratic, 6 * quadratic};
      for (const auto &[row, weight] : shares.of_rows)
        for (int p = 0; p < 3; ++p)
          heats[row][p] += amount * weight / shares.total * powers[p];
      ++k;
    }
    step_ = {begin, end};
    rows_.clear();
    heats_.clear();
    for (const auto &[row, heat] : heats) {
      rows_.push_back(row);
      heats_.push_back(heat);
    }
    profiles_.set(data_, step_, rows_, [&](std::size_t k, int power) {
      return heats_[k][power] * data_.mass.inverse()[rows_[k]];
    });
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    profiles_.list(t, list);
  }

  [[nodiscard]] double source_rate(double t) const override
  {
    double sum = 0;
    for (const std::array<double, 3> &heat : heats_)
      sum += parabola_at(heat, fraction_of(step_, t));
    return sum;
  }

  void add_heat(const ForcePoint &point, const HeatQuery &query) const override
  {
    if (query.concerns(nullptr))
      query.for_each_among(rows_, [&](std::size_t i, std::size_t k) {
        query.heat[k] += parabola_at(heats_[i], fraction_of(step_, point.t));
      });
  }

  [[nodiscard]] std::string find_fault(double t) const override
  {
    std::vector<Formula> formulas{settings_.power};
    for (const Expression &coordinate : settings_.position.value)
      formulas.push_back({coordinate, settings_.position.place});
    for (const auto &[expression, place] : formulas)
      if (!std::isfinite(value_at(expression, std::array{0.0}, t)))
        return place.error(fmt::format("it is not finite at t = {:.6g}", t)).what();
    return {};
  }

private:
  struct Shares {
    std::vector<std::pair<Index, double>> of_rows;
    double total = 0; ///< on all processes; zero if the point is outside, and NaN if there is none
  };

  [[nodiscard]] Point<3> position_at(double t) const
  {
    Point<3> x{};
    for (std::size_t d = 0; d < settings_.position.value.size(); ++d)
      x[d] = value_at(settings_.position.value[d], std::array{0.0}, t);
    return x;
  }

  [[nodiscard]] std::string text_at(double t) const
  {
    const Point<3> x = position_at(t);
    return fmt::format("({:.6g})", fmt::join(x.begin(), x.begin() + domain_.dim(), ", "));
  }

  [[nodiscard]] std::vector<Shares> shares_at(const std::vector<double> &times) const
  {
    std::vector<std::optional<CellPoint>> places;
    std::vector<double> nearness;
    for (const double t : times) {
      const Point<3> x = position_at(t);
      if (std::isfinite(norm(x)))
        places.push_back(data_.placement.space().locator().nearest(x));
      else // any row will do to fail the step
        places.push_back(domain_.cells() > 0 ? std::optional(CellPoint{0, {NAN, NAN}})
                                             : std::nullopt);
      nearness.push_back(places.back() ? -places.back()->distance : -HUGE_VAL);
    }
    domain_.processes.max(nearness);

    std::vector<Shares> shares(times.size());
    std::vector<double> totals(times.size(), 0.0);
    for (std::size_t k = 0; k < times.size(); ++k) {
      const std::optional<CellPoint> &place = places[k];
      if (!place || place->distance > -nearness[k] * (1 + 1e-9))
        continue;
      for (std::size_t i = 0; const Index vertex : domain_.corners(place->cell))
        if (const double weight = place->weights[i++]; vertex < domain_.owned && weight != 0) {
          shares[k].of_rows.emplace_back(vertex, weight);
          totals[k] += weight;
        }
    }
    domain_.processes.sum(totals);
    for (std::size_t k = 0; k < times.size(); ++k)
      shares[k].total = totals[k];
    return shares;
  }

  void report_outside(double t)
  {
    const Place &place = settings_.position.place;
    data_.notices().give_once(
        place.name + " is outside",
        fmt::format(
            "{} is outside the mesh at t = {:.6g}, at {}. Its power is lost while it is outside.",
            place.name, t, text_at(t)));
  }

  const Domain &domain_;
  LumpedData &data_;
  const PointSourceSettings &settings_;

  bool moves_;

  Range step_;
  std::vector<Index> rows_;
  std::vector<std::array<double, 3>> heats_; ///< of each, by power of the fraction of the step
  ParabolicProfiles profiles_;
};

} // namespace

void add_point_sources(const TermSources &from, Terms &terms)
{

  for (const PointSourceSettings &source : from.data.placement.species().point_sources)
    if (!from.data.placement.is_inert())
      terms.push_back(std::make_unique<PointSource>(from, source));
}

} // namespace mrock
