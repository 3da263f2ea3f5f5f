#pragma once

#include "model/settings.h"

namespace mrock {

class Parameters;

/// `name` is that of the parameter file, for the automatic output directory. Throws InputError.
Settings read_settings(const Parameters &parameters, const std::string &name);

} // namespace mrock
