#include "integrators/steppers/bdf.h"

#include "integrators/numerics/norms.h"
#include "integrators/steppers/esdirk.h"
#include "integrators/steppers/step_history.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace mrock {
namespace {

constexpr unsigned lowest_order = 2;
constexpr unsigned starting_order = 3; ///< after the steps of Esdirk
constexpr unsigned highest_order = StepHistory::capacity;

/// The formulas stay stable if a step is at most this many times the one before.
constexpr double largest_growth = 2.5;

/// The formulas take over once their steps would be this share of those of Esdirk, which has three
/// solves for their one.
constexpr double worthwhile_share = 0.4;

/// Another order must promise steps that are this much longer.
constexpr double worthwhile_gain = 1.05;

/// A rate of convergence that has not been measured again is taken to grow by this factor.
constexpr double ageing_of_a_rate = 1.5;
constexpr double least_rate = 0.005;

/// In the estimate, relative to the solution. The predictor magnifies that of the changes.
constexpr double rounding_in_the_predictor = 100 * std::numeric_limits<double>::epsilon();

/// a over the step size: 1 / (1 + 1/2 + ... + 1/order).
double share_of_a(unsigned order)
{
  double sum = 0;
  for (unsigned j = 1; j <= order; ++j)
    sum += 1.0 / j;
  return 1 / sum;
}

/// With the predictor P through the latest states, a step solves y = P + a (f(y) - P').
class BdfStepper final : public TimeStepper {
public:
  explicit BdfStepper(SplitSystem &system) : TimeStepper(system), starter_(system), newton_(system)
  {}

  void accept(const StepResult &result) override;
  void reject() override;
  void restart() override;
  void archive(const Archive &archive) override;

  [[nodiscard]] unsigned estimate_order() const override
  {
    return latest_order_ > 0 ? latest_order_ + 1 : starter_.estimate_order();
  }
  [[nodiscard]] double cost(const StepPlan &plan, double tau) const override
  {
    return is_fixed_ ? starter_.cost(plan, tau) : implicit_step_cost(system_, tau);
  }
  [[nodiscard]] std::optional<double> preferred_step(double wanted, double longest) const override;
  [[nodiscard]] std::vector<double> interpolate(double c, std::span<const double> start,
                                                std::span<const double> end) const override;

private:
  void take_step(const StepRequest &request, StepResult &result) override;
  void take_multistep(const StepRequest &request, StepResult &result);

  /// Of a step of length tau. Zero if the starter has to take it.
  [[nodiscard]] unsigned order_for(double tau) const;

  /// The a of the latest attempt with a formula of this order.
  [[nodiscard]] double leading_coefficient(unsigned order) const;
  /// Sets the error that the formula of an order would have had in the latest attempt, and returns
  /// the factor by which its step could grow.
  [[nodiscard]] double estimate(const StepRequest &request, unsigned order,
                                std::span<double> error) const;

  /// That factor for an error of the latest attempt, which falls with this power of the step.
  [[nodiscard]] double growth_for(const StepRequest &request, std::span<const double> error,
                                  unsigned power) const;

  EsdirkStepper starter_;
  Newton newton_;
  StepHistory history_;
  unsigned order_ = 0; ///< zero while the starter is at work
  unsigned steps_at_order_ = 0;
  unsigned rejections_ = 0; ///< in a row
  double rate_ = 1;         ///< of Newton's iteration
  double shortening_ = 1;   ///< of the step with which the formulas take over
  bool is_fixed_ = false;

