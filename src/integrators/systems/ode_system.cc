#include "integrators/ode_system.h"

#include "base/assertions.h"
#include "integrators/numerics/dense_factors.h"
#include "integrators/numerics/norms.h"
#include "integrators/numerics/spectral_radius.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace mrock {

struct OdeSystem::Iterations {
  PowerIteration slow, fast, whole;
};

struct OdeSystem::Linearisation {
  std::vector<std::vector<double>> jacobian; ///< by rows
  double a = NAN;
  DenseFactors factors; ///< of I - a J
};

OdeSystem::OdeSystem(OdeSystem &&) noexcept = default;
OdeSystem::~OdeSystem() = default;

OdeSystem::OdeSystem(std::size_t size, Force fast, Force slow, Radii radii)
    : fast_(std::move(fast)), slow_(std::move(slow)), radii_(std::move(radii)), support_(size),
      force_(size), fast_force_(size), argument_(size), iterations_(std::make_unique<Iterations>())
{
  require(fast_ && slow_, "an OdeSystem needs both a fast and a slow function");
  std::iota(support_.begin(), support_.end(), 0);
}

void OdeSystem::evaluate(double t, std::span<const double> y, std::span<double> force)
{
  fast_(t, y, fast_force_);
  slow_(t, y, force);
  for (std::size_t i = 0; i < y.size(); ++i)
    force[i] += fast_force_[i];
}

void OdeSystem::stage(double t, const Stage &stage)
{
  evaluate(t, stage.current, force_);
  stage.update(force_);
}

void OdeSystem::begin_inner_solves(double t, std::span<const double> y)
{
  inner_time_ = t;
  inner_point_ = y;
}

void OdeSystem::inner_stage(std::span<const double> drive, const Stage &stage)
{
  for (std::size_t i = 0; i < drive.size(); ++i)
    argument_[i] = inner_point_[i] + stage.current[i];
  fast_(inner_time_, argument_, force_);
  for (std::size_t i = 0; i < drive.size(); ++i)
    force_[i] = drive[i] + (force_[i] - fast_force_[i]);
  stage.update(force_);
}

SpectralRadii OdeSystem::spectral_radii(double t, std::span<const double> y)
{
  if (radii_) {
    // Callers may give an eigenvalue for its modulus, and often know the radii of the parts alone.
    const SpectralRadii given = radii_(t, y);
    const double slow = std::abs(given.slow);
    const double fast = std::abs(given.fast);
    return {slow, fast, given.whole == 0 ? slow + fast : std::abs(given.whole)};
  }

  const auto estimate = [&](PowerIteration &iteration, const Force &force) {
    constexpr double safety = 1.2; // a power iteration may settle below the radius
    const VectorMap counted = [&](std::span<const double> argument, std::span<double> result) {
      force(t, argument, result);
      ++radius_evaluations_;
    };
    return safety * iteration.estimate(*this, counted, y);
  };
  return {.slow = estimate(iterations_->slow, slow_),
          .fast = estimate(iterations_->fast, fast_),
          .whole = estimate(iterations_->whole, std::bind_front(&OdeSystem::evaluate, this))};
}

bool OdeSystem::linearise(double t, std::span<const double> y, double a, bool /*must*/)
{
  linearisation_ = std::make_unique<Linearisation>(
      Linearisation{Matrix(y.size(), std::vector<double>(y.size()))});
  differentiate(t, y, a, linearisation_->jacobian);
  return true;
}

// The slow modes of a stiff system come from entries that nearly cancel. Central differences over
// a wide step give those far more digits than the usual one-sided ones.
void OdeSystem::differentiate(double t, std::span<const double> y, double a, Matrix &jacobian)
{
  const std::size_t size = y.size();
  std::vector<double> moved(y.begin(), y.end());
  std::array<std::vector<double>, 3> forces{moved, moved, moved};
  evaluate(t, y, forces[0]);
  const double largest = max_norm(*this, y);
  const double change = a * max_norm(*this, forces[0]);
  const double least = 1e-10 * (largest > 0 ? largest : change) + 1e-200;
  for (std::size_t j = 0; j < size; ++j) {
    // A column that is mostly rounding would spoil what the force conserves.
    const double scale = y[j] == 0 ? 0.01 * std::min(change, largest) : std::abs(y[j]);
    const double h = 1e-5 * std::max(scale, least);
    for (const int side : {1, 2}) {
      moved[j] = side == 1 ? y[j] + h : y[j] - h;
      evaluate(t, moved, forces[side]);
    }
    moved[j] = y[j];
    for (std::size_t i = 0; i < size; ++i) {
      // At a jump, or at the end of the domain, the gentler side counts.
      const double above = (forces[1][i] - forces[0][i]) / h;
      const double below = (forces[0][i] - forces[2][i]) / h;
      const bool is_smooth = std::abs(above - below) <= std::abs(above + below) / 2;
      const double gentler = std::abs(above) < std::abs(below) || std::isnan(below) ? above : below;
      jacobian[i][j] = is_smooth ? (forces[1][i] - forces[2][i]) / (2 * h) : gentler;
    }
  }
}

double OdeSystem::solve_whole(const LinearSolve &task, std::span<double> v)
{
  MROCK_ASSERT(linearisation_ != nullptr, "the system has been linearised");
  if (std::exchange(linearisation_->a, task.a) != task.a) {
    std::vector<std::vector<double>> matrix = linearisation_->jacobian;
    for (std::size_t i = 0; i < v.size(); ++i)
      for (std::size_t j = 0; j < v.size(); ++j)
        matrix[i][j] = (i == j ? 1 : 0) - task.a * matrix[i][j];
    linearisation_->factors = DenseFactors(std::move(matrix));
  }
  linearisation_->factors.solve(v);
  ++solves_;
  return 0;
}

bool OdeSystem::is_force_rounding(double t, std::span<const double> y, double size)
{
  MROCK_ASSERT(linearisation_ != nullptr, "the system has been linearised");
  evaluate(t, y, force_);
  for (std::size_t i = 0; i < y.size(); ++i) {
    double terms = 0;
    for (std::size_t j = 0; j < y.size(); ++j)
      terms += std::abs(linearisation_->jacobian[i][j]) * std::max(std::abs(y[j]), size);
    if (!(std::abs(force_[i]) <= 4 * std::numeric_limits<double>::epsilon() * terms))
      return false;
  }
  return true;
}

double OdeSystem::implicit_stage_cost(double /*a*/)
{
  const auto size = static_cast<double>(support_.size());
  // A few iterations, two evaluations for each column of the Jacobian, and the elimination.
  return 5 + 2 * size + size * size / 100;
}

void OdeSystem::archive(const Archive &archive)
{
  iterations_->slow.archive(archive["slow_iteration"]);
  iterations_->fast.archive(archive["fast_iteration"]);
  iterations_->whole.archive(archive["whole_iteration"]);
  archive("radius_evaluations", radius_evaluations_);
  archive("solves", solves_);
}

} // namespace mrock
