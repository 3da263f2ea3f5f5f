#pragma once

#include "input/settings.h"
#include "input/value_reader.h"

/// The two kinds of problem, for read_settings().
namespace mrock {

MeshSettings read_mesh(const Section &section, const ValueReader &read);
DiffusionSettings read_diffusion(const Parameters &parameters, const ValueReader &read);
OdeSettings read_ode(const Parameters &parameters, const ValueReader &read);

/// Defines the functions of all tables for `read`. Returns Settings::table_files.
std::map<std::string, std::string> read_tables(const Parameters &parameters, ValueReader &read);

/// t, and then the names that the entry lists.
std::vector<std::string> ode_variables(const Entry &entry);

/// The expressions that drive a problem, and so may jump in time.
std::vector<Expression> data_of(const DiffusionSettings &problem);
std::vector<Expression> data_of(const OdeSettings &ode);

} // namespace mrock
