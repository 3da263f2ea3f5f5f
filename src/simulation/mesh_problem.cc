#include "distribution/build_share.h"
#include "mesh/survey.h"
#include "simulation/observer.h"
#include "system/step_seconds.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "reports/resolution.h"
#include "simulation/frame_writer.h"
#include <numeric>

namespace mrock {
namespace {

class MeshProblem final : public Problem {
public:
  MeshProblem(MeshShare share, const DiffusionSettings &settings, const IntegratorSettings &time,
              Notices &notices, const Communicator &processes, bool is_checked,
              const Continuation *continuation = nullptr)
      : settings_(settings), time_(time), totals_(share.totals(processes)),
        survey_(is_checked && processes.is_first()
                    ? std::visit([](const auto &own) { return survey(own); }, share.mesh)
                    : ""),
        discretization_(std::move(share), settings, time, notices, processes, continuation),
        observer_(discretization_, settings, time)
  {
    if (domain().is_tiled()) // a warped face is not its tiles
      totals_.volume = discretization_.space()
                           .of_cells(std::vector(domain().regions().sets.size(), true))
                           .measure();
    const std::optional<Formula> &region = settings.solver.fast_region;
    if (continuation == nullptr && region && !region->expression.is_constant() &&
        is_multirate(time.method) && fast_rows() == 0)
      notices.give("Fast region holds at no vertex, so the steps have a single rate.");
  }

  SplitSystem &system() override { return discretization_.system(); }

  [[nodiscard]] Discretization *discretization() override { return &discretization_; }
  [[nodiscard]] const History *history(std::size_t species) const override
  {
    return &observer_.history(species);
  }

  void add_material(std::size_t species, double heat) override
  {
    observer_.add_material(species, heat);
  }

  void rebuild(double now) override
  {
    discretization_.rebuild(now);
    observer_.rebuild();
  }

  [[nodiscard]] std::vector<double> switches() const override { return discretization_.switches(); }
  [[nodiscard]] bool suits(double t) const override { return discretization_.suits(t); }
  void convert(std::span<double> y, double t) const override { discretization_.convert(y, t); }

  void settle(double t, std::span<double> y) override { discretization_.system().preview(t, y); }

  void adapt_to(double t, std::span<const double> y) override
  {
    std::vector<double> state(y.begin(), y.end());
    operators().begin_step(t, state);
    discretization_.system().restart(t, state);
  }

  [[nodiscard]] std::vector<std::string> field_names() const override
  {
    std::vector<std::string> names;
    for (const Species &species : settings_.model.species)
      names.push_back(species.symbol());
    return names;
  }

  [[nodiscard]] std::vector<double> field(std::size_t k, std::span<const double> y) override
  {
    const std::span<const double> u = operators().part(operators().solution(y), k);
    return {u.begin(), u.end()};
  }

  void set_field(std::size_t k, std::span<const double> values, std::span<double> y) override
  {
    const std::vector<double> before = field(k, y);
    const std::vector<double> state = discretization_.admit(k, values);
    for (std::size_t i = 0; i < state.size(); ++i)
      if (values[i] != before[i]) // u does not tell how much has melted
        operators().part(y, k)[i] = state[i];
  }

  [[nodiscard]] std::vector<double> initial_state() const override
  {
    return discretization_.initial_state();
  }
  [[nodiscard]] std::span<const GlobalIndex> numbers() const override { return domain().numbers; }
  [[nodiscard]] std::size_t components() const override { return settings_.model.species.size(); }
  [[nodiscard]] TableColumns table_columns() const override { return observer_.table_columns(); }
  [[nodiscard]] VariableBox space() const override { return domain().bounding_box(); }
  void conclude() override
  {
    mesh_system().conclude();
    for (std::size_t c = 0; c < resolutions_.size() && !settings_.mesh.tolerance; ++c)
      if (const std::string doubt = resolutions_[c].doubt(
              operators().deciding(c), values_so_far(c, "").width(),
              mesh_system().state_components()[c].may_amplify.value_or(false));
          !doubt.empty())
        operators().notices().give_once("a coarse mesh", doubt);
  }
  [[nodiscard]] double heat_balance() const override { return mesh_system().heat_balance(); }
  [[nodiscard]] bool has_frames() const override { return true; }

  void restart_reports(double t, std::span<const double> y) override { observer_.restart(t, y); }
  void end_step(double t, std::span<const double> y) override { observer_.end_step(t, y); }
  TableRows measure(double t, std::span<const double> y) override
  {
    return observer_.measure(t, y);
  }
  TableRows observe(double t, std::span<const double> y, const StateOnTheWay &on_the_way) override
  {
    return observer_.observe(t, y, on_the_way);
  }
  [[nodiscard]] Range values_so_far(std::size_t unknown, const std::string &material) const override
  {
    return observer_.values_so_far(unknown, material);
  }
  void archive(const Archive &archive) override { observer_.archive(archive); }

