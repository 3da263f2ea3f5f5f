#pragma once

#include "base/range.h"

#include "formulas/formula.h"
#include "model/setting.h"
#include <filesystem>
#include <optional>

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
  std::optional<Formula> added_value = {};
};

/// One whose value holds everywhere and always has nothing else.
struct BoundarySettings {
  Setting<std::string> group;
  std::optional<Formula> value;
  std::optional<Formula> flux;
  std::optional<Formula> power;
  std::optional<TensorFormula> contact_conductance; ///< a scalar
  std::optional<Formula> value_when;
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
  bool has_solidification = false;
  std::optional<double> pool; ///< the value above which u counts as molten
  std::optional<Range> cooling_range;
};

/// One unknown field, with its equation c (du/dt + v . grad u) - div(k grad u) = g. The formulas
/// have the variables in `var`.
struct Species {
  std::string name; ///< empty for the one unknown u of a file that has no Species
  MaterialSettings equation;
  std::vector<MaterialSettings> materials;
  std::vector<BoundarySettings> boundaries;
  std::vector<PointSourceSettings> point_sources;
  Setting<std::filesystem::path> initial_file; ///< empty if there is none
  bool has_initial_value = false;              ///< as opposed to the default
  std::optional<Formula> exact_solution;
  std::optional<double> absolute_tolerance;
  FrameArrays arrays;
  bool is_one_of_several = false;
  bool has_changing_cells = false; ///< so that any material or boundary may be absent

  [[nodiscard]] std::string symbol() const { return name.empty() ? "u" : name; }
};

/// The problem without a mesh. It knows materials and boundaries only by their names, and
/// Assignments places it on the labels of a mesh. It does not change during a run, and everything
/// that is built from it may point into it.
struct Model {
  std::vector<Species> species; ///< at least one
};

/// y' = f_F + f_S. Its expressions have t as variable 0, and the unknowns after it.
struct OdeSettings {
  std::vector<std::string> variables;
  std::vector<double> initial_value;
  Setting<std::vector<Expression>> fast, slow;
};

} // namespace mrock
