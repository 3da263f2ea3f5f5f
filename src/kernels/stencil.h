#pragma once

#include "kernels/edge_weights.h"

#include <boost/align/aligned_allocator.hpp>

namespace mrock {

/// How a sweep fills a vector with scattered values. The results are the same, bit for bit.
enum class Fetch : std::uint8_t { gather, loads };

/// The faster of the two on this processor, by a trial at the first call. Either may take twice as
/// long as the other, depending on the maker and even on the microcode.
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
    std::size_t offsets = 0; ///< the same; in near_offsets for near slices, otherwise in offsets
    Index lowest = 0;        ///< of the rows that it reads
    Index highest = 0;
  };

  explicit Stencil(const EdgeWeights &edges, Fetch fetch = faster_fetch());

  /// Takes a stage with the force A u plus the terms, on the best SIMD target of this processor.
  void stage(const Stage &stage, std::span<const DenseTerm> terms) const
  {
    sweep(segments, stage, terms);
  }

  /// The same, in the rows of some of the segments.
  void sweep(std::span<const Segment> part, const Stage &stage,
             std::span<const DenseTerm> terms) const;

  Fetch fetch;
  std::vector<Segment> segments;
  std::vector<double> run_weights;
  std::vector<double, boost::alignment::aligned_allocator<double, 64>> slice_weights;
  std::vector<std::int32_t> offsets;
  std::vector<std::int16_t> near_offsets;

  /// The bytes of all of these.
  [[nodiscard]] std::size_t bytes() const;

private:
  void add_run(const EdgeWeights &edges, Index first, Index rows);
  void add_slice(const EdgeWeights &edges, Index first);
};

} // namespace mrock
