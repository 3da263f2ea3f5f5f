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

  /// The terms of the Source that have a gradient. It is set whenever the rest is.
  std::optional<Formula> gradient_source = {};

  /// With one, the conductivity is the diffusivity times this, and acts on u over this.
  std::optional<Formula> solubility = {};
};

/// One whose value holds everywhere and always has nothing else.
struct BoundarySettings {
  Setting<std::string> group;
  std::optional<Formula> value;
  std::optional<Formula> flux;
  std::optional<Formula> power;
  std::optional<TensorFormula> contact_conductance; ///< a scalar
  std::optional<Formula> value_when;

  /// Outside a Cavity, the flux has the exchange with the ambient already.
  std::optional<Formula> emissivity = {}, ambient = {};

  /// That of an electrode. It has a value of zero too, in whose place RestingFields finds its own.
  std::optional<Formula> total_flux = {};

  [[nodiscard]] bool has_flux() const { return flux || power || emissivity; }
};

/// The law of Stefan and Boltzmann, on the scale of u.
struct BlackBody {
  double absolute_zero = 0;
  double constant = 0;

  [[nodiscard]] double power(double u) const { return slope(u) * (u - absolute_zero) / 4; }
  [[nodiscard]] double slope(double u) const
  {
    const double temperature = std::max(u - absolute_zero, 0.0);
    return 4 * constant * temperature * temperature * temperature;
  }
};

/// An Enclosure of the parameter file: faces that exchange heat by radiation.
struct Cavity {
  Place place;
  std::vector<std::size_t> boundaries; ///< positions among those of the species
  Setting<std::vector<std::string>> mirrors;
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
  std::vector<Cavity> cavities;
  BlackBody black_body;
  Setting<std::filesystem::path> initial_file; ///< empty if there is none
  bool has_initial_value = false;              ///< as opposed to the default
  std::optional<Formula> exact_solution;
  std::optional<double> absolute_tolerance;
  FrameArrays arrays;
  bool is_one_of_several = false;
  bool has_changing_cells = false; ///< so that any material or boundary may be absent
  bool uses_peak = false;

  /// Its capacity is zero, and so it is solved for at every moment. A tiny one stands in for that.
  bool is_at_rest = false;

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
