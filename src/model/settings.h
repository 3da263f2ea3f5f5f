#pragma once

#include "integrators/integrator_settings.h"
#include "model/model.h"

#include <map>
#include <variant>

namespace mrock {

struct OutputSettings {
  std::filesystem::path directory;
  double interval = 0;
  std::optional<double> checkpoint_interval;
};

/// A whole run, checked as far as that is possible without its mesh.
struct Settings {
  std::variant<DiffusionSettings, OdeSettings> problem;
  IntegratorSettings integrator;
  OutputSettings output;
  std::map<std::string, std::string> table_files; ///< a signature of the numbers in each, by entry
};

/// The expressions that drive a problem, and the number of the variable t in them.
struct DrivingData {
  std::vector<Expression> expressions;
  unsigned time = 0;
};

DrivingData driving_data(const Settings &settings);

} // namespace mrock
