#pragma once

#include "app/command_line.h"

namespace mrock {

/// Starts MPI if a launcher has started several processes. A run on its own does without: that
/// saves its start-up time, and Open MPI would fail there on a machine without ssh. The outcome is
/// a refusal if the launcher is that of another MPI.
Outcome start_mpi_if_launched(int &argc, char **&argv);

/// Ends the run on all processes, with one message if any of them has failed. Returns the status.
int end_session(const Outcome &outcome);

} // namespace mrock
