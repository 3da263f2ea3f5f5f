#pragma once

#include <map>
#include <string>
#include <vector>

namespace mrock {

/// All that a run remembers, by name, so that it can go on later exactly as it would have.
struct Snapshot {
  std::map<std::string, double> numbers;             ///< the same on all processes
  std::map<std::string, std::vector<double>> fields; ///< a value for each unknown of this process
};

/// What a field is, for whoever carries it to other processes or to another mesh.
struct FieldKind {
  enum class Place {
    unknown,    ///< a value for each unknown, so on a mesh for each vertex of each species
    vertex,     ///< a value for each vertex
    given_cell, ///< a value for each cell of the given mesh, which all processes and all meshes
                ///< share
  };
  /// The rule by which the field gets its values on another mesh.
  enum class Transfer {
    recompute,        ///< it only saves work: leave it out, and its owner finds it again
    conserve,         ///< an amount per unit of mass, whose integral must stay the same
    interpolate,      ///< a function of the position, or NaN where it has no value
    time_of_an_event, ///< the same, with -1 where that has not happened
  };

  Place place = Place::unknown;
  Transfer transfer = Transfer::recompute;

  bool operator==(const FieldKind &) const = default;
};

using FieldKinds = std::map<std::string, FieldKind>;

/// Copies members into a snapshot, or out of it, so that a class lists its members once.
/// A name that the snapshot lacks leaves its member as it is.
class Archive {
public:
  enum class Direction { save, load };

  /// If `kinds` is given, the archive notes in it what each field is.
  Archive(Snapshot &snapshot, Direction direction, std::string prefix = {},
          FieldKinds *kinds = nullptr)
      : snapshot_(snapshot), direction_(direction), prefix_(std::move(prefix)), kinds_(kinds)
  {}

  [[nodiscard]] bool is_loading() const { return direction_ == Direction::load; }

  /// The archive for the members of a member.
  [[nodiscard]] Archive operator[](const std::string &name) const
  {
    return {snapshot_, direction_, prefix_ + name + ".", kinds_};
  }

  template <typename Number>
  void operator()(const std::string &name, Number &member) const
  {
    transfer(snapshot_.numbers, prefix_ + name, member);
  }

  void operator()(const std::string &name, std::vector<double> &member,
                  const FieldKind &kind = {}) const
  {
    if (kinds_ != nullptr)
      (*kinds_)[prefix_ + name] = kind;
    transfer(snapshot_.fields, prefix_ + name, member);
  }

private:
  template <typename Stored, typename Member>
  void transfer(std::map<std::string, Stored> &store, const std::string &key, Member &member) const
  {
    if (!is_loading())
      store[key] = static_cast<Stored>(member);
    else if (const auto found = store.find(key); found != store.end())
      member = static_cast<Member>(found->second);
  }

  Snapshot &snapshot_;
  Direction direction_;
  std::string prefix_;
  FieldKinds *kinds_;
};

} // namespace mrock
