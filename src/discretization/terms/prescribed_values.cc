#include "discretization/terms/profile.h"
#include "discretization/terms/terms.h"

namespace mrock {
namespace {

/// Rows with a prescribed value. They are states too, with the slope of a parabola through that
/// value as their rate. Setting them in each stage instead would ruin the accuracy of a scheme
/// whose stages are only of first order.
class PrescribedValues final : public ForceTerm {
public:
  PrescribedValues(const TermSources &from, const PrescribedValue &value)
      : data_(from.data), storage_(from.storage), rows_(value.rows),
        formula_(value.formula.expression, from.data.vertices.subset(value.rows)),
        moves_(value.formula.expression.uses(var::t))
  {}

  void begin_step(double begin, double end, std::span<double> state) override
  {
    if (moves_ || parabola_.samples[0].empty())
      parabola_.sample(begin, end, [&](double t) { return states_at(t); });
    for (int power = 1; power < 3 && moves_; ++power) {
      std::vector<double> rates = parabola_.coefficients(power);
      for (double &rate : rates)
        rate *= end > begin ? power / (end - begin) : 0;
      rates_[power - 1].clear();
      rates_[power - 1].add(data_, rows_, rates);
    }
    for (std::size_t i = 0; i < rows_.size(); ++i)
      state[rows_[i]] = parabola_.samples[0][i];
  }

  void end_step(const StepEnds & /*step*/, std::span<double> state,
                std::span<double> error) override
  {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      state[rows_[i]] = parabola_.samples[2][i];
      error[rows_[i]] = 0;
    }
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    rates_[0].list(1, list);
    rates_[1].list(parabola_.fraction(t), list);
  }

private:
  [[nodiscard]] std::vector<double> states_at(double t) const
  {
    std::vector<double> values(rows_.size());
    formula_.evaluate(t, {}, values);
    for (double &value : values)
      value = storage_ != nullptr ? storage_->state_of(value) : value;
    return values;
  }

  const LumpedData &data_;
  const Storage *storage_;
  const std::vector<Index> &rows_;
  CachedFormula formula_;
  bool moves_;
  StepParabola parabola_;
  std::array<Profile, 2> rates_;
};

} // namespace

void add_prescribed_values(const TermSources &from, Terms &terms)
{
  for (const PrescribedValue &value : from.data.values)
    terms.push_back(std::make_unique<PrescribedValues>(from, value));
}

} // namespace mrock
