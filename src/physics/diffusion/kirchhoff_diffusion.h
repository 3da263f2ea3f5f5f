#pragma once

#include "physics/diffusion/conduction_laws.h"
#include "physics/diffusion/diffusion.h"

namespace mrock {

/// For conductivities k(x) f(t) g(u). With Kirchhoff's transform theta, the integral of g, the
/// force is f(t) times the constant stencil of k(x), acting on theta(u). Each law has its own.
///
/// Frozen, the same stencils act on v times a bound of f g: the largest value at each vertex and at
/// its neighbours. That has the form of the true Jacobian, so it conserves heat and suits slivers.
/// A matrix for solves must be symmetric, and is assembled by cells.
class KirchhoffDiffusion final : public Diffusion {
public:
  /// The laws must outlive this. All processes must call it.
  KirchhoffDiffusion(const Domain &domain, const Assembler &assembler,
                     const Assignments &assignments, const ConductionLaws &laws,
                     std::vector<double> inverse_mass);
  ~KirchhoffDiffusion() override;

  void begin_step(const Range & /*times*/, std::span<const double> /*u*/) override {}
  void set_origin(std::span<const double> origin) override;
  void stage(double t, std::span<const double> u, const Stage &stage,
             std::span<const DenseTerm> terms) override;
  void freeze(double t, std::span<const double> u, Freezing purpose) override;
  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms) override;
  [[nodiscard]] const std::vector<double> &bounds() override;
  [[nodiscard]] EdgeWeights frozen_edges() override;
  [[nodiscard]] bool has_negative_weight(Index row) const override
  {
    return has_negative_weight_[row];
  }
  [[nodiscard]] bool may_have_negative_weights() const override
  {
    return std::ranges::count(has_negative_weight_, true) > 0;
  }
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u, double slack,
                                       bool is_thorough) override;

private:
  class Part;

  std::vector<std::unique_ptr<Part>> parts_; ///< the largest first; it has all rows
  std::vector<bool> has_negative_weight_;
  Freezing purpose_ = Freezing::for_stages;
  double frozen_time_ = 0;
  std::vector<double> frozen_u_, row_bounds_;
};

} // namespace mrock
