#pragma once

#include <algorithm>
#include <deque>
#include <memory>

namespace mrock {

/// Keeps the results of a costly function, for keys that can only be compared for equality. It is
/// meant for few of them. A result keeps its address.
template <typename Key, typename Value>
class Memo {
public:
  /// The value for this key. The first time, it is constructed from the arguments.
  template <typename... Arguments>
  Value &of(const Key &key, Arguments &&...arguments)
  {
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    if (found != entries_.end())
      return *found->value;
    entries_.push_back({key, std::make_unique<Value>(std::forward<Arguments>(arguments)...)});
    return *entries_.back().value;
  }

private:
  struct Entry {
    Key key;
    std::unique_ptr<Value> value;
  };

  std::deque<Entry> entries_;
};

} // namespace mrock
