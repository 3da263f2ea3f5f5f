#include "base/sums.h"
#include "physics/terms/cell_formulas.h"
#include "physics/terms/solution_term.h"
#include "physics/terms/terms.h"

namespace mrock {

namespace {

std::vector<std::vector<Expression>> gradient_sources(const Assignments &assignments)
{
  std::vector<std::vector<Expression>> by_label;
  for (const Formula *source : assignments.gradient_source)
    by_label.push_back(source != nullptr && source->expression != 0
                           ? std::vector{source->expression}
                           : std::vector<Expression>());
  return by_label;
}

/// The terms of the sources that have a gradient, such as Joule's heat. Each cell gives its own to
/// its corners.
class GradientSource final : public SolutionTerm {
public:
  explicit GradientSource(const LumpedData &data)
      : data_(data), formulas_(data.domain(), gradient_sources(data.placement.assignments())),
        heats_(data.domain().vertices(), 0.0)
  {}

  void prepare_report(const ForcePoint &point) override
  {
    if (!formulas_.update(point))
      return;
    std::ranges::fill(heats_, 0);
    for (const CellFormulas::Cell &cell : formulas_.cells())
      for (const CellFormulas::Corner &corner : formulas_.corners(cell))
        heats_[corner.vertex] += corner.volume * cell.values[0];
    total_ = interleaved_sum(data_.domain().owned, [&](std::size_t i) { return heats_[i]; });
  }

  double add_to(const ForcePoint &point, const Stage &stage) override
  {
    prepare_report(point);
    const std::vector<double> &inverse_mass = data_.mass.inverse();
    return interleaved_sum(inverse_mass.size(), [&](std::size_t i) {
      stage.next[i] += stage.step * inverse_mass[i] * heats_[i];
      return inverse_mass[i] > 0 ? heats_[i] : 0;
    });
  }

  [[nodiscard]] double latest_source() const override { return total_; }

  void add_heat(const ForcePoint & /*point*/, const HeatQuery &query) const override
  {
    for (std::size_t k = 0; k < query.rows.size() && query.concerns(nullptr); ++k)
      query.heat[k] += heats_[query.rows[k]];
  }

  void mark_rows(RowFlags &is_marked) const override
  {
    for (const CellFormulas::Cell &cell : formulas_.cells())
      for (const CellFormulas::Corner &corner : formulas_.corners(cell))
        if (corner.vertex < is_marked.size())
          is_marked[corner.vertex] = 1;
  }

  [[nodiscard]] std::string find_fault(double t) const override
  {
    const Domain &domain = data_.domain();
    for (const CellFormulas::Cell &cell : formulas_.cells())
      if (!std::isfinite(cell.values[0]))
        return domain.centres({&cell.first_tile, 1})
            .fault({0, data_.placement.assignments()
                           .gradient_source[domain.label(cell.first_tile)]
                           ->place},
                   "it is NaN or infinite", 0, t, {});
    return {};
  }

private:
  const LumpedData &data_;
  CellFormulas formulas_;
  std::vector<double> heats_;
  double total_ = 0;
};

} // namespace

void add_gradient_sources(const TermSources &from, Terms &terms)
{
  if (!std::ranges::all_of(gradient_sources(from.data.placement.assignments()),
                           &std::vector<Expression>::empty))
    terms.push_back(std::make_unique<GradientSource>(from.data));
}

} // namespace mrock
