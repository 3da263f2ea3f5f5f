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

/// Defines all named formulas for `read`, each after those that it uses.
void read_formulas(const Parameters &parameters, ValueReader &read);

/// The data of an equation or of a species: its own subsection, and its entries in the others.
/// The boundaries that it names are noted for the mesh.
Species read_equation(const Parameters &parameters, const Section &own, const ValueReader &read,
                      DiffusionSettings &problem);

/// Adds the species of the file to the model of a problem. It may have none.
void read_species(const Parameters &parameters, ValueReader read, DiffusionSettings &problem);

/// The names of the variables in `var`, with those of the species.
std::vector<std::string> mesh_variables(const Parameters &parameters);

/// t, and then the names that the entry lists.
std::vector<std::string> ode_variables(const Entry &entry);

} // namespace mrock
