#include "benchmarks/benchmarks.h"
#include "benchmarks/matrix_free.h"
#include "integrators/numerics/spectral_radius.h"
#include "output/progress.h"
#include "space/assembly/direct_assembler.h"
#include "support/assembled_operator.h"

#include <fmt/format.h>

namespace mrock::bench {
namespace {

using Kernel = std::function<void(const Stage &)>;

/// Nanoseconds a row for each kernel: the median of several rounds, in which they take turns, so
/// that a noisy machine slows them alike.
std::vector<double> time_in_turns(const std::vector<Kernel> &kernels, std::size_t rows)
{
  constexpr int rounds = 7;
  std::array<std::vector<double>, 2> vectors;
  for (auto &vector : vectors)
    for (std::size_t i = 0; i < rows; ++i)
      vector.push_back(rough_value(i));
  std::vector<std::vector<double>> times(kernels.size());
  for (int round = 0; round < rounds; ++round)
    for (std::size_t k = 0; k < kernels.size(); ++k) {
      const Stopwatch clock;
      int stages = 0;
      for (; clock.seconds() < 0.15; ++stages) {
        kernels[k]({vectors[0], vectors[1], vectors[1], 0.5, 1e-13});
        vectors[0].swap(vectors[1]);
      }
      times[k].push_back(1e9 * clock.seconds() / stages / rows);
    }
  std::vector<double> medians;
  for (auto &samples : times) {
    std::sort(samples.begin(), samples.end());
    medians.push_back(samples[rounds / 2]);
  }
  return medians;
}

/// Bytes a nanosecond, in a triad over arrays that no cache holds.
double memory_bandwidth()
{
  constexpr std::size_t size = 40'000'000;
  std::vector<double> a(size, 1.0);
  const std::vector<double> b(size, 2.0);
  const std::vector<double> c(size, 3.0);
  double best = 0;
  for (int round = 0; round < 5; ++round) {
    const Stopwatch clock;
    for (std::size_t i = 0; i < size; ++i)
      a[i] += b[i] * c[i];
    best = std::max(best, 32e-9 * size / clock.seconds());
  }
  return a[size / 2] > 0 ? best : 0;
}

} // namespace

template <int dim>
void kernels(test::Discretized<dim> &problem)
{
  const Mesh<dim> &mesh = problem.mesh();
  const std::size_t rows = mesh.points.size();
  const std::vector<double> source = problem.force(0.1, std::vector<double>(rows, 0.0));
  std::vector<double> product(rows);
  const auto update = [&](const Stage &stage) {
    for (std::size_t i = 0; i < rows; ++i)
      stage.next[i] = stage.extrapolation(i) + stage.step * (product[i] + source[i]);
  };

  const Assignments &assignments = problem.data().placement.assignments();
  const auto &inverse_mass = problem.data().mass.inverse();
  const std::size_t bytes =
      Stencil(assemble_edges(DirectAssembler<dim>(mesh),
                             Conductivity(problem.discretization.domain(), assignments),
                             inverse_mass))
          .bytes();
  Diffusion cells(problem.discretization.domain(), assignments, inverse_mass);
  const test::AssembledOperator<dim> assembled(mesh);
  const MatrixFreeLaplacian<dim> matrix_free(mesh);

  constexpr std::size_t stages_in_a_step = 32;
  std::vector<double> spare(rows, 0.0);
  const auto step = [&](const Stage &first) {
    StageSequence sequence{std::vector(stages_in_a_step, 0.1)};
    std::array<std::span<double>, 2> vectors{first.next, spare};
    std::span<const double> current = first.current;
    for (std::size_t j = 0; j < stages_in_a_step; current = vectors[j++ % 2])
      sequence.stages.push_back({current, vectors[j % 2], vectors[j % 2], first.kappa, first.step});
    problem.system().stages(sequence);
  };

  const std::vector<double> times =
      time_in_turns({[&](const Stage &stage) { problem.system().stage(0.1, stage); },
                     [&](const Stage &stage) {
                       cells.frozen_stage(stage, std::array{DenseTerm{source.data(), 1}});
                     },
                     [&](const Stage &stage) {
                       assembled.apply(stage.current, product);
                       update(stage);
                     },
                     [&](const Stage &stage) {
                       matrix_free.apply(stage.current, product);
                       update(stage);
                     },
                     step},
                    rows);
  fmt::print("{{\"unknowns\": {}, \"stencil\": {:.4g}, \"by_cells\": {:.4g}, \"trilinos\": {:.4g}, "
             "\"matrix_free\": {:.4g}, \"bytes_per_row\": {:.4g}, \"bandwidth\": {:.4g}, "
             "\"create_triangulation\": {:.4g}, \"in_a_step\": {:.4g}}}\n",
             rows, times[0], times[1], times[2], times[3], 32 + 1.0 * bytes / rows,
             memory_bandwidth(), matrix_free.triangulation_seconds(), times[4] / stages_in_a_step);
}

template void kernels(test::Discretized<2> &);
template void kernels(test::Discretized<3> &);

} // namespace mrock::bench
