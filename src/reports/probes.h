#pragma once

#include "model/settings.h"
#include "space/domain/domain.h"

namespace mrock {

/// The values of u at fixed points. They are located by barycentric coordinates, because deal.II's
/// VectorTools::point_value is wrong at many points of a simplex mesh, and does not say so.
class Probes {
public:
  /// Throws InputError for a point outside the mesh.
  Probes(const Domain &domain, const Setting<std::vector<std::vector<double>>> &points);

  /// "u(0.25 0.5)" for each.
  [[nodiscard]] const std::vector<std::string> &names() const { return names_; }

  /// On those that have been moved onto the mesh.
  [[nodiscard]] const std::vector<std::string> &notices() const { return notices_; }

  /// All processes must call this.
  [[nodiscard]] std::vector<double> values(std::span<const double> u) const;

private:
  struct Share {
    std::size_t probe;
    Index row;
    double weight;
  };

  template <int dim>
  void add(const Domain &domain, const Mesh<dim> &mesh, const std::vector<double> &point,
           const Place &entry);

  Communicator processes_;
  std::vector<std::string> names_, notices_;
  std::vector<Share> shares_;
};

} // namespace mrock
