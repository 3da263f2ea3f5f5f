#pragma once

#include "kernels/edge_weights.h"

#include <boost/align/aligned_allocator.hpp>

#include <optional>
#include <tuple>

namespace mrock {

/// How a sweep fills a vector with scattered values. The results are the same, bit for bit.
enum class Fetch : std::uint8_t { gather, loads };

/// The faster of the two on this processor, by a trial at the first call. Either may take twice as
/// long as the other, depending on the maker and even on the microcode.
template <typename Real>
Fetch faster_fetch();

/// Edge weights, laid out for a sweep that is bound by memory and not by arithmetic.
///
/// The rows are cut into segments, which a sweep takes in order. A neighbour is stored as its
/// offset from the row. A segment is one of:
///
///  - A run: rows that share their offsets and weights, as along a line of a grid. It stores these
///    once, and loads neighbours as whole vectors. A row that fits nowhere is a run of one.
///  - Slices: groups of 8 rows, each padded with zero weights to the segment's width. Entry k
///    of all 8 rows lies together, so a vector of rows takes one load and one Fetch for each k.
///    Offsets have 16 bits where they fit.
///
/// The constructor copies the weights, in both precisions. Sweeps change nothing in the stencil, so
/// several threads may take different segments at once.
class Stencil {
public:
  static constexpr Index slice_rows = 8;

  enum class Kind : std::uint8_t { run, near_slices, far_slices };

  struct Segment {
    Kind kind = Kind::run;
    Index first = 0; ///< row
    Index rows = 0;
    Index width = 0;         ///< entries in each row
    std::size_t weights = 0; ///< where its own start, among those of its kind
    std::size_t offsets = 0; ///< where its own start, in near_offsets or else in offsets
    Index lowest = 0;        ///< of the rows that it reads
    Index highest = 0;
  };

  /// In one precision.
  template <typename Real>
  struct Weights {
    std::vector<Real> of_runs;
    std::vector<Real, boost::alignment::aligned_allocator<Real, 64>> of_slices;
    double unit = 1; ///< a power of two, so that a problem's own units cannot overflow a float
    Fetch fetch = Fetch::gather;
  };

  explicit Stencil(const EdgeWeights &edges, std::optional<Fetch> fetch = {});

  /// Takes a stage with the force A u plus the terms, on the best SIMD target of this processor. A
  /// large stencil shares its rows among the threads.
  void stage(const Stage &stage, DenseTerms<double> terms) const;
  void stage(const BasicStage<float> &stage, DenseTerms<float> terms) const;

  /// Takes a stage in the rows of some of the segments, on this thread.
  void sweep(std::span<const Segment> part, const Stage &stage, DenseTerms<double> terms) const;
  void sweep(std::span<const Segment> part, const BasicStage<float> &stage,
             DenseTerms<float> terms) const;

  std::vector<Segment> segments;
  std::vector<std::int32_t> offsets;
  std::vector<std::int16_t> near_offsets;

  template <typename Real = double>
  [[nodiscard]] const Weights<Real> &weights() const
  {
    return std::get<Weights<Real>>(weights_);
  }

  [[nodiscard]] Index rows() const
  {
    return segments.empty() ? 0 : segments.back().first + segments.back().rows;
  }

  /// The bytes of all that a sweep in one precision reads here.
  template <typename Real = double>
  [[nodiscard]] std::size_t bytes() const
  {
    return std::span(segments).size_bytes() + std::span(offsets).size_bytes() +
           std::span(near_offsets).size_bytes() +
           sizeof(Real) * (weights<Real>().of_runs.size() + weights<Real>().of_slices.size());
  }

  /// The segments, in groups of at least this many rows but for the last.
  [[nodiscard]] std::vector<std::span<const Segment>> blocks(Index rows) const;

  /// Whether a sweep takes long enough to be shared among threads.
  [[nodiscard]] bool is_large() const;

private:
  template <typename Real>
  void share_out(const BasicStage<Real> &stage, DenseTerms<Real> terms) const;
  void round_weights();
  void add_run(const EdgeWeights &edges, Index first, Index rows);
  void add_slice(const EdgeWeights &edges, Index first);

  std::tuple<Weights<double>, Weights<float>> weights_;
};

} // namespace mrock
