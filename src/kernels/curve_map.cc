// Highway compiles this file once for each SIMD target; see sweep.cc.

#include "base/assertions.h"
#include "kernels/curve.h"
#include "kernels/threads.h"

#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/curve_map.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mrock::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A piece of a curve, times a factor.
class ScaledPiece {
public:
  HWY_INLINE ScaledPiece(std::span<const Curve::Piece> pieces, std::size_t k, double factor)
      : piece_(pieces[k]), high_(k + 1 < pieces.size() ? pieces[k + 1].low : NAN), factor_(factor)
  {}

  /// A NaN is in every piece, and so comes out as one.
  template <typename D>
  [[nodiscard]] HWY_INLINE hn::Mask<D> misses(D d, hn::Vec<D> x) const
  {
    return hn::Or(hn::Lt(x, hn::Set(d, piece_.low)), hn::Ge(x, hn::Set(d, high_)));
  }

  template <typename D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> values(D d, hn::Vec<D> x) const
  {
    const auto s = hn::Mul(hn::Set(d, piece_.scale), hn::Sub(x, hn::Set(d, piece_.origin)));
    auto value = hn::Set(d, piece_.coefficients[Curve::degree]);
    for (int k = Curve::degree - 1; k >= 0; --k)
      value = hn::MulAdd(value, s, hn::Set(d, piece_.coefficients[k]));
    return hn::Mul(value, hn::Set(d, factor_));
  }

  /// As Curve::Piece::rise().
  template <typename D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> rises(D d, hn::Vec<D> x, hn::Vec<D> dx) const
  {
    const auto s = hn::Mul(hn::Set(d, piece_.scale), hn::Sub(x, hn::Set(d, piece_.origin)));
    const auto ds = hn::Mul(hn::Set(d, piece_.scale), dx);
    auto value = hn::Set(d, piece_.coefficients[Curve::degree]);
    auto slope = value;
    for (int k = Curve::degree - 1; k > 0; --k) {
      value = hn::MulAdd(value, s, hn::Set(d, piece_.coefficients[k]));
      slope = hn::MulAdd(slope, hn::Add(s, ds), value);
    }
    return hn::Mul(hn::Mul(slope, ds), hn::Set(d, factor_));
  }

private:
  Curve::Piece piece_; ///< a copy, which the stores cannot alias
  double high_, factor_;
};

/// It keeps the latest piece, and searches only for the lanes that lie outside it.
template <typename D>
HWY_INLINE void map_vectors(D d, const Curve &curve, std::span<const double> x, double *y,
                            double factor)
{
  ScaledPiece piece(curve.pieces(), 0, factor);
  for (std::size_t i = 0; i < x.size(); i += hn::Lanes(d)) {
    const auto arguments = hn::LoadU(d, &x[i]);
    auto result = piece.values(d, arguments);
    for (auto open = piece.misses(d, arguments); HWY_UNLIKELY(!hn::AllFalse(d, open));
         open = hn::And(open, piece.misses(d, arguments))) {
      piece = {curve.pieces(), curve.find(x[i + hn::FindFirstTrue(d, open)]), factor};
      result = hn::IfThenElse(open, piece.values(d, arguments), result);
    }
    hn::StoreU(result, d, y + i);
  }
}

void map_by_curve(const Curve &curve, std::span<const double> x, double *y, double factor)
{
  const hn::ScalableTag<double> wide;
  const std::size_t whole = x.size() - x.size() % hn::Lanes(wide);
  map_vectors(wide, curve, x.first(whole), y, factor);
  map_vectors(hn::CappedTag<double, 1>(), curve, x.subspan(whole), y + whole, factor);
}

void map_by_rises(const Curve &curve, std::span<const double> x, const double *dx, double *y,
                  double factor)
{
  const hn::ScalableTag<double> d;
  ScaledPiece piece(curve.pieces(), 0, factor);
  for (std::size_t i = 0; i < x.size();) {
    const std::size_t end = std::min(i + hn::Lanes(d), x.size());
    if (end == i + hn::Lanes(d)) {
      const auto from = hn::LoadU(d, &x[i]);
      const auto step = hn::LoadU(d, dx + i);
      if (HWY_LIKELY(hn::AllFalse(
              d, hn::Or(piece.misses(d, from), piece.misses(d, hn::Add(from, step)))))) {
        hn::StoreU(piece.rises(d, from, step), d, y + std::exchange(i, end));
        continue;
      }
    }
    piece = {curve.pieces(), curve.find(x[end - 1]), factor};
    for (; i < end; ++i)
      y[i] = factor * curve.rise(x[i], dx[i]);
  }
}

} // namespace mrock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mrock {

HWY_EXPORT(map_by_curve);
HWY_EXPORT(map_by_rises);

void Curve::map(std::span<const double> x, std::span<double> y, double factor) const
{
  MROCK_ASSERT(x.size() == y.size(), "each argument has a value");
  auto *const kernel = HWY_DYNAMIC_DISPATCH(map_by_curve);
  share_rows(x.size(), [&](std::size_t first, std::size_t last) {
    kernel(*this, x.subspan(first, last - first), y.data() + first, factor);
  });
}

void Curve::map_rises(std::span<const double> x, std::span<const double> dx, std::span<double> y,
                      double factor) const
{
  MROCK_ASSERT(x.size() == y.size() && x.size() == dx.size(),
               "each argument has a step and a value");
  auto *const kernel = HWY_DYNAMIC_DISPATCH(map_by_rises);
  share_rows(x.size(), [&](std::size_t first, std::size_t last) {
    kernel(*this, x.subspan(first, last - first), dx.data() + first, y.data() + first, factor);
  });
}

} // namespace mrock
#endif
