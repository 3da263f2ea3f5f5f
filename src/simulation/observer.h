#pragma once

#include "reports/cooling.h"
#include "reports/energies.h"
#include "reports/flows.h"
#include "reports/history.h"
#include "reports/probes.h"
#include "reports/regions.h"
#include "simulation/discretization.h"
#include "simulation/problem.h"

namespace mrock {

/// Reads off a run on a mesh what its user wants to know: rows for the tables, arrays for the
/// frames, and entries for the summary. All processes must call each function.
class Observer {
public:
  /// All three must outlive this. Throws InputError.
  Observer(const Discretization &discretization, const DiffusionSettings &settings,
           const IntegratorSettings &time);

  /// Turns to the operators that a rebuild has made. What it remembers has yet to be loaded.
  void rebuild();

  /// As in Problem.
  [[nodiscard]] TableColumns table_columns() const;
  void restart(double t, std::span<const double> y);
  void end_step(double t, std::span<const double> y);
  Problem::TableRows measure(double t, std::span<const double> y);
  Problem::TableRows observe(double t, std::span<const double> y,
                             const Problem::StateOnTheWay &on_the_way);
  [[nodiscard]] Range values_so_far(std::size_t species, const std::string &material) const;
  void add_results(Summary &summary, double t, std::span<const double> y);
  void archive(const Archive &archive);

  /// For the state that has been observed last. They have the ghosts too, and are valid until the
  /// next call.
  [[nodiscard]] std::vector<vtk::PointData> arrays(double t, std::span<const double> y,
                                                   std::span<const double> mesh_errors);

  void add_material(std::size_t species, double heat)
  {
    components_[species].energies.add_material(heat);
  }
  [[nodiscard]] const History &history(std::size_t species) const
  {
    return components_[species].history;
  }

private:
  /// The one unknown, or a species.
  struct Component {
    Component(Equation &equation, std::size_t regions);

    /// The name of its own array or column of this kind.
    [[nodiscard]] std::string own(const std::string &kind) const
    {
      return species.empty() ? kind : kind + "_" + species;
    }

    /// Its level in an entry of the summary.
    [[nodiscard]] Summary &in(Summary &entry) const;

    /// Its columns in energies.csv, and their values.
    [[nodiscard]] std::vector<std::string> energy_names() const;
    [[nodiscard]] std::vector<double> energy_values() const;

    Equation &equation;
    std::string species; ///< empty if the file has none
    Flows flows;
    Energies energies;
    History history;
    Cooling cooling;
    std::vector<double> latest_flows;
    std::vector<Range> values; ///< so far, in each region
  };

  [[nodiscard]] Operators &operators() const { return discretization_.operators(); }
  [[nodiscard]] bool is_steady() const { return time_.method == Method::steady; }
  /// Of each species at the time t, with the data at a time just beside it.
  [[nodiscard]] std::vector<Energies::Reading> read(double t, double beside,
                                                    std::span<const double> y);
  [[nodiscard]] double just_before(double t) const;
  void record_histories(double t, std::span<const double> y,
                        const Problem::StateOnTheWay &on_the_way);
  [[nodiscard]] std::span<const double> with_ghosts(std::span<const double> own);
  void add_arrays(const Component &component, const ForcePoint &point,
                  std::vector<vtk::PointData> &data);
  void add_errors(Summary &summary, double t, std::span<const double> u) const;

  const Discretization &discretization_;
  const IntegratorSettings &time_;

  Probes probes_;
  Regions regions_;
  std::deque<Component> components_;
  std::deque<std::vector<double>> arrays_;
};

} // namespace mrock
