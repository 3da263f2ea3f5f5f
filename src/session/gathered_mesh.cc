#include "session/gathered_mesh.h"

#include "base/value_range.h"
#include "mesh/cell_locator.h"

#include <numeric>

namespace mrock {

namespace {

class UniformField final : public GivenField {
public:
  explicit UniformField(double value) : value_(value) {}
  [[nodiscard]] double at(const std::array<double, 3> & /*x*/) const override { return value_; }
  [[nodiscard]] Range range() const override { return {value_, value_}; }

private:
  double value_;
};

class NodalField final : public GivenField {
public:
  NodalField(AnyMesh mesh, std::vector<double> values)
      : mesh_(std::move(mesh)), values_(std::move(values)), range_(range_of(values_)),
        mean_(std::reduce(values_.begin(), values_.end()) / static_cast<double>(values_.size()))
  {
    if (!values_.empty())
      static_cast<void>(locator_.nearest({})); // so that threads may share it
  }

  [[nodiscard]] double at(const std::array<double, 3> &x) const override
  {
    const std::optional<CellPoint> place = locator_.nearest({x});
    if (!place)
      return mean_;
    const std::span<const Index> corners =
        std::visit([&](const auto &mesh) { return mesh.corners(place->cell); }, mesh_);
    double sum = 0;
    for (std::size_t k = 0; k < corners.size(); ++k)
      sum += place->weights[k] * values_[corners[k]];
    return std::clamp(sum, range_.low, range_.high);
  }

  [[nodiscard]] Range range() const override { return range_; }

private:
  AnyMesh mesh_;
  CellLocator locator_{mesh_};
  std::vector<double> values_;
  Range range_;
  double mean_;
};

template <int dim>
Mesh<dim> gathered(const Mesh<dim> &own, const Domain &domain)
{
  struct Placed {
    std::array<Index, dim + 1> vertices;
    Simplex<dim> shape;
    bool is_wrapped;
  };
  const std::vector<GlobalIndex> numbers = domain.exchange.with_ghosts(domain.numbers);
  std::vector<Placed> cells;
  for (const Cell<dim> &cell : own.cells) {
    if (std::ranges::min(cell.vertices, {}, [&](Index i) { return numbers[i]; }) >= domain.owned)
      continue; // another process lists it
    Placed &placed = cells.emplace_back(Placed{{}, own.simplex(cell), cell.wrapped != 0});
    std::ranges::transform(cell.vertices, placed.vertices.begin(),
                           [&](Index i) { return numbers[i]; });
  }

  Mesh<dim> whole;
  for (const Placed &placed : domain.processes.joined(std::move(cells))) {
    whole.cells.push_back({placed.vertices});
    if (placed.is_wrapped) {
      whole.wrapped.push_back(placed.shape);
      whole.cells.back().wrapped = whole.wrapped.size();
    }
  }
  const std::vector<Point<dim>> points =
      domain.processes.joined(std::vector(own.points.begin(), own.points.begin() + domain.owned));
  whole.points.resize(points.size());
  for (std::size_t i = 0; const GlobalIndex number : domain.processes.joined(domain.numbers))
    whole.points[number] = points[i++];
  return whole;
}

} // namespace

AnyMesh gathered_mesh(const Domain &domain)
{
  return domain.visit([&](const auto &own) { return AnyMesh(gathered(own, domain)); });
}

std::shared_ptr<const GivenField> nodal_field(AnyMesh mesh, std::vector<double> values)
{
  return std::make_shared<NodalField>(std::move(mesh), std::move(values));
}

std::shared_ptr<const GivenField> uniform_field(double value)
{
  return std::make_shared<UniformField>(value);
}

} // namespace mrock
