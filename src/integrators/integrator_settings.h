#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace mrock {

enum class Method { rkc1, rock2, mrkc, mrock2, rkc2, mrkc2, implicit, steady, automatic };
inline constexpr std::array method_names{"rkc1",  "rock2",    "mrkc",   "mrock2", "rkc2",
                                         "mrkc2", "implicit", "steady", "auto"};

/// The method of the explicit steps in a run. An implicit one takes them only where it has to.
constexpr Method explicit_method(Method method)
{
  if (method == Method::automatic)
    return Method::mrkc2;
  return method == Method::implicit || method == Method::steady ? Method::rkc2 : method;
}

constexpr bool is_multirate(Method method)
{
  return method == Method::mrkc || method == Method::mrock2 ||
         explicit_method(method) == Method::mrkc2;
}

constexpr bool is_second_order(Method method)
{
  return method != Method::rkc1 && method != Method::mrkc;
}

/// The rule for the length eta of the inner solves, where l_s is the outer stability length.
enum class Averaging {
  automatic, ///< the cheapest averaged force that the system and the tolerance allow
  standard,  ///< eta = (6 tau / l_s) m^2 / (m^2 - 1)
  relaxed    ///< eta = 2.8 tau / l_s
};
inline constexpr std::array averaging_names{"auto", "standard", "relaxed"};

/// Of the stages of RKC2 and ROCK2. The state and its force at the start of a step always have
/// double precision.
enum class Precision { automatic, full, mixed };
inline constexpr std::array precision_names{"auto", "double", "mixed"};

/// What the user of an Integrator chooses. An empty value is chosen automatically.
struct IntegratorSettings {
  double start_time = 0;
  double end_time = 1;
  std::vector<double> stop_times = {}; ///< steps end exactly here; the data may jump

  /// Functions of time in the data. Adaptive steps are kept short enough to resolve them.
  std::vector<std::function<double(double)>> signals = {};

  std::optional<double> step_size = {}; ///< adaptive if empty
  std::optional<double> max_step_size = {};
  double relative_tolerance = 1e-4;
  std::optional<double> absolute_tolerance = {};
  std::size_t max_steps = 1'000'000; ///< attempted adaptive steps

  Method method = Method::mrock2;
  Averaging averaging = Averaging::automatic;
  bool control_averaging = true; ///< off, adaptive mROCK2 is the method as published
  std::optional<unsigned> outer_stages = {};
  unsigned max_stages = 1000; ///< the cap on s and on m

  /// For data of which more is known than samples: whether a step from `begin` to `end` resolves
  /// them, to this share of their size. Adaptive steps are shortened until it does.
  std::function<bool(double begin, double end, double share)> resolves = {};

  /// Sees the error estimate of each attempt, and gives the one by which the steps are to be sized.
  /// With the estimates of an earlier run, a run takes the steps of that.
  std::function<double(double error)> revise_error = {};

  Precision precision = Precision::automatic; ///< for a system with linear_stages()

  /// Whether adaptive steps of an explicit method give way to implicit ones for as long as those
  /// cost less than a third, if the system can solve.
  bool hands_over = false;
};

/// A setting that cannot be used, by its name in a parameter file, and why.
struct SettingsFault {
  std::string name;
  std::string reason;
};

std::optional<SettingsFault> find_fault(const IntegratorSettings &settings);

} // namespace mrock
