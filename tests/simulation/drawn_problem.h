#pragma once

#include "support/run.h"

#include <random>

namespace mrock::test {

/// One way to write a problem down. None of these may change its solution.
struct Spelling {
  double length = 1, time = 1, value = 1, heat = 1; ///< the units
  double offset = 0;                                ///< of u, as from degrees Celsius to kelvin
  double angle = 0;                                 ///< by which a plane mesh is turned
  bool is_renumbered = false;
  bool has_idle_species = false;
};

/// A small problem that mixes features at random. It is drawn without units, in X, Y, T and the
/// unknowns U and W.
class DrawnProblem {
public:
  explicit DrawnProblem(unsigned seed);

  /// Its entries. They name a mesh file, which this writes.
  [[nodiscard]] Changes entries(const Spelling &spelling, const Scratch &scratch) const;

  /// Whether it is sure to come to rest at one state, whatever the way there.
  [[nodiscard]] bool has_one_steady_state() const { return has_outlet_ && !is_restless_; }

private:
  /// What an entry is measured in.
  enum class Unit { none, value, capacity, conductivity, source, flux, latent_heat, time };
  struct Entry {
    std::string name; ///< U or W stands for the subsection of that unknown
    std::string formula;
    Unit unit;
    char species = 'U';
  };

  [[nodiscard]] bool chance(double probability);
  [[nodiscard]] std::string one_of(std::initializer_list<const char *> choices);
  void draw_material();
  void draw_source();
  void draw_boundary(const std::string &name);
  void draw_second_species();
  [[nodiscard]] std::string mesh_file(const Spelling &spelling) const;

  std::mt19937 random_;
  int dim_;
  int cells_;
  double grading_; ///< the ratio of neighbouring cells
  std::vector<Entry> entries_;
  std::string source_ = "0";
  double speed_ = 0; ///< along X
  bool has_second_species_ = false;
  bool has_outlet_ = false;
  bool is_restless_ = false;
};

} // namespace mrock::test
