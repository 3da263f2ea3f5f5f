#include "integrators/control/radius_forecast.h"

#include <array>
#include <cmath>

namespace mrock {
namespace {

constexpr std::array radius_members{&SpectralRadii::slow, &SpectralRadii::fast,
                                    &SpectralRadii::whole};

/// A radius that has grown by more in one step has probably jumped, and will not do so again.
constexpr double largest_expected_trend = 2;

/// After a step that has left no radius to measure. It doubles the stages.
constexpr double growth_without_evidence = 4;

} // namespace

void RadiusForecast::advance(const SpectralRadii &radii)
{
  for (const auto member : radius_members) {
    const double growth = present_.*member > 0 ? radii.*member / present_.*member : 1;
    expected_.*member = radii.*member * std::clamp(growth, 1.0, largest_expected_trend);
  }
  present_ = radii;
  is_trend_ = true;
}

void RadiusForecast::expect(const SpectralRadii &radii)
{
  is_trend_ = false;
  for (const auto member : radius_members) {
    double &expected = expected_.*member;
    const double limit = largest_believed_growth * std::max(expected, expected_.whole);
    const double seen = std::isnan(radii.*member) ? growth_without_evidence * expected
                                                  : margin_for_a_repeat * radii.*member;
    expected = std::max(expected, limit > 0 ? std::min(seen, limit) : seen);
  }
}

void RadiusForecast::discount_trend()
{
  if (is_trend_)
    expected_ = present_;
}

} // namespace mrock
