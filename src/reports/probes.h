#pragma once

#include "mesh/cell_locator.h"
#include "model/settings.h"
#include "space/domain/domain.h"
#include "space/domain/sided_field.h"

namespace mrock {

/// The values of u at fixed points. The constructor turns each point into weights on the rows of
/// this process, and keeps no reference to the domain or the locator. So a new mesh needs new
/// probes. The constructor and values() are collective.
///
/// deal.II's VectorTools::point_value is not used, because it is wrong at many points of a simplex
/// mesh, and does not say so.
class Probes {
public:
  /// The locator is that of the domain's mesh. Throws InputError for a point outside the mesh,
  /// unless its cell may be absent. It then reads NaN. The phases are by the labels of the cells.
  Probes(const Domain &domain, const CellLocator &locator,
         const Setting<std::vector<std::vector<double>>> &points, std::span<const Index> phases);

  /// "u(0.25 0.5)" for each.
  [[nodiscard]] const std::vector<std::string> &names() const { return names_; }

  /// On the probes that have been moved onto the mesh, or that lie on a contact.
  [[nodiscard]] const std::vector<std::string> &notices() const { return notices_; }

  [[nodiscard]] std::vector<double> values(const SidedField &u) const;

private:
  struct Share {
    std::size_t probe;
    Index row;
    Index phase;
    double weight;
  };

  /// Gives the next probe its shares in these cells.
  void add_shares(const Domain &domain, std::span<const CellPoint> cells,
                  std::span<const Index> phases, const std::string &text);

  Communicator processes_;
  std::vector<std::string> names_, notices_;
  std::vector<Share> shares_;
  std::vector<std::size_t> absent_;
};

} // namespace mrock
