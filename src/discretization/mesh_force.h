#pragma once

#include "discretization/equation.h"
#include "integrators/roles.h"
#include "kernels/wavefront.h"

#include <deque>

namespace mrock {

/// The whole force on a mesh. A state holds the rows of its first component, then those of the
/// next.
template <int dim>
class MeshForce {
public:
  /// The domain must outlive this. Throws InputError if the data are not valid at the start.
  MeshForce(const Domain<dim> &domain, const Assembler &assembler,
            std::span<const EquationSettings> equations, const DiffusionSettings &options,
            const IntegratorSettings &time);

  [[nodiscard]] std::deque<Equation<dim>> &equations() { return equations_; }
  [[nodiscard]] const std::deque<Equation<dim>> &equations() const { return equations_; }
  [[nodiscard]] const std::vector<double> &initial_state() const { return initial_state_; }
  [[nodiscard]] std::span<const double> mass() const { return mass_; }
  [[nodiscard]] bool is_linear() const;
  [[nodiscard]] bool has_storage() const;

  /// The part of a vector that belongs to a component.
  template <typename Value>
  [[nodiscard]] std::span<Value> part(std::span<Value> all, std::size_t component) const
  {
    return all.subspan(component * domain_.owned, domain_.owned);
  }

  /// u, for all components. It is the state itself, or else valid until the next call.
  std::span<const double> solution(std::span<const double> state);

  /// That of the latest stage, if the force is not linear.
  [[nodiscard]] std::span<const double> latest_solution() const { return latest_solution_; }

  /// The inner solves correct these rows after each stage.
  void set_fast_support(std::span<const Index> rows);

  /// As in WholeForceRole.
  void begin_step(double begin, double end, std::span<double> state);
  HeatSupply stage(double t, const Stage &stage);
  void stages(const StageSequence &sequence);
  void end_step(double begin, double end, std::span<const double> start, std::span<double> state,
                std::span<double> error);
  [[nodiscard]] bool may_amplify();

  /// What the latest stages() have supplied on this process.
  [[nodiscard]] const HeatSupply &supplied() const { return supplied_; }

  /// The same on all processes; see Equation::find_fault().
  [[nodiscard]] std::string find_fault(double t, std::span<const double> state, bool is_thorough);

  /// The solution may leave the domain of a formula by a small share of the range that it has had.
  void record(const Range &values) { values_so_far_.include(values_now_ = values); }
  [[nodiscard]] const Range &values_so_far() const { return values_so_far_; }

  /// A value beyond these is the fault of the mesh, and need not be in the domain of a formula.
  void set_plausible_values(const Range &values) { plausible_values_ = values; }

  void archive(const Archive &archive);

private:
  void check_start(const IntegratorSettings &time);
  void run_wavefront(const StageSequence &sequence, std::vector<HeatSupply> &rates);

  const Domain<dim> &domain_;
  std::deque<Equation<dim>> equations_;
  std::vector<double> initial_state_, mass_;
  std::optional<Wavefront> wavefront_;
  double slack_share_;
  bool follows_spread_;
  Range values_now_;
  Range plausible_values_ = Range::everything();
  Range values_so_far_ = Range::nothing();

  std::span<const double> origin_, latest_solution_;
  std::vector<double> solution_;
  HeatSupply supplied_;
};

} // namespace mrock
