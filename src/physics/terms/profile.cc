#include "physics/terms/profile.h"

#include "base/assertions.h"

namespace mrock {

void Profile::add(const LumpedData &data, std::span<const Index> rows,
                  std::span<const double> values)
{
  MROCK_ASSERT(values_.empty() || is_dense(), "only a dense profile is added to");
  MROCK_ASSERT(rows.size() == values.size(), "each row has a value");
  for (std::size_t i = 0; i < rows.size(); ++i)
    heat_ += data.mass.inverse()[rows[i]] > 0 ? data.mass[rows[i]] * values[i] : 0;
  if (values_.empty() && !is_dense(data, rows)) {
    rows_.assign(rows.begin(), rows.end());
    values_.assign(values.begin(), values.end());
    return;
  }
  values_.resize(data.mass.size(), 0.0);
  for (std::size_t i = 0; i < rows.size(); ++i)
    values_[rows[i]] += values[i];
}

void Profile::clear()
{
  rows_.clear();
  values_.clear();
  heat_ = 0;
}

void StepParabola::evaluate(double t, std::vector<double> &values) const
{
  const double c = fraction(t);
  values.resize(samples[0].size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = parabola_at(coefficients_at(i), c);
}

} // namespace mrock
