#include "reports/history.h"

namespace mrock {

namespace {

constexpr double not_yet = -1;

/// The excess of a row that has arrived, and is followed no further.
constexpr double arrived = std::numeric_limits<double>::quiet_NaN();

/// That of a row that has come to rest on the threshold, as on a melting point. It is as good as
/// zero, but its sign keeps the side that the row came from, even in a product with itself.
constexpr double resting = 1e-150;

} // namespace

void History::record(double t, std::span<const double> u)
{
  peaks_.resize(wanted_.has_peak ? u.size() : 0, -HUGE_VAL);
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    peaks_[i] = std::max(peaks_[i], u[i]);
  if (!wanted_.threshold)
    return;

  const bool is_first = excess_.empty();
  excess_.resize(u.size());
  arrivals_.resize(u.size(), not_yet);
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double before = excess_[i];
    const double now = u[i] - *wanted_.threshold;
    if (std::isnan(before))
      continue;
    if (is_first || before * now > 0) {
      excess_[i] = now;
    } else if (now == 0 && before != 0) {
      excess_[i] = std::copysign(resting, before);
    } else if (now != 0 && (before == 0 || before * now < 0)) {
      arrivals_[i] = std::lerp(time_, t, before / (before - now));
      excess_[i] = arrived;
    }
  }
  time_ = t;
}

void History::archive(const Archive &archive)
{
  using Place = FieldKind::Place;
  using Transfer = FieldKind::Transfer;
  if (wanted_.has_peak)
    archive("peaks", peaks_, {Place::vertex, Transfer::maximum});
  if (wanted_.threshold) {
    archive("arrivals", arrivals_, {Place::vertex, Transfer::maximum});
    archive("excess", excess_, {Place::vertex, Transfer::interpolate});
    archive("time", time_);
  }
}

} // namespace mrock
