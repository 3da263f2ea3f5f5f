#include "simulation/drawn_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace mrock::test {

bool DrawnProblem::chance(double probability)
{
  return random_() % 1000 < 1000 * probability;
}

std::string DrawnProblem::one_of(std::initializer_list<const char *> choices)
{
  return choices.begin()[random_() % choices.size()];
}

DrawnProblem::DrawnProblem(unsigned seed)
    : random_(seed), dim_(chance(0.6) ? 1 : 2), cells_(dim_ == 1 ? 20 : 12),
      grading_(chance(0.5) ? 1 : 1.3)
{
  entries_.push_back({"Time/End time", one_of({"0.05", "0.3", "1", "5"}), Unit::time});
  entries_.push_back(
      {"Initial value", one_of({"0", "0.2", "1", "X", "0.5 + 0.4*cos(2*X + Y)"}), Unit::value});
  draw_material();
  draw_source();
  draw_boundary("left");
  draw_boundary("right");
  if (chance(0.35))
    draw_second_species();
  entries_.push_back({"Source", source_, Unit::source});
}

void DrawnProblem::draw_material()
{
  entries_.push_back({"Conductivity",
                      one_of({"1", "0.1", "1 + X", "1 + U^2", "-(T - 20)/20", "(X - 2)*(-1 - U^2)",
                              "0.2 + (X + U)^2", "U < 0.45 ? 1 : 0.5", "exp(U)/(1 + T)"}),
                      Unit::conductivity});
  is_restless_ = entries_.back().formula.find('T') != std::string::npos;
  if (chance(0.2)) {
    speed_ = chance(0.5) ? 1 : -0.3;
    entries_.push_back({"Capacity", one_of({"1", "3", "1 + U^2"}), Unit::capacity});
  } else {
    entries_.push_back({"Capacity", one_of({"1", "1", "0.3", "1 + X", "1 + U^2"}), Unit::capacity});
  }
  if (chance(0.2)) {
    entries_.push_back({"Latent heat", one_of({"0.5", "3"}), Unit::latent_heat});
    entries_.push_back({"Melting range", one_of({"0.37", "0.37;0.42", "0.3;0.7"}), Unit::value});
  }
  if (chance(0.15)) {
    entries_.push_back({"Material far/Where", "X > 0.4", Unit::none, 0});
    entries_.push_back({"Material far/Conductivity", one_of({"10", "0.05"}), Unit::conductivity});
  }
}

void DrawnProblem::draw_source()
{
  if (chance(0.4))
    source_ += one_of({" + 1", " + X*sin(3*T)^2", " + 2*(T < 0.03)", " + exp(-(X - T/5)^2)"});
  if (chance(0.4))
    source_ += one_of({" - U", " - (1 + X)*U^3", " + 1e5*(0.3 + 0.5*X - U)", " + tanh(1 - 3*U)",
                       " - U*(1 + sin(X + T))", " - max(U - 0.5, 0)*20"});
  is_restless_ |= source_.find('T') != std::string::npos;
}

void DrawnProblem::draw_boundary(const std::string &name)
{
  const std::string prefix = "Boundary " + name + "/";
  const std::size_t first = entries_.size();
  const unsigned kind = random_() % 6;
  if (kind == 1 || kind == 2)
    entries_.push_back({prefix + "Value",
                        one_of({"0", "1", "0.6", "1 - exp(-9*T)", "0.1 + 0.8*(T > 0.02)"}),
                        Unit::value});
  if (kind == 2)
    entries_.push_back(
        {prefix + "Value when", one_of({"T > 0.04", "T < 0.04", "Y < 0.4"}), Unit::none});
  if (kind >= 2 && kind <= 4)
    entries_.push_back({prefix + "Flux",
                        one_of({"0.5", "-U", "5*(1 - U)", "1e3*(0.8 - U)", "1e9*(0.1 - U)",
                                "0.1*(16 - (U + 1)^4)", "(2 + sin(5*T))*(0.9 - U)"}),
                        Unit::flux});
  for (const Entry &entry : std::span(entries_).subspan(first)) {
    is_restless_ |= entry.formula.find('T') != std::string::npos;
    has_outlet_ |= entry.unit == Unit::value || entry.formula.find('U') != std::string::npos;
  }
}

