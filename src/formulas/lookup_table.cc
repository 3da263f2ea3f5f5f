#include "formulas/lookup_table.h"

#include "base/assertions.h"

#include <numeric>

namespace mrock {
namespace {

void widen(LookupTable::Bounds &bounds, const LookupTable::Bounds &other)
{
  bounds.values.include(other.values);
  bounds.slopes.include(other.slopes);
}

/// How many of the ascending places are not above x. Those of a long table are mostly evenly
/// spaced.
std::size_t count_up_to(const std::vector<double> &places, double x)
{
  if (places.size() > 16 && x >= places.front() && x < places.back()) {
    const auto guess =
        static_cast<std::size_t>((x - places.front()) / (places.back() - places.front()) *
                                 static_cast<double>(places.size() - 1));
    if (guess + 1 < places.size() && places[guess] <= x && x < places[guess + 1])
      return guess + 1;
  }
  return std::ranges::upper_bound(places, x) - places.begin();
}

/// Those of the ascending places that lie above the low end of the range, and not above the other.
std::span<const double> places_within(const std::vector<double> &places, const Range &x)
{
  return {places.data() + count_up_to(places, x.low), places.data() + count_up_to(places, x.high)};
}

} // namespace

LookupTable::LookupTable(std::vector<double> arguments, std::vector<double> values, Between between,
                         Coverage coverage)
    : arguments_(std::move(arguments)), values_(std::move(values)), between_(between),
      coverage_(std::move(coverage))
{
  MROCK_ASSERT(!arguments_.empty() && arguments_.size() == values_.size(), "each row has a value");
  MROCK_ASSERT(std::is_sorted(arguments_.begin(), arguments_.end()), "the arguments ascend");
  const std::size_t rows = arguments_.size();
  const std::size_t pieces = rows + 1;
  tree_.resize(2 * pieces);
  for (std::size_t k = 0; k < pieces; ++k)
    tree_[pieces + k] = {Range::between(values_[k > 0 ? k - 1 : 0], values_[std::min(k, rows - 1)]),
                         slope_of(k)};
  for (std::size_t node = pieces - 1; node > 0; --node)
    widen(tree_[node] = tree_[2 * node], tree_[2 * node + 1]);

  for (std::size_t k = 0; k < rows; k = piece_of(arguments_[k])) {
    const std::size_t after = piece_of(arguments_[k]);
    const bool jumps = values_[after - 1] != values_[between == Between::step && k > 0 ? k - 1 : k];
    if (jumps)
      jumps_.push_back(arguments_[k]);
    if (jumps || std::abs(slope_of(after) - slope_of(k)) > 1e-9 * std::abs(slope_of(k)))
      knots_.push_back(arguments_[k]);
  }
}

SharedOperation LookupTable::operation(std::string name, LookupTable table)
{
  const bool is_stairs = table.between_ == Between::step;
  if (!is_stairs) {
    table.jump_count_ = counter_of(table.jumps_);
    table.knot_count_ = counter_of(table.knots_);
    table.slope_operation_ = table.make_slope_operation();
  }
  table.name_ = std::move(name);
  const auto both =
      std::make_shared<std::pair<LookupTable, Operation>>(std::move(table), Operation{});
  both->second = {both->first.name_, 1, nullptr, is_stairs, &both->first};
  return {both, &both->second};
}

SharedOperation LookupTable::make_slope_operation() const
{
  std::vector<double> arguments{knots_.empty() ? 0 : knots_.front()};
  std::vector<double> slopes{0};
  for (const double knot : knots_) {
    arguments.push_back(knot);
    slopes.push_back(slope_of(piece_of(knot)));
  }
  return operation("slope", {std::move(arguments), std::move(slopes), Between::step});
}

SharedOperation LookupTable::counter_of(const std::vector<double> &places)
{
  if (places.empty())
    return {};
  std::vector<double> arguments{places.front()};
  arguments.insert(arguments.end(), places.begin(), places.end());
  std::vector<double> counts(arguments.size());
  std::iota(counts.begin(), counts.end(), 0);
  return operation("count of knots", {std::move(arguments), std::move(counts), Between::step});
}

std::size_t LookupTable::piece_of(double x) const
{
  return count_up_to(arguments_, x);
}

double LookupTable::slope_of(std::size_t piece) const
{
  if (between_ == Between::step || piece == 0 || piece == arguments_.size() ||
      arguments_[piece] == arguments_[piece - 1])
    return 0;
  return (values_[piece] - values_[piece - 1]) / (arguments_[piece] - arguments_[piece - 1]);
}

double LookupTable::operator()(double x) const
{
  if (std::isnan(x))
    return x;
  const std::size_t piece = piece_of(x);
  if (piece == 0 || piece == arguments_.size())
    return piece == 0 ? values_.front() : values_.back();
  return values_[piece - 1] + slope_of(piece) * (x - arguments_[piece - 1]);
}

LookupTable::Bounds LookupTable::over(const Range &x) const
{
  const std::size_t first = piece_of(x.low);
  std::size_t last = piece_of(x.high);
  while (last > first && arguments_[last - 1] == x.high) // the range only touches that piece
    --last;
  Bounds bounds{Range::between((*this)(x.low), (*this)(x.high)),
                Range::between(slope_of(first), slope_of(last))};
  if (first < last)
    bounds.values.include(Range::between(values_[first], values_[last - 1]));
  const std::size_t pieces = tree_.size() / 2;
  for (std::size_t low = pieces + first + 1, high = pieces + last; low < high;
       low /= 2, high /= 2) {
    if (low % 2 == 1)
      widen(bounds, tree_[low++]);
    if (high % 2 == 1)
      widen(bounds, tree_[--high]);
  }
  if (const auto jumps = places_within(jumps_, x); !jumps.empty()) {
    bounds.slopes = Range::everything();
    if (jumps.back() == x.high && between_ == Between::linear)
      bounds.values.include(values_[last]);
  }
  return bounds;
}

double LookupTable::middle_knot(const Range &x) const
{
  const auto knots = places_within(knots_, x);
  return knots.empty() ? NAN : knots[(knots.size() - 1) / 2];
}

} // namespace mrock
