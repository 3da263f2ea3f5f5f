#include "base/limits.h"
#include "input/samples.h"

#include <numbers>

namespace mrock::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

const std::string full_file = R"(set Constants = width=0.2, power=5*60, turn=2*pi
subsection Mesh
  set Shape              = Fichera
  set File               =          # none
  set Extent             = 1, 2, max(1, 3)
  set Cells per side     = 4
  set Global refinements = 1
  set Refine where       = x < width
  set Local refinements  = 2
  set Cell size          = 0.1 + y
end
subsection Equation
  set Capacity       = 2
  set Conductivity   = 1, 0, 0; 0, 1 + u, 0; 0, 0, min(t, 3)
  set Source         = power*u
  set Initial value  = turn
  set Exact solution = x*t
end
subsection Material "cast iron"
  set Conductivity = 55
end
subsection Boundary all
  set Value = 20
end
subsection Boundary 7
  set Flux = 10*(20 - u)
end
subsection Time
  set Start time         = 60
  set End time           = 100*60
  set Step size          = Adaptive
  set Maximum step size  = 30
  set Relative tolerance = 1e-3
  set Absolute tolerance = 1e-6
  set Stop times         = power, 2*power
end
subsection Solver
  set Method       = ROCK2
  set Fast region  = z > 1
  set Averaging    = relaxed
  set Outer stages = 12
  set Operator     = cells
  set Control averaging error = no
end
subsection Output
  set Directory           = "my results"
  set Interval            = 600
  set Probes              = 0.25, 0.5, 0; width, 0.9, 1;
  set Checkpoint interval = 1200
end
)";

const std::string two_variables = entry("ODE", "Variables = a, x");

TEST(Settings, HoldTheMeshOfAFullFile)
{
  const MeshSettings mesh = std::get<DiffusionSettings>(settings_of(full_file).problem).mesh;
  EXPECT_EQ(mesh.shape, Shape::fichera);
  EXPECT_TRUE(mesh.file.value.empty());
  EXPECT_THAT(mesh.extent, ElementsAre(1, 2, 3));
  EXPECT_THAT(mesh.cells_per_side.value, ElementsAre(4, 4, 4));
  EXPECT_EQ(mesh.global_refinements.value, 1);
  EXPECT_EQ(mesh.local_refinements.value, 2);
  EXPECT_EQ(mesh.refine_where.value().expression, formula("x < 0.2"));
  EXPECT_EQ(mesh.cell_size.value().expression, formula("0.1 + y"));
}

TEST(Settings, HoldTheEquationOfAFullFile)
{
  const auto problem = std::get<DiffusionSettings>(settings_of(full_file).problem);
  const Species &species = problem.model.species.at(0);
  EXPECT_EQ(species.equation.capacity.value().expression, 2);
  EXPECT_THAT(species.equation.conductivity.value().value,
              ElementsAre(1, 0, 0, 0, formula("1 + u"), 0, 0, 0, formula("min(t, 3)")));
  EXPECT_EQ(species.equation.source.value().expression, formula("300*u"));
  EXPECT_EQ(species.equation.initial_value->expression, 2 * std::numbers::pi);
  EXPECT_EQ(species.exact_solution.value().expression, formula("x*t"));
  const MaterialSettings &iron = species.materials.at(0);
  EXPECT_EQ(iron.group.value, "cast iron");
  EXPECT_THAT(iron.conductivity.value().value, ElementsAre(55));
  EXPECT_FALSE(iron.capacity || iron.source);
  EXPECT_EQ(species.boundaries.at(0).value.value().expression, 20);
  EXPECT_STREQ(species.boundaries.at(1).flux.value().place.error("why").what(),
               "case.prm:26: Boundary 7/Flux: why");
  EXPECT_EQ(problem.solver.fast_region.value().expression, formula("z > 1"));
  EXPECT_EQ(problem.solver.operator_kind.value, OperatorKind::cells);
  EXPECT_THAT(problem.probes.value,
              ElementsAre(ElementsAre(0.25, 0.5, 0), ElementsAre(0.2, 0.9, 1)));
}

