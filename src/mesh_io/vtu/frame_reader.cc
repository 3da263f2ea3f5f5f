#include "mesh_io/vtu/frame_reader.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "mesh/hash.h"
#include "mesh_io/vtu/data_array.h"
#include "mesh_io/vtu/piece.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

namespace mrock::vtu {
namespace {

/// The entries of a <Collection> at its greatest time.
std::vector<const Tag *> latest_parts(const Document &document, const Tag &collection)
{
  std::vector<const Tag *> parts;
  double latest = -HUGE_VAL;
  for (const Tag *entry : collection.all("DataSet")) {
    const std::string_view text = entry->get("timestep");
    const double time = text.empty() ? 0 : to_number(text).value_or(HUGE_VAL);
    if (!std::isfinite(time))
      document.fail(*entry, fmt::format("the timestep {} is not a finite number", quote(text)));
    if (time > latest)
      parts.clear();
    latest = std::max(latest, time);
    if (time == latest)
      parts.push_back(entry);
  }
  if (parts.empty())
    document.fail(collection, "the collection lists no frames");
  return parts;
}

/// Keeps the cells that are no further from a box than their own size, and the points of those.
void keep_near(const Box<3> &box, StoredFrame &frame)
{
  const StoredFrame all = std::exchange(frame, {.dim = frame.dim});
  constexpr Index absent = -1;
  std::vector<Index> places(all.points.size(), absent);
  for (std::size_t first = 0; first < all.corners.size(); first += all.dim + 1) {
    const auto corners = std::span(all.corners).subspan(first, all.dim + 1);
    Box<3> own{all.points[corners[0]], all.points[corners[0]]};
    for (const Index corner : corners)
      own.include(all.points[corner]);
    for (int d = all.dim; d < 3; ++d)
      own.low[d] = own.high[d] = 0;
    if (!own.widened(own.size()).meets(box))
      continue;
    for (const Index corner : corners) {
      if (places[corner] == absent) {
        places[corner] = frame.points.size();
        frame.points.push_back(all.points[corner]);
        frame.u.push_back(all.u[corner]);
        if (!all.liquid_fraction.empty())
          frame.liquid_fraction.push_back(all.liquid_fraction[corner]);
      }
      frame.corners.push_back(places[corner]);
    }
  }
}

/// Follows a file to its pieces, and appends them.
class FrameCollector {
public:
  FrameCollector(std::string species, const std::optional<Box<3>> &near)
      : species_(std::move(species)), near_(near)
  {}

  /// A file is known by its content. It may list only files of the kinds below its own.
  void read(const std::filesystem::path &path, std::string_view listed_by = {})
  {
    const Document document(path);
    frame_.files.push_back(path);
    const Tag &root = document.root();
    const std::string_view type = root.get("type", "");
    if (type == "UnstructuredGrid") {
      for (const Tag *tag : document.child(root, type).all("Piece"))
        append(document, *tag);
    } else if (type == "PUnstructuredGrid" && listed_by != type) {
      for (const Tag *tag : document.child(root, type).all("Piece"))
        follow(document, *tag, "Source", path);
    } else if (type == "Collection" && listed_by.empty()) {
      for (const Tag *tag : latest_parts(document, document.child(root, type)))
        follow(document, *tag, "file", path);
    } else {
      document.fail(root,
                    fmt::format("the file is of the type {}, not an UnstructuredGrid\n"
                                "ParaView's filter Append Datasets makes one; save it as .vtu",
                                quote(type)));
    }
  }

  StoredFrame take() { return std::move(frame_); }

private:
  void follow(const Document &document, const Tag &tag, const std::string &key,
              const std::filesystem::path &parent)
  {
    std::string name(tag.get(key, ""));
    if (name.empty())
      document.fail(tag, fmt::format("<{}> lacks the attribute {}", tag.name, key));
    std::error_code ignored;
    if (!std::filesystem::exists(parent.parent_path() / name, ignored))
      std::replace(name.begin(), name.end(), '\\', '/'); // from Windows
    const std::filesystem::path path = parent.parent_path() / name;
    if (!std::filesystem::is_regular_file(path, ignored))
      document.fail(tag, fmt::format("the file {} is missing\nit was sought in {}", quote(name),
                                     std::filesystem::absolute(parent).parent_path().string()));
    if (followed_.insert(std::filesystem::weakly_canonical(path, ignored)).second)
      read(path, document.root().get("type"));
  }

  void append(const Document &document, const Tag &tag)
  {
    Piece piece = read_piece(document, tag, species_);
    StoredFrame &part = piece.frame;
    if (part.dim == 0 || part.dim < frame_.dim)
      return;
    if (part.dim > frame_.dim) {
      frame_ = {.dim = part.dim, .files = std::move(frame_.files)};
      u_name_ = piece.u_name;
      has_liquid_ = !part.liquid_fraction.empty();
    }
    if (piece.u_name != u_name_)
      document.fail(tag, fmt::format("this piece has the point array {}, but an earlier one has {}",
                                     quote(piece.u_name), quote(u_name_)));
    if (part.liquid_fraction.empty() == has_liquid_)
      document.fail(tag, "only some of the pieces have the point array \"liquid_fraction\"");

    frame_.values_read += part.u.size();
    for (const double u : part.u)
      frame_.signature = mix(frame_.signature, std::bit_cast<std::uint64_t>(u));
    if (near_)
      keep_near(*near_, part);

    const std::size_t points = frame_.points.size() + part.points.size();
    const std::size_t corners = frame_.corners.size() + part.corners.size();
    const std::size_t cells = corners / (frame_.dim + 1);
    const std::size_t bytes = 5 * sizeof(double) * points + sizeof(Index) * corners;
    if (cells > limits::cells || points > 4 * limits::cells || bytes > limits::memory_bytes() / 4)
      document.fail(tag, fmt::format("with this piece the frame has {} cells and {} points, too "
                                     "many to read here",
                                     cells, points));
    for (const Index corner : part.corners)
      frame_.corners.push_back(static_cast<Index>(frame_.points.size()) + corner);
    const auto extend = [](auto &all, const auto &more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    extend(frame_.points, part.points);
    extend(frame_.u, part.u);
    extend(frame_.liquid_fraction, part.liquid_fraction);
  }

  std::string species_;
  std::optional<Box<3>> near_;
  StoredFrame frame_;
  std::string u_name_;
  bool has_liquid_ = false;
  std::set<std::filesystem::path> followed_;
};

} // namespace
} // namespace mrock::vtu

namespace mrock {

StoredFrame read_frame(const std::filesystem::path &path, const std::string &species,
                       const std::optional<Box<3>> &near)
{
  vtu::FrameCollector collector(species, near);
  collector.read(path);
  StoredFrame frame = collector.take();
  if (frame.dim == 0)
    throw InputError({path.string()}, "the frame has no lines, triangles or tetrahedra");
  return frame;
}

} // namespace mrock
