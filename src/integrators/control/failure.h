#pragma once

#include "integrators/integrator.h"

/// The ways in which a run ends early, each with its cause and its remedy.
namespace mrock::failure {

IntegrationError invalid_data(double t, const std::string &diagnosis);
IntegrationError blow_up(double t, double size);
IntegrationError endless_rejection(double t, double tau);
IntegrationError too_many_steps(double t, double tau, const IntegratorSettings &settings);
IntegrationError beyond_stage_limit(double t, const IntegratorSettings &settings, double largest);
IntegrationError beyond_complex_limit(double t, double tau, double largest);
IntegrationError unstable_fixed_step(double t, double tau, bool is_relaxed);
IntegrationError no_convergence(double t, double tau);
IntegrationError no_steady_state(const std::string &reason);
IntegrationError steady_state_not_found(double size, double t);
IntegrationError steady_state_not_reached(const std::string &failure_of_the_steps);

} // namespace mrock::failure
