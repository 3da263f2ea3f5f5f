#include "physics/equation/jacobian.h"

namespace mrock {

Jacobian::Jacobian(const Equation &equation, Diffusion &diffusion, std::span<const Index> rows)
    : diffusion_(diffusion), rows_(rows.size()), storage_(equation.storage())
{
  for (const auto &term : equation.terms())
    if (auto function = term->slopes_at(rows))
      slope_functions_.push_back(std::move(function));
}

void Jacobian::freeze(double t, std::span<const double> u, double size, Freezing purpose)
{
  slope_of_storage_ = storage_ != nullptr ? storage_->largest_slope() : 1;
  diffusion_.freeze(t, u, purpose);
  slopes_.values.assign(slope_functions_.empty() ? 0 : rows_, 0.0);
  slopes_.pinned.clear();
  for (const auto &add_slopes : slope_functions_)
    add_slopes(t, u, size, slopes_);
}

void Jacobian::stage(const Stage &stage, std::span<const double> drive)
{
  pinned_values_.clear();
  for (std::size_t k = 0; k < slopes_.pinned.size() && !drive.empty(); ++k)
    pinned_values_.push_back(stage.extrapolation(slopes_.pinned[k]) +
                             stage.step * drive[slopes_.pinned[k]]);

  Stage scaled = stage;
  scaled.step *= slope_of_storage_;
  const DenseTerm term{drive.data(), 1 / slope_of_storage_};
  diffusion_.frozen_stage(scaled, {&term, drive.empty() ? 0U : 1U});
  for (std::size_t i = 0; i < slopes_.values.size(); ++i)
    stage.next[i] += scaled.step * slopes_.values[i] * stage.current[i];
  for (std::size_t k = 0; k < pinned_values_.size(); ++k)
    stage.next[slopes_.pinned[k]] = pinned_values_[k];
}

std::vector<double> Jacobian::bounds()
{
  std::vector<double> bounds = diffusion_.bounds();
  for (std::size_t i = 0; i < bounds.size(); ++i)
    bounds[i] = slope_of_storage_ *
                (bounds[i] + (i < slopes_.values.size() ? std::abs(slopes_.values[i]) : 0));
  return bounds;
}

} // namespace mrock
