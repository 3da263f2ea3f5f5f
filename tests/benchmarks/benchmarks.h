#pragma once

#include "support/problem.h"

/// Each benchmark prints its measurements as JSON, an object to a line.
namespace mrock::bench {

/// Time against error, for the explicit methods and the implicit baselines. With a `filter`, only
/// for the methods whose names contain it.
template <int dim>
void solvers(test::Discretized<dim> &problem, const std::string &filter);

/// The time of one stage by each kernel, and the bandwidth of the memory.
template <int dim>
void kernels(test::Discretized<dim> &problem);

/// The rows of each process in a run on all of them, and the messages of its steps.
void traffic(const Settings &settings);

/// Time against error for two species, with CVODE and several preconditioners as the baselines.
void species(const Discretization &problem, const IntegratorSettings &settings);

/// The time of a rebuild, and of a step.
void rebuilds(const Settings &settings);

} // namespace mrock::bench