void DrawnProblem::draw_second_species()
{
  has_second_species_ = true;
  const std::string speed = one_of({"1", "1e3", "1e6"});
  const std::string rate =
      speed + one_of({"*(U - W)", "*(5*U*(1 - W) - W)", "*(U/(0.3 + abs(U)) - W)"});
  source_ += " - " + rate;
  entries_.push_back({"Source", rate, Unit::source, 'W'});
  entries_.push_back({"Capacity", "1", Unit::capacity, 'W'});
  entries_.push_back({"Conductivity", one_of({"0", "0", "0.3", "2"}), Unit::conductivity, 'W'});
  entries_.push_back({"Initial value", one_of({"0", "0.5", "1 - X"}), Unit::value, 'W'});
}

// A few rows of triangles, in Gmsh's format 2.
std::string DrawnProblem::mesh_file(const Spelling &spelling) const
{
  constexpr int rows = 4;
  std::vector<int> numbers((cells_ + 1) * rows);
  std::iota(numbers.begin(), numbers.end(), 1);
  std::mt19937 shuffler(numbers.size());
  if (spelling.is_renumbered)
    std::ranges::shuffle(numbers, shuffler);
  const auto node = [&](int i, int j) { return numbers[i * rows + j]; };

  std::vector<std::string> nodes(numbers.size());
  const double angle = spelling.angle;
  for (int i = 0; i <= cells_; ++i)
    for (int j = 0; j < rows; ++j) {
      const double x = grading_ == 1
                           ? 1.0 * i / cells_
                           : (std::pow(grading_, i) - 1) / (std::pow(grading_, cells_) - 1);
      const double y = j / 4.0;
      nodes[node(i, j) - 1] = fmt::format(
          "{} {} {} 0", node(i, j), spelling.length * (x * std::cos(angle) - y * std::sin(angle)),
          spelling.length * (x * std::sin(angle) + y * std::cos(angle)));
    }

  std::vector<std::string> elements;
  const auto add = [&](int type, int group, const std::vector<int> &corners) {
    elements.push_back(fmt::format("{0} 2 {1} {1} {2}", type, group, fmt::join(corners, " ")));
  };
  for (int j = 0; j < rows - 1; ++j) {
    for (const auto &[group, i] : {std::pair(1, 0), {2, cells_}})
      add(1, group, {node(i, j), node(i, j + 1)});
    for (int i = 0; i < cells_; ++i) {
      add(2, 3, {node(i, j), node(i + 1, j), node(i + 1, j + 1)});
      add(2, 3, {node(i, j), node(i + 1, j + 1), node(i, j + 1)});
    }
  }
  if (spelling.is_renumbered)
    std::ranges::shuffle(elements, shuffler);
  for (std::size_t k = 0; k < elements.size(); ++k)
    elements[k] = fmt::format("{} {}", k + 1, elements[k]);
  return fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"left\"\n"
                     "1 2 \"right\"\n$EndPhysicalNames\n$Nodes\n{}\n{}\n$EndNodes\n"
                     "$Elements\n{}\n{}\n$EndElements\n",
                     nodes.size(), fmt::join(nodes, "\n"), elements.size(),
                     fmt::join(elements, "\n"));
}

