#include "input/declarations.h"

#include "input/settings.h"
#include "integrators/steppers/method.h"

#include <fmt/format.h>

namespace mrock {
namespace {

/// The defaults are those of the settings, which users of the library get too.
template <typename Value>
std::string text(const Value &value)
{
  return fmt::format("{}", value);
}

std::string list_of_methods()
{
  std::string list;
  for (const MethodDefinition &row : method_table())
    list += fmt::format("`{}`: {}. ", method_names[static_cast<int>(row.method)], row.summary);
  list.pop_back();
  return list;
}

std::vector<SectionDeclaration> declare_all()
{
  const IntegratorSettings integrator;
  const MeshSettings mesh;
  constexpr bool is_path = true;
  constexpr bool takes_label = true;
  constexpr bool takes_species = true;
  std::vector<ParameterDeclaration> equation{
      {"Capacity", "1", "c > 0, the heat per volume and degree, in x, y, z and u."},
      {"Latent heat", "0", "The heat per volume that melting takes up, in x, y and z."},
      {"Melting range", "0, 0",
       "The values of u between which the latent heat is taken up evenly. They may be equal, and "
       "one number stands for both."},
      {"Conductivity", "1",
       "k >= 0, in x, y, z, t, u and `peak`, the largest u so far. Or a symmetric positive "
       "definite tensor by rows, as "
       "`a, b; b, c`."},
      {"Diffusivity", "", "Another name for Conductivity."},
      {"Velocity", "0",
       "v, as a formula in x, y, z and t for each coordinate: `-y, x`. It may follow gradients: "
       "`-ddx(p), -ddy(p)`."},
      {"Source", "0",
       "g, in x, y, z, t, u, `peak` and the gradients `ddx(u)`, `ddy(u)`, `ddz(u)` and `grad2(u)`, "
       "its square."},
      {"Solubility", "",
       "S > 0, in x, y, z, t and other species. The flux is then -k S grad(u/S), so u jumps where "
       "S does. Empty is 1."},
      {"Power", "", "A total in t, which is spread evenly over the mesh and added to g."},
      {"Initial value", "0", "u at the start time, in x, y, z and t."},
      {"Initial file", "",
       "A .vtu or .pvtu file, or a .pvd file for its last frame, that gives u at the start in "
       "place of that formula. It is interpolated if the meshes differ.",
       is_path},
      {"Exact solution", "", "u in x, y, z and t. If it is given, the errors are reported."},
      {"Added value", "",
       "u in a cell as it arrives, in x, y, z and t. Empty for the Initial value."}};
  std::vector<ParameterDeclaration> species = equation;
  for (ParameterDeclaration &parameter : species)
    parameter.description =
        parameter.name == "Diffusivity"
            ? "Another name for Conductivity. With 0, the species stays put."
        : parameter.name == "Capacity"
            ? "As in Equation. With 0, the species is at rest at every moment, as a potential is."
            : "As in Equation.";
  equation.push_back({"Added when", "",
                      "A condition in x, y, z and t. A cell is absent until it holds at its "
                      "centre, and then stays."});
  equation.push_back({"Removed when", "",
                      "A cell leaves for good once this holds at its centre. It may use u too."});
  species.push_back({"Absolute tolerance", "", "In place of that of Time, in its own unit."});
  species.push_back({"Threshold", "", "In place of that of Output, for the array `arrival_NAME`."});
  return {
      {"",
       "The problem is c (du/dt + v . grad u) - div(k grad u) = g, for one unknown or for several "
       "species. Or else it is a split system of ordinary differential equations.",
       {{"Constants", "",
         "Names for numbers, as `sigma=0.1, power=10*60`. Each may use those before it, and every "
         "other entry may use them all."},
        {"Seed", "0", "Changes the values of `random()`, which is uniform in [0, 1)."},
        {"Absolute zero", "",
         "On the scale of u: 0 for kelvin, and -273.15 for degrees Celsius. An Emissivity needs "
         "it."},
        {"Stefan Boltzmann", "5.670374419e-8",
         "That constant, for other units than watts and metres."}}},

      {"Mesh",
       "A built-in shape or a mesh file, and its refinement.",
       {{"Shape", shape_names[static_cast<int>(mesh.shape)],
         "`line`, `square`, `lshape`, `cube` or `fichera`. The L-shape is the unit square without "
         "[0.5, 1] x [0, 0.5], and the Fichera corner is the unit cube without [0.5, 1]^3. Their "
         "boundaries are `left` and `right` (x), `bottom` and `top` (y), `back` and `front` (z), "
         "and `notch`."},
        {"File", "",
         "A mesh to use instead, relative to the file that names it: Gmsh (.msh), Abaqus (.inp), "
         "Exodus (.e, .exo), MED (.med), VTK (.vtk, .vtu) or Medit (.mesh).",
         is_path},
        {"Coordinates", "cartesian",
         "With `axisymmetric`, x is the radius, and a plane mesh is the section of a solid of "
         "revolution; a line is that of a cylinder of unit length. With `spherical`, a line is the "
         "radius of a ball. Volumes, powers and flows are those of the whole solid."},
        {"Periodic", "",
         "Pairs of boundaries that are one and the same, as `left, right; bottom, top`. A shift, "
         "or "
         "a turn about a coordinate axis, must take the faces of one to those of the other."},
        {"Scale", text(mesh.scale),
         "Multiplies all coordinates before anything else: 0.001 for a mesh drawn in millimetres "
         "and data in metres."},
        {"Extent", text(mesh.extent[0]),
         "The side lengths of a shape: one for all axes, or one for each."},
        {"Origin", "0", "The lowest corner of a shape, in the same form."},
        {"Cells per side", text(mesh.cells_per_side.value[0]),
         "The squares or cubes along a side of a shape, before they are split into simplices: one "
         "number for all axes, or one for each. Even, for a shape with a notch."},
        {"Global refinements", "0", "Each halves the diameter of every cell."},
        {"Refine where", "", "A condition in x, y and z on the centre of a cell."},
        {"Local refinements", "0", "How often the diameter is halved where that condition holds."},
        {"Cell size", "",
         "A formula in x, y and z. Cells are refined until their longest edge is at most its value "
         "at their centre."},
        {"Tolerance", "",
         "The error that u may have, as a share of its range over the run, such as 0.01. The mesh "
         "is then refined and coarsened to meet it, and the tolerance in time follows. Empty keeps "
         "the mesh as it is."},
        {"Maximum cells", "auto",
         "The most that a Tolerance may ask for. `auto` is what the memory holds."},
        {"Smallest cell", "auto",
         "The size below which a Tolerance cuts no cell, as it would at a point source or another "
         "singularity."}}},

      {"Equation", "The data, where no Material replaces them.", equation},
      {"Species",
       "One of several unknowns, in place of Equation, under the name that formulas then use for "
       "it: `subsection Species oxygen`. Its source, conductivity and fluxes may use all species.",
       species, takes_label},
      {"Material",
       "The data in the cells of a physical group, which follows by name or number: `subsection "
       "Material steel`. An empty entry leaves the value from Equation. With species, each entry "
       "names one: `set Diffusivity A = 2`.",
       {{"Where", "",
         "A condition in x, y and z. It makes this material of the cells whose centre meets it, "
         "after refinement, so the name is then yours to choose. It names no species."},
        {"Capacity", "", "As in Equation."},
        {"Conductivity", "", "As in Equation."},
        {"Diffusivity", "", "As in Equation."},
        {"Velocity", "", "As in Equation."},
        {"Latent heat", "", "As in Equation."},
        {"Melting range", "", "As in Equation."},
        {"Source", "", "As in Equation."},
        {"Solubility", "", "As in Equation."},
        {"Power", "", "A total in t, which is spread evenly over these cells and added to g."},
        {"Initial value", "", "As in Equation. It also replaces Initial file."},
        {"Added value", "", "As in Equation."},
        {"Added when", "", "As in Equation. It names no species."},
        {"Removed when", "", "As in Equation. It names no species."}},
       takes_label,
       takes_species},

      {"Boundary",
       "The condition on the faces of a physical group, which follows by name or number: "
       "`subsection Boundary left`. The name `all` is every outer face that no other entry claims. "
       "A face with no entry is insulated. With species, each entry names one: `set Value A = 1`.",
       {{"Value", "",
         "u, in x, y, z and t. At a vertex that two values share, the earlier subsection wins, and "
         "`all` comes last."},
        {"Value when", "",
         "A condition in x, y, z and t. The Value holds only at the vertices and times that meet "
         "it. Elsewhere and otherwise, the Flux holds."},
        {"Flux", "",
         "The inward flux, in x, y, z, t, u and `peak`: `750*(20 - u)` is convection. On an "
         "interior face "
         "it is a source in that face."},
        {"Power", "", "A total in t, which is spread evenly over the faces and added to the flux."},
        {"Total flux", "",
         "An inflow in t, for a species with Capacity = 0. The faces then share one unknown value, "
         "as an electrode does."},
        {"Emissivity", "",
         "From 0 to 1, in x, y, z, t and u. The faces then radiate, beside their Flux: in the "
         "Enclosure that lists them, or else to the Ambient."},
        {"Ambient", "",
         "The temperature of what they see, where that is no face of their Enclosure, in x, y, z "
         "and t."},
        {"Contact conductance", "",
         "h >= 0, in x, y, z, t and u, on interior faces or on the matching faces of two parts. "
         "u may jump there, and the flux is h times the jump."}},
       takes_label,
       takes_species},

      {"Enclosure",
       "Grey, diffuse faces that exchange heat by radiation across a gap, under a name of your "
       "choice: `subsection Enclosure furnace`.",
       {{"Boundaries", "",
         "Their names, between commas. Each needs an Emissivity. All outer faces cast shadows."},
        {"Mirrors", "",
         "Plane boundaries, such as planes of symmetry. The whole plane of each reflects."}},
       takes_label},

      {"Point source",
       "Heat that is released at one point, under a name of your choice: `subsection Point source "
       "torch`.",
       {{"Position", "", "A formula in t for each coordinate, as `0.1*t, 0.5`."},
        {"Power", "", "The heat per time, in t. With species, it names one: `set Power A = 5`."}},
       takes_label,
       takes_species},

      {"Torch",
       "A welding torch or a beam that points down the z axis, under a name of your choice: "
       "`subsection Torch arc`. It heats by Goldak's double ellipsoid, and may lay down a bead.",
       {{"Path", "", "The points that its tip passes in the first layer, as `0, 0, 1; 5, 0, 1`."},
        {"Speed", "", "Along that path."},
        {"Power", "",
         "The heat per time below its tip, in t. What falls beside the material is lost."},
        {"Ellipsoid", "", "Its lengths in front and behind, its half width and its depth."},
        {"Start", "auto", "The time at which it sets out. `auto` is the start of the run."},
        {"Layers", "1", "How often it takes the path. With a Bead, each time is that much higher."},
        {"Dwell", "0", "The time between two layers, in which it is off."},
        {"Alternate", "false", "Whether every other layer runs backwards."},
        {"Bead", "",
         "The width and the height of the material that it lays down, with the tip at its top."},
        {"Material", "",
         "The one whose cells the Bead brings. Empty for all above the first bead's foot."}},
       takes_label},

      {"Table",
       "Functions for every formula. `subsection Table steel` with two columns defines `steel(u)`, "
       "for any argument. With a header such as `t, x, y`, `subsection Table path` defines "
       "`path_x(t)` and `path_y(t)`.",
       {{"File", "", "A CSV file, relative to the file that names it.", is_path},
        {"Values", "", "The rows themselves, in place of a file, as `20, 53.3; 800, 27.3`."},
        {"Between", "linear", "`linear`, or `step` to hold each value until the next row."}},
       takes_label},
      {"Formula",
       "A name for a formula that others may use, such as a rate: `subsection Formula burning`.",
       {{"Value", "", "In x, y, z, t, the unknowns and other named formulas."}},
       takes_label},

      {"ODE",
       "A system y' = f_F(t, y) + f_S(t, y), in place of Mesh, Equation, Material and Boundary.",
       {{"Variables", "", "The names of the unknowns, as `y1, y2, y3`."},
        {"Initial value", "", "A number for each, between semicolons. Empty for zeros."},
        {"Fast", "",
         "f_F, the cheap and very stiff part: a formula in t and the variables for each, between "
         "semicolons. Empty for zeros."},
        {"Slow", "", "f_S, the rest, in the same form."}}},

      {"Time",
       "The interval and the steps.",
       {{"Start time", text(integrator.start_time), "The time of the initial value."},
        {"End time", text(integrator.end_time), "The time at which the run ends."},
        {"Step size", "adaptive", "`adaptive`, or a fixed size."},
        {"Maximum step size", "auto",
         "The longest adaptive step. `auto` is a twentieth of the run."},
        {"Relative tolerance", text(integrator.relative_tolerance),
         "An adaptive step keeps the estimated error of every unknown below the absolute "
         "tolerance plus this times its value."},
        {"Absolute tolerance", "auto",
         "`auto` follows the variation of the solution: it is half the relative tolerance times "
         "the "
         "spread of the values, or their recent motion. Units, an offset and an earlier peak then "
         "do not matter."},
        {"Stop times", "",
         "Times at which steps end exactly, because the data jump there, as `1, 2`. An adaptive "
         "run also stops where a comparison in t alone switches."},
        {"Stop when", "",
         "A condition in t and the columns of regions.csv, flows.csv and pool.csv, as `all_max < "
         "150 && t > 60`, or in the variables of an ODE. The run ends at the time when it comes "
         "true."},
        {"Maximum steps", text(integrator.max_steps),
         "An adaptive run fails after this many attempted steps."}}},

      {"Solver",
       "The method and its split. All entries but `Method`, `Fast region`, `Averaging` and "
       "`Quadrature` are for experts: their defaults suit every problem.",
       {{"Method", "",
         "Empty is `mrock2`, which then hands over to implicit steps for as long as they cost less "
         "than a third. " +
             list_of_methods()},
        {"Fast region", "auto",
         "`auto` takes the split with the least predicted cost, which may have no fast part. Or a "
         "condition in x, y and z: every vertex of a cell that has a vertex where it holds is "
         "fast."},
        {"Split", "auto",
         "`rows` is the paper's mask D: the fast part is the right-hand side at the fast vertices. "
         "`cells` is the stiffness of the cells between them, which conserves heat to round-off. "
         "`auto` is `cells` for `mrkc2`, for several species, advection, a Solubility and an "
         "Enclosure, and else "
         "`rows`."},
        {"Inner solver", "auto",
         "`polynomial` takes explicit stages, whose number grows with the stiffness. `direct` "
         "factors the matrix of the fast part, which suits slivers. `auto` takes the one with the "
         "lower predicted cost."},
        {"Averaging", "auto",
         "`auto` takes the cheapest averaging that the problem and the tolerance allow. "
         "`standard` and `relaxed` are the paper's two rules for the length eta of its polynomial "
         "inner solves."},
        {"Precision", "auto",
         "`mixed` takes the stages of the second-order explicit methods in single precision, in a "
         "linear problem. "
         "`double` never does. `auto` does so in adaptive steps whose tolerance leaves room."},
        {"Linear solver", "auto",
         "For implicit steps and steady states. `direct` is a sparse Cholesky factorization. `amg` "
         "and `cg` are conjugate gradients, with algebraic multigrid or with the diagonal. "
         "Reactions between species and advection take `direct`, a sparse LU factorization, or "
         "GMRES: with incomplete factors as `gmres`, and with multigrid as `amg`. `auto` "
         "takes the one with the lowest predicted cost, step by step."},
        {"Control averaging error", text(integrator.control_averaging),
         "Whether an adaptive run keeps the error of its averaging within the tolerance, and takes "
         "single-rate steps where they are cheaper. `false` gives the method as published."},
        {"Outer stages", "auto", "`auto` is the fewest stable stages in each step. Or a fixed s."},
        {"Maximum stages", text(integrator.max_stages),
         "The cap on s and m, at most 10000. An adaptive step is shortened to stay below it."},
        {"Operator", "auto",
         "`stencil` is tuned, and needs each conductivity as a product k(x) f(t) g(u). `cells` "
         "stores no weights, and serves any. `auto` is `stencil` where it can be."},
        {"Assembly", "auto",
         "`dealii` integrates over the cells with deal.II. `direct` is a tuned loop that gives the "
         "same to round-off. `auto` is `dealii` with the paper's `Averaging`, up to 50,000 "
         "triangles "
         "or 20,000 tetrahedra."},
        {"Quadrature", "auto",
         "`auto` integrates sources, fluxes, capacities and initial values, so that they keep "
         "their totals on any mesh. `vertices` samples them at the vertices, as the paper does."},
        {"Keep bounds", "false",
         "With `true`, diffusion makes no new minimum or maximum, on any mesh. Without it, obtuse "
         "cells may make one, and the run then gives a notice."}}},

      {"Output",
       "What is written, and where.",
       {{"Directory", "auto",
         "Relative to the working directory. `auto` is output/ and the name of the parameter "
         "file."},
        {"Interval", "auto",
         "The time between frames. `auto` is a twentieth of the run. The first and the last frame "
         "are always written."},
        {"Times", "", "Times at which the tables get a row as well, as `0.5, 1, 30`."},
        {"Probes", "", "Points at which u is recorded after every step, as `0.25, 0.5; 0.1, 0.9`."},
        {"Threshold", "",
         "A value of u. Frames then have the array `arrival`: the time at which u first passes it, "
         "in either direction, or -1."},
        {"Arrays", "",
         "More arrays for the frames, between commas: `peak`, the largest u so far; `flux`, which "
         "is -k grad u; `liquid_fraction`; and `solidification`, for the gradient and the rate at "
         "the latest freezing."},
        {"Pool", "auto",
         "The value of u above which pool.csv measures the molten region. `auto` is the top of the "
         "melting range, if there is one."},
        {"Cooling range", "",
         "Two values of u, as `800, 500`. Frames then have the array `cooling_time`: how long the "
         "latest fall from one to the other took, or -1."},
        {"Mesh error", "false",
         "Whether to estimate the error of a fixed mesh, by a second run with all cells halved. A "
         "Mesh/Tolerance implies an estimate."},
        {"Checkpoint interval", "auto",
         "The simulated time between checkpoints. `auto` is every five minutes of wall time."}}}};
}

} // namespace

const std::vector<SectionDeclaration> &declarations()
{
  static const std::vector<SectionDeclaration> sections = declare_all();
  return sections;
}

} // namespace mrock
