#include "input/torch_reader.h"

#include "base/text.h"
#include "formulas/lookup_table.h"

#include <fmt/format.h>

#include <numbers>

namespace mrock {

namespace {

constexpr std::size_t most_corners = 500;
constexpr std::size_t most_corners_in_all_layers = 100'000;

/// One layer, and how it is repeated.
struct ScanPath {
  std::vector<std::array<double, 3>> corners = {};
  std::vector<double> distances = {0}; ///< of each from the first
  double start = 0;
  double speed = 0;
  double dwell = 0;
  double rise = 0;
  unsigned layers = 1;
  bool alternates = false;

  [[nodiscard]] double period() const { return distances.back() / speed + dwell; }

  /// Of the piece from corner k to the next, in the plane of x and y.
  [[nodiscard]] std::array<double, 2> direction(std::size_t k) const
  {
    const double x = corners[k + 1][0] - corners[k][0];
    const double y = corners[k + 1][1] - corners[k][1];
    return {x / std::hypot(x, y), y / std::hypot(x, y)};
  }

  /// The torch at a corner of a layer.
  struct Station {
    std::array<double, 3> corner;
    std::array<double, 2> direction;
    double distance; ///< from where the layer began
  };

  [[nodiscard]] Station forwards(std::size_t k) const
  {
    return {corners[k], direction(std::min(k, corners.size() - 2)), distances[k]};
  }

