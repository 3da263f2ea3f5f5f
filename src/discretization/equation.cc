#include "discretization/equation.h"

#include "base/assertions.h"

namespace mrock {
namespace {

OperatorKind choose_operator(const Setting<OperatorKind> &wanted, const Assignments &assignments)
{
  const bool changes = conductivity_uses(assignments, var::t, var::u);
  if (wanted.value == OperatorKind::stencil && changes)
    throw wanted.place.error(
        "stencil needs a conductivity that depends on neither t nor u\nTake auto or cells.");
  if (wanted.value == OperatorKind::automatic)
    return changes ? OperatorKind::cells : OperatorKind::stencil;
  return wanted.value;
}

} // namespace

template <int dim>
Equation<dim>::Equation(const Domain<dim> &domain, const Assembler &assembler,
                        const EquationSettings &settings, const DiffusionSettings &options,
                        const Range &run)
    : assignments_(settings.assignments), storage_(settings.storage),
      data_(domain, assembler, assignments_, settings.initial_value, run),
      diffusion_(domain, assembler, assignments_, data_.inverse_mass,
                 choose_operator(options.operator_kind, assignments_)),
      terms_(make_terms({data_, storage_}))
{
  if (std::string notice =
          domain.processes.first_text(diffusion_.conductivity().notice_on_hidden_parts());
      !notice.empty())
    data_.report.notices.push_back(std::move(notice));
  if (settings.add_own_terms)
    settings.add_own_terms({data_, storage_}, terms_);
  is_linear_ = diffusion_.is_constant() && storage_ == nullptr &&
               std::none_of(terms_.begin(), terms_.end(), std::mem_fn(&ForceTerm::uses_solution));
}

template <int dim>
void Equation<dim>::set_origin(std::span<const double> origin)
{
  MROCK_ASSERT(origin.empty() || storage_ == nullptr, "increments of the state are those of u");
  origin_ = origin;
  force_of_origin_.resize(diffusion_.is_constant() ? origin.size() : 0);
  if (diffusion_.is_constant() && !origin.empty())
    diffusion_.frozen_stage(Stage::evaluation(origin, force_of_origin_), {});
}

template <int dim>
Sweep Equation<dim>::sweep_at(double t) const
{
  Sweep sweep;
  for (const auto &term : terms_)
    term->list_profiles(t, sweep.sparse);
  std::erase_if(sweep.sparse, [&](const ScaledProfile &profile) {
    sweep.heat_rate += profile.factor * profile.heat;
    if (profile.rows.empty())
      sweep.dense.push_back({profile.values.data(), profile.factor});
    return profile.rows.empty();
  });
  if (!force_of_origin_.empty())
    sweep.dense.push_back({force_of_origin_.data(), 1});
  return sweep;
}

template <int dim>
HeatSupply Equation<dim>::stage(const ForcePoint &point, const Stage &stage)
{
  const Sweep sweep = sweep_at(point.t);
  if (diffusion_.is_constant() && storage_ == nullptr)
    diffusion_.frozen_stage(stage, sweep.dense);
  else
    diffusion_.stage(point.t, point.u, origin_, stage, sweep.dense);
  sweep.finish(stage, 0, stage.next.size());

  HeatSupply supply{sweep.heat_rate};
  for (const auto &term : terms_)
    supply.by_solution += term->add_to(point, stage);
  for (const auto &term : terms_)
    supply.by_solution += storage_ == nullptr ? term->correct(point, stage) : 0;
  return supply;
}

template <int dim>
std::vector<double> Equation<dim>::terms_at(const ForcePoint &point)
{
  std::vector<double> force(point.u.size());
  const Stage stage = Stage::evaluation(point.u, force);
  const Sweep sweep = sweep_at(point.t);
  for (const DenseTerm &term : sweep.dense)
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] += term.factor * term.values[i];
  sweep.finish(stage, 0, force.size());
  for (const auto &term : terms_)
    term->add_to(point, stage);
  return force;
}

template <int dim>
std::string Equation<dim>::find_fault(const ForcePoint &point, double slack, bool is_thorough)
{
  std::string fault;
  const auto note = [&](const std::string &message) { fault = fault.empty() ? message : fault; };
  if (is_thorough) {
    for (const auto &[formula, rows] : data_.values)
      note(data_.vertices.subset(rows).find_fault(formula, point.t));
    for (const auto &[formula, footprint] : data_.sources) {
      std::vector<Index> rows = footprint.rows;
      std::erase_if(rows, [&](Index row) { return data_.inverse_mass[row] == 0; });
      std::vector<double> u;
      gather(point.u, rows, u);
      note(data_.vertices.subset(rows).find_fault(formula, point.t, u, slack));
    }
    note(data_.report.fault);
  }
  for (const auto &term : terms_)
    if (is_thorough || term->has_limited_domain())
      note(term->find_fault(point, slack));
  if (is_thorough || !diffusion_.is_constant())
    note(diffusion_.find_fault(point.t, point.u, slack));
  return fault;
}

template class Equation<2>;
template class Equation<3>;

} // namespace mrock
