#pragma once

#include "discretization/fast_part.h"
#include "discretization/forcing.h"
#include "discretization/radius_tracker.h"
#include "kernels/wavefront.h"

namespace mrock {

/// c du/dt - div(k grad u) = g with P1 elements and lumped mass, split by rows: f_F = D f.
template <int dim>
class MeshSystem final : public SplitSystem {
public:
  /// The first three arguments must outlive this. A single-rate method gets no fast rows.
  /// Throws InputError if the data are not valid at the start.
  MeshSystem(const Domain<dim> &domain, const DiffusionSettings &settings,
             const Assignments &assignments, const IntegratorSettings &time);

  [[nodiscard]] const std::vector<double> &initial_state() const { return initial_state_; }
  [[nodiscard]] const LumpedData &data() const { return data_; }
  [[nodiscard]] const Mask &mask() const { return mask_; }
  [[nodiscard]] OperatorKind operator_kind() const { return diffusion_.kind(); }

  /// Splits anew. The radii are measured again when they are next asked for.
  void set_mask(Mask mask);

  /// ROCK2's predicted cost over that of mROCK2, from the bounds at the latest point.
  [[nodiscard]] double predicted_gain() const;

  void stage(double t, const Stage &stage) override;
  void stages(const StageSequence &sequence) override;
  [[nodiscard]] std::span<const Index> fast_support() const override { return fast_->support(); }
  void begin_inner_solves(double t, std::span<const double> y) override;
  void inner_stage(std::span<const double> drive, const Stage &stage) override;
  SpectralRadii spectral_radii(double t, std::span<const double> y) override;
  bool revise_split() override;
  [[nodiscard]] std::size_t radius_evaluations() const override { return radius_evaluations_; }
  [[nodiscard]] bool has_constant_radii() const override { return is_linear_; }
  [[nodiscard]] bool is_row_split() const override { return true; }
  [[nodiscard]] double inner_stage_cost() const override;
  void begin_step(double begin, double end, std::span<double> y) override;
  void end_step(double begin, double end, std::span<const double> start, std::span<double> y,
                std::span<double> error) override;
  [[nodiscard]] std::span<const double> weights() const override { return data_.mass; }
  std::string diagnose(double t, std::span<const double> y) override;
  void archive(const Archive &archive) override;
  [[nodiscard]] double sum(double local) const override { return domain_.processes.sum(local); }
  [[nodiscard]] double max(double local) const override { return domain_.processes.max(local); }

private:
  void set_initial_state(const Formula &formula, const IntegratorSettings &time);
  [[nodiscard]] double support_rows(const Mask &mask) const;

  /// Linearises the slow sweep at (t, y), and bounds its rows.
  void set_point(double t, std::span<const double> y);
  void measure_radii(double t, std::span<const double> y);

  const Domain<dim> &domain_;
  const Assignments &assignments_;
  LumpedData data_;
  Diffusion<dim> diffusion_;
  Forcing forcing_;
  Reactions reactions_;
  bool is_linear_; ///< with constant coefficients
  bool chooses_mask_;
  CostModel cost_model_;
  std::vector<double> initial_state_;

  Mask mask_;
  std::unique_ptr<FastPart<dim>> fast_;
  std::optional<Wavefront> wavefront_;
  double support_rows_ = 0; ///< on all processes

  double size_ = 0; ///< the largest |u| at the latest point
  std::vector<double> slopes_, bounds_;
  RadiusTracker tracker_;
  bool has_new_radii_ = false;
  std::size_t radius_evaluations_ = 0;
};

} // namespace mrock
