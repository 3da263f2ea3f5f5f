#include "mesh_io/gmsh/omissions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock::gmsh {
namespace {

/// Gmsh's words for its entities, by dimension.
constexpr std::array entity_words{"Point", "Curve", "Surface", "Volume"};

/// Such as "Volume 2 is", or "Volume 2 and 3 more are".
std::string subject(const std::set<int> &entities, int dim)
{
  return fmt::format("{} {} {}", entity_words[dim], *entities.begin(),
                     entities.size() == 1 ? "is"
                                          : fmt::format("and {} more are", entities.size() - 1));
}

bool has_lost_its_groups(const Contents &contents, int dim)
{
  const std::vector<Element> &cells = contents.simplices[dim];
  return std::any_of(contents.group_names.begin(), contents.group_names.end(),
                     [&](const auto &entry) { return entry.first.first == dim; }) &&
         std::none_of(cells.begin(), cells.end(),
                      [&](const Element &cell) { return contents.is_in_group(cell); });
}

} // namespace

void explain_omissions(const Contents &contents, int dim, std::size_t stray_faces,
                       std::vector<std::string> &notices)
{
  const std::vector<Element> &cells = contents.simplices[dim];
  const bool has_only_groups = std::all_of(
      cells.begin(), cells.end(), [&](const Element &cell) { return contents.is_in_group(cell); });
  const bool is_face_of_solid = dim == 2 && contents.has_volumes; // which has its own notice
  const auto &entities = contents.entities_without_group;

  std::vector<std::string> sentences;
  if (has_only_groups && !is_face_of_solid && entities && !(*entities)[dim].empty())
    sentences.push_back(fmt::format("{} in no physical group while others are, so Gmsh has saved "
                                    "no cells there; to solve there too, add a Physical {}.",
                                    subject((*entities)[dim], dim), entity_words[dim]));
  if (stray_faces > 0)
    sentences.push_back(fmt::format(
        "Elements of a Physical {} that are no face of any cell are left out ({} in all).",
        entity_words[dim - 1], stray_faces));
  if (has_only_groups && !entities && stray_faces > 0)
    sentences.push_back(fmt::format("They may bound a {0} that is in no physical group, of which "
                                    "Gmsh saves no cells; if so, add a Physical {0}.",
                                    entity_words[dim]));
  if (!entities && has_lost_its_groups(contents, dim))
    sentences.emplace_back(
        "Groups of cells are named, but no cell is in any: with -save_all, format "
        "2.2 loses them. Save in format 4.1.");
  if (!sentences.empty())
    notices.push_back(fmt::format("{}", fmt::join(sentences, " ")));
}

} // namespace mrock::gmsh
