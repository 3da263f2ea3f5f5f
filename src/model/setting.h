#pragma once

#include "formulas/formula.h"

#include <filesystem>

namespace mrock {

/// A value that can be judged only on the mesh, with the entry to blame then.
template <typename Value>
struct Setting {
  Value value{};
  Place place;

  bool operator==(const Setting &other) const { return value == other.value; }
};

/// Throws InputError, naming the entry, unless the file exists.
void require_file(const std::filesystem::path &path, const Place &place);

} // namespace mrock
