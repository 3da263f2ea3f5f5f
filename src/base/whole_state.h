#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace mrock {

/// A field over a whole mesh, which may be too long for one process to hold. It is read from a file
/// or from other processes, a stretch at a time.
struct FieldStream {
  using Sink = std::function<void(std::span<const double> stretch)>;

  std::size_t size = 0;

  /// Passes all values in turn. It is collective if they come from other processes.
  std::function<void(const Sink &)> pour;

  static FieldStream of(std::vector<double> values)
  {
    const std::size_t size = values.size();
    return {size, [all = std::move(values)](const Sink &sink) { sink(all); }};
  }

  /// A stretch is a small share of a long field, and yet there are few of them.
  [[nodiscard]] static std::size_t stretch_for(std::size_t size)
  {
    return std::max<std::size_t>(size / 16 + 1, 1 << 16);
  }

  [[nodiscard]] std::vector<double> values() const
  {
    std::vector<double> all;
    pour([&](std::span<const double> stretch) {
      all.insert(all.end(), stretch.begin(), stretch.end());
    });
    return all;
  }
};

/// A Snapshot with the fields of all processes. It does not depend on the partition.
struct WholeState {
  std::map<std::string, double> numbers;
  std::map<std::string, FieldStream> fields;
};

} // namespace mrock