  [[nodiscard]] std::function<double(double)> step_seconds(Method method) override
  {
    return mrock::step_seconds(discretization_.system(), settings_.solver, time_, method);
  }
  [[nodiscard]] double typical_time() const override
  {
    return 1 / mesh_system().radii().typical_bound();
  }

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
                       100.0 * fast / totals_.vertices,
                       mesh_system().splitting().predicted_gain(mesh_system().radii().bounds()));
  }

  [[nodiscard]] std::map<std::string, std::string> identity() const override
  {
    std::map<std::string, std::string> identity{
        {"the mesh", fmt::format("{} vertices, {} cells, signature {:016x}", totals_.vertices,
                                 totals_.cells, totals_.signature)}};
    if (!discretization_.initial_files().empty())
      identity["the initial file"] = discretization_.initial_files();
    return identity;
  }

  void note_frame(double t, std::span<const double> y) override
  {
    if (t == time_.start_time && time_.method != Method::steady)
      return;
    for (std::size_t c = 0; c < resolutions_.size(); ++c)
      if (operators().equations()[c].solubility() == nullptr) // its jumps would look like errors
        resolutions_[c].record(operators().part(operators().solution(y), c), domain().processes);
  }

  std::string write_frame(const std::filesystem::path &directory, std::size_t number, double t,
                          std::span<const double> y, std::span<const double> mesh_errors) override
  {
    return frames_.write(directory, number, observer_.arrays(t, y, mesh_errors));
  }

  void add_results(Summary &summary, double t, std::span<const double> y) override
  {
    summary["vertices"] = totals_.vertices;
    summary["cells"] = totals_.cells;
    summary["rebuilds"] = 0;
    summary["most_vertices"] = totals_.vertices;
    summary["volume"] = totals_.volume;
    summary["fast_dofs"] = fast_rows();
    summary["split"] = mesh_system().is_cell_split() ? "cells" : "rows";
    summary["inner_solver"] = mesh_system().direct_solve_cost() ? "direct" : "polynomial";
    summary["operator"] =
        operators().equations().front().diffusion_maker().kind() == OperatorKind::cells ? "cells"
                                                                                        : "stencil";
    summary["assembly"] = assembly_names[static_cast<int>(discretization_.space().assembly())];
    summary["heat_balance"] = heat_balance();
    observer_.add_results(summary, t, y);
  }

private:
  [[nodiscard]] const Domain &domain() const { return discretization_.domain(); }
  [[nodiscard]] Operators &operators() const { return discretization_.operators(); }
  [[nodiscard]] const MeshSystem &mesh_system() const { return discretization_.system(); }

  [[nodiscard]] std::size_t fast_rows() const
  {
    const Mask &mask = mesh_system().splitting().mask();
    return static_cast<std::size_t>(
        domain().processes.sum(static_cast<double>(std::ranges::count(mask, 1))));
  }

  const DiffusionSettings &settings_;
  const IntegratorSettings &time_;
  MeshTotals totals_;
  std::string survey_;
  Discretization discretization_;
  Observer observer_;
  FrameWriter frames_{domain(), discretization_.phases()};
  std::vector<Resolution> resolutions_ = std::vector<Resolution>(settings_.model.species.size());
};

} // namespace

std::unique_ptr<Problem> make_problem(const DiffusionSettings &settings,
                                      const IntegratorSettings &time, Notices &notices,
                                      const Communicator &processes, bool is_checked)
{
  BuiltShare built = build_share(settings.mesh, processes, is_checked);
  notices.give(built.notices);
  try {
    return std::make_unique<MeshProblem>(std::move(built.share), settings, time, notices, processes,
                                         is_checked);
  } catch (const InputError &error) {
    if (built.notices.empty())
      throw;
    // A name may be unknown because of what the mesh file leaves out.
    throw InputError({}, fmt::format("{}\n{}", error.what(), fmt::join(built.notices, "\n")));
  }
}

std::unique_ptr<Problem> make_problem(MeshShare share, const DiffusionSettings &settings,
                                      const IntegratorSettings &time, Notices &notices,
                                      const Communicator &processes,
                                      const Continuation *continuation)
{
  return std::make_unique<MeshProblem>(std::move(share), settings, time, notices, processes, false,
                                       continuation);
}

} // namespace mrock
