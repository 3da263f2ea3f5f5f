#pragma once

#include "input/parameters.h"
#include "input/settings.h"
#include "session/step_record.h"
#include "simulation/simulation.h"

namespace mrock {

/// A problem that its caller solves again and again, or advances and changes step by step. It owns
/// the parameters, the mesh that they give, and the present run. Each change makes a new
/// Simulation, so one that is refused leaves all as it was.
///
/// Fields are whole on every process, in the order of mesh(). All functions are collective. They
/// throw InputError or std::invalid_argument for bad input, and IntegrationError for a run that
/// fails.
class Session {
public:
  using Constants = std::map<std::string, double>;

  /// It is called often, and throws to interrupt.
  using Poll = std::function<void()>;

  /// `name` stands for the parameter file.
  Session(Parameters parameters, std::string name, Supplements supplements,
          const Constants &constants, const Communicator &processes);

  /// A table of the run, by rows. Its first column is the time.
  struct Table {
    std::vector<std::string> columns;
    std::vector<double> values;
  };
  struct Result {
    std::map<std::string, Table> tables; ///< by the names of their files
    std::string summary;                 ///< as JSON
  };

  /// Runs from the start to the end, with these constants for this run alone. There are rows at the
  /// times, and the run lasts at least until those. It writes files only if it has a directory.
  Result solve(const Constants &constants, std::optional<std::vector<double>> times,
               const std::optional<std::filesystem::path> &directory, const Poll &poll);

  /// Goes back to the start.
  void reset();

  /// Takes one accepted step.
  void step(const Poll &poll);

  /// A time beyond the end moves that. It returns early if `Stop when` comes true.
  void advance_to(double t, const Poll &poll);

  [[nodiscard]] double time() { return run().time(); }
  [[nodiscard]] bool finished() { return run().finished(); }
  [[nodiscard]] std::vector<std::string> notices() { return run().notices().all(); }

  /// It holds from now on, and in all later runs.
  void set_constant(const std::string &name, double value);

  /// Those of the unknowns. The functions below also take the name of a field in the supplements.
  [[nodiscard]] std::vector<std::string> field_names() { return run().problem().field_names(); }
  [[nodiscard]] std::vector<double> field(const std::string &name);
  void set_field(const std::string &name, std::span<const double> values);
  [[nodiscard]] std::vector<double> evaluate(const std::string &name,
                                             std::vector<std::vector<double>> points);

  [[nodiscard]] AnyMesh mesh();

private:
  /// All that a run is made from.
  struct Input {
    Parameters parameters;
    Supplements supplements;

    void set_constants(const Constants &constants);
    void set_end_time(double t);
  };

  [[nodiscard]] Settings settings_of(const Input &input);
  [[nodiscard]] std::unique_ptr<Simulation> steerable_run(Settings settings) const;

  /// The present run, which has begun.
  [[nodiscard]] Simulation &run();
  [[nodiscard]] Discretization &discretization();

  /// Lets the present run go on with other input.
  void continue_with(Input input);

  /// Of the rows of this process.
  [[nodiscard]] std::vector<double> own_values(const std::string &name);
  void attempt_until(double pause, const std::function<bool(const StepReport &)> &is_done,
                     const Poll &poll);

  Input input_;
  Input input_of_run_;
  std::string name_;
  Communicator processes_;
  StepRecord record_;
  MeshSettings mesh_settings_;      ///< of the latest run, with its mesh
  std::unique_ptr<Simulation> run_; ///< null until it is needed
  bool is_at_start_ = true;         ///< and has its initial values
};

} // namespace mrock
