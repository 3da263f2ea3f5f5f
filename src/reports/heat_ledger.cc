#include "reports/heat_ledger.h"

#include "integrators/numerics/norms.h"

namespace mrock {

namespace {

/// The integral of HeatSupply::by_data over a step, by Gauss's rule with three points.
double supplied_by_data(const Operators &operators, const AcceptedStep &step)
{
  const double offset = std::sqrt(0.15);
  double heat = 0;
  for (const Equation &equation : operators.equations())
    for (const auto &[c, weight] :
         {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}})
      heat +=
          weight * step.length * equation.sweep_at(std::lerp(step.begin, step.end, c)).heat_rate;
  return heat;
}

} // namespace

void HeatLedger::add(Operators &operators, const AcceptedStep &step, const HeatSupply &in_stages,
                     double by_averaging, bool is_steady)
{
  const std::span<const double> mass = operators.mass();
  // In a steady state, heat passes from one part of the mesh to another without changing either.
  const double carried = is_steady ? operators.heat_carried(step.end, step.result) : 0;
  std::array<double, 4> gains{};
  std::array<double, 4> moves{};
  std::array<double, 4> contents{};
  for_each_in_turn(mass.size(), [&](std::size_t i, std::size_t part) {
    const double gain = mass[i] * (step.result[i] - step.start[i]);
    gains[part] += gain;
    moves[part] += std::abs(gain);
    contents[part] += mass[i] * std::abs(step.result[i]);
  });

  std::array sums{gains[0] + gains[1] + gains[2] + gains[3],
                  moves[0] + moves[1] + moves[2] + moves[3] + 2 * carried,
                  supplied_by_data(operators, step),
                  contents[0] + contents[1] + contents[2] + contents[3]};
  operators.domain().processes.sum(sums);
  const auto [gained, moved, by_data, content] = sums;
  const double by_solution = in_stages.by_solution;
  const double by_boundary = operators.has_prescribed_values()
                                 ? gained - by_averaging - in_stages.by_data - by_solution
                                 : 0;
  imbalance_ += gained - (by_data + by_solution + by_boundary);
  gained_ += std::abs(gained);
  moved_ = std::max(moved_ + moved / 2, 1e-10 * content); // or a state at rest would weigh rounding
  by_data_ += std::abs(by_data);
  by_solution_ += std::abs(by_solution);
  by_boundary_ += std::abs(by_boundary);
}

double HeatLedger::balance() const
{
  const double largest = std::max({gained_, moved_, by_data_, by_solution_, by_boundary_});
  return largest > 0 ? imbalance_ / largest : 0;
}

void HeatLedger::archive(const Archive &archive)
{
  archive("imbalance", imbalance_);
  archive("gained", gained_);
  archive("moved", moved_);
  archive("by_data", by_data_);
  archive("by_solution", by_solution_);
  archive("by_boundary", by_boundary_);
}

} // namespace mrock