TEST(Settings, HoldTheStepsAndTheOutputOfAFullFile)
{
  const auto [problem, integrator, output, stop_when, table_files] = settings_of(full_file);
  EXPECT_EQ(integrator.start_time, 60);
  EXPECT_EQ(integrator.end_time, 6000);
  EXPECT_FALSE(integrator.step_size);
  EXPECT_EQ(integrator.max_step_size, 30);
  EXPECT_EQ(integrator.relative_tolerance, 1e-3);
  EXPECT_EQ(integrator.absolute_tolerance, 1e-6);
  EXPECT_THAT(integrator.stop_times, ElementsAre(300, 600));
  EXPECT_EQ(integrator.method, Method::rock2);
  EXPECT_EQ(integrator.averaging, Averaging::relaxed);
  EXPECT_EQ(integrator.outer_stages, 12);
  EXPECT_FALSE(integrator.control_averaging);
  EXPECT_EQ(output.directory, "my results");
  EXPECT_EQ(output.interval, 600);
  EXPECT_EQ(output.checkpoint_interval, 1200);
}

TEST(Settings, OfAnEmptyFileAreTheDefaults)
{
  const auto [problem, integrator, output, stop_when, table_files] = settings_of("");
  EXPECT_EQ(std::get<DiffusionSettings>(problem).mesh.shape, Shape::lshape);
  EXPECT_EQ(integrator.method, Method::mrock2);
  EXPECT_EQ(output.directory, "output/case");
  EXPECT_EQ(output.interval, 0.05);
}

TEST(Settings, NameTheLineTheEntryAndTheCauseOfABadValue)
{
  const std::vector<std::array<std::string, 4>> cases{
      {"Equation", "Source", "0,5", "takes a point"},
      {"Equation", "Source", "1<x<2", "chained"},
      {"Equation", "Source", "x=5", "=="},
      {"Equation", "Source", "sigma", "\"sigma\" is unknown"},
      {"Equation", "Source", "sin(x", "left open"},
      {"Equation", "Source", "", "a value is missing"},
      {"Equation", "Capacity", "1 + t", "cannot depend on t"},
      {"Equation", "Conductivity", "0,5", "takes a point"},
      {"Material 1", "Conductivity", "1, 0; 1", "2 or 3 rows"},
      {"Boundary top", "Value", "u", "cannot depend on u"},
      {"Mesh", "Shape", "sqare", "did you mean square?"},
      {"Mesh", "Extent", "1, 2, 3", "or 2 between commas"},
      {"Mesh", "Scale", "-1", "must be positive"},
      {"Mesh", "Cells per side", "3", "must be even"},
      {"Mesh", "Cells per side", "0", "at least 1"},
      {"Mesh", "Global refinements", "-1", "whole number"},
      {"Mesh", "Global refinements", "1.5", "whole number"},
      {"Mesh", "Global refinements", "1e30", "whole number"},
      {"Mesh", "Local refinements", "1", "needs a condition"},
      {"Mesh", "Cell size", "t", "cannot depend on t"},
      {"Time", "End time", "0", "after the start"},
      {"Time", "End time", "1/0", "not a finite number"},
      {"Time", "End time", "10 s", "before \"s\""},
      {"Time", "Step size", "0", "must be positive"},
      {"Time", "Step size", "automatic", "Give a number, or auto"},
      {"Time", "Relative tolerance", "1", "less than 1"},
      {"Time", "Stop times", "0,5", "takes a point"},
      {"Time", "Stop times", "1,5; 2,5", "takes a point"},
      {"Solver", "Method", "mrkc", "fixed Step size"},
      {"Solver", "Method", "euler", "choose from: rkc1"},
      {"Solver", "Outer stages", "2", "at least 3"},
      {"Output", "Interval", "1e-6", "limit is 100000"},
      {"Output", "Probes", "0.5 0.5", "missing before"},
      {"Output", "Probes", "0,25, 0,5", "more than three"},
      {"ODE", "Slow", "1", "needs ODE/Variables"},
      {"ODE", "Variables", "a, t", "\"t\" is taken"},
      {"ODE", "Variables", "a b", "not a name"}};
  for (const auto &row : cases)
    EXPECT_THAT(refusal_of(entry(row[0], row[1] + " = " + row[2])),
                mentions("case.prm:2: " + row[0] + "/" + row[1] + ": ", row[3]));
}

TEST(Settings, RefuseEntriesThatContradictEachOther)
{
  EXPECT_THAT(refusal_of(entry("Boundary top", "Value = 1\nset Flux = 2")),
              mentions("case.prm:3:", "case.prm:2", "one condition"));
  EXPECT_THAT(refusal_of(entry("Mesh", "Extent = 2\nset File = a.msh")),
              mentions("Mesh/Extent", "Use Scale"));
}

