#include "discretization/discretization.h"

#include "discretization/assembly/choice.h"
#include "discretization/distribution.h"

namespace mrock {
namespace {

template <int dim>
Domain<dim> own_domain(Mesh<dim> whole, const DiffusionSettings &settings,
                       const IntegratorSettings &time, const Processes &processes)
{
  std::vector<int> owners;
  if (processes.count() > 1)
    processes.on_first([&] {
      const InnerWork inner = expected_inner_work(whole, settings, time);
      owners = partition(VertexGraph(whole), inner, processes.count());
    });
  return distribute(std::move(whole), owners, processes);
}

} // namespace

template <int dim>
InnerWork expected_inner_work(const Mesh<dim> &mesh, DiffusionSettings settings,
                              const IntegratorSettings &time)
{
  settings.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  settings.quadrature = Quadrature::vertices;
  const Domain<dim> domain = Domain<dim>::whole(mesh);
  const Assignments assignments(settings, mesh.regions, mesh.boundaries);
  const MeshSystem<dim> system(domain, Assembly::direct,
                               std::array{EquationSettings{assignments, settings.initial_value}},
                               settings, time);
  const std::span<const Index> support = system.fast_support();
  return {{support.begin(), support.end()},
          system.inner_share() * domain.owned / std::max<std::size_t>(support.size(), 1)};
}

template <int dim>
Discretization<dim>::Discretization(Mesh<dim> whole, const DiffusionSettings &settings,
                                    const IntegratorSettings &time, const Processes &processes)
    : settings_(settings),
      assembly_(assembly_for<dim>(settings.assembly,
                                  static_cast<std::size_t>(processes.max(whole.cells.size())))),
      domain_(own_domain(std::move(whole), settings, time, processes)),
      assignments_(settings, domain_.mesh.regions, domain_.mesh.boundaries)
{
  system_ = std::make_unique<MeshSystem<dim>>(
      domain_, assembly_, std::array{EquationSettings{assignments_, settings.initial_value}},
      settings, time);

  if (settings.exact_solution)
    if (const std::string fault =
            system_->data().vertices.find_fault(*settings.exact_solution, time.end_time);
        !fault.empty())
      throw InputError({}, fault);
}

template <int dim>
ErrorNorms Discretization<dim>::errors(double t, std::span<const double> u) const
{
  return error_norms(domain_, u, settings_.exact_solution->expression, t);
}

template class Discretization<2>;
template class Discretization<3>;
template InnerWork expected_inner_work(const Mesh<2> &, DiffusionSettings,
                                       const IntegratorSettings &);
template InnerWork expected_inner_work(const Mesh<3> &, DiffusionSettings,
                                       const IntegratorSettings &);

} // namespace mrock
