#pragma once

#include "parallel/communicator.h"
#include "space/domain/element.h"

#include "base/notices.h"
#include "base/sums.h"
#include "model/studies.h"
#include "space/quadrature/element_tree.h"
#include <numeric>

namespace mrock {

/// The cells or the faces on which an entry holds, as this process sees them.
struct Footprint {
  std::vector<Index> rows;               ///< their owned vertices, ascending
  std::vector<double> measures;          ///< the integral of each one's shape function over them
  std::shared_ptr<ElementTree> elements; ///< each is counted by the owner of its first vertex
  bool is_volume = true;
  VariableBox box; ///< around those of all processes, and the run
  Index owned = 0;
  Communicator processes;
  int dim = 0; ///< of the elements

  /// The other places of rows that periodic sides share. Data that are not periodic differ there.
  struct Image {
    Index position; ///< among the rows
    Point<3> point;
    double share; ///< of the row's measure
  };
  std::vector<Image> images = {};

  /// The measures as the elements have them. Those of tiles differ from those of their whole cells.
  std::vector<double> measures_of_tiles = {};
  [[nodiscard]] double in_elements(std::size_t i) const
  {
    return measures_of_tiles.empty() ? measures[i] : measures_of_tiles[i];
  }

  /// That of a density at row i. Data may be singular at a prescribed row, and then count as zero.
  [[nodiscard]] double amount(std::size_t i, double density) const
  {
    return std::isfinite(density) ? measures[i] * density : 0;
  }

  /// The sum of those over the rows of this process.
  [[nodiscard]] double total(std::span<const double> densities) const
  {
    return interleaved_sum(densities.size(),
                           [&](std::size_t i) { return amount(i, densities[i]); });
  }

  /// Both are about all processes, which must all call the second.
  [[nodiscard]] bool is_empty() const { return box[0].low > box[0].high; }
  [[nodiscard]] double measure() const
  {
    return processes.sum(std::reduce(measures.begin(), measures.end()));
  }
};

/// What the quadrature of one species shares: where it looks things up, and what it has to tell.
struct QuadratureContext {
  Studies &studies;
  Notices &notices;
  std::string fault; ///< data that are not finite between the vertices, on this process
};

} // namespace mrock
