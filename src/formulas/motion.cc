#include "formulas/motion.h"

namespace mrock {

Motion::Motion(const Expression &formula, const VariableBox &whole)
    : formula_(formula), whole_(whole),
      gentle_slices_(whole[var::t], std::bind_front(&Motion::is_gentle, this))
{
  for (Expression &part : Expression(formula).extract_parts(var::t, var::t, 0))
    parts_in_time_.emplace_back(std::move(part));
}

double Motion::peak()
{
  if (!peak_)
    peak_ = std::isfinite(formula_.over(whole_).value.width())
                ? largest_magnitude(formula_, whole_).value
                : 0;
  return *peak_;
}

bool Motion::is_gentle(const Range &slice)
{
  constexpr double largest_bending = 0.02; // of the size of a part
  const auto is_smooth_part = [&](Encloser &part) {
    const Enclosure bounds = part.over({0, 0, 0, slice});
    return std::isfinite(bounds.value.width()) &&
           bounds.bending() <= largest_bending * bounds.value.magnitude();
  };
  if (!shape_)
    shape_.emplace(formula_.expression(), whole_);
  return std::all_of(parts_in_time_.begin(), parts_in_time_.end(), is_smooth_part) &&
         shape_->is_resolved_by(slice);
}

} // namespace mrock
