#include "discretization/quadrature/moving_lumper.h"
#include "discretization/terms/profile.h"
#include "discretization/terms/terms.h"
#include "formulas/separation.h"

namespace mrock {
namespace {

/// The terms of a source or a flux in which x and t cannot be separated, as in a moving beam.
class MovingSource final : public ForceTerm {
public:
  MovingSource(LumpedData &data, const PlacedFormula &source, const Expression &part)
      : data_(data), footprint_(source.footprint),
        lumper_(data.lumper(source, part), part, source.footprint.box)
  {}

  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    parabola_.sample(begin, end, [&](double t) { return lumper_.values(t, end - begin); });
    for (int power = 0; power < 3; ++power) {
      std::vector<double> values = parabola_.coefficients(power);
      data_.divide_by_mass(footprint_, values);
      powers_[power].clear();
      powers_[power].add(data_, footprint_.rows, values);
    }
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    for (double factor = 1; const Profile &power : powers_)
      power.list(std::exchange(factor, factor * parabola_.fraction(t)), list);
  }

private:
  const LumpedData &data_;
  const Footprint &footprint_;
  MovingLumper lumper_;
  StepParabola parabola_;
  std::array<Profile, 3> powers_;
};

} // namespace

void add_moving_sources(const TermSources &from, Terms &terms)
{
  for (const PlacedFormula &source : from.data.sources)
    if (const Expression part = separate(source.formula.expression).mixed; part != 0)
      terms.push_back(std::make_unique<MovingSource>(from.data, source, part));
}

} // namespace mrock
