#pragma once

#include "reports/history.h"
#include "space/domain/domain.h"

namespace mrock {

/// How each row has last cooled: the time that it took through a range of u, and the gradient and
/// the rate with which it froze. Each is -1 until that has happened.
class Cooling {
public:
  /// Both must outlive this.
  Cooling(const FrameArrays &wanted, const Domain &domain, const Enthalpy &enthalpy)
      : wanted_(wanted), domain_(domain), enthalpy_(enthalpy)
  {}

  [[nodiscard]] bool is_wanted() const
  {
    return wanted_.cooling_range || wanted_.has_solidification;
  }

  /// As in History. Collective.
  void record(double t, std::span<const double> u, const History::Path &path);

  [[nodiscard]] const std::vector<double> &cooling_times() const { return cooling_times_; }
  [[nodiscard]] const std::vector<double> &gradients() const { return gradients_; }
  [[nodiscard]] const std::vector<double> &rates() const { return rates_; }

  void archive(const Archive &archive);

private:
  /// Follows a straight piece of the way, from the latest values.
  void move_to(double t, std::span<const double> u);

  /// `shares` say where on that piece each row freezes, and are NaN for the others.
  void find_gradients(std::span<const double> u, std::span<const double> shares);

  FrameArrays wanted_;
  const Domain &domain_;
  const Enthalpy &enthalpy_;
  double time_ = 0;
  std::vector<double> latest_;  ///< u at that time; NaN in a row that is new
  std::vector<double> entries_; ///< the time at which each row has entered the range from above
  std::vector<double> cooling_times_, gradients_, rates_;
};

} // namespace mrock
