#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

/// The largest input that is accepted. docs/limits.md states these for users.
namespace mrock::limits {

inline constexpr std::size_t parameter_file_bytes = std::size_t{4} << 20; // with its includes
inline constexpr std::size_t list_entries = 100'000;                      // of stop times or probes
inline constexpr std::size_t constants = 10'000;
inline constexpr std::size_t subsections = 10'000;
inline constexpr std::size_t include_depth = 16;
inline constexpr std::size_t included_files = 256;
inline constexpr std::size_t expression_length = 19'000; // muParser stops at 20000
inline constexpr std::size_t expression_depth = 100;
inline constexpr std::size_t expression_size = 200'000; // in operations, with named formulas
inline constexpr std::size_t all_expressions_size = 10'000'000;
inline constexpr std::size_t formula_depth = 200; // of named formulas that use each other
inline constexpr std::size_t species = 128;
inline constexpr std::size_t ode_variables = 5'000;
inline constexpr std::size_t frames = 100'000;
inline constexpr std::size_t table_file_bytes = std::size_t{32} << 20;
inline constexpr std::size_t table_columns = 200;
inline constexpr std::size_t mesh_file_bytes = std::size_t{16} << 30;
inline constexpr std::size_t cells = 200'000'000;
inline constexpr double smallest_cell = 1e-12; // of its coordinates, which round at 1e-16

/// The memory that this process may use: the least of the machine's, and of any cap on it.
std::size_t memory_bytes();

/// The least cap of the control groups that the process is in, and of those above them. `root`
/// holds proc and sys.
std::size_t control_group_bytes(const std::filesystem::path &root);

/// What a mesh has to carry, and how it is shared out while it is built.
struct Load {
  std::size_t species = 1;
  unsigned parts = 1;      ///< of the cells
  unsigned parts_here = 1; ///< of those, the ones on this machine
};

/// The most cells that the memory holds.
double most_cells(int dim, const Load &load = {});

/// Why a mesh with this many cells cannot be solved on. Empty if it can.
std::string refusal_of_mesh(double cell_count, int dim, const Load &load = {});

} // namespace mrock::limits
