#include "physics/terms/profile.h"
#include "physics/terms/terms.h"

namespace mrock {
namespace {

/// Rows with a prescribed value. They are states too, with the slope of a parabola through that
/// value as their rate. Setting them in each stage instead would ruin the accuracy of a scheme
/// whose stages are only of first order.
class PrescribedValues final : public ForceTerm {
public:
  PrescribedValues(const TermSources &from, const PrescribedValue &value)
      : data_(from.data), enthalpy_(from.enthalpy), rows_(value.rows),
        formula_(value.formula.expression, from.data.vertices().subset(value.rows)),
        moves_(value.formula.expression.uses(var::t))
  {}

  void begin_step(double begin, double end, std::span<double> state) override
  {
    if (moves_ || parabola_.samples[0].empty())
      parabola_.sample(begin, end, [&](double t) { return values_at(t); });
    for (int power = 1; power < 3 && moves_; ++power) {
      std::vector<double> rates(rows_.size());
      for (std::size_t i = 0; i < rates.size(); ++i)
        rates[i] = parabola_.coefficients_at(i)[power] * (end > begin ? power / (end - begin) : 0);
      rates_[power - 1].clear();
      rates_[power - 1].add(data_, rows_, rates);
    }
    for (std::size_t i = 0; i < rows_.size(); ++i)
      state[rows_[i]] = parabola_.samples[0][i];
  }

  void end_step(std::span<double> state, std::span<double> error) override
  {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      state[rows_[i]] = parabola_.samples[2][i];
      error[rows_[i]] = 0;
    }
  }

  void aim(double a, std::span<double> known) const override
  {
    const double length = parabola_.end - parabola_.begin;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const std::array<double, 3> powers = parabola_.coefficients_at(i);
      known[rows_[i]] =
          length > 0 ? powers[1] + powers[2] - a * (powers[1] + 2 * powers[2]) / length : 0;
    }
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    rates_[0].list(1, list);
    rates_[1].list(parabola_.fraction(t), list);
  }

  // A row whose value rises keeps some of the heat that comes through the boundary.
  void add_heat(const ForcePoint &point, const HeatQuery &query) const override
  {
    const double length = parabola_.end - parabola_.begin;
    if (query.concerns(nullptr) && moves_ && length > 0)
      query.for_each_among(rows_, [&](std::size_t i, std::size_t k) {
        const Index row = rows_[i];
        const std::array<double, 3> powers = parabola_.coefficients_at(i);
        const double capacity =
            enthalpy_.is_state() ? enthalpy_.law(row).sensible_capacity(point.u[row]) : 1;
        query.heat[k] -= data_.mass[row] * capacity *
                         (powers[1] + 2 * powers[2] * parabola_.fraction(point.t)) / length;
      });
  }

private:
  [[nodiscard]] std::vector<double> values_at(double t) const
  {
    std::vector<double> values(rows_.size());
    formula_.evaluate(t, {}, values);
    return values;
  }

  const LumpedData &data_;
  const Enthalpy &enthalpy_;
  const std::vector<Index> &rows_;
  CachedFormula formula_;
  bool moves_;
  StepParabola parabola_;
  std::array<Profile, 2> rates_;
};

} // namespace

void add_prescribed_values(const TermSources &from, Terms &terms)
{
  for (const PrescribedValue &value : from.data.constraints.values())
    terms.push_back(std::make_unique<PrescribedValues>(from, value));
}

} // namespace mrock
