#include "reports/history.h"

namespace mrock {

void History::record(double t, std::span<const double> u)
{
  peaks_.resize(wanted_.has_peak ? u.size() : 0, -HUGE_VAL);
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    peaks_[i] = std::max(peaks_[i], u[i]);
  if (!wanted_.threshold)
    return;

  // A row that comes to rest on the threshold, as on a melting point, keeps the side it came from.
  const bool is_first = excess_.empty();
  excess_.resize(u.size());
  arrivals_.resize(u.size(), -1);
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double before = excess_[i];
    const double now = u[i] - *wanted_.threshold;
    if (before * now > 0 || is_first) {
      excess_[i] = now;
    } else if (now == 0 && before != 0) {
      excess_[i] = std::isnan(before) ? before : std::copysign(1e-150, before);
    } else if (now != 0 && (before == 0 || before * now < 0)) {
      arrivals_[i] = std::lerp(time_, t, before / (before - now));
      excess_[i] = NAN;
    }
  }
  time_ = t;
}

void History::archive(const Archive &archive)
{
  if (wanted_.has_peak)
    archive("peaks", peaks_);
  if (wanted_.threshold) {
    archive("arrivals", arrivals_);
    archive("excess", excess_);
    archive("time", time_);
  }
}

} // namespace mrock
