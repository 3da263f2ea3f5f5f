#pragma once

#include "formulas/enclosure.h"
#include "integrators/split_system.h"
#include "model/settings.h"
#include "output/run_directory.h"
#include "parallel/communicator.h"

#include <nlohmann/json_fwd.hpp>

#include "base/notices.h"
#include "mesh/mesh.h"
#include <map>
#include <memory>

namespace mrock {

class Discretization;
class History;
struct Continuation;
struct MeshShare;

using Summary = nlohmann::ordered_json;

/// What a Simulation needs of a problem, be it on a mesh or an ODE. All functions are collective.
class Problem {
public:
  virtual ~Problem() = default;

  /// Valid until the next rebuild.
  virtual SplitSystem &system() = 0;

  /// Both are null unless it has a mesh.
  [[nodiscard]] virtual Discretization *discretization() { return nullptr; }
  [[nodiscard]] virtual const History *history(std::size_t /*species*/) const { return nullptr; }

  /// Takes note that cells have brought this heat to a species, or have taken it away.
  virtual void add_material(std::size_t /*species*/, double /*heat*/) {}

  /// Makes a new system, which knows nothing of the run. It and this must be loaded before their
  /// use. Its prescribed values are those that hold at the time `now`.
  virtual void rebuild(double now) = 0;

  /// The times at which other values may come to be prescribed.
  [[nodiscard]] virtual std::vector<double> switches() const { return {}; }
  /// Whether the system suits the time t as it has been built. If it does not, convert() gives a
  /// state the meaning that it has in one that does.
  [[nodiscard]] virtual bool suits(double /*t*/) const { return true; }
  virtual void convert(std::span<double> /*y*/, double /*t*/) const {}
  /// Adapts the system to a state that no step has led to.
  virtual void adapt_to(double /*t*/, std::span<const double> /*y*/) {}

  /// Sets the unknowns that follow from the others at every moment.
  virtual void settle(double /*t*/, std::span<double> /*y*/) {}

  /// Those of the fields that make up the solution.
  [[nodiscard]] virtual std::vector<std::string> field_names() const = 0;

  /// The values of one of those in a state.
  [[nodiscard]] virtual std::vector<double> field(std::size_t k, std::span<const double> y) = 0;
  virtual void set_field(std::size_t k, std::span<const double> values, std::span<double> y) = 0;
  [[nodiscard]] virtual std::vector<double> initial_state() const = 0;

  /// The position of each unknown among those of all processes, whatever their number.
  [[nodiscard]] virtual std::span<const GlobalIndex> numbers() const = 0;

  /// The state has this many values for each of those, one component after the other.
  [[nodiscard]] virtual std::size_t components() const { return 1; }

  /// Lines for the user on the unknowns and their split.
  [[nodiscard]] virtual std::string describe() const = 0;

  /// What identifies the problem, beyond its parameters.
  [[nodiscard]] virtual std::map<std::string, std::string> identity() const { return {}; }

  [[nodiscard]] virtual TableColumns table_columns() const = 0;

  /// The reports follow the run by these. The first comes at the start, and wherever the data or
  /// the state may jump. The second comes after each step.
  virtual void restart_reports(double /*t*/, std::span<const double> /*y*/) {}
  virtual void end_step(double /*t*/, std::span<const double> /*y*/) {}

  /// A row for each of those tables that tells of one time, which lies in the latest step.
  using TableRows = std::map<std::string, std::vector<double>>;
  virtual TableRows measure(double t, std::span<const double> y) = 0;

  /// Takes note of the state at such a time, and returns a row for every table. `on_the_way` gives
  /// the state at a share of the way from the previous one, unless it is empty.
  using StateOnTheWay = std::function<std::vector<double>(double share)>;
  virtual TableRows observe(double t, std::span<const double> y,
                            const StateOnTheWay & /*on_the_way*/)
  {
    return measure(t, y);
  }

  /// The values that an unknown has had, as RangeOfUnknown asks for them.
  [[nodiscard]] virtual Range values_so_far(std::size_t unknown,
                                            const std::string &material) const = 0;

  /// What it remembers of that.
  virtual void archive(const Archive & /*archive*/) {}

  [[nodiscard]] virtual bool has_frames() const { return false; }

  /// Takes note of a frame, whether it is written or not.
  virtual void note_frame(double /*t*/, std::span<const double> /*y*/) {}

  /// Writes a frame under the directory, and returns the file to list for it. The errors of the
  /// mesh are those at each unknown, or none.
  virtual std::string write_frame(const std::filesystem::path & /*directory*/,
                                  std::size_t /*number*/, double /*t*/,
                                  std::span<const double> /*y*/,
                                  std::span<const double> /*mesh_errors*/)
  {
    return {};
  }

  virtual void add_results(Summary &summary, double t, std::span<const double> y) = 0;

  /// Predicts the seconds of a step of any size with the method. Empty if
  /// the problem has no such model. Other methods than its own count with their default settings.
  [[nodiscard]] virtual std::function<double(double tau)> step_seconds(Method /*method*/)
  {
    return {};
  }

  /// The time in which a typical unknown follows its neighbours.
  [[nodiscard]] virtual double typical_time() const { return 0; }

  /// Holds the mesh, if there is one.
  [[nodiscard]] virtual VariableBox space() const { return {}; }

  /// Gives the notices that sum up the steps so far.
  virtual void conclude() {}

  /// See HeatLedger.
  [[nodiscard]] virtual double heat_balance() const { return 0; }
};

/// The settings and the notices must outlive the problem. With `is_checked`, it describes its mesh
/// in detail. Both throw InputError.
std::unique_ptr<Problem> make_problem(const DiffusionSettings &settings,
                                      const IntegratorSettings &time, Notices &notices,
                                      const Communicator &processes, bool is_checked);
std::unique_ptr<Problem> make_problem(const OdeSettings &settings, const IntegratorSettings &time);

/// The same on another mesh than that of the settings.
std::unique_ptr<Problem> make_problem(MeshShare share, const DiffusionSettings &settings,
                                      const IntegratorSettings &time, Notices &notices,
                                      const Communicator &processes,
                                      const Continuation *continuation);

} // namespace mrock
