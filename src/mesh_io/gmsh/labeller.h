#pragma once

#include "mesh_io/gmsh/contents.h"

namespace mrock::gmsh {

/// Hands out a label for each set of the physical groups of one dimension.
class Labeller {
public:
  Labeller(const File &file, const Contents &contents, int dimension)
      : file_(file), contents_(contents), dimension_(dimension)
  {}

  /// Notes one of the file's listings of a cell or a face.
  void add(const Element &listing) { pending_.push_back(listing.membership); }

  /// The label for the groups of all listings since the last call. Throws InputError if the labels
  /// run out.
  Label take();

  /// What the labels stand for. A named group that none of them includes gives a notice.
  Labels finish(std::vector<std::string> &notices) const;

private:
  Label label_of_pending();
  [[nodiscard]] std::string name_of(int group) const;

  const File &file_;
  const Contents &contents_;
  int dimension_;
  std::vector<Membership> pending_;
  std::map<std::vector<Membership>, Label> by_memberships_;
  std::map<std::vector<int>, Label> by_groups_ = {{{}, 0}};
};

} // namespace mrock::gmsh
