#include "discretization/reactions.h"

#include "formulas/separation.h"

#include <numeric>

namespace mrock {
namespace {

constexpr Index absent = -1;

} // namespace

Reactions::Reactions(const LumpedData &data)
{
  std::vector<Index> positions(data.mass.size());
  std::iota(positions.begin(), positions.end(), 0);
  collect(data, positions);
}

Reactions::Reactions(const LumpedData &data, std::span<const Index> rows)
{
  std::vector<Index> positions(data.mass.size(), absent);
  for (Index i = 0; i < rows.size(); ++i)
    positions[rows[i]] = i;
  collect(data, positions);
}

void Reactions::collect(const LumpedData &data, const std::vector<Index> &positions)
{
  for (const Load &load : data.loads) {
    if (!load.formula.expression.uses(var::u))
      continue;
    std::vector<Index> vertices;
    std::vector<Index> rows;
    std::vector<double> weights;
    for (std::size_t i = 0; i < load.rows.size(); ++i)
      if (positions[load.rows[i]] != absent) {
        vertices.push_back(load.rows[i]);
        rows.push_back(positions[load.rows[i]]);
        weights.push_back(load.weights[i]);
      }
    if (!rows.empty())
      parts_.push_back({std::move(rows), std::move(weights),
                        CachedFormula(separate(load.formula.expression).reaction,
                                      data.vertices.subset(vertices))});
  }
}

void Reactions::add_to(double t, const Stage &stage)
{
  for (const auto &[rows, weights, field] : parts_) {
    gather(stage.current, rows, u_);
    values_.resize(rows.size());
    field.evaluate(t, u_, values_);
    for (std::size_t i = 0; i < rows.size(); ++i)
      stage.next[rows[i]] += stage.step * weights[i] * values_[i];
  }
}

void Reactions::add_jumps(double begin, double end, std::span<const double> start,
                          std::span<const double> u, std::span<double> error)
{
  for (const auto &[rows, weights, field] : parts_) {
    if (!field.jumps_in_u())
      continue;
    std::vector<double> differences(rows.size(), 0.0);
    u_.resize(rows.size());
    values_.resize(rows.size());
    for (const auto &[c, weight] : {std::pair(0.0, 1), {0.5, -2}, {1.0, 1}}) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        u_[i] = std::lerp(start[rows[i]], u[rows[i]], c);
      field.evaluate(end, u_, values_);
      for (std::size_t i = 0; i < rows.size(); ++i)
        differences[i] += weight * values_[i];
    }
    for (std::size_t i = 0; i < rows.size(); ++i)
      error[rows[i]] =
          std::abs(error[rows[i]]) + (end - begin) * weights[i] * std::abs(differences[i]);
  }
}

void Reactions::differentiate(double t, std::span<const double> u, double size,
                              std::vector<double> &slopes)
{
  slopes.assign(u.size(), 0.0);
  for (const auto &[rows, weights, field] : parts_) {
    gather(u, rows, u_);
    values_.resize(rows.size());
    field.differentiate(t, u_, size, values_);
    for (std::size_t i = 0; i < rows.size(); ++i)
      slopes[rows[i]] += weights[i] * values_[i];
  }
}

} // namespace mrock