  [[nodiscard]] Station backwards(std::size_t k) const
  {
    const std::size_t own = corners.size() - 1 - k;
    const auto [dx, dy] = direction(std::max<std::size_t>(own, 1) - 1);
    return {corners[own], {-dx, -dy}, distances.back() - distances[own]};
  }
};

std::vector<double> read_sizes(const Entry &entry, const ValueReader &read, std::size_t count,
                               const char *meaning)
{
  std::vector<double> sizes;
  for (const std::string &text : ValueReader::components(entry))
    sizes.push_back(read.positive(entry, text));
  if (sizes.size() != count)
    throw entry.place.error(fmt::format("give {} lengths between commas: {}", count, meaning));
  return sizes;
}

void read_corners(const Entry &entry, const ValueReader &read, ScanPath &path)
{
  for (const std::string &text : ValueReader::list(entry, ';')) {
    const std::vector<std::string> coordinates = split(text, ',');
    if (coordinates.size() != 3)
      throw entry.place.error(
          quote(text) + " is not a point with three coordinates\nSemicolons separate the points.");
    const std::array x{read.number(entry, coordinates[0]), read.number(entry, coordinates[1]),
                       read.number(entry, coordinates[2])};
    if (!path.corners.empty()) {
      const std::array<double, 3> &before = path.corners.back();
      if (x[0] == before[0] && x[1] == before[1])
        throw entry.place.error(quote(text) +
                                " has the x and the y of the point before it\nThe torch points "
                                "down the z axis. For more layers, set Layers.");
      path.distances.push_back(path.distances.back() +
                               std::hypot(x[0] - before[0], x[1] - before[1], x[2] - before[2]));
    }
    path.corners.push_back(x);
  }
  if (path.corners.size() < 2 || path.corners.size() > most_corners ||
      path.corners.size() * path.layers > most_corners_in_all_layers)
    throw entry.place.error(
        fmt::format("it needs two points at least, and the limit is {}, or {} in all layers",
                    most_corners, most_corners_in_all_layers));
}

/// Defines px, py, pz, the direction dx and dy, and `on`, as functions of time.
void define_motion(const ScanPath &path, const Place &place, ValueReader &read)
{
  std::vector<double> times;
  std::array<std::vector<double>, 6> columns;
  for (unsigned layer = 0; layer < path.layers; ++layer) {
    const bool returns = path.alternates && layer % 2 == 1;
    for (std::size_t k = 0, last = path.corners.size() - 1; k <= last; ++k) {
      const auto [corner, direction, distance] = returns ? path.backwards(k) : path.forwards(k);
      times.push_back(std::max(path.start + layer * path.period() + distance / path.speed,
                               times.empty() ? path.start : times.back()));
      const auto [x, y, z] = corner;
      for (std::size_t c = 0; const double value : {x, y, z + layer * path.rise, direction[0],
                                                    direction[1], k < last ? 1.0 : 0.0})
        columns[c++].push_back(value);
    }
  }
  for (std::size_t c = 0; const char *name : {"px", "py", "pz", "dx", "dy", "on"}) {
    read.define(name,
                LookupTable(times, columns[c],
                            c < 3 ? LookupTable::Between::linear : LookupTable::Between::step),
                place);
    ++c;
  }
}

/// Whether the bead along the piece from corner k covers a point by the time t. It runs `lead`
/// ahead of the torch.
std::string bead_condition(const ScanPath &path, std::size_t k, double width, double lead)
{
  const auto [x, y, z] = path.corners[k];
  const auto [dx, dy] = path.direction(k);
  const double run = std::hypot(path.corners[k + 1][0] - x, path.corners[k + 1][1] - y);
  const std::string along =
      fmt::format("((x - ({}))*({}) + (y - ({}))*({}))", x, dx / run, y, dy / run);
  const std::string layer =
      fmt::format("ceil((z - ({}) - ({})*{})/{})", z, path.corners[k + 1][2] - z, along, path.rise);
  std::string distance = fmt::format("({} + {}*{})", path.distances[k],
                                     path.distances[k + 1] - path.distances[k], along);
  if (path.alternates)
    distance = fmt::format("(mod({0}, 2) > 0.5 ? {1} - {2} : {2})", layer, path.distances.back(),
                           distance);
  const double overlap = width / 2 / run; // fills the outside of a bend
  return fmt::format("abs((y - ({}))*({}) - (x - ({}))*({})) <= {} && {along} >= {} && {along} <= "
                     "{} && {layer} >= 0 && {layer} < {} && "
                     "t > {} + {layer}*{} + max({} - {}, 0)/{}",
                     y, dx, x, dy, width / 2, k > 0 ? -overlap : 0,
                     k + 2 < path.corners.size() ? 1 + overlap : 1, path.layers, path.start,
                     path.period(), distance, lead, path.speed, fmt::arg("along", along),
                     fmt::arg("layer", layer));
}

} // namespace

Torch read_torch(const Section &section, const ValueReader &read, double start_time)
{
  for (const char *name : {"Path", "Speed", "Power", "Ellipsoid"})
    if (section[name].value.empty())
      throw section.place.error("it needs a Path, a Speed, a Power and an Ellipsoid");
  const std::vector<double> axes =
      read_sizes(section["Ellipsoid"], read, 4, "front, rear, half width and depth");
  const Entry &bead = section["Bead"];
  const std::vector<double> sizes =
      bead.value.empty() ? std::vector<double>(2) : read_sizes(bead, read, 2, "width and height");
  ScanPath path{.start = read.optional_number(section["Start"]).value_or(start_time),
                .speed = read.positive(section["Speed"], section["Speed"].value),
                .dwell = read.number(section["Dwell"]),
                .rise = sizes[1],
                .layers = read.whole(section["Layers"]),
                .alternates = ValueReader::flag(section["Alternate"])};
  if (path.dwell < 0 || path.layers == 0)
    throw section.place.error("its Dwell must not be negative, and it needs one layer at least");
  read_corners(section["Path"], read, path);

  ValueReader own({}, {"x", "y", "z", "t"});
  define_motion(path, section.place, own);
  const auto parsed = [&](const std::string &text) {
    return own.expression(section["Path"], text, var::u);
  };
  const std::string along = "((x - px(t))*dx(t) + (y - py(t))*dy(t))";
  const double height = 12 * std::numbers::sqrt3 * std::pow(std::numbers::inv_sqrtpi, 3) /
                        ((axes[0] + axes[1]) * axes[2] * axes[3]);
  const Expression shape =
      parsed(fmt::format("{0}*on(t)*(t >= {1})*exp(-3*((max({2}, 0)/{3})^2 + (min({2}, 0)/{4})^2 + "
                         "(((y - py(t))*dx(t) - (x - px(t))*dy(t))/{5})^2 + ((z - pz(t))/{6})^2))",
                         height, path.start, along, axes[0], axes[1], axes[2], axes[3]));
  const Formula power = read.formula(section["Power"], Dependence::time);
  if (power.expression.uses(var::x, var::z))
    throw power.place.error("a power is a total, and can depend only on t");
  Torch torch{{Expression::apply("*", power.expression, shape), section.place}};
  if (bead.value.empty())
    return torch;

  const Entry &material = section["Material"];
  if (material.value.empty())
    torch.foot =
        std::ranges::min(path.corners, {}, [](const auto &x) { return x[2]; })[2] - path.rise;
  Expression is_there = 0;
  for (std::size_t k = 0; k + 1 < path.corners.size(); ++k)
    is_there = Expression::apply("||", std::move(is_there),
                                 parsed(bead_condition(path, k, sizes[0], axes[0])));
  torch.bead = {{std::string(unquoted(material.value)), material.place},
                Formula{std::move(is_there), bead.place},
                {}};
  return torch;
}

} // namespace mrock
