#include "space/assembly/choice.h"

#include "space/assembly/whole_cell_assembler.h"

namespace mrock {
namespace {

/// Adds the links of a mesh to an assembler of its cells.
class LinkAssembler final : public Assembler {
public:
  LinkAssembler(std::unique_ptr<Assembler> cells, const Domain &domain, std::span<const Link> links)
      : cells_(std::move(cells)), domain_(domain), links_(links)
  {}

  void for_each_volume(const Visit &visit) const override { cells_->for_each_volume(visit); }
  void for_each_area(const std::function<bool(Index)> &wanted, const Visit &visit) const override
  {
    cells_->for_each_area(wanted, visit);
  }

  void for_each_stiffness(const CellConductivity &k, const Visit &visit) const override
  {
    cells_->for_each_stiffness(k, visit);
    for (Index c = domain_.cells(); const Link &link : links_) {
      const double conductance = link.area * k(c)[0];
      visit({c++, link.vertices, std::array{conductance, -conductance, -conductance, conductance}});
    }
  }

  [[nodiscard]] VertexGraph couplings() const override { return domain_.graph(); }

private:
  std::unique_ptr<Assembler> cells_;
  const Domain &domain_;
  std::span<const Link> links_;
};

} // namespace

// At the limits, deal.II takes about 0.1 s beside the time to load it.
Assembly assembly_for(Assembly wanted, bool is_published, const AnyMesh &mesh,
                      const Communicator &processes)
{
  const double most_cells = std::holds_alternative<Mesh<3>>(mesh) ? 20'000 : 50'000;
  const double cells =
      processes.sum(std::visit([](const auto &own) { return own.cells.size(); }, mesh));
  if (wanted != Assembly::automatic)
    return wanted;
  return is_published && cells <= most_cells ? Assembly::dealii : Assembly::direct;
}

std::unique_ptr<Assembler> make_assembler(Assembly kind, const Domain &domain)
{
  return domain.visit([&]<int dim>(const Mesh<dim> &mesh) -> std::unique_ptr<Assembler> {
    std::unique_ptr<Assembler> cells;
    if (mesh.is_tiled || (kind == Assembly::dealii && !mesh.wrapped.empty()))
      cells = std::make_unique<WholeCellAssembler<dim>>(mesh, kind != Assembly::dealii);
    else if (kind == Assembly::dealii && !mesh.cells.empty())
      cells = DealIIAssembler<dim>::make(mesh);
    else
      cells = std::make_unique<DirectAssembler<dim>>(mesh);
    if (mesh.links.empty())
      return cells;
    return std::make_unique<LinkAssembler>(std::move(cells), domain, mesh.links);
  });
}

} // namespace mrock
