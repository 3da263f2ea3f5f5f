#pragma once

#include "mesh/vertex_graph.h"
#include "parallel/ghost_exchange.h"
#include "parallel/vertex_map.h"
#include "space/domain/element.h"
#include "space/domain/point_set.h"
#include <cstdint>
#include <memory>

namespace mrock {

/// A yes or no for each row. Unlike the bits of a std::vector<bool>, these are quick to sweep.
using RowFlags = std::vector<std::uint8_t>;

/// Where some vertices of a mesh stand in a whole one, some of whose cells are absent.
struct Embedding {
  std::vector<GlobalIndex> numbers; ///< in the whole mesh
  std::size_t vertices = 0;         ///< of the whole mesh
};

/// The vertices that this process owns, which are its rows and its unknowns, with all their
/// conductors. The other corners of those follow them, as ghosts.
///
/// It hides the dimension of the mesh. Only loops over the geometry of all cells ask for that.
struct Domain {
  AnyMesh mesh;
  Index owned = 0;
  std::vector<GlobalIndex> numbers; ///< of the owned vertices, whatever the partition
  Communicator processes;
  GhostExchange exchange;
  std::shared_ptr<const Embedding> embedding = {}; ///< of the rows; null unless cells may be absent
  std::vector<Index> home_rows = {};               ///< empty unless it is a Patch's

  /// A whole mesh, for this process alone.
  static Domain whole(AnyMesh mesh);

  /// The position of a row among all rows of this process. In a Patch, that is another.
  [[nodiscard]] Index home_row(Index row) const { return home_rows.empty() ? row : home_rows[row]; }

  /// Calls work(mesh) with the mesh as its own type.
  template <typename Work>
  decltype(auto) visit(const Work &work) const // NOLINT(modernize-use-nodiscard): it may be void
  {
    return std::visit(work, mesh);
  }

  [[nodiscard]] int dim() const { return static_cast<int>(mesh.index()) + 1; }
  [[nodiscard]] Index vertices() const; ///< with the ghosts
  [[nodiscard]] Index cells() const;
  [[nodiscard]] bool is_tiled() const
  {
    return visit([](const auto &own) { return own.is_tiled; });
  }

  /// See Mesh::grid_vertices.
  [[nodiscard]] std::size_t grid_vertices() const;
  [[nodiscard]] const Labels &regions() const;
  [[nodiscard]] const Labels &boundaries() const;
  [[nodiscard]] Index conductors() const;
  [[nodiscard]] std::span<const Index> corners(Index conductor) const
  {
    return visit([&](const auto &own) { return own.corners(conductor); });
  }

  /// The region of a cell, or the face of a link.
  [[nodiscard]] Label label(Index conductor) const;
  [[nodiscard]] Element element(Index conductor) const;

  /// The first `count` vertices, and the centres of some conductors.
  [[nodiscard]] PointSet points(Index count) const;
  [[nodiscard]] PointSet centres(std::span<const Index> conductors) const;
  [[nodiscard]] VertexGraph graph() const;

  /// That of the whole mesh, which as a text is like "[0, 1] x [0, 2]". Both are collective.
  [[nodiscard]] VariableBox bounding_box() const;
  [[nodiscard]] std::string bounding_box_text() const;

  /// Connects the rows with fields over the whole mesh, where absent vertices count too.
  /// Collective.
  [[nodiscard]] VertexMap whole_map() const;

  /// For each row, the largest of the values at it and at its neighbours.
  [[nodiscard]] std::vector<double> spread(const std::vector<double> &values) const;
  [[nodiscard]] RowFlags spread(const RowFlags &flags) const;
};

/// Some rows of a domain with their conductors, as a domain of its own.
struct Patch {
  std::vector<Index> rows; ///< those that were chosen, and then the other corners
  Index chosen = 0;
  Domain domain;

  /// It takes the rows at which `is_chosen` holds, and those of their conductors that have
  /// only `admitted` corners, if that is given. `arrange` may order the chosen rows. All processes
  /// must call this.
  Patch(const Domain &whole, const RowFlags &is_chosen, const RowFlags *admitted = nullptr,
        const std::function<void(std::span<Index>)> &arrange = {});

  [[nodiscard]] std::span<const Index> chosen_rows() const { return std::span(rows).first(chosen); }
};

} // namespace mrock
