#include "app/problem.h"
#include "discretization/discretization.h"
#include "discretization/probes.h"
#include "discretization/step_seconds.h"
#include "input/build_mesh.h"
#include "mesh/duplicates.h"
#include "mesh/survey.h"
#include "output/run_directory.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <numeric>

namespace mrock {
namespace {

template <int dim>
class MeshProblem final : public Problem {
public:
  MeshProblem(Mesh<dim> mesh, const DiffusionSettings &settings, const IntegratorSettings &time,
              const Processes &processes, bool is_checked)
      : settings_(settings), time_(time),
        totals_(processes
                    .joined(processes.is_first() ? std::vector{totals_of(mesh)}
                                                 : std::vector<MeshTotals>())
                    .front()),
        survey_(is_checked && processes.is_first() ? survey(mesh) : ""),
        discretization_(std::move(mesh), settings, time, processes),
        probes_(domain(), settings.probes)
  {
    notices = probes_.notices();
    if (settings.fast_region && !settings.fast_region->expression.is_constant() &&
        is_multirate(time.method) && fast_rows() == 0)
      notices.emplace_back("Fast region holds at no vertex, so the steps have a single rate.");
  }

  SplitSystem &system() override { return discretization_.system(); }
  [[nodiscard]] std::vector<double> initial_state() const override
  {
    return mesh_system().initial_state();
  }
  [[nodiscard]] std::span<const Index> numbers() const override { return domain().numbers; }
  [[nodiscard]] std::vector<std::string> probe_names() const override { return probes_.names(); }
  [[nodiscard]] Box space() const override { return domain().bounding_box(); }
  [[nodiscard]] std::vector<std::string> findings() const override
  {
    return mesh_system().notices();
  }
  [[nodiscard]] bool has_frames() const override { return true; }

  [[nodiscard]] std::vector<double> probe_values(std::span<const double> y) const override
  {
    return probes_.values(y);
  }

  [[nodiscard]] std::function<double(double)> step_seconds(Method method) override
  {
    return mrock::step_seconds(discretization_.system(), settings_, time_, method);
  }
  [[nodiscard]] double typical_time() const override { return 1 / mesh_system().typical_bound(); }

  [[nodiscard]] std::string describe() const override
  {
    const std::size_t fast = fast_rows();
    return fmt::format("Mesh: {} vertices, {} {}, {} {:.12g}, in {}\n{}"
                       "Split: {} fast vertices ({:.3g}%), predicted gain over ROCK2 {:.3g}\n",
                       totals_.vertices, totals_.cells, dim == 2 ? "triangles" : "tetrahedra",
                       dim == 2 ? "area" : "volume", totals_.volume, domain().bounding_box_text(),
                       survey_, fast, 100.0 * fast / totals_.vertices,
                       mesh_system().predicted_gain());
  }

  [[nodiscard]] std::map<std::string, std::string> identity() const override
  {
    return {{"the mesh", fmt::format("{} vertices, {} cells, signature {:016x}", totals_.vertices,
                                     totals_.cells, totals_.signature)}};
  }

  std::string write_frame(const std::filesystem::path &directory, std::size_t number, double t,
                          std::span<const double> y) override
  {
    std::array<std::vector<double>, 3> values;
    domain().exchange.extend(y, values[0]);
    domain().exchange.extend(mesh_system().mask(), values[1]);
    std::vector<vtk::PointData> data{{"u", values[0]}, {"fast", values[1], true}};
    if (settings_.exact_solution) {
      std::vector<double> error =
          mesh_system().data().vertices.values(settings_.exact_solution->expression, t);
      std::transform(y.begin(), y.end(), error.begin(), error.begin(), std::minus());
      domain().exchange.extend(error, values[2]);
      data.push_back({"error", values[2]});
    }
    return write_pieces(directory, number, data);
  }

