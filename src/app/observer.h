#pragma once

#include "app/problem.h"
#include "discretization/discretization.h"
#include "discretization/reports/flows.h"
#include "discretization/reports/history.h"
#include "discretization/reports/probes.h"
#include "discretization/reports/regions.h"

namespace mrock {

/// Reads off a run on a mesh what its user wants to know: rows for the tables, arrays for the
/// frames, and entries for the summary. All processes must call each function.
class Observer {
public:
  /// All three must outlive this. Throws InputError.
  Observer(Discretization &discretization, const DiffusionSettings &settings,
           const IntegratorSettings &time);

  [[nodiscard]] const std::vector<std::string> &notices() const { return probes_.notices(); }

  /// As in Problem.
  [[nodiscard]] TableColumns table_columns() const;
  Problem::TableRows observe(double t, std::span<const double> y);
  void add_results(Summary &summary, double t, std::span<const double> y);
  void archive(const Archive &archive);

  /// For the state that has been observed last. They have the ghosts too, and are valid until the
  /// next call.
  [[nodiscard]] std::vector<vtk::PointData> arrays(double t, std::span<const double> y);

private:
  [[nodiscard]] std::vector<double> liquid_fractions(std::span<const double> y,
                                                     std::span<const double> u) const;

  Discretization &discretization_;
  const DiffusionSettings &settings_;
  const IntegratorSettings &time_;
  MeshForce &force_;
  Equation &equation_;
  Probes probes_;
  Flows flows_;
  Regions regions_;
  History history_;
  std::vector<double> latest_flows_;
  std::deque<std::vector<double>> arrays_;
};

} // namespace mrock
