#include "output/vtk.h"

#include "base/assertions.h"
#include "mesh/periodic.h"
#include "mesh/whole_cell.h"
#include "output/file.h"
#include "output/vtk_encoding.h"

#include <fmt/format.h>

#include <optional>

#include <bit>

namespace mrock::vtk {
namespace {

std::string opening(std::string_view type)
{
  return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"{}\" "
                     "version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\" "
                     "compressor=\"vtkZLibDataCompressor\">\n",
                     type,
                     std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian");
}

std::string attributes(const PointData &data)
{
  return fmt::format(
      R"(type="{}" Name="{}"{})", data.is_flag ? "UInt8" : "Float64", escape(data.name),
      data.components > 1 ? fmt::format(R"( NumberOfComponents="{}")", data.components) : "");
}

std::uint8_t cell_type(int dim, int corners)
{
  constexpr std::array<std::uint8_t, 9> by_corners{0, 0, 3, 5, 10, 14, 13, 0, 12};
  constexpr std::uint8_t quadrilateral = 9;
  return dim == 2 && corners == 4 ? quadrilateral : by_corners[corners];
}

/// ParaView shows this array first.
std::string active_scalars(const std::vector<PointData> &data)
{
  return data.empty() ? "" : fmt::format(R"( Scalars="{}")", escape(data.front().name));
}

constexpr const char *point_attributes = R"(type="Float64" Name="Points" NumberOfComponents="3")";
constexpr const char *material_attributes = R"(type="Int32" Name="material")";

template <typename Values>
std::string array(std::string_view attributes, const Values &values)
{
  return fmt::format("<DataArray {} format=\"binary\">\n{}\n</DataArray>\n", attributes,
                     encode(std::as_bytes(std::span(values))));
}

/// Numbers the vertices that occur in `corners` from zero, in order. Returns their old numbers.
std::vector<Index> close_gaps(std::vector<std::int32_t> &corners, std::size_t vertex_count)
{
  std::vector<bool> is_used(vertex_count);
  for (const std::int32_t vertex : corners)
    is_used[vertex] = true;
  std::vector<Index> used;
  std::vector<std::int32_t> numbers(vertex_count);
  for (Index vertex = 0; vertex < vertex_count; ++vertex)
    if (is_used[vertex]) {
      numbers[vertex] = static_cast<std::int32_t>(used.size());
      used.push_back(vertex);
    }
  for (std::int32_t &vertex : corners)
    vertex = numbers[vertex];
  return used;
}

} // namespace

template <int dim>
GridWriter::GridWriter(const Mesh<dim> &given, Index owned, std::span<const Index> phases)
{
  std::optional<Unwrapped<dim>> open;
  const Mesh<dim> &mesh = given.wrapped.empty() ? given : open.emplace(given).mesh;
  const auto original = [&](Index vertex) { return open ? open->originals[vertex] : vertex; };
  std::vector<std::int32_t> corners;
  std::vector<std::int32_t> ends;
  std::vector<std::int32_t> materials;
  std::vector<std::uint8_t> types;
  const Index sides = phases.empty() ? 1 : std::ranges::max(phases) + 1;
  const int no_material = std::ranges::count(mesh.regions.groups, 0, &Group::number) > 0 ? -1 : 0;
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    const Cell<dim> &cell = mesh.cells[c];
    if (original(cell.vertices[0]) >= owned || !cell.tile.is_first())
      continue;
    const WholeCell<dim> whole(mesh, c);
    for (const Index vertex : whole)
      corners.push_back(
          static_cast<std::int32_t>(vertex * sides + (sides > 1 ? phases[cell.region] : 0)));
    if (whole.count == 6) // VTK's wedge is the mirror image of Gmsh's prism
      for (const int last : {1, 4})
        std::swap(corners.end()[-last], corners.end()[-last - 1]);
    types.push_back(cell_type(dim, whole.count));
    ends.push_back(static_cast<std::int32_t>(corners.size()));
    const auto &groups = mesh.regions.sets[cell.region];
    materials.push_back(groups.empty() ? no_material : mesh.regions.groups[groups.front()].number);
  }
  vertices_ = close_gaps(corners, mesh.points.size() * sides);
  for (Index &vertex : vertices_) {
    phases_.push_back(vertex % sides);
    vertex /= sides;
  }
  std::vector<double> points(3 * vertices_.size(), 0.0);
  for (std::size_t i = 0; i < vertices_.size(); ++i)
    std::copy_n(mesh.points[vertices_[i]].begin(), dim, &points[3 * i]);
  std::ranges::transform(vertices_, vertices_.begin(), original);

  opening_ = opening("UnstructuredGrid") +
             fmt::format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
                         vertices_.size(), ends.size());
  mesh_ = "<CellData>\n" + array(material_attributes, materials) + "</CellData>\n<Points>\n" +
          array(point_attributes, points) + "</Points>\n<Cells>\n" +
          array(R"(type="Int32" Name="connectivity")", corners) +
          array(R"(type="Int32" Name="offsets")", ends) +
          array(R"(type="UInt8" Name="types")", types) + "</Cells>\n";
}

void GridWriter::write(const std::filesystem::path &path, const std::vector<PointData> &data) const
{
  std::string text = "<PointData" + active_scalars(data) + ">\n";
  std::vector<double> values;
  for (const PointData &field : data) {
    const std::size_t points = field.values.size() / field.components;
    MROCK_ASSERT(vertices_.empty() || vertices_.back() < points,
                 "the data have a value for each point");
    values.clear();
    for (std::size_t i = 0; i < vertices_.size(); ++i)
      for (unsigned k = 0; k < field.components; ++k)
        values.push_back((field.by_phase.empty()
                              ? field.values
                              : field.by_phase[phases_[i]])[k * points + vertices_[i]]);
    if (field.is_flag)
      text += array(attributes(field), std::vector<std::uint8_t>(values.begin(), values.end()));
    else
      text += array(attributes(field), values);
  }
  write_atomically(path, {opening_, text, "</PointData>\n", mesh_,
                          "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"});
}

std::string parallel_record(const std::vector<std::string> &pieces,
                            const std::vector<PointData> &data)
{
  std::string text = opening("PUnstructuredGrid") +
                     "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData" + active_scalars(data) +
                     ">\n";
  for (const PointData &field : data)
    text += fmt::format("<PDataArray {}/>\n", attributes(field));
  text += fmt::format("</PPointData>\n<PCellData>\n<PDataArray {}/>\n</PCellData>\n"
                      "<PPoints>\n<PDataArray {}/>\n</PPoints>\n",
                      material_attributes, point_attributes);
  for (const std::string &piece : pieces)
    text += fmt::format("<Piece Source=\"{}\"/>\n", escape(piece));
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

std::string collection_entry(const Frame &frame)
{
  return fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", frame.time,
                     escape(frame.file));
}

std::string collection(const std::vector<Frame> &frames)
{
  std::string text = opening("Collection") + "<Collection>\n";
  for (const Frame &frame : frames)
    if (!frame.file.empty())
      text += collection_entry(frame);
  return text += collection_end;
}

template GridWriter::GridWriter(const Mesh<1> &, Index, std::span<const Index>);
template GridWriter::GridWriter(const Mesh<2> &, Index, std::span<const Index>);
template GridWriter::GridWriter(const Mesh<3> &, Index, std::span<const Index>);

} // namespace mrock::vtk