  void add_results(Summary &summary, double t, std::span<const double> y) const override
  {
    summary["vertices"] = totals_.vertices;
    summary["cells"] = totals_.cells;
    summary["volume"] = totals_.volume;
    summary["fast_dofs"] = fast_rows();
    summary["split"] = mesh_system().is_cell_split() ? "cells" : "rows";
    summary["inner_solver"] = mesh_system().has_direct_solves() ? "direct" : "polynomial";
    summary["operator"] =
        mesh_system().operator_kind() == OperatorKind::cells ? "cells" : "stencil";
    summary["assembly"] = assembly_names[static_cast<int>(mesh_system().assembly())];
    summary["heat_balance"] = mesh_system().heat_balance();
    if (settings_.exact_solution) {
      const ErrorNorms errors = discretization_.errors(t, y);
      summary["l2_error"] = errors.l2;
      summary["h1_error"] = errors.h1;
      summary["max_error"] = errors.max;
    }
  }

private:
  [[nodiscard]] const Domain<dim> &domain() const { return discretization_.domain(); }
  [[nodiscard]] const MeshSystem<dim> &mesh_system() const { return discretization_.system(); }

  [[nodiscard]] std::size_t fast_rows() const
  {
    const Mask &mask = mesh_system().mask();
    return static_cast<std::size_t>(domain().processes.sum(std::reduce(mask.begin(), mask.end())));
  }

  std::string write_pieces(const std::filesystem::path &directory, std::size_t number,
                           std::vector<vtk::PointData> data)
  {
    const Processes &processes = domain().processes;
    const auto piece = [&](int rank) -> std::filesystem::path {
      return file_name::frame(number,
                              processes.count() > 1 ? fmt::format(".{}.vtu", rank) : ".vtu");
    };
    if (!writer_) {
      create_folder(directory / piece(0).parent_path());
      writer_.emplace(domain().mesh, domain().owned);
      duplicates_ = duplicate_vertices(domain().mesh, domain().owned, processes.rank(),
                                       [&](std::span<const double> own, std::vector<double> &all) {
                                         domain().exchange.extend(own, all);
                                       });
    }
    if (processes.count() > 1)
      data.push_back({vtk::duplicate_flag, duplicates_, true});
    writer_->write(directory / piece(processes.rank()), data);
    if (processes.count() == 1)
      return piece(0);

    processes.wait_for_all();
    std::string record = file_name::frame(number, ".pvtu");
    std::vector<std::string> pieces(processes.count());
    for (int rank = 0; rank < processes.count(); ++rank)
      pieces[rank] = piece(rank).filename();
    if (processes.is_first())
      write_atomically(directory / record, {vtk::parallel_record(pieces, data)});
    return record;
  }

  const DiffusionSettings &settings_;
  const IntegratorSettings &time_;
  MeshTotals totals_;
  std::string survey_;
  Discretization<dim> discretization_;
  Probes probes_;
  std::optional<vtk::GridWriter> writer_;
  std::vector<double> duplicates_; ///< flags the vertices that another piece counts
};

} // namespace

std::unique_ptr<Problem> make_problem(const DiffusionSettings &settings,
                                      const IntegratorSettings &time, const Processes &processes,
                                      bool is_checked)
{
  ImportedMesh built;
  processes.on_first([&] { built = build_mesh(settings.mesh); });
  if (processes.max(built.mesh.index()) > 0 && !processes.is_first())
    built.mesh = Mesh<3>();
  std::unique_ptr<Problem> problem;
  try {
    problem = std::visit(
        [&]<int dim>(Mesh<dim> &mesh) -> std::unique_ptr<Problem> {
          return std::make_unique<MeshProblem<dim>>(std::move(mesh), settings, time, processes,
                                                    is_checked);
        },
        built.mesh);
  } catch (const InputError &error) {
    if (built.notices.empty())
      throw;
    // A name may be unknown because of what the mesh file leaves out.
    throw InputError({}, fmt::format("{}\n{}", error.what(), fmt::join(built.notices, "\n")));
  }
  problem->notices.insert(problem->notices.begin(), built.notices.begin(), built.notices.end());
  return problem;
}

} // namespace mrock
