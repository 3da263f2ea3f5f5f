#pragma once

#include "discretization/assembly/dealii_assembler.h"
#include "discretization/assembly/direct_assembler.h"
#include "input/settings.h"

namespace mrock {

/// Settles `auto` for a mesh of this many cells. deal.II takes about 0.1 s at the limits, which is
/// a tenth of a typical run of that size, its start and its output included.
template <int dim>
Assembly assembly_for(Assembly wanted, std::size_t cells)
{
  constexpr std::size_t most_cells = dim == 2 ? 50'000 : 20'000;
  if (wanted != Assembly::automatic)
    return wanted;
  return cells <= most_cells ? Assembly::dealii : Assembly::direct;
}

/// The mesh must outlive the assembler.
template <int dim>
std::unique_ptr<Assembler> make_assembler(Assembly kind, const Mesh<dim> &mesh)
{
  if (kind == Assembly::dealii && !mesh.cells.empty())
    return std::make_unique<DealIIAssembler<dim>>(CellList::of(mesh));
  return std::make_unique<DirectAssembler<dim>>(mesh);
}

} // namespace mrock
