#include "integrators/row_split_system.h"

#include "base/assertions.h"
#include "integrators/numerics/norms.h"
#include "integrators/numerics/spectral_radius.h"

namespace mrock {

RowSplitSystem::RowSplitSystem(Parts parts)
    : parts_(std::move(parts)), product_(parts_.mass.size()), load_(parts_.mass.size(), 0.0)
{
  require(parts_.stiffness && parts_.fast_stiffness, "both products with K are needed");
  const auto holds_everywhere = [&](const auto &values, const auto &condition) {
    return parts_.max(std::all_of(values.begin(), values.end(), condition) ? 0 : 1) == 0;
  };
  require(holds_everywhere(parts_.mass, [](double m) { return m >= 0 && std::isfinite(m); }),
          "the lumped mass must be finite and not negative");
  require(holds_everywhere(parts_.fast_rows, [&](Index row) { return row < parts_.mass.size(); }),
          "a fast row is beyond the size of the mass");
  for (const double mass : parts_.mass)
    inverse_mass_.push_back(mass > 0 ? 1 / mass : 0);
  check_stiffness();
  find_support();
  measure_radii();
}

void RowSplitSystem::check_stiffness()
{
  const std::size_t n = inverse_mass_.size();
  std::array<std::vector<double>, 2> v{std::vector<double>(n), std::vector<double>(n)};
  std::array<std::vector<double>, 2> products = v;
  for (std::size_t k = 0; k < 2; ++k) {
    for (std::size_t i = 0; i < n; ++i)
      v[k][i] = inverse_mass_[i] > 0 ? rough_value(2 * i + k) : 0;
    parts_.stiffness(v[k], products[k]);
  }
  const auto form = [&](int a, int b) {
    return parts_.sum(interleaved_sum(n, [&](std::size_t i) { return v[a][i] * products[b][i]; }));
  };
  const double energy = form(0, 0) + form(1, 1);
  require(energy >= 0,
          "K must be positive semi-definite, as in M u' = b - K u; has it the wrong sign?");
  require(std::abs(form(0, 1) - form(1, 0)) <= 1e-9 * energy, "K must be symmetric");
}

// K is symmetric, so the rows that the fast ones read are those which they reach.
void RowSplitSystem::find_support()
{
  std::vector<double> marks(inverse_mass_.size(), 0.0);
  for (const Index row : parts_.fast_rows)
    marks[row] = inverse_mass_[row] > 0 ? 2 + rough_value(row) : 0;
  parts_.stiffness(marks, product_);
  for (Index row = 0; row < marks.size(); ++row)
    if (marks[row] != 0)
      support_.push_back(row);
  fast_rows_ = support_.size();
  for (Index row = 0; row < marks.size(); ++row)
    if (marks[row] == 0 && product_[row] != 0 && inverse_mass_[row] > 0)
      support_.push_back(row);

  fast_stiffness_ = parts_.fast_stiffness(support_, fast_rows_);
  fast_product_.resize(support_.size());
  const double share = parts_.sum(support_.size()) / std::max(parts_.sum(marks.size()), 1.0);
  inner_stage_cost_ = parts_.fast_product_is_cheap ? share : 1;
}

void RowSplitSystem::measure_radii()
{
  const auto radius_of = [&](bool is_fast) {
    std::vector<double> in_block(inverse_mass_.size(), is_fast ? 0 : 1);
    for (std::size_t k = 0; k < fast_rows_; ++k)
      in_block[support_[k]] = is_fast ? 1 : 0;
    std::vector<double> start(in_block.size());
    for (std::size_t i = 0; i < start.size(); ++i)
      start[i] = in_block[i] * rough_value(i) * std::sqrt(inverse_mass_[i]);
    const VectorMap block = [&](std::span<const double> v, std::span<double> image) {
      parts_.stiffness(v, image);
      for (std::size_t i = 0; i < image.size(); ++i)
        image[i] *= in_block[i] * inverse_mass_[i];
    };
    return safe_lanczos_radius(*this, parts_.mass, block, std::move(start));
  };
  radii_ = {radius_of(false), radius_of(true)};
  radii_.whole = radii_.slow + radii_.fast;
}

void RowSplitSystem::stage(double t, const Stage &stage)
{
  parts_.stiffness(stage.current, product_);
  if (parts_.load)
    parts_.load(t, load_);
  for (std::size_t i = 0; i < product_.size(); ++i) {
    const double rest = load_[i] - (product_of_origin_.empty() ? 0 : product_of_origin_[i]);
    product_[i] = inverse_mass_[i] > 0 ? inverse_mass_[i] * (rest - product_[i]) : 0;
  }
  stage.update(product_);
}

void RowSplitSystem::stages(const StageSequence &sequence)
{
  if (parts_.max(sequence.origin.size()) > 0) {
    product_of_origin_.resize(product_.size());
    parts_.stiffness(sequence.origin, product_of_origin_);
  }
  SplitSystem::stages(sequence);
  product_of_origin_.clear();
}

void RowSplitSystem::inner_stage(std::span<const double> drive, const Stage &stage)
{
  fast_stiffness_(stage.current, fast_product_);
  for (std::size_t k = 0; k < drive.size(); ++k)
    fast_product_[k] =
        drive[k] - (k < fast_rows_ ? inverse_mass_[support_[k]] * fast_product_[k] : 0);
  stage.update(fast_product_);
}

} // namespace mrock
