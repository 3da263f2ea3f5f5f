#pragma once

#include "reports/flows.h"
#include "system/mesh_system.h"

namespace mrock {

/// Solves for the species that have no capacity, such as a potential, at a time and for the values
/// of the others. They are inert parts of the state, and this sets them: at both ends of a step,
/// and in each stage if they change. So every method takes them along, at its own order.
///
/// It iterates on a MeshSystem of the operators at rest, and so keeps its factors for as long as
/// they serve. All functions are collective.
class RestingFields {
public:
  /// Those operators must outlive this. Throws InputError for a field that nothing fixes.
  RestingFields(Operators &at_rest, const SolverOptions &options, const IntegratorSettings &time);

  /// Whether they depend on the time or on the other species.
  [[nodiscard]] bool change() const { return change_; }

  /// As in MeshSystem. The first also settles them.
  void start(double t, std::span<double> state);
  void restart(double t, std::span<const double> state);
  [[nodiscard]] std::string diagnose(double t, std::span<const double> state);

  /// Replaces their values in a state, which serve as the guess. They become NaN if it fails.
  void settle(double t, std::span<double> state);

  /// The same for the state from which a step starts. If they do not change, none needs that again.
  /// Throws IntegrationError.
  void settle_for_a_step(double t, std::span<double> state);

  /// Sets their part of a vector to zero.
  void clear(std::span<double> values) const;

  void archive(const Archive &archive);

private:
  /// Faces with one unknown value. Its rows count as prescribed.
  struct Electrode {
    std::size_t species;
    const BoundarySettings *condition;
    std::span<const Index> rows;
    std::vector<double> response = {};     ///< of the state to a rise of its value by one
    std::vector<double> conductances = {}; ///< of the inflow of each electrode to that
  };

  void find_electrodes(std::size_t species);
  void require_fixed(std::size_t species, double t) const;

  /// Prepares the system for this time, and leaves each electrode with one value.
  void begin(double t, std::span<double> state);
  [[nodiscard]] bool iterate(double t, std::span<double> state);

  /// That of Newton's method, with the electrodes at their present values.
  [[nodiscard]] std::vector<double> update_at(double t, std::span<const double> state);
  [[nodiscard]] std::vector<double> inflows(double t, std::span<const double> state,
                                            std::span<const double> change);
  void find_responses(double t, std::span<const double> state, std::span<const double> update);
  void balance_electrodes(double t, std::span<const double> state, std::span<double> update);

  Operators &operators_;
  MeshSystem system_;
  double tolerance_;
  std::vector<std::size_t> species_;
  std::map<std::size_t, Flows> flows_; ///< of those that have electrodes
  std::vector<Electrode> electrodes_;
  bool change_ = false;
  bool is_settled_ = false; ///< for good, if they do not change
  bool has_responses_ = false;
  std::string failure_;
};

} // namespace mrock
