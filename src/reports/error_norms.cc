#include "reports/error_norms.h"

#include "formulas/formula.h"
#include "space/assembly/whole_cell_assembler.h"

namespace mrock {
namespace {

/// The values of an expression, and of its gradient by central differences, at a cell's points.
template <int dim>
class Sampler {
public:
  void sample(const CompiledFormula &expression, double t, const std::vector<Point<dim>> &points,
              double spacing)
  {
    spacing_ = spacing;
    for (int d = 0; d < dim; ++d) {
      coordinates_[d].clear();
      for (const auto &point : points)
        for (int shift = -dim; shift <= dim; ++shift)
          coordinates_[d].push_back(point[d] +
                                    (std::abs(shift) == d + 1 ? std::copysign(spacing, shift) : 0));
    }
    values_.resize(coordinates_[0].size());
    expression.evaluate(std::array<Column, var::u>{coordinates_[0], coordinates_[1],
                                                   coordinates_[2], Column(&t, 1)},
                        values_);
  }

  [[nodiscard]] double value(unsigned point) const { return values_[centre(point)]; }

  [[nodiscard]] Point<dim> gradient(unsigned point) const
  {
    Point<dim> gradient{};
    for (int d = 0; d < dim; ++d)
      gradient[d] =
          (values_[centre(point) + d + 1] - values_[centre(point) - d - 1]) / (2 * spacing_);
    return gradient;
  }

private:
  static unsigned centre(unsigned point) { return (2 * dim + 1) * point + dim; }

  std::array<std::vector<double>, 3> coordinates_{{{0}, {0}, {0}}};
  std::vector<double> values_;
  double spacing_ = 0;
};

template <int dim>
ErrorNorms norms_on(const Domain &domain, const Mesh<dim> &mesh, const SidedField &u,
                    std::span<const Index> phases, const Expression &exact, double t)
{
  double largest = 0;
  for (Index i = 0; i < domain.owned; ++i) {
    if (std::ranges::count_if(u.by_phase, [&](const auto &side) { return !std::isnan(side[i]); }) >
        1)
      continue;
    const double error = u.values[i] - value_at(exact, mesh.points[i], t);
    largest = std::max(largest, std::isnan(error) ? HUGE_VAL : std::abs(error));
  }

  Index phase = 0;
  const CompiledFormula compiled(exact);
  Sampler<dim> sampler;
  std::array<double, 2> squares{};
  const auto add = [&](const CellSamples<dim> &cell) {
    if (mesh.cells[cell.cell].vertices[0] >= domain.owned ||
        (u.sides() > 1 && phases[mesh.cells[cell.cell].region] != phase))
      return;
    sampler.sample(compiled, t, cell.points, 1e-3 * cell.least_height);
    for (unsigned q = 0; q < cell.points.size(); ++q) {
      const double error = cell.values[q] - sampler.value(q);
      const Point<dim> slope = cell.gradients[q] - sampler.gradient(q);
      squares[0] += error * error * cell.weights[q];
      squares[1] += dot(slope, slope) * cell.weights[q];
    }
  };
  for (std::vector<double> with_ghosts; phase < u.sides(); ++phase) {
    domain.exchange.extend(u.in(phase), with_ghosts);
    WholeCellAssembler<dim>(mesh, false).for_each_sample(with_ghosts, add);
  }
  domain.processes.sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[0] + squares[1]), domain.processes.max(largest)};
}

} // namespace

ErrorNorms error_norms(const Domain &domain, const SidedField &u, std::span<const Index> phases,
                       const Expression &exact, double t)
{
  return domain.visit(
      [&](const auto &mesh) { return norms_on(domain, mesh, u, phases, exact, t); });
}

} // namespace mrock
