#pragma once

#include <array>
#include <span>
#include <vector>

namespace mrock {

/// A function of one variable as polynomials on intervals, which together make the whole axis. It
/// stands for a material law in the stages, whatever that costs to evaluate as a formula.
class Curve {
public:
  static constexpr int degree = 7;

  /// The sum of coefficients[k] s^k, with s = scale (x - origin), from `low` to the next piece.
  struct Piece {
    double low = 0;
    double origin = 0;
    double scale = 1;
    std::array<double, degree + 1> coefficients{};

    [[nodiscard]] double operator()(double x) const;
    [[nodiscard]] double rise(double x, double dx) const;
    [[nodiscard]] Piece derivative() const;

    /// Makes it the polynomial of least degree with these values at these distinct s.
    void interpolate(std::span<const double> s, std::span<const double> values);
  };

  /// The identity.
  Curve();

  /// The pieces ascend, and the first starts at minus infinity.
  explicit Curve(std::vector<Piece> pieces);

  [[nodiscard]] std::span<const Piece> pieces() const { return pieces_; }

  /// The number of the piece that holds x.
  [[nodiscard]] std::size_t find(double x) const;

  [[nodiscard]] double operator()(double x) const { return pieces_[find(x)](x); }
  [[nodiscard]] Curve derivative() const;

  /// The value at x + dx less that at x. Its rounding is that of the result, and not of the values.
  [[nodiscard]] double rise(double x, double dx) const;

  /// Sets y to the factor times the values at x, by SIMD and on the threads. It is fastest where
  /// neighbours in x lie in one piece, as those of a field do. The two may be the same vector.
  void map(std::span<const double> x, std::span<double> y, double factor = 1) const;

  /// Sets y to the factor times rise(x, dx), by SIMD and on the threads.
  void map_rises(std::span<const double> x, std::span<const double> dx, std::span<double> y,
                 double factor = 1) const;

private:
  std::vector<Piece> pieces_;
  std::vector<double> lows_; ///< of the pieces, for the search
};

} // namespace mrock
