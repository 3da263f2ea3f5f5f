#include "formulas/separation.h"
#include "physics/terms/profile.h"
#include "physics/terms/terms.h"
#include <numeric>

namespace mrock {
namespace {

/// The terms f(x) g(t) of sources and fluxes. Each costs one value of g a stage.
class ProductSources final : public ForceTerm {
public:
  explicit ProductSources(LumpedData &data) : notices_(data.notices())
  {
    for (const PlacedFormula &source : data.sources.data)
      for (const Product &product : parts_of_data(source.formula.expression).at_rest) {
        Notices::Places others = std::exchange(notices_.narrow_places, {});
        std::vector<double> values = data.lumper(source, product.profile).values();
        parts_.push_back({&source, values, product.factor, source.footprint.total(values),
                          std::exchange(notices_.narrow_places, std::move(others))});
        data.mass.to_rates(source.footprint, values);
        const auto &rows = source.footprint.rows;
        auto same = std::find_if(products_.begin(), products_.end(), [&](const auto &known) {
          return known.second == product.factor && Profile::is_dense(data, rows) &&
                 known.first.is_dense();
        });
        if (same == products_.end())
          same = products_.insert(same, {{}, product.factor});
        same->first.add(data, rows, values);
      }
  }

  // A narrow source needs small cells only while it is on.
  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    for (Part &part : parts_)
      if (!part.narrow_places.empty() &&
          part.time(std::array{0.0, 0.0, 0.0, std::midpoint(begin, end)}) != 0)
        notices_.narrow_places.merge(std::exchange(part.narrow_places, {}));
  }

  void list_profiles(double t, std::vector<ScaledProfile> &list) const override
  {
    for (const auto &[profile, factor] : products_)
      profile.list(factor(std::array{0.0, 0.0, 0.0, t}), list);
  }

  [[nodiscard]] double source_rate(double t) const override
  {
    double sum = 0;
    for (const Part &part : parts_)
      if (part.source->condition == nullptr)
        sum += part.total * part.time(std::array{0.0, 0.0, 0.0, t});
    return sum;
  }

  void add_heat(const ForcePoint &point, const HeatQuery &query) const override
  {
    for (const Part &part : parts_) {
      if (!query.concerns(part.source->condition))
        continue;
      const double factor = part.time(std::array{0.0, 0.0, 0.0, point.t});
      const Footprint &footprint = part.source->footprint;
      query.for_each_among(footprint.rows, [&](std::size_t i, std::size_t k) {
        query.heat[k] += footprint.amount(i, factor * part.densities[i]);
      });
    }
  }

private:
  struct Part {
    const PlacedFormula *source;
    std::vector<double> densities;
    Expression time;
    double total; ///< of the densities
    Notices::Places narrow_places;
  };

  Notices &notices_;
  std::vector<Part> parts_;
  std::vector<std::pair<Profile, Expression>> products_;
};

} // namespace

void add_product_sources(const TermSources &from, Terms &terms)
{
  terms.push_back(std::make_unique<ProductSources>(from.data));
}

} // namespace mrock
