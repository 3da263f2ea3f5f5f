#include "distribution/migration.h"

#include "mesh/numbering.h"
#include "parallel/inquiry.h"

#include <numeric>

namespace mrock {

namespace {

/// What a vertex takes along, beside its place.
struct Passport {
  GlobalIndex number = 0;
  int owner = 0;
};

/// Some conductors with their corners.
template <int dim>
struct Shipment {
  Mesh<dim> mesh;
  std::vector<Passport> passports;
};

/// For each process, the conductors that it is to get, in ascending order.
using Orders = std::vector<std::vector<Index>>;

template <int dim>
struct Traveller {
  Passport passport;
  Point<dim> point;
};

/// A list of each kind for each process. The corners of the conductors are places in their own list
/// of vertices.
template <int dim>
struct Crates {
  std::vector<std::vector<Traveller<dim>>> vertices;
  std::vector<std::vector<Cell<dim>>> cells;
  std::vector<std::vector<Link>> links;
};

template <int dim>
Crates<dim> pack(const Shipment<dim> &all, Orders orders)
{
  const Mesh<dim> &mesh = all.mesh;
  Crates<dim> crates;
  constexpr Index absent = -1;
  std::vector<Index> places(mesh.points.size(), absent);
  for (std::vector<Index> &conductors : orders) {
    std::vector<Index> packed;
    const auto place = [&](auto &conductor) {
      for (Index &vertex : conductor.vertices) {
        if (places[vertex] == absent) {
          places[vertex] = packed.size();
          packed.push_back(vertex);
        }
        vertex = places[vertex];
      }
    };
    crates.cells.emplace_back().reserve(conductors.size());
    crates.links.emplace_back();
    for (const Index c : std::exchange(conductors, {}))
      if (c < mesh.cells.size())
        place(crates.cells.back().emplace_back(mesh.cells[c]));
      else
        place(crates.links.back().emplace_back(mesh.links[c - mesh.cells.size()]));
    crates.vertices.emplace_back().reserve(packed.size());
    for (const Index vertex : packed) {
      crates.vertices.back().push_back({all.passports[vertex], mesh.points[vertex]});
      places[vertex] = absent;
    }
  }
  return crates;
}

/// Fills an empty shipment. A vertex that has come several times is kept once.
template <int dim>
void unpack(Crates<dim> crates, Shipment<dim> &into)
{
  struct Arrival {
    GlobalIndex number;
    Index sender, place;
  };
  std::vector<Arrival> arrivals;
  std::vector<std::vector<Index>> vertices;
  std::size_t cells = 0;
  for (Index sender = 0; sender < crates.vertices.size(); ++sender) {
    vertices.emplace_back(crates.vertices[sender].size());
    cells += crates.cells[sender].size();
    for (Index place = 0; const Traveller<dim> &traveller : crates.vertices[sender])
      arrivals.push_back({traveller.passport.number, sender, place++});
  }
  std::ranges::stable_sort(arrivals, {}, &Arrival::number);
  for (const auto &[number, sender, place] : arrivals) {
    if (into.passports.empty() || into.passports.back().number != number) {
      into.passports.push_back(crates.vertices[sender][place].passport);
      into.mesh.points.push_back(crates.vertices[sender][place].point);
    }
    vertices[sender][place] = into.passports.size() - 1;
  }

  into.mesh.cells.reserve(cells);
  for (Index sender = 0; sender < vertices.size(); ++sender) {
    const auto append = [&](auto &conductors, auto &all) {
      for (const auto &conductor : std::exchange(conductors, {}))
        for (Index &vertex : all.emplace_back(conductor).vertices)
          vertex = vertices[sender][vertex];
    };
    append(crates.cells[sender], into.mesh.cells);
    append(crates.links[sender], into.mesh.links);
  }
}

/// Replaces the conductors by those that the processes send here. The vertices are then in the
/// order of their numbers.
template <int dim>
void ship(Shipment<dim> &own, Orders orders, const Communicator &processes)
{
  Crates<dim> crates = pack(own, std::move(orders));
  const auto release = [](auto &...lists) { (std::decay_t<decltype(lists)>().swap(lists), ...); };
  release(own.mesh.points, own.mesh.cells, own.mesh.links, own.passports);
  crates.vertices = processes.exchange(std::move(crates.vertices));
  crates.cells = processes.exchange(std::move(crates.cells));
  crates.links = processes.exchange(std::move(crates.links));
  unpack(std::move(crates), own);
}

/// Sends the conductors whose first corner is among the first `listed` vertices to the owners of
/// all their corners.
template <int dim>
void ship_to_owners(Shipment<dim> &own, Index listed, const Communicator &processes)
{
  Orders orders(processes.count());
  for (Index c = 0; c < own.mesh.conductors(); ++c) {
    if (own.mesh.corners(c)[0] >= listed)
      continue;
    for (const Index vertex : own.mesh.reach(c))
      if (auto &list = orders[own.passports[vertex].owner]; list.empty() || list.back() != c)
        list.push_back(c);
  }
  ship(own, std::move(orders), processes);
}

/// The domain of what has come to an owner.
template <int dim>
Domain domain_of(Shipment<dim> own, bool is_for_sweeps, const Communicator &processes)
{
  std::vector<Index> order(own.passports.size());
  std::iota(order.begin(), order.end(), 0);
  const auto is_own = [&](Index vertex) { return own.passports[vertex].owner == processes.rank(); };
  const std::span<const Index> ghosts(std::stable_partition(order.begin(), order.end(), is_own),
                                      order.end());
  const auto owned = static_cast<Index>(order.size() - ghosts.size());
  own.mesh.keep_vertices(order);
  std::vector<GlobalIndex> ascending(owned);
  for (Index k = 0; k < owned; ++k)
    ascending[k] = own.passports[order[k]].number;

  std::vector<Index> rows(order.size()); // their positions in that list, and then the ghosts
  std::iota(rows.begin(), rows.end(), 0);
  if (is_for_sweeps && own.mesh.grid_vertices == 0) {
    std::ranges::copy(breadth_first_rows(VertexGraph(own.mesh), owned), rows.begin());
    own.mesh.keep_vertices(rows);
  }
  if (is_for_sweeps)
    sort_cells(own.mesh);

  Domain domain{std::move(own.mesh), owned, std::vector<GlobalIndex>(owned), processes};
  const GlobalIndex first = processes.sum_before(owned);
  std::vector<GlobalIndex> global_rows(owned);
  for (Index row = 0; row < owned; ++row) {
    domain.numbers[row] = ascending[rows[row]];
    global_rows[rows[row]] = first + row;
  }
  const auto rows_of = [&](std::vector<GlobalIndex> numbers) {
    for (GlobalIndex &number : numbers)
      number = global_rows[std::ranges::lower_bound(ascending, number) - ascending.begin()];
    return numbers;
  };
  domain.exchange = GhostExchange(
      processes, owned,
      inquire(
          processes, ghosts.size(), [&](std::size_t k) { return own.passports[ghosts[k]].number; },
          [&](std::size_t k) { return own.passports[ghosts[k]].owner; }, rows_of));
  return domain;
}

template <int dim>
Shipment<dim> shipment_of(Mesh<dim> mesh, std::span<const GlobalIndex> numbers,
                          const auto &owner_of)
{
  Shipment<dim> own{std::move(mesh), std::vector<Passport>(numbers.size())};
  for (Index vertex = 0; vertex < numbers.size(); ++vertex)
    own.passports[vertex] = {numbers[vertex], owner_of(vertex)};
  return own;
}

} // namespace

MeshShare deal_cells(MeshShare share, const std::function<int(Index)> &rank_of,
                     const Communicator &processes)
{
  const auto deal = [&]<int dim>(Mesh<dim> &mesh) {
    Orders orders(processes.count());
    for (Index c = 0; c < mesh.cells.size(); ++c)
      orders[rank_of(c)].push_back(c);
    Shipment<dim> own = shipment_of(std::move(mesh), share.numbers, [](Index) { return 0; });
    ship(own, std::move(orders), processes);
    mesh = std::move(own.mesh);
    share.numbers = std::vector<GlobalIndex>(own.passports.size());
    std::ranges::transform(own.passports, share.numbers.begin(), &Passport::number);
  };
  std::visit(deal, share.mesh);
  return share;
}

Domain slabs_of(MeshShare share, const Communicator &processes)
{
  if (processes.count() == 1)
    return {std::move(share.mesh), static_cast<Index>(share.all_vertices),
            std::move(share.numbers)};
  const auto move = [&]<int dim>(Mesh<dim> &mesh) {
    Shipment<dim> own = shipment_of(std::move(mesh), share.numbers, [&](Index vertex) {
      return static_cast<int>(share.numbers[vertex] * processes.count() / share.all_vertices);
    });
    ship_to_owners(own, own.passports.size(), processes);
    return domain_of(std::move(own), false, processes);
  };
  return std::visit(move, share.mesh);
}

Domain hand_over(Domain domain, std::vector<int> owners)
{
  owners = domain.exchange.with_ghosts(std::move(owners));
  const auto move = [&]<int dim>(Mesh<dim> &mesh) {
    Shipment<dim> own =
        shipment_of(std::move(mesh), domain.exchange.with_ghosts(std::move(domain.numbers)),
                    [&](Index vertex) { return owners[vertex]; });
    ship_to_owners(own, domain.owned, domain.processes);
    return domain_of(std::move(own), true, domain.processes);
  };
  return std::visit(move, domain.mesh);
}

} // namespace mrock
