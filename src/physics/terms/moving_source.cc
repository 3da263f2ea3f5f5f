#include "formulas/separation.h"
#include "physics/terms/profile.h"
#include "physics/terms/terms.h"
#include "space/quadrature/moving_lumper.h"

namespace mrock {
namespace {

/// The terms of a source or a flux in which x and t cannot be separated, as in a moving beam.
class MovingSource final : public ForceTerm {
public:
  MovingSource(LumpedData &data, const PlacedFormula &source, const Expression &part)
      : data_(data), footprint_(source.footprint), condition_(source.condition),
        lumper_(data.lumper(source, part), data.placement.times(),
                data.placement.studies().changes_of_cells)
  {}

  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    parabola_.sample(begin, end, [&](double t) { return lumper_.values(t, {begin, end}); });
    totals_.sample(begin, end, [&, k = 0](double /*t*/) mutable {
      return std::vector{footprint_.total(parabola_.samples[k++])};
    });
    std::vector<Index> positions;
    std::vector<Index> rows;
    const auto &[first, middle, last] = parabola_.samples;
    for (Index i = 0; i < first.size(); ++i)
      if (first[i] != 0 || middle[i] != 0 || last[i] != 0) {
        positions.push_back(i);
        rows.push_back(footprint_.rows[i]);
      }
    profiles_.set(data_, {begin, end}, rows, [&](std::size_t k, int power) {
      return data_.mass.rate_of(footprint_, positions[k],
                                parabola_.coefficients_at(positions[k])[power]);
    });
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    profiles_.list(t, list);
  }

  [[nodiscard]] double source_rate(double t) const override
  {
    return condition_ == nullptr ? totals_.value(0, t) : 0;
  }

  void add_heat(const ForcePoint &point, const HeatQuery &query) const override
  {
    if (query.concerns(condition_))
      query.for_each_among(footprint_.rows, [&](std::size_t i, std::size_t k) {
        query.heat[k] += footprint_.amount(i, parabola_.value(i, point.t));
      });
  }

private:
  const LumpedData &data_;
  const Footprint &footprint_;
  const BoundarySettings *condition_;
  MovingLumper lumper_;
  StepParabola parabola_, totals_;
  ParabolicProfiles profiles_;
};

} // namespace

void add_moving_sources(const TermSources &from, Terms &terms)
{
  for (const PlacedFormula &source : from.data.sources.data)
    if (const Expression part = parts_of_data(source.formula.expression).moving; part != 0)
      terms.push_back(std::make_unique<MovingSource>(from.data, source, part));
}

} // namespace mrock
