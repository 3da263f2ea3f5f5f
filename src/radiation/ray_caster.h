#pragma once

#include "radiation/surface.h"

#include <memory>

struct RTCDeviceTy;
struct RTCSceneTy;

namespace mrock {

/// Follows diffuse rays from the faces of a surface, with Embree. The lines of a plane mesh are
/// drawn out along z, or turned about the axis. Any number of threads may cast at once.
class RayCaster {
public:
  /// The surface must outlive this.
  explicit RayCaster(const Surface &surface);

  static constexpr Index escaped = -1;
  static constexpr Index lost = -2; ///< by rounding, or between two mirrors

  /// The face that a ray from another ends on. Four numbers in [0, 1) choose where it starts,
  /// evenly by area, and its direction, by Lambert's law.
  [[nodiscard]] Index cast(Index face, const std::array<double, 4> &choice) const;

private:
  struct Ray {
    Point<3> origin, direction;
  };

  /// Those of the polygons that stand for a face, in the units of the scene.
  [[nodiscard]] std::array<Point<3>, 4> polygon(const Surface::Face &face, unsigned sector) const;
  [[nodiscard]] Ray ray_from(const Surface::Face &face, const std::array<double, 4> &choice) const;

  const Surface &surface_;
  unsigned sectors_;
  Point<3> centre_{}; ///< The scene has it at the origin, and a size of about one.
  double scale_ = 1;
  std::unique_ptr<RTCDeviceTy, void (*)(RTCDeviceTy *)> device_;
  std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy *)> scene_;
};

} // namespace mrock
