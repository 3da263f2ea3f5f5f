#include "discretization/discretization.h"

#include "discretization/assembly/choice.h"
#include "mesh/numbering.h"

namespace mrock {

template <int dim>
std::vector<Index> expected_fast_support(const Mesh<dim> &mesh, DiffusionSettings settings,
                                         const IntegratorSettings &time)
{
  settings.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  settings.quadrature = Quadrature::vertices;
  const Domain<dim> domain = Domain<dim>::whole(mesh);
  const Assignments assignments(settings, mesh.regions, mesh.boundaries);
  const MeshSystem<dim> system(domain, Assembly::direct,
                               std::array{EquationSettings{assignments, settings.initial_value}},
                               settings, time);
  return {system.fast_support().begin(), system.fast_support().end()};
}

template <int dim>
Discretization<dim>::Discretization(Mesh<dim> whole, const DiffusionSettings &settings,
                                    const IntegratorSettings &time, const Processes &processes)
    : settings_(settings), assignments_(settings, whole.regions, whole.boundaries)
{
  const Assembly assembly = assembly_for<dim>(settings.assembly, whole.cells.size());
  std::vector<int> owners(whole.points.size(), 0);
  if (processes.count() > 1)
    owners = partition(VertexGraph(whole), expected_fast_support(whole, settings, time),
                       processes.count());
  std::vector<Index> line_numbers(whole.points.size());
  for (Index number = 0; const Index vertex : line_by_line(whole.points))
    line_numbers[vertex] = number++;

  domain_ = Domain<dim>::of(extract_part(std::move(whole), owners, processes.rank()), processes);
  for (Index &number : domain_.numbers)
    number = line_numbers[number];
  system_ = std::make_unique<MeshSystem<dim>>(
      domain_, assembly, std::array{EquationSettings{assignments_, settings.initial_value}},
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
template std::vector<Index> expected_fast_support(const Mesh<2> &, DiffusionSettings,
                                                  const IntegratorSettings &);
template std::vector<Index> expected_fast_support(const Mesh<3> &, DiffusionSettings,
                                                  const IntegratorSettings &);

} // namespace mrock
