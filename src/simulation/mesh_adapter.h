#pragma once

#include "adaptation/marking.h"
#include "simulation/mesh_control.h"

namespace mrock {

class Cargo;
class Pilot;

/// Keeps the error of a run within Mesh/Tolerance.
///
/// The second run is the coarse one here, and flies ahead. It repeats each slab of time until its
/// mesh holds the solution all through that. The run then takes the slab once, with those cells
/// halved. Only the pair can tell how large the error has become. If that is too large at any
/// frame, the run begins again with a lower aim.
class MeshAdapter final : public MeshControl {
public:
  MeshAdapter(Simulation &run, const Settings &given, std::unique_ptr<MeshForest> forest,
              double most_cells);

  void begin() override;
  double prepare_step() override;
  void follow(double t, std::span<const double> y, bool is_frame) override;
  bool asks_for_another_pass() override;
  void follow_a_jump() override;
  void conclude() override;
  void save(WholeState &whole) override;
  void resume(const WholeState &whole, const Origin &origin) override;

private:
  [[nodiscard]] std::vector<double> limited_leaves(std::size_t species) const override;
  void archive(const Archive &archive) override;

  [[nodiscard]] double tolerance() const { return *problem().mesh.tolerance; }
  [[nodiscard]] double aim() const;

  [[nodiscard]] double tolerance_in_time(bool is_second) const;
  [[nodiscard]] LeafLimits limits() const;

  /// The least leaf that a species may ask for, beside those limits. Mostly zero.
  [[nodiscard]] double smallest_for(std::size_t species) const;

  /// Finds the ranges of the species, by the second run alone and with a loose aim.
  void scout();

  /// Finds the mesh for the slab that begins now, and takes the second run through that. Returns
  /// whether `Stop when` has come true.
  bool fly_slab(bool is_first);
  void move_second_run(MeshForest::Leaves leaves, const Cargo *cargo,
                       const ForestMesh &mesh_of_cargo);

  /// Gives the run the same mesh, halved.
  void move_run(bool has_begun);
  [[nodiscard]] Marking mark(const Pilot &pilot);

  MeshForest::Leaves leaves_; ///< of the second run
  ForestMesh mesh_;
  bool is_scouting_ = false;
  double most_cells_;
  bool has_point_sources_ = false; ///< whose range grows without bound as the mesh is refined
  bool is_singular_ = false;
  double finest_for_arrivals_ = 0;
  std::vector<double> ranges_; ///< of each species, as far as they are known

  // The present pass
  unsigned pass_ = 0;
  double strictness_ = 1;
  unsigned least_generation_ = 0;
  /// A pass that has failed, against which a much stricter one is measured.
  struct Failure {
    double excess = 0;
    double strictness = 0;
    double time = 0;
  };
  Failure failure_;
  bool is_rationed_ = false;
  double slab_end_ = 0;
  bool has_jumped_ = false; ///< at the start of the next slab
  int slab_halvings_ = 0;
  double steps_in_slab_ = 0; ///< of the second run, in the latest one
};

} // namespace mrock
