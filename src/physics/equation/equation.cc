#include "physics/equation/equation.h"

namespace mrock {

Equation::Equation(const Setup &setup, const Species &species,
                   const SpeciesCalibration &calibration)
    : data_(setup, species, calibration), enthalpy_(data_),
      make_diffusion_(data_, setup.options.operator_kind),
      diffusion_(make_diffusion_(data_.domain(), setup.space.assembler(), data_.mass.inverse()))
{
  if (assignments().peaks)
    assignments().peaks->assign(data_.domain().owned, NAN);
  const TermSources sources{data_.domain(), data_, enthalpy_};
  terms_ = make_terms(sources);
  for (const auto &term : terms_)
    if (auto *const own = dynamic_cast<SolutionTerm *>(term.get()))
      solution_terms_.push_back(own);
  if (Advection::is_needed(assignments(), data_)) {
    auto advection = std::make_unique<Advection>(sources, assignments(), *diffusion_);
    advection_ = advection.get();
    terms_.insert(terms_.begin(), std::move(advection));
  }
  if (const std::string notice =
          data_.domain().processes.first_text(diffusion_->conductivity().notice_on_hidden_parts());
      !notice.empty())
    setup.notices.give(notice);

  is_linear_ = diffusion_->is_constant() && !enthalpy_.is_state() && advection_ == nullptr &&
               solution_terms_.empty();
}

void Equation::begin_step(const Range &times, ForcePoint start)
{
  for (Index row = 0; assignments().peaks && row < start.u.size(); ++row) {
    double &peak = (*assignments().peaks)[row];
    peak = std::fmax(peak, start.u[row]);
  }
  diffusion_->set_species(start.all_components);
  diffusion_->begin_step(times, start.u);
  start.t = times.high; // a flow that is starting up must not count as at rest
  if (advection_ != nullptr)
    advection_->balance(start);
}

void Equation::archive_peaks(const Archive &archive)
{
  if (!assignments().peaks)
    return;
  archive("peaks", *assignments().peaks,
          {FieldKind::Place::vertex, FieldKind::Transfer::interpolate});
  assignments().peaks->resize(data_.domain().owned, NAN);
}

void Equation::set_origin(std::span<const double> origin, std::span<const double> u_of_origin)
{
  origin_ = origin;
  u_of_origin_ = u_of_origin;
  force_of_origin_.resize(diffusion_->is_constant() ? origin_.size() : 0);
  if (!diffusion_->is_constant())
    diffusion_->set_origin(u_of_origin);
  else if (!origin_.empty())
    diffusion_->frozen_stage(Stage::evaluation(u_of_origin, force_of_origin_), {});
}

Sweep Equation::sweep_at(double t) const
{
  profiles_.clear();
  for (const auto &term : terms_)
    term->list_profiles(t, profiles_);
  Sweep sweep;
  for (const ScaledProfile &profile : profiles_)
    sweep.heat_rate += sweep.add(profile);
  if (!force_of_origin_.empty())
    sweep.dense.push_back({force_of_origin_.data(), 1});
  return sweep;
}

HeatSupply Equation::stage(const ForcePoint &point, const Stage &stage)
{
  const Sweep sweep = sweep_at(point.t);
  std::span<const double> operand = enthalpy_.is_state() ? point.u : stage.current;
  if (enthalpy_.is_state() && !origin_.empty()) {
    increments_of_u_.resize(origin_.size());
    enthalpy_.to_increments(origin_, u_of_origin_, stage.current, increments_of_u_);
    operand = increments_of_u_;
  }
  diffusion_->set_species(point.all_components);
  if (diffusion_->is_constant())
    diffusion_->frozen_stage(stage.acting_on(operand), sweep.dense);
  else
    diffusion_->stage(point.t, point.u, stage.acting_on(operand), sweep.dense);
  sweep.finish(stage, 0, stage.next.size());

  HeatSupply supply{sweep.heat_rate};
  for (const auto &term : terms_)
    supply.by_solution += term->add_to(point, stage);
  for (const SolutionTerm *term : solution_terms_)
    supply.by_sources += term->latest_source();

  return supply;
}

std::vector<double> Equation::terms_at(const ForcePoint &point)
{
  std::vector<double> force(point.u.size());
  const Stage stage = Stage::evaluation(point.u, force);
  sweep_at(point.t).add_to(1, force);
  for (const auto &term : terms_)
    term->add_to(point, stage);
  return force;
}

std::string Equation::find_fault(const ForcePoint &point, double slack, bool is_thorough)
{
  std::string fault;
  const auto note = [&](const std::string &message) { fault = fault.empty() ? message : fault; };
  if (is_thorough) {
    for (const auto &[formula, rows] : data_.constraints.values())
      note(data_.vertices().subset(rows).find_fault(formula, point.t));
    for (const auto &[formula, footprint, condition, phase] : data_.sources.data)
      note(data_.vertices()
               .subset(data_.constraints.free_among(footprint.rows))
               .find_fault(formula, point.t));
    note(data_.placement.quadrature_fault());
    for (SolutionTerm *term : solution_terms_)
      term->prepare_report(point);
    for (const auto &term : terms_)
      note(term->find_fault(point.t));
  }
  for (const auto &term : terms_)
    note(term->find_fault_at(point, slack, is_thorough));
  diffusion_->set_species(point.all_components);
  if (is_thorough || !diffusion_->is_constant())
    note(diffusion_->find_fault(point.t, point.u, slack, is_thorough));
  note(enthalpy_.find_fault(point.u));
  return fault;
}

} // namespace mrock
