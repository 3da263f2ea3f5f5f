#pragma once

namespace mrock {

/// Whatever calls deal.II or Trilinos is in the folder dealii, which is built as a module of its
/// own. Those bring some 200 libraries, and to load them takes longer than many runs do. So that
/// happens only when a run first needs one of them.
///
/// Loads the module, and returns the address of a constant that it exports. Throws
/// std::runtime_error if it cannot.
const void *find_in_dealii_module(const char *name);

/// A table of functions, which the module exports under the name that the table gives.
template <typename Table>
const Table &from_dealii_module()
{
  static const auto *const table = static_cast<const Table *>(find_in_dealii_module(Table::name));
  return *table;
}

} // namespace mrock
