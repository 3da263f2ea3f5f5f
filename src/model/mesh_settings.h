#pragma once

#include "mesh/shapes.h"
#include "model/setting.h"

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

namespace mrock {

inline constexpr std::array shape_names{"square", "lshape", "cube", "fichera", "line"};

struct ImportedMesh;

/// The material of the cells whose centre meets a condition.
struct MaterialCondition {
  std::string name;
  Formula where;

  bool operator==(const MaterialCondition &) const = default;
};

struct MeshSettings {
  Shape shape = Shape::lshape;
  Setting<std::filesystem::path> file; ///< empty for a shape
  double scale = 1;
  Setting<Coordinates> coordinates;
  std::array<double, 3> extent{1, 1, 1};
  std::array<double, 3> origin{};
  Setting<std::array<unsigned, 3>> cells_per_side{{8, 8, 8}};
  Setting<unsigned> global_refinements;
  std::optional<Formula> refine_where;
  Setting<unsigned> local_refinements;
  std::optional<Formula> cell_size;

  std::optional<double> tolerance; ///< none keeps the mesh as it is
  std::optional<double> maximum_cells, smallest_cell;
  bool has_estimate = false; ///< of its error, even without a tolerance

  std::vector<Setting<std::string>> contacts;   ///< the boundaries that have a contact conductance
  std::vector<Setting<std::string>> conditions; ///< those that have another entry
  Setting<std::vector<std::array<std::string, 2>>> periodic;
  std::vector<MaterialCondition> materials; ///< those that the parameter file makes
  std::size_t species = 1;                  ///< that the memory must hold on it

  /// A mesh that is at hand, in place of the shape or the file.
  std::shared_ptr<const ImportedMesh> imported = {};

  /// What build_mesh() gives for all the rest, if that is known from an earlier run.
  std::shared_ptr<const ImportedMesh> built = {};

  [[nodiscard]] bool is_a_shape() const { return file.value.empty() && !imported; }
  [[nodiscard]] bool refines_locally() const { return local_refinements.value > 0 || cell_size; }
  bool operator==(const MeshSettings &) const = default;
};

} // namespace mrock
