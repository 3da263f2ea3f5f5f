#pragma once

#include "formulas/formula.h"
#include "formulas/range.h"
#include "integrators/integrator_settings.h"
#include "mesh/shapes.h"

#include <filesystem>
#include <map>
#include <variant>

namespace mrock {

class Parameters;

/// A value that can be judged only on the mesh, with the entry to blame then.
template <typename Value>
struct Setting {
  Value value{};
  Place place;
};

inline constexpr std::array shape_names{"square", "lshape", "cube", "fichera", "line"};

struct MeshSettings {
  Shape shape = Shape::lshape;
  Setting<std::filesystem::path> file; ///< empty for a shape
  double scale = 1;
  Setting<Coordinates> coordinates;
  std::array<double, 3> extent{1, 1, 1};
  std::array<double, 3> origin{};
  Setting<std::array<unsigned, 3>> cells_per_side{{8, 8, 8}};
  Setting<unsigned> global_refinements;
  std::optional<Formula> refine_where;
  Setting<unsigned> local_refinements;
  std::optional<Formula> cell_size;
  std::vector<Setting<std::string>> contacts;   ///< the boundaries that have a contact conductance
  std::vector<Setting<std::string>> conditions; ///< those that have another entry
  Setting<std::vector<std::array<std::string, 2>>> periodic;
};

/// A scalar, or the entries of a square tensor by rows.
using TensorFormula = Setting<std::vector<Expression>>;

/// The data of the whole equation, which has all but a power, or those that a material replaces.
struct MaterialSettings {
  Setting<std::string> group;
  std::optional<Formula> capacity;
  std::optional<TensorFormula> conductivity;
  std::optional<TensorFormula> velocity; ///< no entries, if it is zero
  std::optional<Formula> latent_heat;
  std::optional<Setting<Range>> melting_range;
  std::optional<Formula> source;
  std::optional<Formula> power;
  std::optional<Formula> initial_value;
};

/// One that has a value has nothing else.
struct BoundarySettings {
  Setting<std::string> group;
  std::optional<Formula> value;
  std::optional<Formula> flux;
  std::optional<Formula> power;
  std::optional<TensorFormula> contact_conductance; ///< a scalar
};

struct PointSourceSettings {
  Setting<std::vector<Expression>> position;
  Formula power;
};

/// What frames hold beside u.
struct FrameArrays {
  std::optional<double> threshold;
  bool has_peak = false;
  bool has_flux = false;
  bool has_liquid_fraction = false;
};

enum class OperatorKind { automatic, stencil, cells };
enum class Assembly { automatic, dealii, direct };
enum class Quadrature { automatic, vertices };
enum class Split { automatic, rows, cells };
enum class InnerSolver { automatic, polynomial, direct };
enum class LinearSolver { automatic, direct, amg, cg, gmres };
inline constexpr std::array assembly_names{"auto", "dealii", "direct"};

/// c (du/dt + v . grad u) - div(k grad u) = g. Its formulas have the variables in `var`.
///
/// In a problem with species, each of those is such an equation, with the same mesh and solver.
struct DiffusionSettings {
  MeshSettings mesh;
  MaterialSettings equation;
  std::vector<MaterialSettings> materials;
  std::vector<BoundarySettings> boundaries;
  std::vector<PointSourceSettings> point_sources;
  Setting<std::filesystem::path> initial_file; ///< empty if there is none
  bool has_initial_value = false;              ///< as opposed to the default
  std::optional<Formula> exact_solution;
  std::optional<Formula> fast_region; ///< automatic if empty
  Setting<OperatorKind> operator_kind;
  Split split = Split::automatic;
  Setting<InnerSolver> inner_solver;
  Setting<LinearSolver> linear_solver;
  Place precision; ///< of the entry
  Assembly assembly = Assembly::automatic;
  Quadrature quadrature = Quadrature::automatic;
  bool keeps_bounds = false;
  Setting<std::vector<std::vector<double>>> probes;
  FrameArrays arrays;

  std::vector<DiffusionSettings> species;
  std::string name;                         ///< of a species
  std::optional<double> absolute_tolerance; ///< the same
  bool is_one_of_several = false;
  bool switches_others = false; ///< a source or a flux of another species jumps in this one

  /// The species, or else the one equation.
  [[nodiscard]] std::span<const DiffusionSettings> components() const
  {
    return species.empty() ? std::span(this, 1) : std::span(species);
  }
};

/// y' = f_F + f_S. Its expressions have t as variable 0, and the unknowns after it.
struct OdeSettings {
  std::vector<std::string> variables;
  std::vector<double> initial_value;
  Setting<std::vector<Expression>> fast, slow;
};

struct OutputSettings {
  std::filesystem::path directory;
  double interval = 0;
  std::optional<double> checkpoint_interval;
};

/// A whole run, checked as far as that is possible without its mesh.
struct Settings {
  std::variant<DiffusionSettings, OdeSettings> problem;
  IntegratorSettings integrator;
  OutputSettings output;
  std::map<std::string, std::string> table_files; ///< a signature of the numbers in each, by entry
};

/// The expressions that drive a problem, and the number of the variable t in them.
struct DrivingData {
  std::vector<Expression> expressions;
  unsigned time = 0;
};

DrivingData driving_data(const Settings &settings);

/// `name` is that of the parameter file, for the automatic output directory. Throws InputError.
Settings read_settings(const Parameters &parameters, const std::string &name);

} // namespace mrock
