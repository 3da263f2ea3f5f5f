#include "distribution/shared_vertices.h"

#include "base/input_error.h"
#include "mesh/hash.h"
#include "mesh/numbering.h"
#include "parallel/inquiry.h"

#include <numeric>

namespace mrock {

namespace {

/// Calls `visit` with the positions of each set of equivalent items, in ascending order.
template <typename Item>
void for_each_class(const std::vector<Item> &items, const auto &is_before, const auto &visit)
{
  const auto is_earlier = [&](Index a, Index b) { return is_before(items[a], items[b]); };
  std::vector<Index> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, is_earlier);
  for (auto first = order.begin(); first != order.end();) {
    const auto end =
        std::find_if(first + 1, order.end(), [&](Index k) { return is_earlier(*first, k); });
    visit(std::span<const Index>(first, end));
    first = end;
  }
}

/// The points at which the lines of the whole mesh pass from one process to the next, by a sample.
template <int dim>
std::vector<Point<dim>> dividing_points(const std::vector<Point<dim>> &points,
                                        const Communicator &processes)
{
  constexpr double samples_each = 64;
  const auto stride = static_cast<std::size_t>(
      1 + processes.sum(static_cast<double>(points.size())) / processes.count() / samples_each);
  std::vector<Point<dim>> samples;
  for (std::size_t i = 0; i < points.size(); i += stride)
    samples.push_back(points[i]);
  samples = processes.joined(std::move(samples));
  std::ranges::sort(samples, is_earlier_by_line<dim>);
  std::vector<Point<dim>> dividing(processes.count() - 1);
  for (std::size_t k = 0; k < dividing.size(); ++k)
    dividing[k] = samples[(k + 1) * samples.size() / processes.count()];
  return dividing;
}

std::uint64_t bit_of(int rank)
{
  return std::uint64_t{1} << rank % 64;
}

} // namespace

SharedVertices::SharedVertices(int dim, std::vector<std::uint64_t> names,
                               std::vector<std::uint64_t> holders, const Communicator &processes)
    : dim_(dim), processes_(processes), names_(std::move(names)), holders_(std::move(holders)),
      news_(processes.count())
{
  for (Index vertex = 0; vertex < holders_.size(); ++vertex) {
    carriers_.push_back({vertex, vertex, vertex});
    if (holders_[vertex] != 0)
      shared_.emplace(names_[vertex], vertex);
  }
}

std::vector<std::uint64_t> SharedVertices::holders_of(std::span<const std::uint64_t> names,
                                                      const Communicator &processes)
{
  if (processes.count() == 1)
    return {};
  struct Claim {
    std::uint64_t name;
    int rank;
  };
  const auto others = [](const std::vector<Claim> &claims) {
    std::vector<std::uint64_t> bits(claims.size(), 0);
    for_each_class(
        claims, [](const Claim &a, const Claim &b) { return a.name < b.name; },
        [&](std::span<const Index> same) {
          for (const Index own : same)
            for (const Index other : same)
              bits[own] |= other != own ? bit_of(claims[other].rank) : 0;
        });
    return bits;
  };
  return inquire(
      processes, names.size(),
      [&](std::size_t i) {
        return Claim{names[i], processes.rank()};
      },
      [&](std::size_t i) { return static_cast<int>(mix(1, names[i]) % processes.count()); },
      others);
}

// A process that has failed meets the others here, wherever they have got to.
void SharedVertices::hear_of_faults(const std::string &own)
{
  has_heard_of_a_fault_ = true;
  throw_if_any(processes_, own);
  has_heard_of_a_fault_ = false;
}

void SharedVertices::refine(const std::function<void()> &work)
{
  std::string fault;
  try {
    work();
  } catch (const InputError &error) {
    if (has_heard_of_a_fault_)
      throw;
    fault = error.what();
  }
  hear_of_faults(fault);
  holders_ = std::vector<std::uint64_t>();
  carriers_ = std::vector<Carrier>();
  shared_ = std::unordered_map<std::uint64_t, Index>();
}

