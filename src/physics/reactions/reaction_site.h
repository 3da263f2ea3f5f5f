#pragma once

#include "formulas/block_program.h"
#include "physics/materials/solubility.h"
#include "physics/reactions/local_algebra.h"
#include "physics/reactions/rate.h"

namespace mrock {

/// Where reactions are evaluated. Each vector has all rows of all species, or is empty if it is not
/// needed.
struct ReactionPoint {
  double t = 0;
  double fraction = 0; ///< of the step that has passed
  std::span<const double> u;
  std::span<const double> slopes = {}; ///< of u by the state, if that is not u

  /// For the local average: its a, the rest of the force, and how the whole changes with t alone.
  double a = 0;
  std::span<const double> force = {}, trend = {};
};

/// What the rates supply to one species in a unit of time, on this process.
struct RateSupply {
  double to_free_rows = 0;
  double by_sources = 0; ///< as opposed to fluxes, and to all rows
};

/// The derivatives of the rate of one species by the u of another, at some rows.
struct RateSlopes {
  std::size_t species, by;
  std::span<const Index> rows;
  const double *values;
};

/// The rows at which the same rates hold and the same species are free, and which are all fast or
/// all slow. It has one graph of those rates, and compiles a program from it when that is first
/// needed.
class ReactionSite {
public:
  struct Traits {
    bool is_fast;
    bool has_slopes; ///< whether its points have those, and the trend
    bool has_trend;
    const std::vector<double>
        *peaks; ///< of all rows, if the rates may read them. They are the first column
    std::vector<const Solubility *>
        solubilities; ///< of each species; empty unless phases meet at its rows
  };

  /// The data are those of each species. They and the rates must outlive this.
  ReactionSite(std::vector<Index> rows, std::vector<const Rate *> rates,
               std::vector<const LumpedData *> data, Traits traits);

  [[nodiscard]] const std::vector<Index> &rows() const { return rows_; }
  [[nodiscard]] bool is_fast() const { return traits_.is_fast; }

  /// Takes the profiles that move from their products, which have begun a step.
  void begin_step();

  /// Adds `step` times the rates to the state. If the point has an a, it adds what turns its force
  /// into the average of the sum. What they supply is added by species.
  void add_to(const ReactionPoint &point, double step, std::span<double> state,
              std::span<RateSupply> supplies);

  /// Raises the four values to those of spectrum_of().
  void measure(const ReactionPoint &point, std::span<double> largest);

  void list_slopes(const ReactionPoint &point,
                   const std::function<void(const RateSlopes &)> &visit);

  /// Whether a flow through a boundary may ask what its rates supply.
  [[nodiscard]] bool is_on_a_boundary() const;
  void prepare_heats(const ReactionPoint &point);
  void add_heat(std::size_t species, const HeatQuery &query) const;

  /// Whether a species has sources here, and no flux.
  [[nodiscard]] bool has_only_sources(std::size_t species) const;

private:
  enum Field : unsigned { solution, slope, force, trend, fields };

  struct Block {
    Index first, size;
    bool is_contiguous;
  };

  struct MovingProfile {
    const RateProduct *product;
    std::size_t rate;
    std::size_t first_column; ///< of the three coefficients of its parabola
  };

  [[nodiscard]] LocalValue input(Field field, std::size_t species);
  [[nodiscard]] LocalValue column_input(std::size_t position);
  [[nodiscard]] LocalValue column(const std::function<double(std::size_t)> &value_at);
  [[nodiscard]] LocalValue profile(std::size_t rate, const RateProduct &product);
  [[nodiscard]] LocalValue value_of(Expression formula, LocalVector variables);

  /// c in a phase over the state of a species, for these variables.
  [[nodiscard]] LocalValue partition(const Solubility &solubility, Index phase,
                                     const LocalVector &variables);
  [[nodiscard]] bool is_free(std::size_t species) const;
  void cut_into_blocks();
  void add_rate(std::size_t j);
  [[nodiscard]] LocalMatrix jacobian();

  struct Average {
    LocalVector force;
    LocalVector change; ///< of the state, for which the rates would give that force
  };

  [[nodiscard]] Average average(bool is_guarded);

  /// The density of each rate, once the state has changed by that much.
  [[nodiscard]] LocalVector densities_after(const LocalVector &change);
  BlockProgram &program_of_rates(bool is_averaged);

  /// Calls visit(block, program) after the program has run on each block: in order, or on all
  /// threads.
  enum class Order { kept, any };
  template <typename Visit>
  void run(BlockProgram &program, const ReactionPoint &point, Order order, const Visit &visit);
  void run_on(const Block &block, BlockProgram &program, const ReactionPoint &point) const;

  /// Each block keeps its own results, so that no sum depends on the threads.
  [[nodiscard]] double &result_of(const Block &block, std::size_t k)
  {
    return results_[k * blocks_.size() + (&block - blocks_.data())];
  }
  [[nodiscard]] std::span<const double> results(std::size_t k) const
  {
    return std::span(results_).subspan(k * blocks_.size(), blocks_.size());
  }

  std::vector<Index> rows_;
  std::vector<Block> blocks_;
  std::vector<const Rate *> rates_;
  std::vector<std::vector<Index>> positions_; ///< of its rows in the footprint of each rate
  std::vector<const LumpedData *> data_;
  Traits traits_;
  std::vector<std::size_t> reacting_; ///< the species that are free and have a rate
  std::vector<std::size_t> mixed_;    ///< those whose sources are not all that they get

  FormulaGraph graph_;
  std::vector<std::vector<double>> columns_; ///< inputs that a step does not change, at its rows
  std::vector<MovingProfile> moving_;

  LocalVector densities_; ///< of each rate
  LocalVector forces_;    ///< on each species
  std::optional<BlockProgram> plain_, averaged_, spectrum_, slopes_, heats_;
  std::vector<std::array<std::size_t, 2>> places_of_slopes_;
  std::vector<std::vector<double>> latest_heats_;
  std::vector<double> results_;
};

} // namespace mrock
