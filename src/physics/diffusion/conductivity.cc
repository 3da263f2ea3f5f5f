#include "physics/diffusion/conductivity.h"

#include "base/value_range.h"
#include "formulas/solution_terms.h"
#include "space/domain/element.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numbers>

namespace mrock {
namespace {

/// Gauss's two points on [0, 1].
constexpr std::array gauss_points{0.5 - std::numbers::inv_sqrt3 / 2,
                                  0.5 + std::numbers::inv_sqrt3 / 2};

struct EdgePoints {
  std::vector<Index> edges;
  std::vector<double> points, weights;
};

/// An edge whose values pass break points has a pair of Gauss points between each two.
EdgePoints points_between_breaks(std::span<const double> from, std::span<const double> to,
                                 const std::vector<double> &breaks)
{
  EdgePoints rule;
  for (Index i = 0; i < from.size() && !breaks.empty(); ++i) {
    const Range all = Range::between(from[i], to[i]);
    const auto first = std::upper_bound(breaks.begin(), breaks.end(), all.low);
    const auto last = std::lower_bound(first, breaks.end(), all.high);
    for (std::ptrdiff_t k = 0; k <= last - first && first != last; ++k) {
      const double low = k == 0 ? all.low : first[k - 1];
      const double high = k == last - first ? all.high : first[k];
      for (const double c : gauss_points) {
        rule.edges.push_back(i);
        rule.points.push_back(low + c * (high - low));
        rule.weights.push_back((high - low) / all.width() / 2);
      }
    }
  }
  return rule;
}

/// At the corners of a box and of the boxes around it. They meet any part that is as thick as it.
Range values_around(const Expression &k, const VariableBox &box, int dim)
{
  Range values = Range::nothing();
  for (int point = 0; point < 1 << 2 * dim; ++point) {
    std::array<double, var::count> place{};
    for (int d = 0; d < dim; ++d)
      place[d] = box[d].low + ((point >> 2 * d) % 4 - 1) * box[d].width();
    if (const double value = k(place); std::isfinite(value))
      values.include(value);
  }
  return values;
}

/// What is wrong with a number, or with a tensor of this order. Empty if nothing is.
std::string problem_with(std::span<const double> k, int order)
{
  if (!(k[0] >= 0 && std::isfinite(k[0])))
    return not_positive(k[0]);
  if (k.size() == 1)
    return {};

  // It is semi-definite if elimination meets no negative pivot, and nothing beside a zero one.
  std::array<double, 9> a{};
  std::copy(k.begin(), k.end(), a.begin());
  for (int p = 0; p < order; ++p) {
    const double pivot = a[p * order + p];
    for (int i = p; i < order; ++i) {
      if (!(pivot >= 0 && std::isfinite(pivot)) || (pivot == 0 && a[i * order + p] != 0))
        return "the tensor is not positive definite";
      if (std::abs(k[i * order + p] - k[p * order + i]) >
          1e-12 * (k[p * order + p] + k[i * order + i]))
        return "the tensor is not symmetric";
      for (int j = p + 1; j < order && i > p && pivot > 0; ++j)
        a[i * order + j] -= a[i * order + p] / pivot * a[p * order + j];
    }
  }
  return {};
}

} // namespace

Conductivity::Conductivity(const Domain &domain, const Assignments &assignments)
    : domain_(domain), peaks_(assignments.peaks),
      integrates_(assignments.quadrature != Quadrature::vertices)
{
  std::map<const TensorFormula *, std::vector<Index>> cells;
  const std::size_t dim = domain.dim();
  for (const TensorFormula *formula : assignments.conductivity) {
    if (const std::size_t size = formula->value.size(); size != 1 && size != dim * dim)
      throw formula->place.error(
          fmt::format("on a mesh in {0} dimensions, a tensor has {0} rows", dim));
    components_ = std::max(components_, formula->value.size());
  }
  for (const TensorFormula *formula : assignments.conductions())
    for (const Expression &entry : formula->value)
      for (const Expression::Node &node : entry.nodes())
        if (node.is_variable() && node.variable >= var::first_species)
          used_species_.insert(node.variable - var::first_species);
  const TensorFormula *latest = nullptr; // neighbours mostly share it
  std::vector<Index> *own = nullptr;
  for (Index c = 0, count = domain.conductors(), first_link = domain.cells(); c < count; ++c) {
    const TensorFormula *formula = assignments.conduction(domain.label(c), c < first_link);
    if (std::exchange(latest, formula) != formula)
      own = &cells[formula];
    own->push_back(c);
  }

  frozen_.assign(components_ * domain.conductors(), 0.0);
  for (auto &entry : cells) {
    const int corners = static_cast<int>(domain.corners(entry.second[0]).size());
    Region &region = regions_.emplace_back(Region{entry.first, std::move(entry.second), corners});
    const TensorFormula &formula = *region.formula;
    region.centres = domain.centres(
        std::span(region.cells).first(uses(formula, var::x, var::z) ? region.cells.size() : 0));
    for (std::size_t k = 0; k < formula.value.size(); ++k) {
      const Expression safe = continued(formula.value[k], var::u);
      const bool is_clamped = k % diagonal_stride() == 0 && safe.uses(var::u, var::last_species);
      region.safe_entries.emplace_back(is_clamped ? Expression::apply("max", safe, 0) : safe);
      region.entries.emplace_back(region.safe_entries.back().expression(), region.centres);
    }
    if (!uses(formula, var::t, var::u))
      store(region, 0, {}, frozen_);
  }
  buffers_ = {};
}

void Conductivity::set_species(std::span<const double> all)
{
  std::vector<double> &values = buffers_[0];
  for (const unsigned k : used_species_) {
    if (peaks_) {
      buffers_[1].resize(domain_.owned);
      for (Index row = 0; row < domain_.owned; ++row)
        buffers_[1][row] = (*peaks_)[domain_.home_row(row)];
    }
    domain_.exchange.extend(peaks_ ? buffers_[1] : all.subspan(k * domain_.owned, domain_.owned),
                            values);
    for (Region &region : regions_) {
      if (!uses(*region.formula, var::first_species + k, var::first_species + k))
        continue;
      region.species.resize(*used_species_.rbegin() + 1);
      take_centres(region, values, region.species[k]);
    }
  }
}

void Conductivity::take_centres(const Region &region, std::span<const double> u,
                                std::vector<double> &values) const
{
  values.assign(region.cells.size(), 0.0);
  for (std::size_t i = 0; i < values.size(); ++i)
    for (const Index vertex : domain_.corners(region.cells[i]))
      values[i] += u[vertex] / region.corners;
}

void Conductivity::put(const Region &region, std::size_t entry, Index cell, double value,
                       std::vector<double> &values) const
{
  const bool is_scalar = region.entries.size() == 1;
  for (std::size_t k = entry; k < (is_scalar ? components_ : entry + 1); k += diagonal_stride())
    values[cell * components_ + k] = value;
}

void Conductivity::store(const Region &region, double t, Column u, std::vector<double> &values)
{
  std::vector<double> &buffer = buffers_.back();
  buffer.resize(region.cells.size());
  for (std::size_t k = 0; k < region.entries.size(); ++k) {
    region.entries[k].evaluate(t, u, buffer, region.species_columns());
    for (std::size_t i = 0; i < buffer.size(); ++i)
      put(region, k, region.cells[i], buffer[i], values);
  }
}

void Conductivity::gather_corner(const Region &region, std::span<const double> u, int corner,
                                 std::vector<double> &values) const
{
  values.resize(region.cells.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = u[domain_.corners(region.cells[i])[corner]];
}

void Conductivity::freeze(double t, std::span<const double> u)
{
  auto &[at_corner, trace, largest_trace, stiffest, buffer] = buffers_;
  for (const Region &region : regions_) {
    const std::size_t n = region.cells.size();
    largest_trace.assign(uses(*region.formula, var::u, var::u) ? n : 0, -HUGE_VAL);
    stiffest.assign(largest_trace.size(), NAN);
    for (int corner = 0; corner < region.corners && !stiffest.empty(); ++corner) {
      gather_corner(region, u, corner, at_corner);
      trace.assign(n, 0.0);
      buffer.resize(n);
      for (std::size_t k = 0; k < region.entries.size(); k += diagonal_stride()) {
        region.entries[k].evaluate(t, at_corner, buffer, region.species_columns());
        std::transform(trace.begin(), trace.end(), buffer.begin(), trace.begin(), std::plus());
      }
      for (std::size_t i = 0; i < n; ++i)
        if (!(trace[i] <= largest_trace[i])) {
          largest_trace[i] = trace[i];
          stiffest[i] = at_corner[i];
        }
    }
    if (uses(*region.formula, var::t, var::u))
      store(region, t, stiffest, frozen_);
  }
}

void Conductivity::expect(const VariableBox &box)
{
  for (Region &region : regions_) {
    region.break_points.clear();
    for (const CompiledFormula &entry : region.safe_entries)
      if (Encloser encloser(entry.expression());
          entry.expression().uses(var::u) && region.species.empty())
        for (const double point : break_points(encloser, box))
          region.break_points.push_back(point);
    std::sort(region.break_points.begin(), region.break_points.end());
  }
}

void Conductivity::take_means(double t, std::span<const double> u)
{
  means_.resize(domain_.dim(), frozen_);
  for (const Region &region : regions_) {
    const bool integrates = integrates_ && region.species.empty() && !domain_.is_tiled() &&
                            uses(*region.formula, var::u, var::u);
    std::vector<double> &at_centre = buffers_[0];
    if (!integrates)
      take_centres(region, u, at_centre);
    for (int corner = 1; corner < region.corners; ++corner)
      if (integrates)
        take_means(region, t, u, corner);
      else if (uses(*region.formula, var::t, var::u))
        store(region, t, at_centre, means_[corner - 1]);
  }
}

void Conductivity::take_means(const Region &region, double t, std::span<const double> u, int corner)
{
  auto &[from, to, at_point, first, second] = buffers_;
  const std::size_t n = region.cells.size();
  gather_corner(region, u, 0, from);
  gather_corner(region, u, corner, to);

  const auto [edges, points, weights] = points_between_breaks(from, to, region.break_points);

  for (auto *buffer : {&at_point, &first, &second})
    buffer->resize(n);
  for (std::size_t k = 0; k < region.entries.size(); ++k) {
    for (int q = 0; q < 2; ++q) {
      for (std::size_t i = 0; i < n; ++i)
        at_point[i] = from[i] + gauss_points[q] * (to[i] - from[i]);
      region.entries[k].evaluate(t, at_point, q == 0 ? first : second);
    }
    for (std::size_t i = 0; i < n; ++i)
      first[i] = (first[i] + second[i]) / 2;

    const std::vector<double> values =
        region.centres.subset(region.centres.size() > 0 ? edges : std::vector<Index>())
            .values(region.safe_entries[k], t, points);
    for (std::size_t p = 0; p < edges.size(); ++p)
      first[edges[p]] =
          (p > 0 && edges[p - 1] == edges[p] ? first[edges[p]] : 0) + weights[p] * values[p];
    for (std::size_t i = 0; i < n; ++i)
      put(region, k, region.cells[i], first[i], means_[corner - 1]);
  }
}

std::string Conductivity::message(const Region &region, std::size_t i, const std::string &problem,
                                  double t, double u) const
{
  const PointSet centre = domain_.centres({&region.cells[i], 1});
  return centre.fault({region.formula->value[0], region.formula->place}, problem, 0, t, {&u, 1});
}

std::string Conductivity::find_fault(double t, std::span<const double> u, double slack) const
{
  std::vector<double> at_corner;
  for (const Region &region : regions_) {
    const bool uses_u = uses(*region.formula, var::u, var::u);
    for (int corner = 0; corner < (uses_u ? region.corners : 1); ++corner) {
      if (uses_u)
        gather_corner(region, u, corner, at_corner);
      else
        at_corner.assign(std::max<std::size_t>(region.centres.size(), 1), 0.0);
      if (std::string fault = find_fault(region, t, at_corner, uses_u ? slack : 0); !fault.empty())
        return fault;
    }
  }
  return {};
}

std::string Conductivity::find_fault(const Region &region, double t, Column u, double slack) const
{
  const TensorFormula &formula = *region.formula;
  std::array<std::vector<std::vector<double>>, 3> by_side; // of the slack: none, above and below
  const auto entries_on = [&](int side) -> const std::vector<std::vector<double>> & {
    if (!by_side[side].empty())
      return by_side[side];
    const double sign = std::array{0, 1, -1}[side];
    std::vector<std::vector<double>> shifted = region.species;
    shifted.emplace_back(u.begin(), u.end());
    for (std::vector<double> &column : shifted) {
      const double shift =
          &column == &shifted.back() ? slack : domain_slack(0) * range_of(column).magnitude();
      std::ranges::for_each(column, [&](double &value) { value += sign * shift; });
    }
    const std::vector<Column> columns(shifted.begin(), shifted.end());
    for (const Expression &entry : formula.value)
      by_side[side].push_back(region.centres.values(entry, t, shifted.back(), columns));
    return by_side[side];
  };

  std::vector<double> k(formula.value.size());
  const auto problem_at = [&](std::size_t i, int side) {
    for (std::size_t e = 0; e < k.size(); ++e)
      k[e] = entries_on(side)[e][i];
    return problem_with(k, domain_.dim());
  };
  for (std::size_t i = 0; i < entries_on(0)[0].size(); ++i)
    if (const std::string problem = problem_at(i, 0);
        !problem.empty() && !problem_at(i, 1).empty() && !problem_at(i, 2).empty())
      return message(region, i, problem, t, u[i]);
  return {};
}

std::string Conductivity::notice_on_hidden_parts() const
{
  constexpr double notable_factor = 2;
  constexpr double inwards = 0.01; // a jump along a face is in neither cell
  for (const Region &region : regions_) {
    const Expression &k = region.formula->value[0];
    if (!integrates_ || !k.jumps_in(var::x, var::z) || k.uses(var::t, var::last_species) ||
        k.is_pointwise())
      continue;
    Encloser encloser(k);
    for (const Index c : region.cells) {
      VariableBox box = domain_.element(c).box();
      for (Range &side : box)
        side = side.centre() + Range(-0.5, 0.5) * ((1 - inwards) * side.width());
      const Enclosure bounds = encloser.over(box);
      if (!std::isinf(bounds.bending()))
        continue;
      const Range seen = values_around(k, box, domain_.dim());
      const auto is_beyond = [&](const Range &values) {
        return values.low < seen.low / notable_factor || values.high > seen.high * notable_factor;
      };
      if (is_beyond(bounds.value) && is_beyond(extreme_values(encloser, box)))
        return fmt::format("{} has a layer or a spot that is thinner than the cells, near "
                           "{}. It counts only at their centres, "
                           "so its effect is lost or far too strong. The mesh cannot resolve it, "
                           "so refine it there.",
                           region.formula->place.name, domain_.centres({&c, 1}).text(0, 6));
    }
  }
  return {};
}

std::string Conductivity::complain_if_zero(double t, std::span<const double> u) const
{
  if (regions_.empty() ||
      std::any_of(frozen_.begin(), frozen_.end(), [](double k) { return k != 0; }))
    return {};
  return message(regions_[0], 0, not_positive(0), t, u[domain_.corners(regions_[0].cells[0])[0]]);
}

} // namespace mrock
