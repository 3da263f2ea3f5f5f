#pragma once

#include "integrators/integrator_settings.h"
#include "model/model.h"

#include "model/mesh_settings.h"
#include "model/solver_options.h"
#include <map>
#include <variant>

namespace mrock {

/// When the cells of a material arrive and leave. Those of the whole equation have no group.
struct CellConditions {
  Setting<std::string> group;
  std::optional<Formula> added_when, removed_when;
};

/// Whether such a condition needs the solution, so that its times cannot be known beforehand.
inline bool watches_solution(const Formula &condition)
{
  return condition.expression.uses(var::u, var::last_species);
}

/// A model, with the mesh and the options by which it is solved.
struct DiffusionSettings {
  Model model;
  MeshSettings mesh;
  SolverOptions solver;
  Setting<std::vector<std::vector<double>>> probes;
  std::vector<CellConditions> cell_conditions;
};

struct OutputSettings {
  std::filesystem::path directory;
  double interval = 0;
  std::optional<double> checkpoint_interval;
  Setting<std::vector<double>> times; ///< of further rows in the tables, ascending
};

/// A condition on the columns of the tables. Only the mesh can tell whether there are such columns.
struct StopSettings {
  Formula condition; ///< its variables are t and those
  std::vector<std::string> columns;
};

/// A whole run, checked as far as that is possible without its mesh.
struct Settings {
  std::variant<DiffusionSettings, OdeSettings> problem;
  IntegratorSettings integrator;
  OutputSettings output;
  std::optional<StopSettings> stop_when;
  std::map<std::string, std::string> table_files; ///< a signature of the numbers in each, by entry
};

/// The expressions that drive a problem, and the number of the variable t in them.
struct DrivingData {
  std::vector<Expression> expressions;
  unsigned time = 0;
};

DrivingData driving_data(const Settings &settings);
std::vector<Expression> driving_data(const Species &species);

} // namespace mrock