TEST(Settings, RefuseBadConstants)
{
  const auto refusal = [](const std::string &text) {
    return refusal_of("set Constants = " + text);
  };
  EXPECT_THAT(refusal("a=0,5"), mentions("case.prm:1: Constants", "takes a point"));
  EXPECT_THAT(refusal("a=b, b=1"), mentions("\"b\" is unknown"));
  EXPECT_THAT(refusal("a=x"), mentions("cannot depend on x"));
  for (const char *text : {"a=1, a=2", "x=1", "exp=1"})
    EXPECT_THAT(refusal(text), mentions("taken already"));
  EXPECT_THAT(refusal(repeated("a", 200) + "=1"), mentions("limit of 90"));
  EXPECT_EQ(refusal(numbered("c@=1,", limits::constants)), "no error");
  EXPECT_THAT(refusal(numbered("c@=1,", limits::constants + 1)), mentions("limit of 10000"));
}

TEST(Settings, RefuseAListLongerThanTheLimit)
{
  const std::string list = repeated("0;", limits::list_entries) + "0";
  EXPECT_THAT(refusal_of(entry("Time", "Stop times = " + list)), mentions("limit of 100000"));
  EXPECT_THAT(refusal_of(entry("Output", "Probes = " + list)), mentions("limit of 100000"));
}

TEST(Settings, StopAnAdaptiveRunWhereTheDataSwitch)
{
  const std::string data = entry("Equation", "Source = t < 0.5") +
                           entry("Material 1", "Conductivity = t < 0.25 ? 1 : 2") +
                           entry("Boundary top", "Flux = (t < 0.5) + (t >= 0.75)");
  EXPECT_THAT(settings_of(data).integrator.stop_times, ElementsAre(0.25, 0.5, 0.75));
  EXPECT_THAT(settings_of(data + entry("Time", "Step size = 0.1")).integrator.stop_times,
              IsEmpty());
}

TEST(OdeSettings, HaveTimeAndThenTheUnknownsAsVariables)
{
  const Settings settings = settings_of("set Constants = k=10\n" + two_variables +
                                        entry("ODE", "Initial value = 1; 2/k") +
                                        entry("ODE", "Slow = -k*a; if(t < 0.5, x, a)"));
  const auto &ode = std::get<OdeSettings>(settings.problem);
  EXPECT_THAT(ode.variables, ElementsAre("a", "x"));
  EXPECT_THAT(ode.initial_value, ElementsAre(1, 0.2));
  EXPECT_THAT(ode.fast.value, ElementsAre(0, 0));
  const std::array state{0.1, 2.0, 3.0};
  EXPECT_EQ(ode.slow.value.at(0)(state), -20);
  EXPECT_EQ(ode.slow.value.at(1)(state), 3);
  EXPECT_THAT(settings.integrator.stop_times, ElementsAre(0.5));
}

TEST(OdeSettings, RefuseWhatDoesNotFitTheSystem)
{
  const auto refusal = [](const char *section, const char *assignment) {
    return refusal_of(two_variables + entry(section, assignment));
  };
  EXPECT_THAT(refusal("ODE", "Fast = a, x"),
              mentions("case.prm:5: ODE/Fast", "2 variables", "semicolons"));
  EXPECT_THAT(refusal("ODE", "Fast = a; y"), mentions("\"y\" is unknown", "t, a, x"));
  EXPECT_THAT(refusal("ODE", "Initial value = 1; a"), mentions("cannot depend on a"));
  EXPECT_THAT(refusal("Mesh", "Shape = cube"), mentions("Mesh/Shape", "has no mesh"));
  EXPECT_THAT(refusal("Output", "Probes = 0, 0"), mentions("has no points"));
  EXPECT_THAT(refusal("Solver", "Fast region = a > 0"), mentions("has no regions"));
}

TEST(OdeSettings, MayHaveAsManyVariablesAsTheLimit)
{
  const std::string names = numbered("y@,", limits::ode_variables - 1) + "last";
  const std::string force =
      entry("ODE", "Fast = " + repeated("0;", limits::ode_variables - 1) + "last");
  const auto ode =
      std::get<OdeSettings>(settings_of(entry("ODE", "Variables = " + names) + force).problem);
  EXPECT_EQ(ode.fast.value.back(), Expression::variable(limits::ode_variables));
  EXPECT_THAT(refusal_of(entry("ODE", "Variables = more, " + names)), mentions("limit of 5000"));
}

} // namespace
} // namespace mrock::test
