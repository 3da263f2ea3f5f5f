#pragma once

#include "integrators/integrator.h"

#include <iosfwd>
#include <set>

namespace mrock {

/// Tells the user of things that do not stop a run, each once.
class Notices {
public:
  /// A null stream is silent.
  explicit Notices(std::ostream *stream) : stream_(stream) {}

  void give(const std::vector<std::string> &notices);

private:
  std::ostream *stream_;
  std::set<std::string> given_;
};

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
