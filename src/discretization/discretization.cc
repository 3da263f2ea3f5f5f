#include "discretization/discretization.h"

#include "discretization/assembly/choice.h"
#include "discretization/distribution.h"

namespace mrock {
namespace {

Domain own_domain(AnyMesh whole, const DiffusionSettings &settings, const IntegratorSettings &time,
                  const Processes &processes)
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

InnerWork expected_inner_work(const AnyMesh &mesh, DiffusionSettings settings,
                              const IntegratorSettings &time)
{
  settings.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  settings.quadrature = Quadrature::vertices;
  const Domain domain = Domain::whole(mesh);
  const Assignments assignments(settings, domain.regions(), domain.boundaries());
  const MeshSystem system(domain, Assembly::direct,
                          std::array{EquationSettings{settings, assignments}}, settings, time);
  const std::span<const Index> support = system.fast_support();
  return {{support.begin(), support.end()},
          system.inner_share() * domain.owned / std::max<std::size_t>(support.size(), 1)};
}

Discretization::Discretization(AnyMesh whole, const DiffusionSettings &settings,
                               const IntegratorSettings &time, const Processes &processes)
    : settings_(settings), assembly_(assembly_for(settings.assembly, whole, processes)),
      domain_(own_domain(std::move(whole), settings, time, processes)),
      assignments_(settings, domain_.regions(), domain_.boundaries())
{
  system_ = std::make_unique<MeshSystem>(
      domain_, assembly_, std::array{EquationSettings{settings, assignments_}}, settings, time);

  if (settings.exact_solution)
    if (const std::string fault =
            system_->data().vertices.find_fault(*settings.exact_solution, time.end_time);
        !fault.empty())
      throw InputError({}, fault);
}

ErrorNorms Discretization::errors(double t, std::span<const double> u) const
{
  return error_norms(domain_, u, settings_.exact_solution->expression, t);
}

} // namespace mrock
