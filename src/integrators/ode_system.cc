#include "integrators/ode_system.h"

#include "base/assertions.h"
#include "integrators/spectral_radius.h"

#include <cmath>
#include <numeric>

namespace mrock {

struct OdeSystem::Iterations {
  PowerIteration slow, fast, whole;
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
    constexpr double safety = 1.2;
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

void OdeSystem::archive(const Archive &archive)
{
  iterations_->slow.archive(archive["slow_iteration"]);
  iterations_->fast.archive(archive["fast_iteration"]);
  iterations_->whole.archive(archive["whole_iteration"]);
  archive("radius_evaluations", radius_evaluations_);
}

} // namespace mrock
