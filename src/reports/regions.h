#pragma once

#include "space/domain/sided_field.h"
#include "space/space.h"

namespace mrock {

/// The minimum, mean and maximum of u in the whole mesh, which is `all`, and in each material. All
/// processes must call each function.
class Regions {
public:
  /// Those that have no cells are left out, unless cells may still come.
  Regions(const Space &space, std::span<const Index> phases, bool may_be_absent);

  [[nodiscard]] const std::vector<std::string> &names() const { return names_; }

  /// Three for each name.
  [[nodiscard]] std::vector<double> values(const SidedField &field) const;

private:
  struct Region {
    std::vector<Footprint> by_phase;
    double volume = 0;
  };

  Communicator processes_;
  std::vector<std::string> names_;
  std::vector<Region> regions_;
};

} // namespace mrock
