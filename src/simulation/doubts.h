#pragma once

#include "integrators/integrator.h"

#include <iosfwd>

namespace mrock {

/// What a run knows of itself at its end.
struct FinishedRun {
  const IntegratorSettings &settings;
  Statistics statistics;
  double heat_balance = 0;
  bool may_have_missed_events = false;
};

/// The signs that its result may be wrong, each with a remedy.
std::vector<std::string> doubts_about(const FinishedRun &run);

} // namespace mrock
