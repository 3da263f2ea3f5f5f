#include "reports/history.h"
#include "base/bisection.h"

namespace mrock {

namespace {

constexpr double not_yet = -1;

/// The excess of a row that has arrived, and is followed no further.
constexpr double arrived = std::numeric_limits<double>::quiet_NaN();

/// That of a row that has come to rest on the threshold, as on a melting point. It is as good as
/// zero, but its sign keeps the side that the row came from, even in a product with itself.
constexpr double resting = 1e-150;

/// The state of one row, as a cubic in the share of the way.
class Cubic {
public:
  Cubic(const History::Path &path, Index row) : start_(path[0][row])
  {
    const double first = path[1][row] - start_;
    const double second = path[2][row] - start_;
    const double third = path[3][row] - start_;
    powers_ = {9 * first - 4.5 * second + third, 18 * second - 22.5 * first - 4.5 * third,
               13.5 * (first - second) + 4.5 * third};
    range_ = std::max({0.0, first, second, third}) - std::min({0.0, first, second, third});
  }

  [[nodiscard]] double at(double c) const
  {
    return start_ + c * (powers_[0] + c * (powers_[1] + c * powers_[2]));
  }

  /// Whether it is more than rounding, and less than the ringing of a mode that the step does not
  /// resolve. That of c^3 passes.
  [[nodiscard]] bool is_telling() const
  {
    return range_ > 1e-10 * std::abs(start_) && std::abs(powers_[2]) < 2.5 * range_;
  }

  /// The shares at which it turns, ascending. A NaN stands for none.
  [[nodiscard]] std::array<double, 2> turns() const
  {
    const auto [a, b, c] = powers_;
    const double q = -(b + std::copysign(std::sqrt(b * b - 3 * a * c), b));
    std::array roots{a / q, q / (3 * c)};
    if (roots[1] < roots[0])
      std::swap(roots[0], roots[1]);
    for (double &root : roots)
      root = root > 0 && root < 1 ? root : NAN;
    return roots;
  }

private:
  double start_;
  std::array<double, 3> powers_{};
  double range_;
};

} // namespace

std::optional<double> History::reach(Index row, double u)
{
  if (wanted_.has_peak)
    peaks_[row] = std::fmax(peaks_[row], u);
  if (!wanted_.threshold)
    return std::nullopt;
  const double before = excess_[row];
  const double now = u - *wanted_.threshold;
  if (before * now > 0) {
    excess_[row] = now;
  } else if (now == 0 && std::abs(before) > 0) {
    excess_[row] = std::copysign(resting, before);
  } else if (now != 0 && (before == 0 || before * now < 0)) {
    excess_[row] = arrived;
    return before;
  }
  return std::nullopt;
}

void History::record(double t, std::span<const double> u, const Path &path)
{
  if (!is_wanted())
    return;
  if (wanted_.has_peak)
    peaks_.resize(u.size(), -HUGE_VAL);
  if (wanted_.threshold && excess_.empty()) {
    arrivals_.assign(u.size(), not_yet);
    for (const double value : u)
      excess_.push_back(value - *wanted_.threshold);
  }
  for (Index row = 0; row < u.size(); ++row) {
    if (wanted_.threshold && std::isnan(excess_[row]) && arrivals_[row] == not_yet)
      excess_[row] = u[row] - *wanted_.threshold; // in new material
    const auto cubic = path[0].empty() ? std::nullopt : std::optional(Cubic(path, row));
    if (!cubic || !cubic->is_telling()) {
      if (const auto before = reach(row, u[row]))
        arrivals_[row] = std::lerp(time_, t, *before / (*before - (u[row] - *wanted_.threshold)));
      continue;
    }
    const auto u_at = [&](double c) { return enthalpy_.solution(row, cubic->at(c)); };
    const auto [first_turn, second_turn] = cubic->turns();
    for (double from = 0; const double to : {first_turn, second_turn, 1.0}) {
      if (std::isnan(to))
        continue;
      const double reached = to == 1 ? u[row] : u_at(to);
      if (reach(row, reached))
        arrivals_[row] =
            std::lerp(time_, t, first_true({from, to}, [&](double c) {
                        return (u_at(c) - *wanted_.threshold) * (reached - *wanted_.threshold) > 0;
                      }));
      from = to;
    }
  }
  time_ = t;
}

void History::archive(const Archive &archive)
{
  using Place = FieldKind::Place;
  using Transfer = FieldKind::Transfer;
  if (wanted_.has_peak)
    archive("peaks", peaks_, {Place::vertex, Transfer::interpolate});
  if (wanted_.threshold) {
    archive("arrivals", arrivals_, {Place::vertex, Transfer::time_of_an_event});
    archive("excess", excess_, {Place::vertex, Transfer::interpolate});
    archive("time", time_);
  }
}

} // namespace mrock
