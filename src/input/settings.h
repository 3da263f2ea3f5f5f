#pragma once

#include "model/settings.h"

namespace mrock {

/// What a caller gives that no parameter file can hold.
struct Supplements {
  /// Formulas may use these by their names.
  std::map<std::string, std::shared_ptr<const GivenField>> fields = {};
  std::shared_ptr<const ImportedMesh> mesh = {}; ///< in place of a Shape or a File
  std::optional<std::vector<double>> times = {}; ///< in place of Output/Times; ascending
};

class Parameters;

/// `name` is that of the parameter file, for the automatic output directory. Throws InputError.
Settings read_settings(const Parameters &parameters, const std::string &name,
                       const Supplements &supplements = {});

} // namespace mrock
