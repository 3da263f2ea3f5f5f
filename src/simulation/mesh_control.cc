#include "simulation/mesh_control.h"

#include "base/limits.h"
#include "base/value_range.h"
#include "reports/probes.h"
#include "simulation/discretization.h"
#include "simulation/mesh_adapter.h"
#include "simulation/simulation.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace mrock {

namespace {

constexpr std::string_view second_prefix = "second_run.";

/// Of halving the cells, where a front melts its way through them. It fits Neumann's solution.
constexpr double gain_with_a_front = 3.6;

/// Those of a second run, which reports nothing and takes the fastest method.
Settings settings_of_a_second_run(Settings settings)
{
  auto &problem = std::get<DiffusionSettings>(settings.problem);
  problem.mesh.tolerance.reset();
  problem.mesh.has_estimate = false;
  settings.stop_when.reset();
  IntegratorSettings &time = settings.integrator;
  if (time.step_size || time.method == Method::steady)
    return settings;
  time.method = Method::automatic;
  time.hands_over = false;
  time.averaging = Averaging::automatic;
  time.control_averaging = true;
  time.outer_stages.reset();
  time.precision = Precision::automatic;
  problem.solver.fast_region.reset();
  problem.solver.split = Split::automatic;
  problem.solver.inner_solver = {};
  return settings;
}

template <typename Values>
void copy_with_prefix(const Values &from, Values &to)
{
  for (const auto &[name, value] : from)
    to[std::string(second_prefix) + name] = value;
}

template <typename Values>
void copy_without_prefix(const Values &from, Values &to)
{
  for (const auto &[name, value] : from)
    if (name.starts_with(second_prefix))
      to[name.substr(second_prefix.size())] = value;
}

} // namespace

std::unique_ptr<MeshControl> make_mesh_control(Simulation &run, const Settings &given)
{
  const auto *const problem = std::get_if<DiffusionSettings>(&run.settings().problem);
  if (problem == nullptr || !(problem->mesh.tolerance || problem->mesh.has_estimate))
    return nullptr;
  auto forest = std::make_unique<MeshForest>(problem->mesh, run.processes());
  run.notices().give(forest->notices());

  const unsigned parts = forest->is_dealt_out() ? run.processes().count() : 1;
  const unsigned here = forest->is_dealt_out() ? run.processes().count_here() : 1;
  const double room = // for both runs
      run.processes().min(limits::most_cells(forest->dim(), {problem->mesh.species, parts, here}) /
                          2);
  const double halved = std::ldexp(forest->root_count(), forest->dim());
  if (halved > room) {
    run.notices().give(fmt::format("The error of the mesh is neither estimated nor controlled. "
                                   "That takes a run on {:.3g} cells, "
                                   "and the memory holds {:.3g}. Start from a coarser mesh.",
                                   halved, room));
    return nullptr;
  }
  if (forest->has_curved_faces())
    run.notices().give("The mesh has curved faces that are known only by their facets. The error "
                       "of that shape is not "
                       "counted in the error of the mesh, and refining keeps it.");
  if (!problem->cell_conditions.empty())
    run.notices().give(
        "Material arrives and leaves by whole cells of the given mesh. The error of that shape is "
        "not counted in the error of the mesh, so let those cells fit the bead or the layers.");
  const double most_cells = std::min(room, problem->mesh.maximum_cells.value_or(HUGE_VAL));
  if (problem->mesh.tolerance && halved <= most_cells)
    return std::make_unique<MeshAdapter>(run, given, std::move(forest), most_cells);
  return std::make_unique<MeshControl>(run, given, std::move(forest));
}

MeshControl::MeshControl(Simulation &run, Settings given, std::unique_ptr<MeshForest> forest)
    : run_(run), given_(std::move(given)), forest_(std::move(forest)),
      worst_(problem().model.species.size())
{}

MeshControl::~MeshControl() = default;

void MeshControl::make_second_run()
{
  second_ = std::make_unique<Simulation>(settings_of_a_second_run(given_), run_.processes());
  second_->on_attempt = [this] { run_.on_attempt(); };
}

void MeshControl::begin()
{
  make_second_run();
  MeshForest::Grown fine = forest_->finish(forest_->roots(), true);
  second_->start_on(std::move(fine.for_a_solver), given_.integrator.relative_tolerance / 4);
  pair_.emplace(forest_->finish(forest_->roots(), false).known, std::move(fine.known));
  most_vertices_ = pair_->coarse().share.all_vertices;
}

