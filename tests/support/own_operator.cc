#include "support/own_operator.h"

#include "mrock/dealii.h"

#include <deal.II/lac/vector.h>

namespace mrock::test {
namespace {

using Values = dealii::Vector<double>;

/// The stiffness of the first `cells` cells of a line.
struct Rod {
  std::span<const double> x;
  std::size_t cells;
  mutable std::size_t products = 0;

  void vmult(Values &result, const Values &u) const
  {
    ++products;
    std::fill_n(result.begin(), cells + 1, 0.0);
    for (std::size_t i = 0; i < cells; ++i) {
      const double flow = (u[i + 1] - u[i]) / (x[i + 1] - x[i]);
      result[i] -= flow;
      result[i + 1] += flow;
    }
  }
};

} // namespace

RodRun cool_rod(bool with_fast_operator)
{
  std::vector<double> x{0, 1e-4, 2e-4};
  for (int i = 1; i <= 100; ++i)
    x.push_back(i / 100.0);
  Values mass(x.size());
  Values u(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    mass[i] = (x[std::min(i + 1, x.size() - 1)] - x[i > 0 ? i - 1 : 0]) / 2;
    u[i] = std::cos(dealii::numbers::PI * x[i]);
  }
  dealii::IndexSet fast_rows(x.size());
  fast_rows.add_range(0, 4);

  const Rod whole{x, x.size() - 1};
  const Rod start{x, 4};
  auto system = with_fast_operator ? DealIISystem<Values>(whole, start, mass, fast_rows, {})
                                   : DealIISystem<Values>(whole, mass, fast_rows);
  system.integrate({.end_time = 0.1}, u);
  return {std::abs(u[0] - std::exp(-0.1 * std::pow(dealii::numbers::PI, 2))), whole.products};
}

} // namespace mrock::test
