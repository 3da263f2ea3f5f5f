#include "physics/diffusion/diffusion_maker.h"

#include "physics/diffusion/kirchhoff_diffusion.h"
#include "physics/diffusion/soluble_diffusion.h"

namespace mrock {

DiffusionMaker::DiffusionMaker(const LumpedData &data, const Setting<OperatorKind> &wanted)
    : assignments_(data.placement.assignments())
{
  const Assignments &assignments = assignments_;
  if (assignments.solubility.front() != nullptr) {
    if (wanted.value == OperatorKind::stencil)
      throw wanted.place.error("stencil cannot follow a Solubility\nTake auto or cells.");
    solubility_.emplace(data);
    return;
  }
  // Sampling asks for k at the mean of the corners of each cell.
  const bool is_sampled = assignments.quadrature == Quadrature::vertices &&
                          assignments.conductivity_uses(var::u, var::u);
  if (wanted.value == OperatorKind::cells ||
      (is_sampled && wanted.value == OperatorKind::automatic))
    return;
  const bool changes = assignments.conductivity_uses(var::t, var::u);
  if (changes && !assignments.conductivity_uses(var::first_species, var::last_species))
    laws_ = ConductionLaws::of(data.placement, data.calibration);
  if (!changes || laws_)
    kind_ = OperatorKind::stencil;
  else if (wanted.value == OperatorKind::stencil)
    throw wanted.place.error("stencil needs each conductivity as a product k(x) f(t) g(u), with a "
                             "g that is positive at the start\nTake auto or cells.");
}

std::unique_ptr<Diffusion> DiffusionMaker::operator()(const Domain &domain,
                                                      const Assembler &assembler,
                                                      std::vector<double> inverse_mass) const
{
  if (solubility_)
    return std::make_unique<SolubleDiffusion>(domain, assignments_, *solubility_,
                                              std::move(inverse_mass));
  if (std::ranges::all_of(assignments_.conductions(), [](const TensorFormula *formula) {
        return formula->value == std::vector<Expression>{0};
      }))
    return std::make_unique<NoDiffusion>(domain, assignments_, std::move(inverse_mass));
  if (kind_ == OperatorKind::cells)
    return std::make_unique<Diffusion>(domain, assignments_, std::move(inverse_mass));
  if (laws_)
    return std::make_unique<KirchhoffDiffusion>(domain, assembler, assignments_, *laws_,
                                                std::move(inverse_mass));
  return std::make_unique<StencilDiffusion>(domain, assembler, assignments_,
                                            std::move(inverse_mass));
}

} // namespace mrock
