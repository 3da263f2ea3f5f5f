#include "benchmarks/benchmarks.h"
#include "output/progress.h"
#include "simulation/simulation.h"

#include <fmt/format.h>

namespace mrock::bench {

// A rebuild leaves some work to the steps that follow, such as the factors of the inner solves. So
// its price is what a run gains in time if it is rebuilt now and then.
void rebuilds(const Settings &settings)
{
  constexpr std::size_t steps_between = 3;
  constexpr int repeats = 3;
  std::size_t steps = 0;
  const auto seconds = [&](bool is_rebuilt) {
    Simulation simulation(settings);
    const Stopwatch clock;
    for (steps = 0; !simulation.finished();) {
      simulation.step();
      if (++steps % steps_between == 0 && is_rebuilt)
        simulation.rebuild(simulation.state());
    }
    return clock.seconds();
  };
  double unbroken = HUGE_VAL;
  double rebuilt = HUGE_VAL;
  for (int k = 0; k < repeats; ++k) {
    unbroken = std::min(unbroken, seconds(false));
    rebuilt = std::min(rebuilt, seconds(true));
  }
  const std::size_t count = steps / steps_between;
  fmt::print("{{\"vertices\": {}, \"step\": {}, \"rebuild\": {}}}\n",
             Simulation(settings).problem().numbers().size(), unbroken / steps,
             (rebuilt - unbroken) / count);
}

} // namespace mrock::bench
