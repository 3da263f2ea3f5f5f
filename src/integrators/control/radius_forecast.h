#pragma once

#include "integrators/roles.h"

namespace mrock {

/// The spectral radii now, and the largest that the next step should expect to meet.
/// The Run owns it. After a reset(), it hears of each accepted step by advance(), and of each
/// unstable one by expect().
class RadiusForecast {
public:
  /// An unstable step ends anywhere, so only this much of the growth that it shows is believed.
  static constexpr double largest_believed_growth = 8;

  /// A repeated step ends elsewhere, and may meet a slightly larger radius there.
  static constexpr double margin_for_a_repeat = 1.1;

  [[nodiscard]] const SpectralRadii &present() const { return present_; }
  [[nodiscard]] const SpectralRadii &expected() const { return expected_; }

  /// Starts from the radii of a new state, with no trend.
  void reset(const SpectralRadii &radii) { present_ = expected_ = radii; }

  /// Moves on to the radii at the end of an accepted step, and expects their growth to go on.
  void advance(const SpectralRadii &radii);

  /// Prepares to repeat a step that met these larger radii, or that left none to measure (NaN).
  void expect(const SpectralRadii &radii);

  /// Drops the growth that advance() expects, if no step has confirmed it yet.
  void discount_trend();

  void archive(const Archive &archive)
  {
    archive("is_trend", is_trend_);
    present_.archive(archive["radii"]);
    expected_.archive(archive["expected"]);
  }

private:
  SpectralRadii present_;
  SpectralRadii expected_;
  bool is_trend_ = false;
};

} // namespace mrock
