#include "discretization/forcing.h"

#include "formulas/separation.h"

#include <utility>

namespace mrock {

Forcing::Forcing(const LumpedData &data) : size_(data.mass.size())
{
  for (const Load &load : data.loads) {
    const PointSet sites = data.vertices.subset(load.rows);
    const Separation separation = separate(load.formula.expression);
    for (const Product &product : separation.products) {
      std::vector<double> values = sites.values(product.space);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] *= load.weights[i];
      auto same = std::find_if(products_.begin(), products_.end(), [&](const auto &known) {
        return known.second == product.time && is_dense(load.rows) && known.first.rows.empty();
      });
      if (same == products_.end())
        same = products_.insert(same, {{}, product.time});
      add(same->first, load.rows, values);
    }
    if (separation.mixed != 0)
      sources_.push_back({&load, CachedFormula(separation.mixed, sites)});
  }
  for (const Load &value : data.values)
    values_.push_back(
        {&value, CachedFormula(value.formula.expression, data.vertices.subset(value.rows))});
}

void Forcing::add(Profile &profile, const std::vector<Index> &rows,
                  const std::vector<double> &values) const
{
  if (profile.values.empty() && !is_dense(rows)) {
    profile = {rows, values};
    return;
  }
  profile.values.resize(size_, 0.0);
  for (std::size_t i = 0; i < rows.size(); ++i)
    profile.values[rows[i]] += values[i];
}

void Forcing::sample(Sampled &part) const
{
  for (int k = 0; k < 3; ++k) {
    part.samples[k].resize(part.load->rows.size());
    part.field.evaluate(std::lerp(begin_, end_, k / 2.0), {}, part.samples[k]);
  }
  part.powers.clear();
}

void Forcing::begin_step(double begin, double end, std::span<double> u)
{
  begin_ = begin;
  end_ = end;

  // The parabola is first + (4 a - b) c + (2 b - 4 a) c^2, with a = middle - first, b = last -
  // first.
  std::vector<double> values;
  const auto add_power = [&](Sampled &part, const auto &coefficient) {
    const auto &[first, middle, last] = part.samples;
    values.resize(first.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] =
          coefficient(part.load->weights[i], first[i], middle[i] - first[i], last[i] - first[i]);
    add(part.powers.emplace_back(), part.load->rows, values);
  };
  for (Sampled &source : sources_) {
    sample(source);
    add_power(source, [](double w, double first, double, double) { return w * first; });
    add_power(source, [](double w, double, double a, double b) { return w * (4 * a - b); });
    add_power(source, [](double w, double, double a, double b) { return w * (2 * b - 4 * a); });
  }

  const double rate = end > begin ? 1 / (end - begin) : 0;
  for (Sampled &value : values_) {
    const bool moves = value.load->formula.expression.uses(var::t);
    if (moves || value.samples[0].empty())
      sample(value);
    if (moves) {
      add_power(value, [&](double, double, double a, double b) { return rate * (4 * a - b); });
      add_power(value, [&](double, double, double a, double b) { return rate * (4 * b - 8 * a); });
    }
    for (std::size_t i = 0; i < value.load->rows.size(); ++i)
      u[value.load->rows[i]] = value.samples[0][i];
  }
}

void Forcing::end_step(std::span<double> u, std::span<double> error) const
{
  for (const Sampled &value : values_)
    for (std::size_t i = 0; i < value.load->rows.size(); ++i) {
      u[value.load->rows[i]] = value.samples[2][i];
      error[value.load->rows[i]] = 0;
    }
}

template <typename Visit>
void Forcing::for_each_part(double t, bool dense, const Visit &visit) const
{
  const auto is_wanted = [&](const Profile &profile) {
    return !profile.values.empty() && profile.rows.empty() == dense;
  };
  for (const auto &[profile, factor] : products_)
    if (is_wanted(profile))
      visit(profile, factor(std::array{0.0, 0.0, 0.0, t}));

  const double c = end_ > begin_ ? (t - begin_) / (end_ - begin_) : 0;
  for (const auto *parts : {&sources_, &values_})
    for (const Sampled &part : *parts)
      for (std::size_t k = 0; k < part.powers.size(); ++k)
        if (is_wanted(part.powers[k]))
          visit(part.powers[k], std::array{1.0, c, c * c}[k]);
}

std::vector<DenseTerm> Forcing::dense_terms(double t) const
{
  std::vector<DenseTerm> terms;
  for_each_part(t, true, [&](const Profile &profile, double factor) {
    terms.push_back({profile.values.data(), factor});
  });
  return terms;
}

std::vector<SparseTerm> Forcing::sparse_terms(double t) const
{
  std::vector<SparseTerm> terms;
  for_each_part(t, false, [&](const Profile &profile, double factor) {
    terms.push_back({profile.rows, profile.values, factor});
  });
  return terms;
}

void SparseTerm::add_to(const Stage &stage, Index first, Index last) const
{
  for (std::size_t i = std::lower_bound(rows.begin(), rows.end(), first) - rows.begin();
       i < rows.size() && rows[i] < last; ++i)
    stage.next[rows[i]] += stage.step * factor * values[i];
}

} // namespace mrock
