#include "system/split/mesh_radii.h"

#include "integrators/numerics/norms.h"
#include "integrators/numerics/spectral_radius.h"
#include "integrators/steppers/stage_rule.h"

namespace mrock {

MeshRadii::MeshRadii(Operators &operators, Linearisation &linearisation, DataCheck &check,
                     const ReductionRole &reductions)
    : domain_(operators.domain()), operators_(operators), linearisation_(linearisation),
      check_(check), reductions_(reductions)
{}

void MeshRadii::set_point(double t, std::span<const double> state)
{

  const std::span<const double> u = operators_.solution(state);

  for (std::size_t c = 0; Equation & equation : operators_.equations())
    equation.enthalpy().bound_slopes(operators_.part(u, c++));
  linearisation_.freeze(t, u, Freezing::for_radii);
  bounds_ = linearisation_.bounds();
}

SpectralRadii MeshRadii::at(double t, std::span<const double> state, const RowParts &parts,
                            FastPart &fast)
{
  set_point(t, state);
  if (std::isinf(max_norm(reductions_, bounds_)) || !check_.find_fault(t, state, false).empty())
    return undefined_radii;
  if (const auto radii = tracker_.follow(domain_.processes, parts, bounds_))
    return *radii;
  measure(t, state, parts, fast);
  return *tracker_.follow(domain_.processes, parts, bounds_);
}

void MeshRadii::measure(double t, std::span<const double> state, const RowParts &parts,
                        FastPart &fast)
{
  const std::span<const double> mass = operators_.mass();
  const SpectralRadii largest = largest_by_mask(domain_.processes, parts, bounds_);
  const auto part = [&](Index unknown) { return parts[unknown % domain_.owned]; };

  // Start from all modes, but favour the rows that can hold the stiffest.
  const auto start_value = [&](Index unknown, double top) {
    const Index row = unknown % domain_.owned;
    const double height = bounds_[row] > 0 ? bounds_[row] / top : 0;
    return rough_value(domain_.numbers[row]) * height * height / std::sqrt(mass[unknown]);
  };

  fast.freeze(t, operators_.solution(state), Freezing::for_radii);
  std::vector<double> packed;
  std::vector<double> fast_image(fast.support().size());
  const bool has_rim = domain_.processes.any(std::ranges::count(parts, RowPart::both) > 0);
  std::vector<double> start(mass.size(), 0.0);
  for (Index i = 0; i < start.size(); ++i)
    start[i] = part(i) == RowPart::fast ? 0 : start_value(i, largest.slow);
  const VectorMap slow_block = [&](std::span<const double> v, std::span<double> image) {
    linearisation_.stage(Stage::evaluation(v, image));
    if (has_rim) {
      gather(v, fast.support(), packed);
      fast.diffuse(packed, fast_image);
    }
    for (std::size_t k = 0; const Index i : fast.support()) {
      image[i] = part(i) == RowPart::fast ? 0 : image[i] - fast_image[k];
      ++k;
    }
    ++evaluations_;
  };
  const double slow =
      safe_lanczos_radius(reductions_, mass, slow_block, std::move(start), largest.slow);

  std::vector<double> packed_mass;
  gather(mass, fast.support(), packed_mass);
  start.clear();
  for (const Index i : fast.support())
    start.push_back(part(i) != RowPart::slow ? start_value(i, largest.fast) : 0);
  const VectorMap fast_block = [&](std::span<const double> v, std::span<double> image) {
    fast.diffuse(v, image);
    ++evaluations_;
  };
  tracker_ = {{slow, safe_lanczos_radius(reductions_, packed_mass, fast_block, std::move(start),
                                         largest.fast)},
              largest,
              bounds_,
              true};
  has_news_ = true;
  update_typical_bound();
}

void MeshRadii::update_typical_bound()
{
  typical_bound_ = typical_bound_of(bounds_, domain_.processes);
}

void MeshRadii::archive(const Archive &archive)
{

  archive("typical_bound", typical_bound_);
  archive("radius_evaluations", evaluations_);
  archive("has_new_radii", has_news_);
  if (!operators_.is_linear())
    tracker_.archive(archive["tracker"]);
}

} // namespace mrock
