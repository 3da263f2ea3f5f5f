#include "simulation/mesh_adapter.h"

#include "adaptation/cargo.h"
#include "base/value_range.h"
#include "mesh/interpolation_errors.h"
#include "reports/resolution.h"
#include "simulation/discretization.h"
#include "simulation/pilot.h"
#include "simulation/recurring_times.h"

#include <fmt/format.h>

namespace mrock {

namespace {

/// The error of interpolation in the coarse mesh at which the first pass aims, over the tolerance.
constexpr double first_aim = 0.7;

/// A mesh that meets this multiple of the aim stays, so that the noise of the demands changes none.
constexpr double slack_of_an_aim = 1.8;

/// A scout turns back once the ranges have hardly grown in this many slabs. If they grow later, the
/// run has only been more accurate than it had to.
constexpr unsigned patience_of_a_scout = 3;
constexpr double aim_of_a_scout = 0.04;

/// A further pass aims at this share of the tolerance.
constexpr double intended_share = 0.7;

/// A run that cannot begin again aims this much lower from the start.
constexpr double strictness_of_one_pass = 2;

constexpr double time_over_mesh_tolerance = 1.0 / 30;
constexpr double loosest_tolerance_in_time = 1e-3;

/// Slabs are shorter if the solution moves on, and has taken more than this many steps in one. A
/// new mesh costs about as much as those.
constexpr double fewest_slabs = 20;
constexpr double steps_of_a_slab = 80;

constexpr unsigned most_passes = 10;
constexpr unsigned most_attempts = 16;
constexpr unsigned attempts_that_may_coarsen = 3;

/// A mesh that still holds the solution is given up for one with this share of its leaves.
constexpr double worthwhile_growth = 0.6;

/// The automatic smallest cell, over the size of the mesh. It is larger at a known singularity, by
/// the dimension, since one in a solid may run along a line.
constexpr double smallest_share = 1e-7;
constexpr std::array singular_shares{1e-7, 1e-4, 3e-3};

/// The same over the smallest given cell, if cells arrive or leave. They do so whole, and the jumps
/// that this makes are not worth resolving much further.
constexpr std::array shares_of_arriving_cells{1.0 / 64, 1.0 / 16, 1.0 / 8};

/// The same over the size of the mesh, for a species that stays put while others move. Nothing
/// smooths it, so it has true jumps and fronts, as where traps fill up.
constexpr std::array shares_for_a_species_in_place{2e-3, 1e-2, 3e-2};

/// Prescribed values jump if they differ by this share of the range within a few such cells.
constexpr double share_of_a_jump = 0.1;

} // namespace

MeshAdapter::MeshAdapter(Simulation &run, const Settings &given, std::unique_ptr<MeshForest> forest,
                         double most_cells)
    : MeshControl(run, given, std::move(forest)), most_cells_(most_cells),
      ranges_(worst_.size(), 0.0)
{
  is_run_fine_ = run.notices().are_narrow_places_heeded = true;
  is_singular_ = has_point_sources_ =
      forest_->dim() > 1 &&
      std::ranges::any_of(problem().model.species,
                          [](const Species &species) { return !species.point_sources.empty(); });
  if (!problem().cell_conditions.empty())
    finest_for_arrivals_ =
        shares_of_arriving_cells[forest_->dim() - 1] *
        run.processes().min(
            range_of(forest_->finish(forest_->roots(), false).known.diameters()).low);
}

double MeshAdapter::aim() const
{
  return is_scouting_ ? std::max(aim_of_a_scout, 4 * tolerance())
                      : first_aim * tolerance() / strictness_;
}

// As the cells are, so the steps of the second run are twice as long. The estimate then has their
// error.
double MeshAdapter::tolerance_in_time(bool is_second) const
{
  double own = given_.integrator.relative_tolerance;
  if (own == IntegratorSettings().relative_tolerance && given_.integrator.method != Method::steady)
    own = std::clamp(time_over_mesh_tolerance * tolerance() / strictness_, 1e-9,
                     loosest_tolerance_in_time);
  if (is_scouting_ && given_.integrator.method != Method::steady)
    return 4 * loosest_tolerance_in_time;
  return is_second ? std::max(own, std::min(4 * own, 4 * loosest_tolerance_in_time)) : own;
}

LeafLimits MeshAdapter::limits() const
{
  const double automatic = std::max(
      finest_for_arrivals_,
      forest_->size() * (is_singular_ ? singular_shares[mesh_.dim() - 1] : smallest_share));
  // The range beside a point source is that on a mesh which does not follow it far.
  const double of_a_scout = is_scouting_ && has_point_sources_ ? forest_->size() / 30 : 0;
  return {std::max(2 * problem().mesh.smallest_cell.value_or(automatic), of_a_scout),
          std::ldexp(most_cells_, -mesh_.dim()), least_generation_};
}

double MeshAdapter::smallest_for(std::size_t species) const
{
  Operators &operators = run_.discretization().operators();
  bool do_others_move = false;
  for (std::size_t c = 0; c < ranges_.size(); ++c)
    do_others_move |= operators.deciding(c).is_mobile();
  return do_others_move && !operators.deciding(species).is_mobile() && !problem().mesh.smallest_cell
             ? 2 * shares_for_a_species_in_place[mesh_.dim() - 1] * forest_->size()
             : 0;
}

void MeshAdapter::scout()
{
  is_scouting_ = true;
  try {
    std::vector<double> known = ranges_;
    for (unsigned slab = 0, latest_news = 0;
         !fly_slab(slab == 0) && !second_->finished() && slab < latest_news + patience_of_a_scout;
         ++slab)
      if (!std::ranges::equal(ranges_, known, [](double now, double before) {
            return now < 1.1 * before && now > 1e-280;
          })) {
        known = ranges_;
        latest_news = slab + 1;
      }
  } catch (const IntegrationError &) { // a finer mesh may get through, or else the run will tell
  }
  is_scouting_ = is_rationed_ = false;
}

void MeshAdapter::begin()
{
  if (!second_) {
    strictness_ = is_steered_ ? strictness_of_one_pass : 1;
    make_second_run();
    scout();
  }
  std::ranges::fill(worst_, Worst());
  rebuilds_ = most_vertices_ = 0;
  time_of_errors_ = NAN;
  fly_slab(true);
  move_run(false);
}

double MeshAdapter::prepare_step()
{
  if (!Schedule::is_before(run_.time(), slab_end_)) {
    second_->advance_to(run_.time());
    fly_slab(false);
    if (!mesh_.has_leaves(pair_->coarse().leaves))
      move_run(true);
  }
  return slab_end_;
}

void MeshAdapter::follow(double t, std::span<const double> y, bool is_frame)
{
  if (t == given_.integrator.start_time && Schedule::is_before(t, second_->time()))
    return leave_without_error();
  MeshControl::follow(t, y,
                      is_frame || (slab_halvings_ == 0 && !Schedule::is_before(t, slab_end_)));
}

void MeshAdapter::follow_a_jump()
{
  MeshControl::follow_a_jump();
  slab_end_ = run_.time();
  has_jumped_ = true;
}

Marking MeshAdapter::mark(const Pilot &pilot)
{
  const Discretization &discretization = second_->discretization();
  const std::span<const double> u =
      discretization.operators().solution(second_->integrator().state());
  std::vector<double> smallest;
  for (std::size_t c = 0; c < ranges_.size(); ++c) {
    smallest.push_back(smallest_for(c));
    if (!has_point_sources_ || is_scouting_ || ranges_[c] == 0)
      ranges_[c] = std::max(ranges_[c], second_->range_so_far(c));
    std::vector<double> with_ghosts;
    discretization.domain().exchange.extend(discretization.operators().part(u, c), with_ghosts);
    const RowFlags jumps = jumps_of_prescribed_values(
        discretization.operators().equations()[c], with_ghosts, share_of_a_jump * ranges_[c],
        6 * singular_shares[mesh_.dim() - 1] * forest_->size());
    is_singular_ |= run_.processes().any(std::ranges::count(jumps, 1) > 0);
  }
  return {mesh_, pilot.demands(ranges_, smallest), pilot.holds(ranges_), limits()};
}

void MeshAdapter::move_second_run(MeshForest::Leaves leaves, const Cargo *cargo,
                                  const ForestMesh &mesh_of_cargo)
{
  leaves_ = leaves;
  MeshForest::Grown grown = forest_->finish(std::move(leaves), false);
  second_->notices().narrow_places.clear();
  if (cargo != nullptr) {
    const Interpolation places(mesh_of_cargo, grown.known);
    second_->move_to(std::move(grown.for_a_solver), *cargo, &places);
  } else {
    second_->start_on(std::move(grown.for_a_solver), tolerance_in_time(true));
    second_->begin();
  }
  mesh_ = std::move(grown.known);
}

void MeshAdapter::move_run(bool has_begun)
{
  MeshForest::Grown fine = forest_->finish(leaves_, true);
  if (has_begun) {
    const Interpolation places(pair_->fine(), fine.known);
    run_.move_to(std::move(fine.for_a_solver), run_.cargo(), &places);
  } else {
    run_.start_on(std::move(fine.for_a_solver), tolerance_in_time(false));
  }
  rebuilds_ += has_begun || mesh_.all_cells > forest_->root_count() ? 1 : 0;
  most_vertices_ = std::max(most_vertices_, fine.known.share.all_vertices);
  pair_.emplace(mesh_, std::move(fine.known));
}

bool MeshAdapter::fly_slab(bool is_first)
{
  const IntegratorSettings &time = given_.integrator;
  const bool is_steady = time.method == Method::steady;
  const double begin = is_first ? time.start_time : second_->time();

  const std::optional<Cargo> cargo = is_first ? std::nullopt : std::optional(second_->cargo());
  const ForestMesh mesh_of_cargo = mesh_;
  const auto move_to = [&](MeshForest::Leaves next) {
    move_second_run(std::move(next), cargo ? &*cargo : nullptr, mesh_of_cargo);
  };
  if (is_first) {
    slab_halvings_ = 0;
    move_to(forest_->leaves(is_steady && !is_scouting_ ? mesh_.leaves : std::vector<CellId>()));
  } else {
    second_->notices().narrow_places.clear();
    // So that it meets the same narrow data as after a checkpoint.
    second_->rebuild(second_->state());
    Pilot pilot(*second_, mesh_, aim(), ranges_);
    pilot.look();
    Marking marking = mark(pilot);
    const bool has_moved_on = marking.growth() < worthwhile_growth;
    const auto excess =
        static_cast<int>(std::trunc(std::log2(std::max(steps_in_slab_, 1.0) / steps_of_a_slab)));
    slab_halvings_ = std::max(slab_halvings_ + (has_moved_on ? excess : std::min(excess, 0)), 0);
    if (has_moved_on)
      move_to(marking.leaves(*forest_, true));
  }
  const RecurringTimes slabs{
      time.start_time,
      std::ldexp((time.end_time - time.start_time) / fewest_slabs, -slab_halvings_)};
  slab_end_ = is_steady ? time.end_time : slabs.first_until(begin, time.end_time);

  // It stays at the end of the slab, unless it is needed on the way.
  const double next_frame =
      RecurringTimes{time.start_time, given_.output.interval}.first_until(begin, time.end_time);
  const bool returns =
      !is_steady && !is_scouting_ &&
      (is_steered_ || given_.stop_when || Schedule::is_before(next_frame, slab_end_));
  for (unsigned attempt = 1;; ++attempt) {
    State start = returns ? second_->state() : State();
    Pilot pilot(*second_, mesh_, aim(), ranges_);
    const std::size_t steps = second_->integrator().statistics().steps;
    const bool has_stopped = pilot.fly_to(slab_end_, given_.stop_when, is_first || has_jumped_);
    steps_in_slab_ = static_cast<double>(second_->integrator().statistics().steps - steps);
    Marking marking = mark(pilot);
    std::optional<MeshForest::Leaves> next;
    if (!marking.is_met(slack_of_an_aim) && attempt < most_attempts)
      next = marking.leaves(*forest_,
                            attempt <= attempts_that_may_coarsen && !pilot.has_met_narrow_data());
    if (!next || mesh_.has_leaves(next->ids)) {
      is_rationed_ |= marking.is_rationed();
      has_jumped_ = false;
      if (returns)
        second_->rebuild(std::move(start));
      return has_stopped;
    }
    move_to(std::move(*next));
  }
}

std::vector<double> MeshAdapter::limited_leaves(std::size_t species) const
{
  const ForestMesh &mesh = pair_->coarse();
  LeafLimits bounds = limits();
  bounds.smallest = std::max(bounds.smallest, smallest_for(species));
  std::vector<double> is_limited = mesh.diameters();
  for (Index c = 0; c < is_limited.size(); ++c)
    is_limited[c] = bounds.room_below(mesh.leaves[c], is_limited[c], mesh.dim()) == 0 ? 1 : 0;
  for (int layer = 0; layer < 3; ++layer)
    is_limited = mesh.largest_nearby(is_limited);
  return is_limited;
}

// An error that a lower aim does not bring down comes from where u looks smooth, as from the thin
// tail that pulls a front. So all cells are then made smaller.
bool MeshAdapter::asks_for_another_pass()
{
  // The whole run tells best how large an error grows, so it is given up early only near its start.
  constexpr double early_share = 0.35;
  const IntegratorSettings &time = given_.integrator;
  if (!run_.finished() && run_.time() > std::lerp(time.start_time, time.end_time, early_share))
    return false;

  double excess = 0;
  bool has_met_a_limit = false;
  for (std::size_t c = 0; c < worst_.size(); ++c) {
    ranges_[c] = run_.finished() && !has_point_sources_ ? run_.range_so_far(c) : ranges_[c];
    excess = std::max(excess, worst_[c].away_from_limits / (tolerance() * ranges_[c]));
    has_met_a_limit |=
        worst_[c].error > std::max(worst_[c].away_from_limits, tolerance() * ranges_[c]);
  }
  constexpr double telling_factor = 2.5; // a smaller one may change no cell
  const double tightening = strictness_ / failure_.strictness;
  const bool has_stalled = tightening > telling_factor &&
                           excess > failure_.excess / std::sqrt(tightening) &&
                           run_.time() <= failure_.time;
  const bool amplifies =
      run_.discretization().operators().may_amplify() && given_.integrator.method != Method::steady;
  if (excess <= 1 || is_rationed_ || is_steered_ || pass_ + 1 >= most_passes ||
      (has_met_a_limit && has_stalled))
    return false;

  // By dimension: a large error falls faster than expected.
  constexpr std::array largest_factors{16.0, 6.0, 3.0};
  const double factor =
      std::min(excess / intended_share,
               amplifies ? largest_factors[0] : largest_factors[forest_->dim() - 1]);
  if (tightening > telling_factor)
    failure_ = {excess, strictness_, run_.time()};
  if (has_stalled || amplifies)
    least_generation_ += static_cast<unsigned>(
        std::round(forest_->dim() / 2.0 * std::log2(std::max(factor, has_stalled ? 4.0 : 1.0))));
  strictness_ *=
      has_stalled || amplifies ? std::max(std::sqrt(factor), std::min(factor, 2.0)) : factor;
  ++pass_;
  run_.notices().drop_news();
  return true;
}

void MeshAdapter::conclude()
{
  report_excess([&](std::size_t species, double range) -> std::string {
    const Worst &worst = worst_[species];
    if (is_rationed_)
      return fmt::format("The mesh has reached Maximum cells, which is {:.0f}.", most_cells_);
    if (worst.error > worst.away_from_limits)
      return fmt::format(
          "The cells there have reached Smallest cell, which is {:.2g}, as they do at a "
          "singularity. Away from such places, the error is {:.2g} of the range.",
          std::max(limits().smallest, smallest_for(species)) / 2, worst.away_from_limits / range);
    if (is_steered_)
      return "A run that is advanced step by step cannot begin again on finer meshes. Lower the "
             "tolerance.";
    return fmt::format("It has not fallen far enough on {} ever finer meshes. The solution may be "
                       "singular, or sensitive to every error.",
                       pass_ + 1);
  });
}

void MeshAdapter::archive(const Archive &archive)
{
  MeshControl::archive(archive);
  archive("is_singular", is_singular_);
  archive("pass", pass_);
  archive("strictness", strictness_);
  archive("least_generation", least_generation_);
  archive["failure"]("excess", failure_.excess);
  archive["failure"]("strictness", failure_.strictness);
  archive["failure"]("time", failure_.time);
  archive("is_rationed", is_rationed_);
  archive("slab_end", slab_end_);
  archive("slab_halvings", slab_halvings_);
  archive("steps_in_slab", steps_in_slab_);
  for (std::size_t c = 0; c < ranges_.size(); ++c)
    archive["range"](std::to_string(c), ranges_[c]);
}

void MeshAdapter::save(WholeState &whole)
{
  MeshControl::save(whole);
  const std::vector<GlobalIndex> numbers = forest_->numbers_of(pair_->coarse().leaves);
  whole.fields["mesh.generations"] =
      whole_field(pair_->coarse().generations(), 1, {numbers, 1, run_.processes()});
}

void MeshAdapter::resume(const WholeState &whole, const Origin &origin)
{
  const auto generations = whole.fields.find("mesh.generations");
  if (generations == whole.fields.end())
    throw InputError(origin, "it has no adapted mesh, since its Maximum cells allowed none\nStart "
                             "again without --resume.");
  Snapshot numbers{whole.numbers, {}};
  const Archive saved(numbers, Archive::Direction::load, "mesh.");
  archive(saved);
  make_second_run();
  try {
    move_second_run(forest_->leaves(generations->second), nullptr, {});
    move_run(false);
  } catch (const std::invalid_argument &error) {
    throw InputError(origin, error.what());
  }
  archive(saved); // that move does not count
  resume_second_run(whole, origin);
}

} // namespace mrock
