#pragma once

#include "physics/data/force_point.h"
#include "space/domain/domain.h"
#include <map>
#include <set>

namespace mrock {

/// Evaluates formulas in the gradients of the solution, once for each cell. They see x and the
/// species as a conductivity does, and grad2 is the energy of the cell's own stiffness. So a source
/// k grad2(V) adds up to the very power that conduction with k takes in.
class CellFormulas {
public:
  /// A list of formulas for each label of the cells, which may be empty. The domain must outlive
  /// this.
  CellFormulas(const Domain &domain, const std::vector<std::vector<Expression>> &by_label);

  struct Corner {
    Index vertex;
    double volume;     ///< the integral of its shape function
    Point<3> gradient; ///< the mean of that of the same function
  };

  struct Cell {
    Index first_tile;
    Index first_corner, corners;
    Point<3> values = {}; ///< of its formulas
  };

  /// Those that have formulas.
  [[nodiscard]] const std::vector<Cell> &cells() const { return cells_; }
  [[nodiscard]] std::span<const Corner> corners(const Cell &cell) const
  {
    return std::span(corners_).subspan(cell.first_corner, cell.corners);
  }

  /// Finds the values at a point. Returns false if it has had them already. Collective.
  bool update(const ForcePoint &point);

private:
  /// The tiles of one label.
  struct Group {
    std::vector<CompiledFormula> formulas;
    std::vector<Index> tiles = {}, cells = {};
    std::vector<double> shares = {}; ///< of their cells
    PointSet centres = {};
  };

  template <int dim>
  void add_cell(const Mesh<dim> &mesh, Index tile, Group &group);
  [[nodiscard]] bool read(const ForcePoint &point);
  [[nodiscard]] std::vector<double> column(const Group &group, unsigned variable) const;
  [[nodiscard]] double derivative(const Cell &cell, std::span<const double> u, unsigned kind) const;

  const Domain &domain_;
  std::vector<Cell> cells_;
  std::vector<Corner> corners_;
  std::vector<std::array<double, 8>>
      stiffness_; ///< a row for each corner, over the volume; empty for simplices
  std::vector<Group> groups_;
  std::set<unsigned> variables_; ///< from u on
  bool uses_time_ = false;
  double time_ = NAN;
  std::map<unsigned, std::vector<double>> fields_; ///< by the variable of each, with the ghosts
};

} // namespace mrock