namespace {

/// What the letters of a drawn formula stand for.
std::map<char, std::string> variables_of(const Spelling &spelling, int dim, bool has_species)
{
  const double cos = std::cos(spelling.angle);
  const double sin = dim == 1 ? 0 : std::sin(spelling.angle);
  const auto scaled = [](const std::string &text, double unit) {
    return unit == 1 ? text : fmt::format("({}/{})", text, unit);
  };
  const auto unknown = [&](const std::string &name) {
    return scaled(spelling.offset == 0 ? name : fmt::format("({} - {})", name, spelling.offset),
                  spelling.value);
  };
  return {{'X', scaled(sin == 0 ? "x" : fmt::format("({}*x + {}*y)", cos, sin), spelling.length)},
          {'Y', dim == 1 ? "0"
                         : scaled(sin == 0 ? "y" : fmt::format("({}*y - {}*x)", cos, sin),
                                  spelling.length)},
          {'T', scaled("t", spelling.time)},
          {'U', unknown(has_species ? "a" : "u")},
          {'W', unknown("b")}};
}

/// A drawn formula, or a list of them between semicolons, in a unit and from an offset.
std::string written(const std::string &formula, const std::map<char, std::string> &variables,
                    double unit, double offset)
{
  std::vector<std::string> parts(1);
  for (const char letter : formula)
    if (letter == ';')
      parts.emplace_back();
    else
      parts.back() += variables.contains(letter) ? variables.at(letter) : std::string(1, letter);
  for (std::string &part : parts) {
    if (unit != 1)
      part = fmt::format("{}*({})", unit, part);
    if (offset != 0)
      part = fmt::format("{} + ({})", offset, part);
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string probes_along(int dim, double length, double cos, double sin)
{
  std::vector<std::string> probes;
  for (const double x : {0.0, 0.01, 0.1, 0.3, 0.6, 0.9})
    probes.push_back(dim == 1 ? fmt::format("{}", length * x)
                              : fmt::format("{}, {}", length * (x * cos - 0.3 * sin),
                                            length * (x * sin + 0.3 * cos)));
  return fmt::format("{}", fmt::join(probes, "; "));
}

} // namespace

Changes DrawnProblem::entries(const Spelling &spelling, const Scratch &scratch) const
{
  const auto &[length, time, value, heat, offset, turn, is_renumbered, has_idle_species] = spelling;
  const double cos = dim_ == 1 ? 1 : std::cos(turn);
  const double sin = dim_ == 1 ? 0 : std::sin(turn);
  const bool has_species = has_second_species_ || has_idle_species;
  const auto variables = variables_of(spelling, dim_, has_species);
  const std::map<Unit, double> units{{Unit::none, 1},
                                     {Unit::value, value},
                                     {Unit::capacity, heat},
                                     {Unit::conductivity, heat * length * length / time},
                                     {Unit::source, heat * value / time},
                                     {Unit::flux, heat * value * length / time},
                                     {Unit::latent_heat, heat * value},
                                     {Unit::time, time}};

  Changes changes{"Mesh/Shape=line", fmt::format("Mesh/Cells per side={}", cells_),
                  fmt::format("Mesh/Extent={}", length)};
  if (dim_ > 1)
    changes = {"Mesh/File=" + scratch.write("drawn.msh", mesh_file(spelling)).string()};
  else if (grading_ != 1)
    changes.push_back(fmt::format("Mesh/Cell size={} + 0.37*x", 0.0011 * length));
  const std::string own = has_species ? "Species a/" : "Equation/";
  for (const auto &[name, formula, unit, species] : entries_) {
    const std::string text =
        written(formula, variables, units.at(unit), unit == Unit::value ? offset : 0);
    const bool is_own = name.find('/') == std::string::npos;
    const bool is_named = has_species && !is_own && species != 0 && unit != Unit::time;
    changes.push_back(fmt::format("{}{}{}={}",
                                  !is_own          ? ""
                                  : species == 'W' ? "Species b/"
                                                   : own,
                                  name, is_named ? " a" : "", text));
  }
  if (const double speed = speed_ * length / time; speed != 0)
    changes.push_back(fmt::format("{}Velocity={}", own,
                                  dim_ == 1 ? fmt::format("{}", speed)
                                            : fmt::format("{}, {}", speed * cos, speed * sin)));
  if (has_idle_species)
    changes.emplace_back("Species idle/Initial value=7");
  changes.push_back("Output/Probes=" + probes_along(dim_, length, cos, sin));
  return changes;
}

} // namespace mrock::test
