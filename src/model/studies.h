#pragma once

#include "base/memo.h"
#include "formulas/motion.h"
#include "model/tabulation.h"
#include <map>
#include <tuple>

namespace mrock {

struct Cavity;
struct ViewFactors;

/// What has been worked out about the formulas of a model, at some cost and without a mesh. It
/// lasts for the whole run, so that a rebuild does not repeat that work. No result depends on
/// whether it has been asked for before.
class Studies {
public:
  /// See TabulatedLaw.
  const TabulatedLaw &law(const Expression &g, double reference, double offset, double least)
  {
    return laws_.of({g, reference, offset, least}, g, reference, offset, least);
  }

  Motion &motion(const Expression &formula, const VariableBox &whole)
  {
    return motions_.of({formula, whole}, formula, whole);
  }

  /// The times at which cells are known to come or go, ascending. No step passes one.
  std::vector<double> changes_of_cells;

  /// Those of each cavity on the latest mesh, with a signature of its faces.
  std::map<const Cavity *, std::pair<std::uint64_t, std::shared_ptr<const ViewFactors>>>
      view_factors;

private:
  Memo<std::tuple<Expression, double, double, double>, TabulatedLaw> laws_;
  Memo<std::tuple<Expression, VariableBox>, Motion> motions_;
};

} // namespace mrock
