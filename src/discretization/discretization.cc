#include "discretization/discretization.h"

#include "mesh/numbering.h"

namespace mrock {

template <int dim>
std::vector<Index> expected_fast_support(const Mesh<dim> &mesh, DiffusionSettings settings,
                                         const IntegratorSettings &time)
{
  settings.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  const Domain<dim> domain = Domain<dim>::whole(mesh);
  const Assignments assignments(settings, mesh.regions, mesh.boundaries);
  const MeshSystem<dim> system(domain, settings, assignments, time);
  return {system.fast_support().begin(), system.fast_support().end()};
}

template <int dim>
Discretization<dim>::Discretization(Mesh<dim> whole, const DiffusionSettings &settings,
                                    const IntegratorSettings &time, const Processes &processes)
    : settings_(settings), assignments_(settings, whole.regions, whole.boundaries)
{
  std::vector<int> owners(whole.points.size(), 0);
  if (processes.count() > 1)
    owners = partition(VertexGraph(whole), expected_fast_support(whole, settings, time),
                       processes.count());
  std::vector<Index> line_numbers(whole.points.size());
  for (Index number = 0; const Index vertex : line_by_line(whole.points))
    line_numbers[vertex] = number++;

  MeshPart<dim> part = extract_part(std::move(whole), owners, processes.rank());
  if (settings.exact_solution)
    elements_ = std::make_unique<FiniteElements<dim>>(part, processes);
  domain_ = Domain<dim>::of(std::move(part), processes);
  for (Index &number : domain_.numbers)
    number = line_numbers[number];
  system_ = std::make_unique<MeshSystem<dim>>(domain_, settings, assignments_, time);

  if (settings.exact_solution)
    if (const std::string fault =
            system_->data().vertices.find_fault(*settings.exact_solution, time.end_time);
        !fault.empty())
      throw InputError({}, fault);
}

template <int dim>
ErrorNorms Discretization<dim>::errors(double t, std::span<const double> u) const
{
  std::vector<double> with_ghosts;
  domain_.exchange.extend(u, with_ghosts);
  return elements_->errors(with_ghosts, settings_.exact_solution->expression, t);
}

template class Discretization<2>;
template class Discretization<3>;
template std::vector<Index> expected_fast_support(const Mesh<2> &, DiffusionSettings,
                                                  const IntegratorSettings &);
template std::vector<Index> expected_fast_support(const Mesh<3> &, DiffusionSettings,
                                                  const IntegratorSettings &);

} // namespace mrock