void MeshControl::follow(double t, std::span<const double> y, bool is_frame)
{
  if (is_frame)
    estimate(t, y);
}

void MeshControl::catch_up()
{
  second_->advance_to(run_.time());
}

void MeshControl::set_field(const std::string &name, std::span<const double> values)
{
  MROCK_ASSERT(is_steered_, "the second run has not gone ahead");
  catch_up();
  const ForestMesh &other = is_run_fine_ ? pair_->coarse() : pair_->fine();
  const std::vector<double> given = own_mesh().from_rows(run_.discretization().domain(), values);
  const std::vector<double> carried =
      other.to_rows(second_->discretization().domain(), Interpolation(own_mesh(), other).of(given));
  std::vector<double> own = second_->field(name);
  for (Index row = 0; row < own.size(); ++row)
    if (!std::isnan(carried[row]))
      own[row] = carried[row];
  second_->set_field(name, own);
  follow_a_jump();
}

void MeshControl::follow_a_jump()
{
  second_->restart();
  time_of_errors_ = NAN;
}

std::vector<double> MeshControl::limited_leaves(std::size_t /*species*/) const
{
  std::vector none(pair_->coarse().leaves.size(), 0.0);
  return none;
}

void MeshControl::estimate(double t, std::span<const double> y)
{
  if (t == time_of_errors_)
    return;
  second_->advance_to(t);
  if (!errors_.empty() && Schedule::is_before(t, second_->time()) && !given_.integrator.step_size)
    return; // the frames have been changed since its checkpoint
  time_of_errors_ = t;
  errors_.clear();
  for (Worst &worst : worst_) {
    const std::vector<double> is_limited = limited_leaves(errors_.size());
    const auto own = run_.discretization().whole_sides(errors_.size(), t, y);
    const auto other =
        second_->discretization().whole_sides(errors_.size(), t, second_->integrator().state());
    const double gain =
        run_.discretization().operators().equations()[errors_.size()].enthalpy().has_latent_heat()
            ? gain_with_a_front
            : 4;
    MeshError &error = errors_.emplace_back();
    for (std::size_t k = 0; k < own.size(); ++k)
      error.include(pair_->error(pair_->coarse().map.fetch(is_run_fine_ ? other[k] : own[k]),
                                 pair_->fine().map.fetch(is_run_fine_ ? own[k] : other[k]),
                                 is_run_fine_, gain));
    if (t != given_.integrator.start_time)
      note_worst(error, is_limited, t, worst);
  }
}

void MeshControl::note_worst(const MeshError &error, std::span<const double> is_limited, double t,
                             Worst &worst) const
{
  Worst own{.time = t};
  for (Index c = 0; c < is_limited.size(); ++c)
    own.away_from_limits =
        std::max(own.away_from_limits, is_limited[c] > 0 ? 0 : error.in_leaves[c]);
  if (const auto largest = std::ranges::max_element(error.in_leaves);
      largest != error.in_leaves.end()) {
    own.error = *largest;
    own.place = pair_->coarse().centre(largest - error.in_leaves.begin());
  }
  for (const Worst &each : run_.processes().joined(std::vector{own})) {
    const double away_from_limits = std::max(worst.away_from_limits, each.away_from_limits);
    worst = each.error > worst.error ? each : worst;
    worst.away_from_limits = away_from_limits;
  }
}

void MeshControl::leave_without_error()
{
  errors_.assign(worst_.size(), {.at_vertices = std::vector(pair_->fine().vertices(), 0.0)});
}

std::vector<double> MeshControl::errors_at_unknowns() const
{
  std::vector<double> all;
  for (const MeshError &error : errors_)
    if (run_.processes().all(error.at_vertices.size() == own_mesh().vertices()))
      std::ranges::copy(at_rows(error.at_vertices), std::back_inserter(all));
    else
      all.insert(all.end(), run_.discretization().domain().owned, NAN);
  return all;
}

Probes MeshControl::probes() const
{
  const Discretization &own = run_.discretization();
  return {own.domain(), own.space().locator(), problem().probes, own.phases()};
}

std::vector<double> MeshControl::at_rows(std::span<const double> at_vertices) const
{
  return own_mesh().to_rows(run_.discretization().domain(), at_vertices);
}

void MeshControl::add_results(Summary &summary)
{
  estimate(run_.time(), run_.integrator().state());
  for (std::size_t c = 0; const Species &species : problem().model.species) {
    const MeshError &error = errors_[c++];

    Summary &all = summary["mesh_error"];
    Summary &own = species.name.empty() ? all : all[species.name];
    own["l2"] = error.l2;
    own["max"] = run_.processes().hull(range_of(error.at_vertices)).high;
    own["probes"] = probes().values(at_rows(error.near_vertices));
  }
  summary["rebuilds"] = rebuilds_;
  summary["most_vertices"] = most_vertices_;
}

