#pragma once

#include "physics/data/lumped_data.h"
#include "physics/materials/enthalpy.h"
#include "physics/terms/force_term.h"

#include <memory>

namespace mrock {

using Terms = std::vector<std::unique_ptr<ForceTerm>>;

/// What terms are made from. It must outlive them.
struct TermSources {
  const Domain &domain;

  LumpedData &data;
  const Enthalpy &enthalpy;
};

/// Each adds the terms of its kind that the data hold. All processes must call it.
void add_product_sources(const TermSources &from, Terms &terms);
void add_moving_sources(const TermSources &from, Terms &terms);
void add_point_sources(const TermSources &from, Terms &terms);

void add_gradient_sources(const TermSources &from, Terms &terms);
void add_cavities(const TermSources &from, Terms &terms);
void add_emissivity_checks(const TermSources &from, Terms &terms);
void add_prescribed_values(const TermSources &from, Terms &terms);

/// The terms of all kinds. Prescribed values come last, since they clear error estimates.
inline Terms make_terms(const TermSources &from)
{
  Terms terms;
  for (const auto add :
       {add_product_sources, add_moving_sources, add_point_sources, add_gradient_sources,
        add_cavities, add_emissivity_checks, add_prescribed_values})
    add(from, terms);
  return terms;
}

} // namespace mrock
