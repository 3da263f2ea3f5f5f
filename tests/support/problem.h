#pragma once

#include "input/parameter_reader.h"
#include "input/settings.h"
#include "meshing/build_mesh.h"
#include "simulation/discretization.h"

namespace mrock::test {

/// The settings of a parameter file, or of the defaults, with entries changed as by --set.
inline Settings settings_of(const std::vector<std::string> &changes,
                            const std::filesystem::path &file = {})
{
  Parameters parameters = file.empty() ? Parameters() : read_parameters(file);
  for (const std::string &change : changes)
    parameters.assign(change);
  return read_settings(parameters, "test");
}

/// ctest starts some tests on two ranks too.
inline Communicator all_processes()
{
  if (std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr)
    Communicator::start_mpi();
  return Communicator::world();
}

/// A discretized problem, with the settings that it points into.
template <int dim>
struct Discretized {
  Settings settings;
  Notices notices;
  Discretization discretization;

  /// On the given mesh, or else on that of the settings.
  explicit Discretized(Settings from, const std::optional<Mesh<dim>> &mesh = {})
      : settings(std::move(from)),
        discretization(MeshShare::of_first(
                           mesh ? *mesh : std::get<Mesh<dim>>(build_mesh(problem().mesh).mesh)),
                       problem(), settings.integrator, notices)
  {}

  [[nodiscard]] const DiffusionSettings &problem() const
  {
    return std::get<DiffusionSettings>(settings.problem);
  }
  [[nodiscard]] const Mesh<dim> &mesh() const
  {
    return std::get<Mesh<dim>>(discretization.domain().mesh);
  }
  Operators &operators() { return discretization.operators(); }
  const LumpedData &data() { return operators().equations().front().data(); }
  const Mask &mask() { return system().splitting().mask(); }
  MeshSystem &system() { return discretization.system(); }

  std::vector<double> force(double t, std::span<const double> u)
  {
    std::vector<double> result(u.size());
    system().stage(t, Stage::evaluation(u, result));
    return result;
  }
};

} // namespace mrock::test