std::optional<SharedVertices::Carrier> SharedVertices::carrier_between(Index a, Index b) const
{
  std::array<Index, 6> both{};
  std::ranges::merge(carriers_[a], carriers_[b], both.begin());
  const auto count = std::unique(both.begin(), both.end()) - both.begin();
  if (count > dim_)
    return std::nullopt;
  return Carrier{both[0], both[std::min(count - 1, 1L)], both[count - 1]};
}

void SharedVertices::note_midpoint(Index a, Index b)
{
  const Edge edge{std::min(names_[a], names_[b]), std::max(names_[a], names_[b])};
  names_.push_back(mix(mix(mix(1, edge[0]), 1), edge[1]));
  if (holders_.empty())
    return;
  const std::uint64_t holders = holders_[a] & holders_[b];
  const std::optional<Carrier> carrier = holders != 0 ? carrier_between(a, b) : std::nullopt;
  holders_.push_back(carrier ? holders : 0);
  carriers_.push_back(carrier.value_or(Carrier()));
  if (!carrier)
    return;
  shared_.emplace(names_.back(), names_.size() - 1);
  if (is_catching_up_) // the others have been told already
    return;
  for (int rank = 0; rank < processes_.count(); ++rank)
    if ((holders & bit_of(rank)) != 0 && rank != processes_.rank())
      news_[rank].push_back(edge);
}

double SharedVertices::total(double own)
{
  hear_of_faults();
  return processes_.sum(own);
}

// Each list is in the order of its cuts, so an end that is a midpoint itself is known in time.
bool SharedVertices::catch_up(const std::function<void(Index, Index)> &split)
{
  hear_of_faults();
  bool has_news = false;
  is_catching_up_ = true;
  for (const std::vector<Edge> &edges :
       processes_.exchange(std::exchange(news_, std::vector<std::vector<Edge>>(news_.size()))))
    for (const auto &[a, b] : edges)
      if (shared_.contains(a) && shared_.contains(b)) {
        split(shared_.at(a), shared_.at(b));
        has_news = true;
      }
  is_catching_up_ = false;
  return processes_.any(has_news);
}

// A sample sort. A midpoint that another part has made may belong to no cell of this one, but it is
// a vertex of the mesh all the same.
NumberedPart::NumberedPart(AnyMesh part, std::span<const std::uint64_t> names,
                           const Communicator &processes)
    : share{std::move(part)}
{
  const auto sort = [&]<int dim>(const Mesh<dim> &mesh) {
    struct Named {
      Point<dim> point;
      std::uint64_t name;
    };
    const auto is_before = [](const Named &a, const Named &b) {
      return a.point == b.point ? a.name < b.name : is_earlier_by_line(a.point, b.point);
    };
    const auto numbers_of = [&](const std::vector<Named> &vertices) {
      std::vector<GlobalIndex> numbers(vertices.size());
      GlobalIndex count = 0;
      const Point<dim> *latest = nullptr;
      for_each_class(vertices, is_before, [&](std::span<const Index> same) {
        for (const Index k : same)
          numbers[k] = count;
        has_twins |= latest != nullptr && *latest == vertices[same[0]].point;
        latest = &vertices[same[0]].point;
        ++count;
      });
      const GlobalIndex first = processes.sum_before(count);
      for (GlobalIndex &number : numbers)
        number += first;
      share.all_vertices = static_cast<std::size_t>(processes.sum(static_cast<double>(count)));
      return numbers;
    };
    const std::vector<Point<dim>> dividing = dividing_points<dim>(mesh.points, processes);
    const auto rank_of = [&](std::size_t i) {
      return static_cast<int>(
          std::ranges::upper_bound(dividing, mesh.points[i], is_earlier_by_line<dim>) -
          dividing.begin());
    };
    share.numbers = inquire(
        processes, names.size(),
        [&](std::size_t i) {
          return Named{mesh.points[i], names[i]};
        },
        rank_of, numbers_of);
  };
  std::visit(sort, share.mesh);
  has_twins = processes.any(has_twins);
}

} // namespace mrock
