#pragma once

#include "formulas/block_program.h"
#include "physics/data/lumped_data.h"
#include "physics/reactions/local_algebra.h"
#include "physics/terms/force_term.h"

namespace mrock {

/// A source or a flux of one species, as far as it depends on the solution.
struct RateTerm {
  std::size_t species;
  const PlacedFormula *source;
  Expression rate; ///< continued beyond its domain, with a variable for each of the profiles
  std::vector<std::vector<double>> profiles; ///< its parts in x alone, lumped on the footprint
  bool has_limited_domain = false;
};

/// Where reactions are evaluated. Each vector has all rows of all species, or is empty if it is not
/// needed.
struct ReactionPoint {
  double t = 0;
  std::span<const double> u;
  std::span<const double> slopes = {}; ///< of u by the state, if that is not u

  /// For the local average: its a, the rest of the force, and how the whole changes with t alone.
  double a = 0;
  std::span<const double> force = {}, trend = {};
};

/// The rows at which the same terms hold and the same species are free, with the programs for them.
class ReactionSite {
public:
  /// The data are those of each species. They and the terms must outlive this.
  ReactionSite(std::vector<Index> rows, std::vector<const RateTerm *> terms,
               std::vector<const LumpedData *> data, bool has_slopes, bool has_trend);

  /// Adds `step` times the rates, or their average if the point has an a. Returns the rate at which
  /// they supply all species together.
  double add_to(const ReactionPoint &point, double step, std::span<double> state);

  /// Raises the three values to those of spectrum_of().
  void measure(const ReactionPoint &point, std::span<double> largest);

  /// Calls visit(row, species, by, value) for each entry of the Jacobian.
  using EntryVisitor = std::function<void(Index, std::size_t, std::size_t, double)>;
  void for_each_entry(const ReactionPoint &point, const EntryVisitor &visit);

  /// Finds what each term supplies, if a flow through a boundary may ask for that.
  void prepare_heats(const ReactionPoint &point);
  void add_heat(std::size_t species, const HeatQuery &query) const;

private:
  enum Field : unsigned { solution, slope, force, trend, fields };
  struct Block {
    Index first, size;
    bool is_contiguous;
  };
  using BlockVisitor = std::function<void(const Block &, const BlockProgram &)>;

  [[nodiscard]] LocalValue input(Field field, std::size_t species);
  [[nodiscard]] LocalValue column(std::vector<double> values);
  [[nodiscard]] bool is_free(std::size_t species) const;
  void cut_into_blocks();
  void add_term(const RateTerm &term);

  /// The averaged force, and the change of the state for which the rates would give it.
  [[nodiscard]] std::array<LocalVector, 2> average(bool is_guarded);
  BlockProgram &program_of_rates(bool is_averaged);
  void run(BlockProgram &program, const ReactionPoint &point, const BlockVisitor &visit);

  std::vector<Index> rows_;
  std::vector<Block> blocks_;
  std::vector<const RateTerm *> terms_;
  std::vector<const LumpedData *> data_;
  bool has_slopes_, has_trend_;
  std::vector<std::size_t> reacting_; ///< the species that are free and have a term

  FormulaGraph graph_;
  std::vector<std::vector<double>> columns_; ///< inputs that do not change, at its rows
  LocalVector rates_, heats_;                ///< by species, and by term
  LocalMatrix jacobian_;
  std::optional<BlockProgram> plain_, averaged_, spectrum_, entries_, heats_by_term_;

  std::vector<std::vector<double>> latest_heats_;
  std::vector<double> gathered_;
};

} // namespace mrock
