#include "physics/diffusion/kirchhoff_diffusion.h"

#include "base/assertions.h"
#include "base/value_range.h"
#include "kernels/threads.h"
#include "kernels/vectors.h"
#include "space/assembly/choice.h"

#include <fmt/format.h>

namespace mrock {

/// The conductors that follow one law. It works on all rows, or on a patch of its own.
class KirchhoffDiffusion::Part {
public:
  /// With an assembler for the whole domain, it takes all rows.
  Part(const Domain &whole, const Assembler *assembler, const ConductionLaws &laws, Index number,
       const std::vector<double> &inverse_mass)
      : law_(laws.laws()[number])
  {
    RowFlags is_touched(whole.vertices(), 0);
    for (Index c = 0; const Index law : laws.laws_in(whole))
      for (const Index vertex : whole.corners(c++))
        if (law == number)
          is_touched[vertex] = 1;
    is_touched.resize(whole.owned);
    for (Index row = 0; row < whole.owned; ++row)
      if (is_touched[row] != 0)
        touched_rows_.push_back(row);

    std::vector<double> own_inverse_mass = inverse_mass;
    if (assembler == nullptr)
      gather(inverse_mass, patch_.emplace(whole, is_touched).rows, own_inverse_mass);
    domain_ = patch_ ? &patch_->domain : &whole;
    const Conductivity all(*domain_, laws.in_space());
    const auto k = [&, law_of = laws.laws_in(*domain_)](Index c) {
      static constexpr std::array<double, 9> zeros{};
      return law_of[c] == number ? all(c) : std::span(zeros).first(all(c).size());
    };
    const auto direct = make_assembler(Assembly::direct, *domain_);
    neighbours_ = assemble_edges(assembler == nullptr ? *direct : *assembler, std::cref(k),
                                 own_inverse_mass, &unit_bounds_);
    stencil_.emplace(neighbours_, domain_->exchange);
    neighbours_.weights = {};
  }

  void set_origin(std::span<const double> origin)
  {
    origin_.clear();
    if (origin.empty())
      return;
    const std::span<const double> u = own(origin);
    origin_.assign(u.begin(), u.end());
    operand_.resize(u.size());
    law_.table.integral.map(u, operand_);
    evaluate(operand_);
    force_of_origin_ = force_;
  }

  /// Each completes the stage, or adds to it if the part has a patch.
  void stage(double t, const Stage &stage, std::span<const DenseTerm> terms)
  {
    const double factor = law_.factor_at(t);
    const std::span<const double> held = own(stage.argument());
    terms_.assign(terms.begin(), patch_ ? terms.begin() : terms.end());
    if (!origin_.empty())
      terms_.push_back({force_of_origin_.data(), factor});
    if (law_.solution == 1 && factor == 1)
      return apply(held, stage, terms_);
    operand_.resize(held.size());
    if (law_.solution == 1)
      scale<double>(held, factor, std::span(operand_));
    else if (origin_.empty())
      law_.table.integral.map(held, operand_, factor);
    else
      law_.table.integral.map_rises(origin_, held, operand_, factor);
    apply(operand_, stage, terms_);
  }

  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
  {
    apply(scaled(stage.current), stage, terms.first(patch_ ? 0 : terms.size()));
  }

  /// With half of the scaling on either side, which keeps the spectrum.
  void add_symmetric_force(std::span<const double> v, std::span<double> force)
  {
    evaluate(scaled(v));
    for (Index i = 0; i < force_.size(); ++i)
      force[row(i)] += scales_[i] * force_[i];
  }

  void freeze(double t, std::span<const double> u, Freezing purpose)
  {
    const double factor = law_.factor_at(t);
    largest_.assign(domain_->owned, factor);
    if (law_.solution != 1) {
      domain_->exchange.extend(own(u), operand_);
      law_.table.values.map(operand_, operand_, factor);
      share_rows(largest_.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) {
          double largest = std::max(operand_[i], 0.0);
          for (std::size_t p = neighbours_.starts[i]; p < neighbours_.starts[i + 1]; ++p)
            largest = std::max(largest, operand_[neighbours_.columns[p]]);
          largest_[i] = largest;
        }
      });
    }
    takes_roots_ = purpose == Freezing::for_radii;
    scales_.clear();
  }

  void add_bounds(std::span<double> bounds) const
  {
    for (Index i = 0; i < largest_.size(); ++i)
      bounds[row(i)] += largest_[i] * unit_bounds_[i];
  }

  void mark_negative_weights(std::vector<bool> &has_one) const
  {
    for (Index i = 0; i < domain_->owned; ++i)
      has_one[row(i)] = has_one[row(i)] || stencil_->has_negative_weight(i);
  }

  /// The values at its rows, without the slack at either end.
  [[nodiscard]] Range inner_range(std::span<const double> u, double slack) const
  {
    const Range values = range_of(u, touched_rows_);
    return touched_rows_.empty()        ? values
           : values.width() > 2 * slack ? Range(values.low + slack, values.high - slack)
                                        : values.centre();
  }

  /// Whether the law is valid at its rows, with u moved into this range.
  [[nodiscard]] bool is_valid(double t, std::span<const double> u, const Range &values) const
  {
    const auto is_fine = [](double k) { return k >= 0 && std::isfinite(k); };
    const auto is_fine_at = [&](double at) { return is_fine(value_for(law_.solution, at)); };
    if (touched_rows_.empty())
      return true;
    if (!is_fine(law_.factor_at(t)) || !is_fine_at(values.low) || !is_fine_at(values.high))
      return false;
    return Encloser(law_.solution).along_u({0, 0, 0, 0, values}).value.low >= 0 ||
           std::ranges::all_of(touched_rows_, [&](Index row) {
             return is_fine_at(std::clamp(u[row], values.low, values.high));
           });
  }

  [[nodiscard]] const ConductionLaws::Law &law() const { return law_; }

