#include "output/progress.h"

#include <fmt/format.h>

#include <cmath>

namespace mrock {
namespace {

constexpr const char *wipe_line = "\r\x1b[K";

std::string duration_text(double seconds)
{
  if (seconds < 100)
    return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.3g} h", seconds / 3600);
}

} // namespace

Progress::~Progress()
{
  if (terminal_ != nullptr && in_place_)
    *terminal_ << wipe_line << std::flush;
}

void Progress::update(double t, std::size_t steps)
{
  if (terminal_ == nullptr || clock_.seconds() < shown_at_ + (in_place_ ? 0.2 : 20) || t <= begin_)
    return;
  shown_at_ = clock_.seconds();
  const double done = (t - begin_) / (end_ - begin_);
  // The first steps are short, and say nothing of the pace to come.
  const std::string left =
      done < 0.01 ? "" : ", about " + duration_text(shown_at_ * (1 - done) / done) + " left";
  *terminal_ << fmt::format("{}{:3.0f}%  t = {:<10.5g} step {}{}{}", in_place_ ? wipe_line : "",
                            100 * done, t, steps, left, in_place_ ? "" : "\n")
             << std::flush;
}

} // namespace mrock
