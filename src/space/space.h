#pragma once

#include "model/assignments.h"
#include "space/assembly/assembler.h"
#include "space/domain/domain.h"
#include "space/quadrature/footprint.h"

namespace mrock {

/// Finds the cells and faces on which each entry holds. All processes must call each function.
class Footprints {
public:
  /// A face that is outer, or has a condition.
  struct Face {
    std::array<Index, 3> vertices; ///< as many as the mesh has dimensions
    std::array<double, 3> areas;   ///< their shares
    double share;                  ///< of the whole face: a half if both its cells list it
    Label label;
    const BoundarySettings *condition; ///< may be null
    Index cell;
  };

  /// The domain must outlive this, and this the footprints that it gives.
  Footprints(const Domain &domain, const Assembler &assembler, const Assignments &assignments,
             const Range &run);
  Footprints(const Footprints &) = delete;

  /// The cells with these labels.
  [[nodiscard]] Footprint of_cells(const std::vector<bool> &has_label) const;
  [[nodiscard]] Footprint of_faces(const std::function<bool(const Face &)> &is_wanted) const;

  [[nodiscard]] Element element(const Face &face) const;

  /// Those that have a vertex of this process.
  [[nodiscard]] const std::vector<Face> &faces() const { return faces_; }

private:
  using Shares = std::vector<std::pair<Index, double>>;

  void list_volumes(const Assembler &assembler);
  void list_faces(const Assembler &assembler, const Assignments &assignments);
  void find_images(Footprint &footprint) const;
  [[nodiscard]] Footprint footprint_of(const std::vector<const Shares *> &parts, Elements elements,
                                       bool is_volume) const;

  const Domain &domain_;
  Range run_;
  std::vector<Shares> volumes_; ///< by label
  std::vector<Face> faces_;
};

} // namespace mrock
