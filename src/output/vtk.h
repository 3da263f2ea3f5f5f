#pragma once

#include "mesh/mesh.h"

#include <filesystem>
#include <span>

/// VTK's XML files. deal.II's DataOut is not used: it writes Float32, repeats each vertex for each
/// of its cells, and turns cell data into point data. Its .pvd writer merges close times.
namespace mrock::vtk {

struct PointData {
  std::string name;
  std::span<const double> values;
  bool is_flag = false; ///< stored as a byte, 0 or 1
};

/// Writes frames on one mesh, which is encoded once.
class GridWriter {
public:
  /// It leaves out the cells whose first vertex is not among the first `owned`.
  template <int dim>
  GridWriter(const Mesh<dim> &mesh, Index owned);

  void write(const std::filesystem::path &path, const std::vector<PointData> &data) const;

private:
  std::string opening_, mesh_;
};

/// The text of a .pvtu file for these pieces, which have such data.
std::string parallel_record(const std::vector<std::string> &pieces,
                            const std::vector<PointData> &data);

struct Frame {
  double time = 0;
  std::string file; ///< relative to the collection; empty if the frame is gone
};

/// The text of a .pvd file.
std::string collection(const std::vector<Frame> &frames);

} // namespace mrock::vtk
