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
  bool is_flag = false;    ///< stored as a byte, 0 or 1
  unsigned components = 1; ///< the values hold all of the first, then all of the next
  std::vector<std::span<const double>> by_phase = {}; ///< in place of the values, if it jumps
};

/// The name of the flag by which ParaView knows the points that another piece counts.
inline constexpr const char *duplicate_flag = "vtkGhostType";

/// Writes frames on one mesh, which the constructor encodes once. It keeps no reference to the
/// mesh, and a new mesh needs a new writer.
class GridWriter {
public:
  /// It leaves out the cells whose first vertex is not among the first `owned`, and the points that
  /// only those use. If the labels of the cells have phases, each gets points of its own.
  template <int dim>
  GridWriter(const Mesh<dim> &given, Index owned, std::span<const Index> phases = {});

  /// The data have a value for each point of the mesh, written or not.
  void write(const std::filesystem::path &path, const std::vector<PointData> &data) const;

private:
  std::vector<Index> vertices_; ///< those that are written
  std::vector<Index> phases_;   ///< of each of those
  std::string opening_, mesh_;
};

/// The text of a .pvtu file for these pieces, which have such data.
std::string parallel_record(const std::vector<std::string> &pieces,
                            const std::vector<PointData> &data);

struct Frame {
  double time = 0;
  std::string file; ///< relative to the collection; empty if the frame is gone
};

/// The text of a .pvd file. It has an entry for each frame that is not gone, and then its end.
std::string collection(const std::vector<Frame> &frames);
std::string collection_entry(const Frame &frame);
inline constexpr std::string_view collection_end = "</Collection>\n</VTKFile>\n";

} // namespace mrock::vtk
