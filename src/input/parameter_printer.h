#pragma once

#include "input/parameters.h"

namespace mrock {

/// Every parameter with its value and description, as a file that reads back to the same values.
/// The path of a mesh file is made absolute.
std::string print_parameters(const Parameters &parameters);

/// The declarations as Markdown tables.
std::string print_parameter_reference();

} // namespace mrock