private:
  [[nodiscard]] Index row(Index i) const { return patch_ ? patch_->rows[i] : i; }

  std::span<const double> own(std::span<const double> all)
  {
    if (!patch_)
      return all;
    gather(all, patch_->rows, gathered_);
    return gathered_;
  }

  std::span<const double> scaled(std::span<const double> all)
  {
    for (std::size_t i = scales_.size(); i < largest_.size(); ++i)
      scales_.push_back(takes_roots_ ? std::sqrt(largest_[i]) : largest_[i]);
    const std::span<const double> v = own(all);
    operand_.resize(v.size());
    std::transform(v.begin(), v.end(), scales_.begin(), operand_.begin(), std::multiplies());
    return operand_;
  }

  void evaluate(std::span<const double> operand, std::span<const DenseTerm> terms = {})
  {
    force_.resize(operand.size());
    stencil_->stage(Stage::evaluation(operand, force_), terms);
  }

  void apply(std::span<const double> operand, const Stage &stage, std::span<const DenseTerm> terms)
  {
    if (!patch_)
      return stencil_->stage(stage.acting_on(operand), terms);
    evaluate(operand, terms);
    for (Index i = 0; i < patch_->chosen; ++i)
      stage.next[patch_->rows[i]] += stage.step * force_[i];
  }

  const ConductionLaws::Law &law_;
  std::vector<Index> touched_rows_;
  std::optional<Patch> patch_;
  const Domain *domain_;
  EdgeWeights neighbours_; ///< without the weights
  std::optional<DistributedStencil> stencil_;
  std::vector<double> unit_bounds_;
  std::vector<double> largest_,
      scales_; ///< frozen: f g, and what v is scaled by once that is asked
  bool takes_roots_ = false;
  std::vector<double> origin_, force_of_origin_;
  std::vector<double> gathered_, operand_, force_;
  std::vector<DenseTerm> terms_;
};

KirchhoffDiffusion::KirchhoffDiffusion(const Domain &domain, const Assembler &assembler,
                                       const Assignments &assignments, const ConductionLaws &laws,
                                       std::vector<double> inverse_mass)
    : Diffusion(domain, assignments, std::move(inverse_mass)),
      has_negative_weight_(domain.owned, false)
{
  std::vector<double> counts(laws.laws().size(), 0.0);
  for (const Index law : laws.laws_in(domain))
    ++counts[law];
  domain.processes.sum(counts);
  const Index largest = std::ranges::max_element(counts) - counts.begin();
  parts_.push_back(std::make_unique<Part>(domain, &assembler, laws, largest, this->inverse_mass()));
  for (Index law = 0; law < counts.size(); ++law)
    if (law != largest && counts[law] > 0)
      parts_.push_back(std::make_unique<Part>(domain, nullptr, laws, law, this->inverse_mass()));
  for (const auto &part : parts_)
    part->mark_negative_weights(has_negative_weight_);
}

KirchhoffDiffusion::~KirchhoffDiffusion() = default;

void KirchhoffDiffusion::set_origin(std::span<const double> origin)
{
  for (const auto &part : parts_)
    part->set_origin(origin);
}

void KirchhoffDiffusion::stage(double t, std::span<const double> /*u*/, const Stage &stage,
                               std::span<const DenseTerm> terms)
{
  for (const auto &part : parts_)
    part->stage(t, stage, terms);
}

void KirchhoffDiffusion::freeze(double t, std::span<const double> u, Freezing purpose)
{
  purpose_ = purpose;
  frozen_time_ = t;
  frozen_u_.assign(u.begin(), u.end());
  for (const auto &part : parts_)
    part->freeze(t, u, purpose);
}

void KirchhoffDiffusion::frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  if (purpose_ == Freezing::for_stages) {
    for (const auto &part : parts_)
      part->frozen_stage(stage, terms);
    return;
  }
  MROCK_ASSERT(terms.empty(), "radii are those of the operator alone");
  std::vector<double> force(stage.next.size(), 0.0);
  for (const auto &part : parts_)
    part->add_symmetric_force(stage.current, force);
  stage.update(force);
}

const std::vector<double> &KirchhoffDiffusion::bounds()
{
  row_bounds_.assign(domain().owned, 0.0);
  for (const auto &part : parts_)
    part->add_bounds(row_bounds_);
  return row_bounds_;
}

EdgeWeights KirchhoffDiffusion::frozen_edges()
{
  Diffusion::freeze(frozen_time_, frozen_u_, purpose_);
  return Diffusion::frozen_edges();
}

std::string KirchhoffDiffusion::find_fault(double t, std::span<const double> u, double slack,
                                           bool is_thorough)
{
  bool is_valid = !is_thorough;
  std::string beyond_the_table;
  for (const auto &part : parts_) {
    const Range values = part->inner_range(u, slack);
    const Range &valid = part->law().table.valid;
    is_valid = is_valid && part->is_valid(t, u, values);
    if (values.low < valid.low || values.high > valid.high)
      beyond_the_table =
          part->law()
              .place
              .error(fmt::format(
                  "the solution has passed u = {:.6g}, beyond which this is not finite or has too "
                  "much "
                  "detail for a stencil\nIf it is valid there, set Solver/Operator = cells.",
                  values.low < valid.low ? valid.low : valid.high))
              .what();
  }
  const std::string fault =
      domain().processes.all(is_valid) ? "" : Diffusion::find_fault(t, u, slack, true);
  return fault.empty() ? beyond_the_table : fault;
}

} // namespace mrock
