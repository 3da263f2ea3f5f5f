#include "algebra/cholesky_factors.h"

#include "base/assertions.h"

#include <algorithm>
#include <array>

namespace mrock {
namespace {

constexpr std::size_t widest_panel = 8;

constexpr std::size_t triangle(std::size_t width)
{
  return width * (width - 1) / 2;
}

/// The columns from `first` on that make a panel. The rows of a column are among those of its
/// parent, which is its first row. So a chain of parents is padded to the rows of the last.
std::size_t panel_width(std::span<const CholeskyFactors::Column> columns, std::size_t first)
{
  constexpr std::size_t zeros_worth_a_loop = 12; // padding, for each column that a panel absorbs
  std::size_t best = 1;
  std::size_t entries = columns[first].rows.size();
  for (std::size_t width = 2; width <= widest_panel && first + width <= columns.size(); ++width) {
    const std::size_t last = first + width - 1;
    if (const auto before = columns[last - 1].rows;
        before.empty() || before.front() != static_cast<int>(last))
      break;
    entries += columns[last].rows.size();
    const std::size_t padded = triangle(width) + width * columns[last].rows.size();
    if ((width <= 4 || width == widest_panel) &&
        padded <= entries + entries / 3 + zeros_worth_a_loop * (width - 1))
      best = width;
  }
  return best;
}

/// One panel, whose columns start at x, and whose other rows are in b.
template <std::size_t width>
struct PanelSolve {
  double *x;
  double *b;
  std::span<const Index> rows;
  const double *values;

  [[gnu::always_inline]] void forward() const
  {
    std::array<double, width> known{};
    for (std::size_t i = 0; i < width; ++i) {
      known[i] = x[i];
      for (std::size_t k = 0; k < i; ++k)
        known[i] -= values[triangle(i) + k] * known[k];
      x[i] = known[i];
    }
    const double *row = values + triangle(width);
    for (const Index i : rows) {
      std::array<double, 2> sums{};
      for (std::size_t k = 0; k < width; ++k)
        sums[k % 2] = k < 2 ? row[k] * known[k] : sums[k % 2] + row[k] * known[k];
      b[i] -= width > 1 ? sums[0] + sums[1] : sums[0];
      row += width;
    }
  }

  [[gnu::always_inline]] void backward(const double *inverse_pivots) const
  {
    std::array<double, width> sums{};
    const double *row = values + triangle(width) + width * rows.size();
    for (std::size_t p = rows.size(); p-- > 0;) { // the latest results come last
      row -= width;
      const double known = b[rows[p]];
      for (std::size_t k = 0; k < width; ++k)
        sums[k] += row[k] * known;
    }
    for (std::size_t i = width; i-- > 0;) {
      x[i] = x[i] * inverse_pivots[i] - sums[i];
      for (std::size_t k = 0; k < i; ++k)
        sums[k] += values[triangle(i) + k] * x[i];
    }
  }
};

/// Calls `action` with the PanelSolve of this width.
template <typename Action>
[[gnu::always_inline]] inline void with_width(std::size_t width, PanelSolve<1> panel,
                                              const Action &action)
{
  const auto [x, b, rows, values] = panel;
  if (width == 1)
    action(panel);
  else if (width == 2)
    action(PanelSolve<2>{x, b, rows, values});
  else if (width == 3)
    action(PanelSolve<3>{x, b, rows, values});
  else if (width == 4)
    action(PanelSolve<4>{x, b, rows, values});
  else
    action(PanelSolve<widest_panel>{x, b, rows, values});
}

} // namespace

CholeskyFactors::CholeskyFactors(std::span<const Column> columns)
{
  for (std::size_t first = 0; first < columns.size(); first += panels_.back().width)
    add_panel(first, columns.subspan(first, panel_width(columns, first)));
  for (const Column &column : columns)
    inverse_pivots_.push_back(1 / column.pivot);
}

void CholeskyFactors::add_panel(Index first, std::span<const Column> columns)
{
  const std::size_t width = columns.size();
  const std::span<const int> rows = columns.back().rows;
  panels_.push_back({static_cast<Index>(width), static_cast<Index>(rows.size())});
  rows_.insert(rows_.end(), rows.begin(), rows.end());
  const std::size_t start = values_.size();
  values_.resize(start + triangle(width) + width * rows.size(), 0.0);
  for (std::size_t k = 0; k < width; ++k) {
    auto shared = rows.begin();
    for (std::size_t p = 0; p < columns[k].rows.size(); ++p) {
      const std::size_t within = columns[k].rows[p] - first;
      if (within >= width)
        shared = std::find(shared, rows.end(), columns[k].rows[p]);
      MROCK_ASSERT(within < width || shared != rows.end(),
                   "a column's rows are among its parent's");
      values_[start + k +
              (within < width ? triangle(within)
                              : triangle(width) + width * (shared - rows.begin()))] =
          columns[k].values[p];
    }
  }
}

void CholeskyFactors::solve(std::span<double> b) const
{
  MROCK_ASSERT(b.size() == inverse_pivots_.size(), "the vector has the size of the matrix");
  double *x = b.data();
  const Index *rows = rows_.data();
  const double *values = values_.data();
  for (const auto [width, height] : panels_) {
    with_width(width, {x, b.data(), {rows, height}, values},
               [](const auto &panel) { panel.forward(); });
    x += width;
    rows += height;
    values += triangle(width) + std::size_t{width} * height;
  }
  for (std::size_t k = panels_.size(); k-- > 0;) {
    const auto [width, height] = panels_[k];
    x -= width;
    rows -= height;
    values -= triangle(width) + std::size_t{width} * height;
    with_width(width, {x, b.data(), {rows, height}, values},
               [&](const auto &solve) { solve.backward(&inverse_pivots_[x - b.data()]); });
  }
}

} // namespace mrock
