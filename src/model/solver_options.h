#pragma once

#include "formulas/formula.h"
#include "model/setting.h"
#include <array>
#include <optional>

namespace mrock {

enum class OperatorKind { automatic, stencil, cells };
enum class Assembly { automatic, dealii, direct };
enum class Quadrature { automatic, vertices };
enum class Split { automatic, rows, cells };
enum class InnerSolver { automatic, polynomial, direct };
enum class LinearMethod { automatic, direct, amg, cg, gmres };

inline constexpr std::array assembly_names{"auto", "dealii", "direct"};

/// How a model is discretized, split and solved. Those that concern the time steps alone are in
/// IntegratorSettings.
struct SolverOptions {
  std::optional<Formula> fast_region; ///< automatic if empty
  Setting<OperatorKind> operator_kind;
  Split split = Split::automatic;
  Setting<InnerSolver> inner_solver;
  Setting<LinearMethod> linear_solver;
  Place precision; ///< of the entry
  Assembly assembly = Assembly::automatic;
  Quadrature quadrature = Quadrature::automatic;
  bool keeps_bounds = false;
  bool is_mesh_short_lived = false; ///< so that a dear set-up does not pay
};

} // namespace mrock
