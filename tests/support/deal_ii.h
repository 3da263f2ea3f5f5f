#pragma once

#include "mesh/mesh.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>

#include <chrono>

namespace mrock::test {

/// P1 elements on a mesh, in the way of deal.II's tutorials. Unknown i is at vertex i.
template <int dim>
struct Space {
  dealii::Triangulation<dim> triangulation;
  dealii::FE_SimplexP<dim> element{1};
  dealii::MappingFE<dim> mapping{element};
  dealii::DoFHandler<dim> unknowns{triangulation};
  std::chrono::duration<double> creation{}; ///< what create_triangulation took

  explicit Space(const Mesh<dim> &mesh)
  {
    std::vector<dealii::Point<dim>> points(mesh.points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      std::copy(mesh.points[i].begin(), mesh.points[i].end(), &points[i][0]);
    std::vector<dealii::CellData<dim>> cells(mesh.cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c) {
      cells[c].vertices.assign(mesh.cells[c].vertices.begin(), mesh.cells[c].vertices.end());
      cells[c].material_id = mesh.cells[c].region;
      if (mesh.simplex(mesh.cells[c]).signed_volume() < 0)
        std::reverse(cells[c].vertices.begin(), cells[c].vertices.begin() + 3);
    }
    const auto start = std::chrono::steady_clock::now();
    triangulation.create_triangulation(points, cells, {});
    creation = std::chrono::steady_clock::now() - start;

    unknowns.distribute_dofs(element);
    std::vector<dealii::types::global_dof_index> numbers(points.size());
    for (const auto &cell : unknowns.active_cell_iterators())
      for (const unsigned v : cell->vertex_indices())
        numbers[cell->vertex_dof_index(v, 0)] = cell->vertex_index(v);
    unknowns.renumber_dofs(numbers);
  }
};

} // namespace mrock::test
