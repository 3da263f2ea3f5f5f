#pragma once

#include "input/settings.h"
#include "input/value_reader.h"

/// The two kinds of problem, for read_settings().
namespace mrock {

DiffusionSettings read_diffusion(const Parameters &parameters, const ValueReader &read);
OdeSettings read_ode(const Parameters &parameters, const ValueReader &read);

/// t, and then the names that the entry lists.
std::vector<std::string> ode_variables(const Entry &entry);

/// The expressions that drive a problem, and so may jump in time.
std::vector<Expression> data_of(const DiffusionSettings &problem);
std::vector<Expression> data_of(const OdeSettings &ode);

} // namespace mrock
