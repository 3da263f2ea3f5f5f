#pragma once

#include "integrators/split_system.h"

namespace mrock {

/// The linear system M u' = b(t) - K u, with a diagonal M and a symmetric, positive semi-definite
/// K, split by rows. This is what <mrock/dealii.h> hands to the integrators.
class RowSplitSystem : public SplitSystem {
public:
  using Product = std::function<void(std::span<const double> u, std::span<double> result)>;

  /// All vectors hold the rows that this process owns.
  struct Parts {
    std::vector<double> mass; ///< zero in a row that keeps its value, such as a constrained one
    std::vector<Index> fast_rows;
    Product stiffness;
    std::function<void(double t, std::span<double> b)> load = {};

    /// Makes the product with the fast rows of K alone, on vectors that hold these rows: first the
    /// fast ones, then their neighbours. It need set only the first part of its result.
    std::function<Product(std::span<const Index> support, std::size_t fast)> fast_stiffness = {};
    bool fast_product_is_cheap = true; ///< or else it costs as much as the whole one

    std::function<double(double)> sum = std::identity();
    std::function<double(double)> max = std::identity();
  };

  /// All processes must call this. Throws std::invalid_argument for a negative mass, a fast row
  /// that does not exist, or a K that is not symmetric or has the wrong sign.
  explicit RowSplitSystem(Parts parts);

  void stage(double t, const Stage &stage) override;
  void stages(const StageSequence &sequence) override;
  [[nodiscard]] bool takes_increments() const override { return true; }
  [[nodiscard]] std::optional<bool> may_amplify() const override { return false; }

  [[nodiscard]] std::span<const Index> fast_support() const override { return support_; }
  void begin_inner_solves(double /*t*/, std::span<const double> /*y*/) override {}
  void inner_stage(std::span<const double> drive, const Stage &stage) override;
  [[nodiscard]] bool is_row_split() const override { return true; }
  [[nodiscard]] double inner_stage_cost() const override { return inner_stage_cost_; }

  SpectralRadii spectral_radii(double /*t*/, std::span<const double> /*y*/) override
  {
    return radii_;
  }
  [[nodiscard]] bool has_constant_radii() const override { return true; }

  [[nodiscard]] std::span<const double> weights() const override { return parts_.mass; }
  [[nodiscard]] std::optional<std::size_t> known_size() const override
  {
    return parts_.mass.size();
  }
  [[nodiscard]] double sum(double local) const override { return parts_.sum(local); }
  [[nodiscard]] double max(double local) const override { return parts_.max(local); }

private:
  void check_stiffness();
  void find_support();
  void measure_radii();

  Parts parts_;
  std::vector<double> inverse_mass_;
  std::vector<Index> support_;
  std::size_t fast_rows_ = 0;
  Product fast_stiffness_;
  double inner_stage_cost_ = 1;
  SpectralRadii radii_;
  std::vector<double> product_, load_, product_of_origin_, fast_product_;
};

} // namespace mrock
