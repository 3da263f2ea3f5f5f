#pragma once

#include "base/range.h"
#include "model/mesh_settings.h"

#include <span>

namespace mrock {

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

} // namespace mrock
