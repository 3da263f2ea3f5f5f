#pragma once

#include "physics/equation/equation.h"
#include "reports/named_groups.h"

namespace mrock {

/// The heat that flows in through each named boundary. They come from the discrete balance, so with
/// the sources they add up to the heat that the body gains. All processes must call each function.
///
/// Through a face with a flux, that is the term as it is lumped. Through a prescribed value, it is
/// what the row lacks to follow that value. What a velocity carries through a face is added.
class Flows {
public:
  /// Both must outlive this.
  Flows(const Domain &domain, const Equation &equation);

  /// Interior faces count only if they have a condition. `other` is the faces in no group, if they
  /// have one.
  [[nodiscard]] std::vector<std::string> names() const;

  /// Through the faces of each label, for a point in the latest step.
  [[nodiscard]] std::vector<double> by_label(const ForcePoint &point);

  /// The heat in the rows that the faces of each label prescribe.
  [[nodiscard]] std::vector<double> held_by_label(std::span<const double> u) const;

  /// The sum of such values for each of names(). Groups may share a label.
  [[nodiscard]] std::vector<double> by_name(std::span<const double> by_label) const;

private:
  /// The faces of one label, at the rows where they have a flux, or at those where they have a
  /// value.
  struct Side {
    const BoundarySettings *condition = nullptr;
    std::vector<Index> rows;
    std::vector<double> areas;
    std::vector<double> all_areas; ///< with those of the other labels that share the row's heat
    std::vector<std::vector<Index>> neighbours; ///< on these faces, where others do share it
  };

  void list_sides();
  void keep_groups_with(const std::vector<double> &is_listed); ///< by label
  void find_shared_rows();
  void find_neighbours();
  [[nodiscard]] std::vector<double> reactions(const ForcePoint &point);
  void add_prescribed_flows(const ForcePoint &point, std::vector<double> &by_label);

  const Domain &domain_;
  const Equation &equation_;
  std::vector<Side> with_flux_, with_value_; ///< by label
  std::vector<NamedGroup> groups_;
  std::optional<Patch> patch_; ///< of the prescribed rows
  std::unique_ptr<Diffusion> diffusion_;
  std::vector<double> densities_; ///< of the flow, in those of them that one label has; or else NaN
};

} // namespace mrock
