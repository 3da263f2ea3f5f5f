#pragma once

#include "integrators/split_system.h"

#include <functional>
#include <memory>

namespace mrock {

/// A split system given by two functions. The fast one may read and change every unknown.
/// It keeps copies of the functions, and serves one Integrator at a time, on one process.
class OdeSystem : public SplitSystem {
public:
  using Force = std::function<void(double t, std::span<const double> y, std::span<double> force)>;
  using Radii = std::function<SpectralRadii(double t, std::span<const double> y)>;

  /// Without `radii`, they are estimated by power iterations. With them, a `whole` of zero
  /// stands for slow + fast.
  OdeSystem(std::size_t size, Force fast, Force slow, Radii radii = {});
  OdeSystem(OdeSystem &&other) noexcept;
  ~OdeSystem() override;

  void stage(double t, const Stage &stage) override;
  [[nodiscard]] std::span<const Index> fast_support() const override { return support_; }
  void begin_inner_solves(double t, std::span<const double> y) override;
  void inner_stage(std::span<const double> drive, const Stage &stage) override;
  SpectralRadii spectral_radii(double t, std::span<const double> y) override;
  [[nodiscard]] std::size_t radius_evaluations() const override { return radius_evaluations_; }
  void archive(const Archive &archive) override;
  [[nodiscard]] std::optional<std::size_t> known_size() const override { return support_.size(); }

  /// With a dense Jacobian from differences, so for up to some thousand unknowns.
  [[nodiscard]] bool has_implicit_solves() const override { return support_.size() <= 5000; }
  bool linearise(double t, std::span<const double> y, double a, bool must) override;
  double solve_whole(const LinearSolve &task, std::span<double> v) override;
  [[nodiscard]] double implicit_stage_cost(double a) override;
  bool is_force_rounding(double t, std::span<const double> y, double size) override;
  [[nodiscard]] std::size_t linear_iterations() const override { return solves_; }

protected:
  using Matrix = std::vector<std::vector<double>>; ///< by rows
  /// Fills a matrix of zeros with the Jacobian at (t, y), for solves with this a.
  virtual void differentiate(double t, std::span<const double> y, double a, Matrix &jacobian);

private:
  struct Iterations;
  struct Linearisation;

  void evaluate(double t, std::span<const double> y, std::span<double> force);

  Force fast_, slow_;
  Radii radii_;
  std::vector<Index> support_;
  std::vector<double> force_, fast_force_, argument_;
  double inner_time_ = 0;
  std::span<const double> inner_point_;
  std::unique_ptr<Iterations> iterations_;
  std::size_t radius_evaluations_ = 0;
  std::unique_ptr<Linearisation> linearisation_;
  std::size_t solves_ = 0;
};

} // namespace mrock
