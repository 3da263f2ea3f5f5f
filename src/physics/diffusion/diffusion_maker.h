#pragma once

#include "physics/diffusion/conduction_laws.h"
#include "physics/diffusion/diffusion.h"
#include "physics/materials/solubility.h"

namespace mrock {

/// Chooses the operator of an equation, and makes it on the whole domain or on a patch.
class DiffusionMaker {
public:
  /// The assignments must outlive this, and this what it makes. Throws InputError if a stencil is
  /// asked for and cannot be had. All processes must call each function.
  DiffusionMaker(const LumpedData &data, const Setting<OperatorKind> &wanted);

  [[nodiscard]] OperatorKind kind() const { return kind_; }

  /// Null if the species has none.
  [[nodiscard]] const Solubility *solubility() const
  {
    return solubility_ ? &*solubility_ : nullptr;
  }

  /// The assembler serves only a stencil.
  [[nodiscard]] std::unique_ptr<Diffusion> operator()(const Domain &domain,
                                                      const Assembler &assembler,
                                                      std::vector<double> inverse_mass) const;

private:
  const Assignments &assignments_;
  OperatorKind kind_ = OperatorKind::cells;
  std::unique_ptr<ConductionLaws> laws_; ///< for a stencil, if the conductivity changes
  std::optional<Solubility> solubility_;
};

} // namespace mrock
