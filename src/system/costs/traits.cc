#include "system/costs/traits.h"
#include "system/costs/machine.h"

namespace mrock {

OperatorTraits traits_of(const Operators &operators, bool is_mesh_short_lived,
                         bool do_resting_fields_change)
{
  const Domain &domain = operators.domain();
  const Equation &first = operators.equations().front();
  const bool is_by_cells = first.diffusion_maker().kind() == OperatorKind::cells;
  const bool has_runs =
      !first.assignments().conductivity_uses(var::x, is_by_cells ? var::u : var::z);
  OperatorTraits traits{domain.dim(), domain.processes.sum(domain.owned),
                        has_runs ? 1.0 * domain.grid_vertices() : 0, operators.is_linear()};
  for (const Equation &equation : operators.equations()) {
    traits.has_varying_conductivity |= !equation.diffusion().is_constant();
    traits.is_swept_by_cells |= equation.diffusion_maker().kind() == OperatorKind::cells &&
                                !equation.diffusion().is_constant();
    traits.has_advection |= equation.advection() != nullptr;
    traits.has_solubility |= equation.solubility() != nullptr;
  }
  traits.solves_in_each_stage = do_resting_fields_change && !operators.is_linear();
  traits.has_cavity = operators.has_coupling();
  traits.may_pin = operators.reactions() != nullptr && operators.reactions()->may_pin();
  traits.components = operators.equations().size();
  traits.mobile_components = std::ranges::count_if(operators.equations(), &Equation::is_mobile);
  traits.rows = std::max(traits.rows, 1.0); // all cells may be absent
  traits.ranks =
      std::clamp<double>(traits.rows / machine::ranks::fewest_rows, 1, domain.processes.count());
  traits.is_worth_ordering = !is_mesh_short_lived || traits.dim < 3;
  return traits;
}

} // namespace mrock
