#include "simulation/discretization.h"

#include "base/value_range.h"
#include "space/assembly/choice.h"
#include "space/domain/distribution.h"

namespace mrock {

namespace {

Space make_space(AnyMesh whole, const DiffusionSettings &settings, const IntegratorSettings &time,
                 const Communicator &processes)
{
  const Assembly assembly = assembly_for(settings.solver.assembly, whole, processes);
  std::vector<int> owners;
  if (processes.count() > 1)
    processes.on_first([&] {
      const InnerWork inner = expected_inner_work(whole, settings, time);
      owners = partition(std::visit([](const auto &mesh) { return VertexGraph(mesh); }, whole),
                         inner, processes.count());
    });
  return {distribute(std::move(whole), owners, processes), assembly};
}

} // namespace

InnerWork expected_inner_work(const AnyMesh &mesh, const DiffusionSettings &settings,
                              const IntegratorSettings &time)
{
  SolverOptions options = settings.solver;
  options.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  options.quadrature = Quadrature::vertices;
  const Space space(Domain::whole(mesh), Assembly::direct);
  Studies studies;
  Notices unheard;
  const Setup setup{space,   settings.model, options, {time.start_time, time.end_time},
                    studies, unheard};
  const Start start = evaluate_initial_values(setup);
  Operators operators(setup, start.calibration, time.method == Method::steady);
  MeshSystem system(operators, options, time);
  std::vector<double> state = operators.state_of(start.values);
  system.start(state);

  const std::span<const Index> support =
      system.fast_support().first(system.fast_support().size() / start.values.size());
  const double inner_share = system.splitting().inner_share(system.radii().bounds());
  return {{support.begin(), support.end()},
          inner_share * space.domain().owned / std::max<std::size_t>(support.size(), 1)};
}

Discretization::Discretization(AnyMesh whole, const DiffusionSettings &settings,
                               const IntegratorSettings &time, Notices &notices,
                               const Communicator &processes)
    : time_(time), space_(make_space(std::move(whole), settings, time, processes)),
      setup_{space_,   settings.model, settings.solver, {time.start_time, time.end_time},
             studies_, notices}
{
  Start start = evaluate_initial_values(setup_);
  calibration_ = std::move(start.calibration);
  for (const InitialValues &values : start.values)
    initial_files_ += values.file_identity;
  rebuild();
  initial_state_ = operators_->state_of(start.values);
  system_->start(initial_state_);
  for (const Species &species : settings.model.species)
    if (species.exact_solution)
      throw_if_any(processes, space_.vertices().find_fault(*species.exact_solution, time.end_time));
}

void Discretization::rebuild()
{
  system_.reset();
  operators_.reset();
  operators_ = std::make_unique<Operators>(setup_, calibration_, time_.method == Method::steady);
  system_ = std::make_unique<MeshSystem>(*operators_, setup_.options, time_);
}

std::vector<double> Discretization::admit(std::size_t species, std::span<const double> u)
{
  calibration_[species].initial_values.include(domain().processes.hull(range_of(u)));
  std::vector<double> state(u.size());
  for (Index row = 0; row < u.size(); ++row)
    state[row] = operators_->equations()[species].enthalpy().state_of(row, u[row], 0);
  return state;
}

} // namespace mrock
