#pragma once

#include "space/assembly/assembler.h"

#include <memory>

namespace mrock {

/// Linear cells of any kind. Each lists its vertices in deal.II's order for that kind, which is
/// known by their number.
struct CellList {
  std::vector<double> coordinates; ///< of each vertex in turn
  std::vector<std::vector<Index>> cells;

  template <int dim>
  static CellList of(const Mesh<dim> &mesh);
};

/// The values of a function and of its shape functions at the quadrature points of a cell.
template <int dim>
struct CellSamples {
  Index cell = 0;
  std::vector<Point<dim>> points, gradients;
  std::vector<double> weights, values;
  double least_height = 0;
};

/// The integrals of a cell's shape functions, and of their gradients.
template <int dim>
struct CellMoments {
  std::array<double, 8> values{};
  std::array<Point<dim>, 8> gradients{};
};

/// deal.II's linear elements on its triangulation of these cells: lines, triangles, quadrilaterals,
/// tetrahedra, pyramids, prisms and hexahedra, also mixed.
template <int dim>
class DealIIAssembler : public Assembler {
public:
  /// Multiplies every integrand: 2 pi x for an axisymmetric solid. Empty for 1.
  using Weight = std::function<double(const Point<dim> &)>;

  static Weight weight_of(Coordinates coordinates)
  {
    if (coordinates == Coordinates::cartesian)
      return {};
    return [=](const Point<dim> &x) { return swept_measure(coordinates, x[0]); };
  }

  /// There must be a cell.
  static std::unique_ptr<DealIIAssembler> make(const CellList &cells, Weight weight = {});
  static std::unique_ptr<DealIIAssembler> make(const Mesh<dim> &mesh)
  {
    return make(CellList::of(mesh), weight_of(mesh.coordinates));
  }

  virtual void
  for_each_moments(const std::function<void(Index, const CellMoments<dim> &)> &visit) const = 0;

  /// Samples the function with these values at the vertices, finely enough to integrate its error.
  virtual void
  for_each_sample(std::span<const double> u,
                  const std::function<void(const CellSamples<dim> &)> &visit) const = 0;
};

/// deal.II's linear element on the reference cell with this many corners, at the points of the rule
/// that DealIIAssembler takes.
template <int dim>
struct ReferencePoint {
  double weight = 0;
  std::array<double, 8> values{};
  std::array<Point<dim>, 8> gradients{};

  static std::vector<ReferencePoint> all_of(int corners, bool has_weight);
};

/// What the deal.II module offers for those two.
template <int dim>
struct DealIIElements {
  static constexpr const char *name =
      std::array{"mrock_elements_1d", "mrock_elements_2d", "mrock_elements_3d"}[dim - 1];

  std::unique_ptr<DealIIAssembler<dim>> (*assembler)(const CellList &cells,
                                                     typename DealIIAssembler<dim>::Weight weight);
  std::vector<ReferencePoint<dim>> (*reference_points)(int corners, bool has_weight);
};

} // namespace mrock
