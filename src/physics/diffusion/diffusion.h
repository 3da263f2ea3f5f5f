#pragma once

#include "physics/diffusion/conductivity.h"
#include "physics/diffusion/distributed_stencil.h"
#include "space/assembly/assembler.h"

namespace mrock {

/// What a frozen operator is for. Lanczos' method needs one that is symmetric with the mass.
enum class Freezing { for_stages, for_radii };

/// A = -M^{-1} K on the rows of a domain. Vectors hold the owned values; the ghosts are fetched in
/// here. This class applies it cell by cell, which serves any conductivity. Those derived from it
/// do the same work faster, for some conductivities.
class Diffusion {
public:
  /// The domain and the assignments must outlive this. A row with no inverse mass is zero.
  Diffusion(const Domain &domain, const Assignments &assignments, std::vector<double> inverse_mass);
  virtual ~Diffusion() = default;

  /// Whether the conductivity depends on neither t nor u, and there is no solubility.
  [[nodiscard]] bool is_constant() const { return !changes_ && !is_soluble_; }

  /// Null, unless all of the operator is one constant stencil.
  [[nodiscard]] virtual const DistributedStencil *stencil() const { return nullptr; }

  /// Gives it the rows of all species, for the calls that follow. Most have no use for them.
  virtual void set_species(std::span<const double> all) { conductivity_.set_species(all); }

  /// Prepares for a step across these times from u.
  virtual void begin_step(const Range &times, std::span<const double> u);

  /// Makes the stages that follow act on increments from this u, or on values if it is empty.
  virtual void set_origin(std::span<const double> origin);

  /// Takes a stage with the force A u plus the terms. The stage acts on u, or on its increments.
  virtual void stage(double t, std::span<const double> u, const Stage &stage,
                     std::span<const DenseTerm> terms);

  /// Fixes the conductivity at (t, u), for the three functions below.
  virtual void freeze(double t, std::span<const double> u, Freezing purpose);

  /// Takes a stage with the force A v plus the terms, where v is what the stage acts on.
  virtual void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms);

  /// Gershgorin's bound for each row.
  [[nodiscard]] virtual const std::vector<double> &bounds();

  /// The weights of A, which are symmetric with the mass.
  [[nodiscard]] virtual EdgeWeights frozen_edges();

  /// If these are not empty, those weights act on v times them.
  [[nodiscard]] virtual std::span<const double> frozen_scales() const { return {}; }

  /// Whether the row has a negative weight, so that it can leave the range of its neighbours.
  [[nodiscard]] virtual bool has_negative_weight(Index row) const;
  [[nodiscard]] virtual bool may_have_negative_weights() const { return true; }

  /// See Conductivity. Each message is about this process alone.
  [[nodiscard]] virtual std::string find_fault(double t, std::span<const double> u, double slack,
                                               bool is_thorough);
  [[nodiscard]] std::string complain_if_zero(double t, std::span<const double> u);

  /// The flux -k grad u in each row, by component.
  [[nodiscard]] virtual std::array<std::vector<double>, 3> fluxes(double t,
                                                                  std::span<const double> u);

  [[nodiscard]] const Conductivity &conductivity() const { return conductivity_; }

protected:
  [[nodiscard]] const Domain &domain() const { return domain_; }
  [[nodiscard]] const std::vector<double> &inverse_mass() const { return inverse_mass_; }

private:
  void finish(const Stage &stage, std::span<const DenseTerm> terms);
  [[nodiscard]] const Assembler &direct_assembler();

  const Domain &domain_;
  std::vector<double> inverse_mass_;
  Conductivity conductivity_;
  std::unique_ptr<Assembler> assembler_;
  bool changes_;
  bool is_nonlinear_;
  bool is_soluble_;
  VariableBox box_;
  std::vector<double> bounds_;                              ///< empty while they are out of date
  std::vector<double> values_, origin_, increments_, flow_; ///< with the ghosts
};

/// For a conductivity that depends on neither t nor u.
class StencilDiffusion final : public Diffusion {
public:
  StencilDiffusion(const Domain &domain, const Assembler &assembler, const Assignments &assignments,
                   std::vector<double> inverse_mass);

  [[nodiscard]] const DistributedStencil *stencil() const override { return &stencil_; }
  void stage(double /*t*/, std::span<const double> /*u*/, const Stage &stage,
             std::span<const DenseTerm> terms) override
  {
    stencil_.stage(stage, terms);
  }
  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms) override
  {
    stencil_.stage(stage, terms);
  }
  [[nodiscard]] bool has_negative_weight(Index row) const override
  {
    return stencil_.has_negative_weight(row);
  }
  [[nodiscard]] bool may_have_negative_weights() const override
  {
    return stencil_.has_negative_weights();
  }

private:
  DistributedStencil stencil_;
};

/// For a species that does not move. Its stages take no sweep, and no message.
class NoDiffusion final : public Diffusion {
public:
  using Diffusion::Diffusion;

  void stage(double /*t*/, std::span<const double> /*u*/, const Stage &stage,
             std::span<const DenseTerm> terms) override
  {
    frozen_stage(stage, terms);
  }
  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms) override;
  [[nodiscard]] bool may_have_negative_weights() const override { return false; }
};

/// About the geometric mean of the bounds of all rows that have one. Collective.
double typical_bound_of(std::span<const double> bounds, const Communicator &processes);

} // namespace mrock
