#include "mesh/duplicates.h"
#include "mesh/survey.h"
#include "meshing/build_mesh.h"
#include "simulation/observer.h"
#include "system/step_seconds.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <numeric>

namespace mrock {
namespace {

template <typename Work>
auto if_first(const Communicator &processes, const AnyMesh &mesh, const Work &work)
{
  return processes.is_first() ? std::visit(work, mesh) : decltype(std::visit(work, mesh))();
}

class MeshProblem final : public Problem {
public:
  MeshProblem(AnyMesh mesh, const DiffusionSettings &settings, const IntegratorSettings &time,
              const Communicator &processes, bool is_checked)
      : settings_(settings), time_(time),
        totals_(processes
                    .joined(if_first(processes, mesh,
                                     [](const auto &own) { return std::vector{totals_of(own)}; }))
                    .front()),
        survey_(if_first(processes, mesh,
                         [&](const auto &own) { return is_checked ? survey(own) : ""; })),
        discretization_(std::move(mesh), settings, time, processes),
        observer_(discretization_, settings, time)
  {
    if (domain().is_tiled()) // a warped face is not its tiles
      totals_.volume = mesh_system()
                           .data()
                           .footprints.of_cells(std::vector(domain().regions().sets.size(), true))
                           .measure();
    notices = observer_.notices();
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
  [[nodiscard]] std::size_t components() const override { return settings_.components().size(); }
  [[nodiscard]] TableColumns table_columns() const override { return observer_.table_columns(); }
  [[nodiscard]] VariableBox space() const override { return domain().bounding_box(); }
  [[nodiscard]] std::vector<std::string> findings() const override
  {
    return mesh_system().notices();
  }
  [[nodiscard]] bool has_frames() const override { return true; }

  TableRows observe(double t, std::span<const double> y) override
  {
    return observer_.observe(t, y);
  }
  void archive(const Archive &archive) override { observer_.archive(archive); }

  [[nodiscard]] std::function<double(double)> step_seconds(Method method) override
  {
    return mrock::step_seconds(discretization_.system(), settings_, time_, method);
  }
  [[nodiscard]] double typical_time() const override { return 1 / mesh_system().typical_bound(); }

  [[nodiscard]] std::string describe() const override
  {
    const std::size_t fast = fast_rows();
    const bool is_swept = settings_.mesh.coordinates.value != Coordinates::cartesian;
    return fmt::format("Mesh: {} vertices, {} {}, {} {:.12g}, in {}\n{}"
                       "Split: {} fast vertices ({:.3g}%), predicted gain over ROCK2 {:.3g}\n",
                       totals_.vertices, totals_.cells,
                       std::array{"cells", "lines", "triangles",
                                  "tetrahedra"}[domain().is_tiled() ? 0 : domain().dim()],
                       std::array{"length", "area", "volume"}[is_swept ? 2 : domain().dim() - 1],
                       totals_.volume, domain().bounding_box_text(), survey_, fast,
                       100.0 * fast / totals_.vertices, mesh_system().predicted_gain());
  }

  [[nodiscard]] std::map<std::string, std::string> identity() const override
  {
    std::map<std::string, std::string> identity{
        {"the mesh", fmt::format("{} vertices, {} cells, signature {:016x}", totals_.vertices,
                                 totals_.cells, totals_.signature)}};
    for (const Equation &equation : mesh_system().force().equations())
      if (const std::string &file = equation.data().initial_file_identity; !file.empty())
        identity["the initial file"] += file;
    return identity;
  }

  std::string write_frame(const std::filesystem::path &directory, std::size_t number, double t,
                          std::span<const double> y) override
  {
    return write_pieces(directory, number, observer_.arrays(t, y));
  }

  void add_results(Summary &summary, double t, std::span<const double> y) override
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
    observer_.add_results(summary, t, y);
  }

private:
  [[nodiscard]] const Domain &domain() const { return discretization_.domain(); }
  [[nodiscard]] const MeshSystem &mesh_system() const { return discretization_.system(); }

  [[nodiscard]] std::size_t fast_rows() const
  {
    const Mask &mask = mesh_system().mask();
    return static_cast<std::size_t>(domain().processes.sum(std::reduce(mask.begin(), mask.end())));
  }

  std::string write_pieces(const std::filesystem::path &directory, std::size_t number,
                           std::vector<vtk::PointData> data)
  {
    const Communicator &processes = domain().processes;
    const auto piece = [&](int rank) -> std::filesystem::path {
      return file_name::frame(number,
                              processes.count() > 1 ? fmt::format(".{}.vtu", rank) : ".vtu");
    };
    if (!writer_) {
      create_folder(directory / piece(0).parent_path());
      domain().visit([&](const auto &mesh) {
        writer_.emplace(mesh, domain().owned);
        duplicates_ =
            duplicate_vertices(mesh, domain().owned, processes.rank(),
                               [&](std::span<const double> own, std::vector<double> &all) {
                                 domain().exchange.extend(own, all);
                               });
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
  Discretization discretization_;
  Observer observer_;
  std::optional<vtk::GridWriter> writer_;
  std::vector<double> duplicates_; ///< flags the vertices that another piece counts
};

} // namespace

std::unique_ptr<Problem> make_problem(const DiffusionSettings &settings,
                                      const IntegratorSettings &time, const Communicator &processes,
                                      bool is_checked)
{
  ImportedMesh built;
  processes.on_first([&] { built = build_mesh(settings.mesh); });
  const auto kind =
      static_cast<std::size_t>(processes.max(processes.is_first() ? built.mesh.index() : 0));
  if (!processes.is_first())
    built.mesh = std::array<AnyMesh, 3>{Mesh<1>(), Mesh<2>(), Mesh<3>()}[kind];
  std::unique_ptr<Problem> problem;
  try {
    problem =
        std::make_unique<MeshProblem>(std::move(built.mesh), settings, time, processes, is_checked);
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
