#pragma once

#include "mesh/cell_locator.h"
#include "model/solver_options.h"
#include "space/assembly/assembler.h"
#include "space/domain/domain.h"
#include "space/quadrature/footprint.h"
#include <map>
#include <memory>

namespace mrock {

/// A face that is outer, or belongs to a group.
struct Face {
  enum class Kind {
    outer,
    interior, ///< both its cells list it, and each has half of its area
    contact,  ///< one side of a cut through the mesh, which also has half of the area
  };

  std::array<Index, 3> vertices; ///< as many as the mesh has dimensions
  std::array<double, 3> areas;   ///< the integrals of their shape functions over the whole face
  Kind kind;
  Label label;
  Index cell;

  [[nodiscard]] double share() const { return kind == Kind::outer ? 1 : 0.5; }

  /// What vertex k has of this side's share of the area.
  [[nodiscard]] double area(int k) const { return areas[k] * share(); }
};

/// The linear finite elements on this process's part of a mesh: its vertices, with the volumes and
/// the faces that belong to them. It knows nothing of the equations, so one serves all species and
/// lasts for as long as the mesh does. It must outlive the footprints that it gives. The functions
/// that make those are collective.
class Space {
public:
  Space(Domain domain, Assembly assembly);
  Space(const Space &) = delete;
  Space &operator=(const Space &) = delete;

  [[nodiscard]] const Domain &domain() const { return domain_; }
  [[nodiscard]] Domain release() && { return std::move(domain_); }
  [[nodiscard]] Assembly assembly() const { return assembly_; }
  [[nodiscard]] const Assembler &assembler() const { return *assembler_; }

  /// Those that this process owns.
  [[nodiscard]] const PointSet &vertices() const { return vertices_; }

  [[nodiscard]] const CellLocator &locator() const { return locator_; }

  /// Those that have a vertex of this process. Each side of a contact is listed as outer.
  [[nodiscard]] const std::vector<Face> &faces() const { return faces_; }
  [[nodiscard]] Element element(const Face &face) const;

  /// The cells with these labels, for data during these times.
  [[nodiscard]] Footprint of_cells(const std::vector<bool> &has_label,
                                   const Range &times = 0) const;
  [[nodiscard]] Footprint of_faces(std::vector<Face> faces, const Range &times) const;

private:
  using Shares = std::vector<std::pair<Index, double>>;

  void list_volumes();
  void list_faces();
  void measure_tiles(Footprint &footprint) const;
  void find_images(Footprint &footprint) const;
  [[nodiscard]] Footprint footprint_of(const std::vector<const Shares *> &parts, Elements elements,
                                       bool is_volume) const;
  [[nodiscard]] Footprint find_cells(const std::vector<Label> &labels) const;

  Domain domain_;
  Assembly assembly_;
  std::unique_ptr<Assembler> assembler_;
  PointSet vertices_;
  CellLocator locator_{domain_.mesh};
  std::vector<Shares> volumes_;           ///< by label
  std::vector<std::vector<Index>> cells_; ///< by label too
  std::vector<Face> faces_;
  mutable std::map<std::vector<Label>, Footprint> footprints_; ///< so that their trees last
  mutable std::vector<double> sums_; ///< zero at each vertex between its uses
};

} // namespace mrock
