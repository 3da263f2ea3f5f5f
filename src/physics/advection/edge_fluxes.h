#pragma once

#include "mesh/vertex_graph.h"
#include "physics/data/lumped_data.h"
#include "physics/terms/cell_formulas.h"
#include "physics/terms/profile.h"

namespace mrock {

/// How much of c v passes from each row to each neighbour, and out through the outer faces:
///
///   F_ij = the integral of c v . (phi_i grad phi_j - phi_j grad phi_i).
///
/// F_ji = -F_ij, and those of a row add up to the integral of phi_i div(c v).
class EdgeFluxes {
public:
  /// All three must outlive this. Throws InputError.
  EdgeFluxes(const Domain &domain, const Assignments &assignments, const LumpedData &data);

  /// Its rows beyond the owned ones are not complete.
  [[nodiscard]] const VertexGraph &graph() const { return graph_; }

  /// From a row to the neighbour at this position of the graph. Zero if no moving cell has both.
  [[nodiscard]] const Point<3> &edge(std::size_t position) const { return edges_[position]; }

  struct Outlet {
    Index row;
    Label label;
  };
  [[nodiscard]] const std::vector<Outlet> &outlets() const { return outlets_; }

  [[nodiscard]] bool changes() const { return changes_; }
  [[nodiscard]] bool follows_the_steps() const { return mixed_.has_value(); }

  void begin_step(double begin, double end);

  /// Whether a velocity depends on the solution. follow() must then come before at(). Collective.
  [[nodiscard]] bool follows_the_solution() const { return drift_.has_value(); }
  void follow(const ForcePoint &point);

  /// At a time in the latest step: by position in the graph, and then by outlet.
  std::span<const double> at(double t);

private:
  using Velocities = std::vector<std::array<CompiledFormula, 3>>; ///< c v, by the label of a cell

  void split_velocities(const Assignments &assignments);
  void add_drift_to_outlets(std::span<const Point<3>> velocities);
  [[nodiscard]] std::size_t position_of(Index row, Index neighbour) const;
  [[nodiscard]] std::vector<double> integrate(const Velocities &velocities, double t);
  [[nodiscard]] std::array<double, 3> outflows(const Placement::PlacedFace &face,
                                               const std::array<CompiledFormula, 3> &velocity,
                                               double t) const;

  const Domain &domain_;
  const LumpedData &data_;
  VertexGraph graph_;
  std::vector<Point<3>> edges_;
  std::vector<Outlet> outlets_;

  /// A velocity is mostly a sum of products f(x) g(t). The rest is integrated anew in each step.
  std::vector<std::pair<Expression, std::vector<double>>> products_;
  std::optional<Velocities> mixed_;
  StepParabola mixed_in_step_;

  /// The velocities with a gradient, which are constant in each cell.
  std::optional<CellFormulas> drift_;
  std::vector<double> drift_fluxes_;

  bool changes_ = false;

  double time_ = NAN;
  std::vector<double> fluxes_;
};

} // namespace mrock