std::string MeshControl::describe_results()
{
  estimate(run_.time(), run_.integrator().state());
  std::string text = is_run_fine_ ? fmt::format("Last mesh: {} vertices, after {} changes\n",
                                                pair_->fine().share.all_vertices, rebuilds_)
                                  : "";
  for (std::size_t c = 0; const Species &species : problem().model.species) {
    const std::span<const double> y = run_.integrator().state();
    const std::vector<double> &errors = errors_[c].near_vertices;
    const FieldBlock block = own_mesh().map.deposit(errors);
    std::array peak{-HUGE_VAL, 0.0}; // with its error
    for (const FieldBlock &u : run_.discretization().whole_sides(c, run_.time(), y))
      for (std::size_t i = 0; i < u.size(); ++i)
        peak = u[i] > peak[0] ? std::array{u[i], block[i]} : peak;
    peak = std::ranges::max(run_.processes().joined(std::vector<std::array<double, 2>>{peak}));
    text += fmt::format("Peak of {}: {:.6g} +- {:.2g}\n", species.symbol(), peak[0], peak[1]);
    const std::vector<double> values =
        probes().values(run_.discretization().sides(c++, run_.time(), y));
    for (std::size_t k = 0; const double error : probes().values(at_rows(errors))) {
      text += fmt::format("{}({}) = {:.6g} +- {:.2g}\n", species.symbol(),
                          fmt::join(problem().probes.value[k], ", "), values[k], error);
      ++k;
    }
  }
  return text;
}

void MeshControl::report_excess(
    const std::function<std::string(std::size_t species, double range)> &cause)
{
  for (std::size_t c = 0; c < worst_.size() && problem().mesh.tolerance; ++c) {
    const Worst &worst = worst_[c];
    const double range = run_.range_so_far(c);
    if (worst.error > *problem().mesh.tolerance * range)
      run_.notices().give(fmt::format(
          "The error of {} reaches about {:.2g}, or {:.2g} of its range, which is more than "
          "Mesh/Tolerance. That is near ({:.4g}){}. {}",
          problem().model.species[c].symbol(), worst.error, worst.error / range,
          fmt::join(std::span(worst.place).first(forest_->dim()), ", "),
          given_.integrator.method == Method::steady ? ""
                                                     : fmt::format(", at t = {:.6g}", worst.time),
          cause(c, range)));
  }
}

void MeshControl::conclude()
{
  report_excess([&](std::size_t, double) {
    return fmt::format("The mesh has stayed as it was given, since adapting it needs Maximum cells "
                       "of at least {}.",
                       pair_->fine().all_cells);
  });
}

void MeshControl::archive(const Archive &archive)
{
  archive("rebuilds", rebuilds_);
  archive("most_vertices", most_vertices_);
  for (std::size_t c = 0; Worst & worst : worst_) {
    const Archive own = archive["worst"][std::to_string(c++)];
    own("error", worst.error);
    own("time", worst.time);
    own("away_from_limits", worst.away_from_limits);
    for (std::size_t d = 0; d < worst.place.size(); ++d)
      own(std::to_string(d), worst.place[d]);
  }
}

void MeshControl::save(WholeState &whole)
{
  Snapshot own;
  archive({own, Archive::Direction::save, "mesh."});
  whole.numbers.merge(own.numbers);
  const WholeState second = second_->whole_state();
  copy_with_prefix(second.numbers, whole.numbers);
  copy_with_prefix(second.fields, whole.fields);
}

// Without a state of its own, as when the estimate has only now been asked for, it catches up.
void MeshControl::resume_second_run(const WholeState &whole, const Origin &origin)
{
  WholeState second;
  copy_without_prefix(whole.numbers, second.numbers);
  copy_without_prefix(whole.fields, second.fields);
  if (!second.fields.empty())
    second_->resume(second, second.numbers["frame_time"], origin);
}

void MeshControl::resume(const WholeState &whole, const Origin &origin)
{
  if (whole.fields.contains("mesh.generations"))
    throw InputError(
        origin, "it has an adapted mesh, which Maximum cells or the memory does not allow now");
  begin();
  Snapshot numbers{whole.numbers, {}};
  archive({numbers, Archive::Direction::load, "mesh."});
  resume_second_run(whole, origin);
}

} // namespace mrock
