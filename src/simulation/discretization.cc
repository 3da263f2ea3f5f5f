#include "simulation/discretization.h"

#include "space/assembly/choice.h"
#include "space/domain/distribution.h"

namespace mrock {
namespace {

Domain own_domain(AnyMesh whole, const DiffusionSettings &settings, const IntegratorSettings &time,
                  const Communicator &processes)
{
  std::vector<int> owners;
  if (processes.count() > 1)
    processes.on_first([&] {
      const InnerWork inner = expected_inner_work(whole, settings, time);
      owners = partition(std::visit([](const auto &mesh) { return VertexGraph(mesh); }, whole),
                         inner, processes.count());
    });
  return distribute(std::move(whole), owners, processes);
}

} // namespace

PlacedEquations::PlacedEquations(const DiffusionSettings &settings, const Domain &domain)
{
  for (const DiffusionSettings &own : settings.components())
    equations_.push_back(
        {own, assignments_.emplace_back(own, domain.regions(), domain.boundaries())});
}

InnerWork expected_inner_work(const AnyMesh &mesh, DiffusionSettings settings,
                              const IntegratorSettings &time)
{
  settings.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  settings.quadrature = Quadrature::vertices;
  for (DiffusionSettings &species : settings.species)
    species.quadrature = settings.quadrature;
  const Domain domain = Domain::whole(mesh);
  const PlacedEquations equations(settings, domain);
  const MeshSystem system(domain, Assembly::direct, equations.all(), settings, time);
  const std::span<const Index> support =
      system.fast_support().first(system.fast_support().size() / equations.all().size());
  return {{support.begin(), support.end()},
          system.inner_share() * domain.owned / std::max<std::size_t>(support.size(), 1)};
}

Discretization::Discretization(AnyMesh whole, const DiffusionSettings &settings,
                               const IntegratorSettings &time, const Communicator &processes)
    : settings_(settings), assembly_(assembly_for(settings.assembly, whole, processes)),
      domain_(own_domain(std::move(whole), settings, time, processes)),
      equations_(settings, domain_)
{
  system_ = std::make_unique<MeshSystem>(domain_, assembly_, equations_.all(), settings, time);
  for (const DiffusionSettings &own : settings.components())
    if (own.exact_solution)
      throw_if_any(processes,
                   system_->data().vertices.find_fault(*own.exact_solution, time.end_time));
}

ErrorNorms Discretization::errors(double t, std::span<const double> u, std::size_t component) const
{
  return error_norms(domain_, u, settings_.components()[component].exact_solution->expression, t);
}

} // namespace mrock
