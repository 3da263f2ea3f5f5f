#pragma once

#include "mesh/mesh.h"

#include <functional>
#include <memory>
#include <span>

namespace mrock::test {

/// A = -M^{-1} K as deal.II assembles it into a Trilinos matrix, with insulated boundaries. It
/// shares no code with the product's operators. Unknowns are numbered as the vertices.
template <int dim>
class AssembledOperator {
public:
  using Tensor = std::array<Point<dim>, dim>;

  /// Data by the label of a cell and a point. Empty ones stand for 1.
  struct Data {
    std::function<Tensor(Label, const Point<dim> &)> conductivity;
    std::function<double(Label, const Point<dim> &)> capacity;
  };

  explicit AssembledOperator(const Mesh<dim> &mesh, const Data &data = {});
  ~AssembledOperator();

  [[nodiscard]] const std::vector<double> &mass() const;

  /// A u, by vmult.
  void apply(std::span<const double> u, std::span<double> result) const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock::test
