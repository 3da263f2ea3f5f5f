#include "radiation/ray_caster.h"

#include <embree3/rtcore.h>

#include <numbers>
#include <stdexcept>

namespace mrock {

namespace {

/// Of a whole turn. Their facets then differ from a cylinder by 1e-4 in area.
constexpr unsigned sectors_of_a_turn = 128;

/// A ray starts this far above its face, which is well beyond the rounding of single precision.
constexpr double clearance = 2e-6;

constexpr int most_reflections = 1000;
constexpr double far_away = 2;

/// About the y axis, by this many sectors.
Point<3> turned(const Point<3> &x, double sectors)
{
  const double angle = 2 * std::numbers::pi * sectors / sectors_of_a_turn;
  return {{x[0] * std::cos(angle), x[1], x[0] * std::sin(angle)}};
}

Point<3> diffuse_direction(const Point<3> &normal, double first, double second)
{
  const Point<3> across =
      cross(normal, std::abs(normal[2]) < 0.9 ? Point<3>{{0, 0, 1}} : Point<3>{{1, 0, 0}});
  const double radius = std::sqrt(first) / norm(across);
  const double angle = 2 * std::numbers::pi * second;
  return std::sqrt(1 - first) * normal + radius * std::cos(angle) * across +
         radius * std::sin(angle) * cross(normal, across);
}

} // namespace

RayCaster::RayCaster(const Surface &surface)
    : surface_(surface),
      sectors_(surface.coordinates == Coordinates::cartesian ? 1 : sectors_of_a_turn),
      device_(rtcNewDevice(nullptr), rtcReleaseDevice), scene_(nullptr, rtcReleaseScene)
{
  if (!device_)
    throw std::runtime_error("Embree, which casts the rays of an Enclosure, does not start");
  std::vector<Point<3>> points;
  for (const Surface::Face &face : surface.faces)
    points.insert(points.end(), face.corners.begin(), face.corners.begin() + surface.dim);
  for (const Point<3> &x : points)
    centre_ = centre_ + 1.0 / static_cast<double>(points.size()) * x;
  centre_[0] = sectors_ > 1 ? 0 : centre_[0];
  scale_ =
      1 / norm(std::ranges::max(points, {}, [&](const Point<3> &x) { return norm(x - centre_); }) -
               centre_);

  // A triangle is a quadrilateral with its last corner twice.
  const std::size_t count = surface.faces.size() * sectors_;
  RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_QUAD);
  auto *const coordinates = static_cast<float *>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 3 * sizeof(float), 4 * count));
  auto *const corners = static_cast<unsigned *>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, 4 * sizeof(unsigned), count));
  if (coordinates == nullptr || corners == nullptr)
    throw std::bad_alloc();
  for (std::size_t k = 0, vertex = 0; k < count; ++k)
    for (const Point<3> &x : polygon(surface.faces[k / sectors_], k % sectors_)) {
      for (int d = 0; d < 3; ++d)
        coordinates[3 * vertex + d] = static_cast<float>(x[d]);
      corners[vertex] = vertex;
      ++vertex;
    }
  rtcCommitGeometry(geometry);
  scene_.reset(rtcNewScene(device_.get()));
  rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
  rtcAttachGeometry(scene_.get(), geometry);
  rtcReleaseGeometry(geometry);
  rtcCommitScene(scene_.get());
  if (rtcGetDeviceError(device_.get()) != RTC_ERROR_NONE)
    throw std::bad_alloc();
}

std::array<Point<3>, 4> RayCaster::polygon(const Surface::Face &face, unsigned sector) const
{
  const auto corner = [&](int k) { return scale_ * (face.corners[k] - centre_); };
  if (surface_.dim == 3)
    return {corner(0), corner(1), corner(2), corner(2)};
  const auto beside = [&](int k, int side) {
    return sectors_ > 1 ? turned(corner(k), (sector + side) % sectors_ - 0.5)
                        : corner(k) + Point<3>{{0, 0, side - 0.3}};
  };
  return {beside(0, 0), beside(1, 0), beside(1, 1), beside(0, 1)};
}

RayCaster::Ray RayCaster::ray_from(const Surface::Face &face,
                                   const std::array<double, 4> &choice) const
{
  const auto [a, b, c, d] = polygon(face, 0);
  Point<3> normal = face.normal;
  Point<3> origin{};
  if (surface_.dim == 3) {
    origin = a + std::sqrt(choice[0]) * (b - a + choice[3] * (c - b));
  } else if (sectors_ == 1) {
    origin = a + choice[0] * (b - a);
    origin[2] = 0;
  } else {
    const double radius = std::sqrt(std::lerp(a[0] * a[0], b[0] * b[0], choice[0]));
    const double along = choice[0] * (a[0] + b[0]) / (a[0] + radius);
    origin = a + along * (b - a) + choice[3] * (d - a + along * (c - b - d + a));
    normal[1] *= turned({{1, 0, 0}}, 0.5)[0]; // that of the facet
    normal = 1 / norm(normal) * normal;
  }
  Point<3> direction = diffuse_direction(normal, choice[1], choice[2]);
  if (surface_.dim == 2 && sectors_ == 1)
    direction[2] = 0;
  return {origin + clearance * normal, direction};
}

Index RayCaster::cast(Index face, const std::array<double, 4> &choice) const
{
  auto [origin, direction] = ray_from(surface_.faces[face], choice);
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  for (int reflection = 0; reflection < most_reflections; ++reflection) {
    double reach = HUGE_VAL;
    Point<3> mirror{};
    for (const auto &[normal, offset] : surface_.mirrors)
      if (const double approach = dot(normal, direction); approach > 0)
        if (const double distance =
                (scale_ * (offset - dot(normal, centre_)) - clearance - dot(normal, origin)) /
                approach;
            distance < reach)
          std::tie(reach, mirror) = std::pair(std::max(distance, 0.0), normal);

    const auto single = [](double value) { return static_cast<float>(value); };
    RTCRayHit query{.ray = {.org_x = single(origin[0]),
                            .org_y = single(origin[1]),
                            .org_z = single(origin[2]),
                            .dir_x = single(direction[0]),
                            .dir_y = single(direction[1]),
                            .dir_z = single(direction[2]),
                            .tfar = single(reach),
                            .mask = ~0U},
                    .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
    rtcIntersect1(scene_.get(), &context, &query);
    if (query.hit.geomID != RTC_INVALID_GEOMETRY_ID) {
      const Index met = query.hit.primID / sectors_;
      const Point<3> &normal = surface_.faces[met].normal;
      const bool is_its_front =
          dot(direction, sectors_ > 1 ? turned(normal, query.hit.primID % sectors_) : normal) < 0;
      return is_its_front ? met : lost;
    }
    if (std::isinf(reach))
      return escaped;
    origin = origin + reach * direction;
    direction = direction - 2 * dot(mirror, direction) * mirror;
    if (norm(origin) > far_away) // two mirrors may lead it on for ever
      return escaped;
  }
  return lost;
}

} // namespace mrock
