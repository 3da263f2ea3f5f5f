#include "simulation/summary.h"

#include "kernels/threads.h"
#include "simulation/mesh_control.h"
#include <nlohmann/json.hpp>

namespace mrock {

SpectralRadii as_reported(SpectralRadii radii, Method method)
{
  return is_multirate(method) ? radii : SpectralRadii{radii.whole, radii.whole, radii.whole};
}

Summary summarise(const Simulation &simulation)
{
  const Integrator &integrator = simulation.integrator();
  const Statistics work = integrator.statistics();
  const Method method = simulation.settings().integrator.method;
  const SpectralRadii radii = as_reported(work.largest_radii, method);
  Summary summary{{"method", method_names[static_cast<int>(method)]},
                  {"final_time", integrator.time()},
                  {"steps", work.steps},
                  {"rejected_steps", work.rejected_steps},
                  {"multirate_steps", work.multirate_steps},
                  {"slow_evaluations", work.slow_evaluations},
                  {"fast_evaluations", work.fast_evaluations},
                  {"radius_evaluations", work.radius_evaluations},
                  {"rho_slow", radii.slow},
                  {"rho_fast", radii.fast},
                  {"max_outer_stages", work.max_outer_stages},
                  {"max_inner_stages", work.max_inner_stages},
                  {"averaging", averaging_names[static_cast<int>(work.averaging)]},
                  {"processes", simulation.processes().count()},
                  {"threads", Threads::count()},
                  {"linear_iterations", work.linear_iterations},
                  {"steps_by_method", Summary::object()},
                  {"single_precision_steps", work.single_precision_steps}};
  for (std::size_t k = 0; k < method_names.size(); ++k)
    if (work.steps_by_method[k] > 0)
      summary["steps_by_method"][method_names[k]] = work.steps_by_method[k];
  simulation.problem().add_results(summary, integrator.time(), integrator.state());

  if (MeshControl *const control = simulation.mesh_control())
    control->add_results(summary);
  return summary;
}

Summary summarise(const Simulation &simulation, double setup, const Stopwatch &clock)
{
  Summary summary = summarise(simulation);
  const double stepping = simulation.stepping_seconds();
  const double meshing = simulation.meshing_seconds();
  const double total = clock.seconds();
  summary["seconds"] = {{"setup", setup + meshing},
                        {"stepping", stepping},
                        {"output", total - setup - meshing - stepping},
                        {"total", total}};
  return summary;
}

} // namespace mrock