  // The latest attempt
  unsigned latest_order_ = 0;
  unsigned best_order_ = 0;
  double length_ = 0;
  double next_shortening_ = 1;
  std::vector<double> change_, known_, work_;
};

unsigned BdfStepper::order_for(double tau) const
{
  return tau <= 1.01 * largest_growth * history_.length(0) ? order_ : 0;
}

std::optional<double> BdfStepper::preferred_step(double wanted, double longest) const
{
  const double latest = history_.length(0);
  wanted *= shortening_;
  if (order_ > 0 && wanted < largest_growth * largest_growth * latest)
    wanted = std::min(wanted, largest_growth * latest / 1.15); // the rung may lie a little above
  const unsigned order = order_for(wanted);
  if (order == 0)
    return starter_.preferred_step(wanted, longest);

  if (system_.favours_lasting_solves(share_of_a(order) * wanted))
    return lasting_step(wanted, share_of_a(order), longest);
  return wanted;
}

void BdfStepper::take_step(const StepRequest &request, StepResult &result)
{
  if (request.plan.is_first_order) // which only looks ahead
    return starter_.take_step(request, result);
  is_fixed_ = request.options.is_fixed;
  next_shortening_ = 1;
  length_ = request.interval.length();
  latest_order_ = best_order_ = is_fixed_ ? 0 : order_for(length_);
  change_.resize(request.y.size());
  if (latest_order_ > 0)
    return take_multistep(request, result);
  starter_.take_step(request, result);
  std::ranges::transform(result.y, request.y, change_.begin(), std::minus());
  if (is_fixed_ || !result.has_converged || history_.size() < starting_order)
    return;

  work_.resize(change_.size());
  const double own =
      std::min(growth_for(request, result.error, starter_.estimate_order()), 2 * largest_growth);
  const double other = std::min(estimate(request, starting_order, work_), largest_growth);
  if (other > worthwhile_share * own) {
    best_order_ = starting_order;
    next_shortening_ = std::min(other / own, 1.0);
  }
}

// The a of the true formula follows the lengths of all its steps. Where factors are worth keeping,
// it is fixed by the present step alone, at the price of a larger error after each change.
double BdfStepper::leading_coefficient(unsigned order) const
{
  if (const double fixed = share_of_a(order) * length_; system_.favours_lasting_solves(fixed))
    return fixed;
  double sum = 0;
  for (unsigned m = 0; m < order; ++m)
    sum += 1 / (length_ + history_.age(m));
  return 1 / sum;
}

double BdfStepper::estimate(const StepRequest &request, unsigned order,
                            std::span<double> error) const
{
  // The errors of the steps in one time scale of the solution then add up to about the tolerance.
  const Tolerances &tolerance = request.options.tolerance;
  const double weight = std::max(1.0, 0.4 * std::pow(tolerance.relative(), -1.0 / highest_order));
  double sum = 0;
  for (unsigned m = 0; m <= order; ++m)
    sum += length_ / (length_ + history_.age(m));
  const double constant = weight * std::max(std::abs(sum - length_ / leading_coefficient(order)),
                                            length_ / (length_ + history_.age(order)));
  history_.combine(history_.polynomial(order, length_).value, error);
  for (std::size_t i = 0; i < error.size(); ++i)
    error[i] = constant * (change_[i] - error[i]);

  return growth_for(request, error, order + 1);
}

double BdfStepper::growth_for(const StepRequest &request, std::span<const double> error,
                              unsigned power) const
{
  const Tolerances &tolerance = request.options.tolerance;
  const std::size_t rows = error.size() / tolerance.components.size();
  double size = 0;
  for (std::size_t first = 0; const Tolerance own : tolerance.components) {
    size = std::max(size, max_norm(system_, rows, [&](std::size_t row) {
                      return error[first + row] /
                             own.allowed(request.y[first + row] + change_[first + row]);
                    }));
    first += rows;
  }
  return std::pow(size, -1.0 / power);
}

void BdfStepper::take_multistep(const StepRequest &request, StepResult &result)
{
  const unsigned order = latest_order_;
  known_.resize(change_.size());
  work_.resize(change_.size());
  ImplicitStage stage = ImplicitStage::of(request, 1, leading_coefficient(order), known_);
  auto [weights, slopes] = history_.polynomial(order, length_);
  history_.combine(weights, change_);
  for (unsigned j = 0; j < order; ++j)
    weights[j] -= stage.a * slopes[j];
  history_.combine(weights, known_);
  system_.aim_at_prescribed(stage.a, known_);
  stage.known_rate = rate_;
  stage.expected_error = 50; // a predictor is off by about twice the tolerance of the step

  result.has_converged = newton_.solve(stage, change_);
  result.cost = newton_.cost(stage.a);
  result.weights.assign(1, stage.a);
  result.earlier_weights.assign(weights.begin(), weights.begin() + order);
  result.rounding = rounding_in_the_predictor;
  result.evaluations = {};
  result.evaluations.count_whole(1 + newton_.take_evaluations());
  if (!result.has_converged) {
    std::ranges::fill(result.y, NAN);
    std::ranges::fill(result.error, 0);
    return;
  }
  std::ranges::transform(request.y, change_, result.y.begin(), std::plus());

  double best = worthwhile_gain * estimate(request, order, result.error);
  const bool may_rise = order < history_.size() && order == order_ && steps_at_order_ > 0;
  for (const unsigned other : {order - 1, may_rise ? order + 1 : 0})
    if (other >= lowest_order)
      if (const double growth = estimate(request, other, work_); growth > best) {
        best = growth;
        best_order_ = other;
      }

  // The system hears of the force at the result, for its account of the heat.
  system_.stages({{stage.t}, {Stage::evaluation(result.y, work_)}});
  for (std::size_t i = 0; i < work_.size(); ++i)
    work_[i] = change_[i] - known_[i] - stage.a * work_[i];
  result.residual = work_;
}

void BdfStepper::accept(const StepResult & /*result*/)
{
  if (!is_fixed_)
    history_.push(length_, change_);
  steps_at_order_ = best_order_ == latest_order_ ? steps_at_order_ + 1 : 0;
  order_ = best_order_;
  shortening_ = next_shortening_;
  rejections_ = 0;
  rate_ = latest_order_ > 0 ? std::clamp(ageing_of_a_rate * newton_.rate(), least_rate, 1.0) : 1;
}

// Two failures show that the solution is not smooth here, so its past says nothing.
void BdfStepper::reject()
{
  rate_ = shortening_ = 1;
  if (latest_order_ > 0 && ++rejections_ > 1)
    restart();
  else if (latest_order_ > 0)
    order_ = std::min(latest_order_, best_order_);
  steps_at_order_ = 0;
}

void BdfStepper::restart()
{
  history_.clear();
  order_ = steps_at_order_ = rejections_ = 0;
  rate_ = shortening_ = 1;
}

void BdfStepper::archive(const Archive &archive)
{
  history_.archive(archive["history"]);
  archive("order", order_);
  archive("steps_at_order", steps_at_order_);
  archive("rejections", rejections_);
  archive("rate", rate_);
  archive("shortening", shortening_);
  archive("is_fixed", is_fixed_);
}

std::vector<double> BdfStepper::interpolate(double c, std::span<const double> start,
                                            std::span<const double> end) const
{
  if (latest_order_ == 0)
    return starter_.interpolate(c, start, end);
  std::vector<double> y(end.size());
  history_.combine(history_.polynomial(latest_order_, (c - 1) * length_).value, y);
  std::ranges::transform(end, y, y.begin(), std::plus());
  return y;
}

std::unique_ptr<TimeStepper> make_bdf_stepper(SplitSystem &system)
{
  return std::make_unique<BdfStepper>(system);
}

} // namespace

// Their steps are about as long as those of Esdirk.
constinit const ImplicitFamily bdf_family{Method::implicit, make_bdf_stepper,
                                          esdirk_natural_change};

double implicit_step_cost(ImplicitRole &system, double tau)
{
  return system.implicit_stage_cost(share_of_a(highest_order) * tau);
}

} // namespace mrock
