#include "mesh/gmsh/sample.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace mrock::test {
namespace {

constexpr std::size_t first_element = 101;

struct Writer {
  GmshFormat format;
  std::string bytes;

  template <typename Number>
  void put(Number number)
  {
    auto raw = std::bit_cast<std::array<char, sizeof(Number)>>(number);
    if (format.swapped)
      std::reverse(raw.begin(), raw.end());
    bytes += format.binary ? std::string(raw.begin(), raw.end()) : fmt::format("{} ", number);
  }

  template <typename Number>
  void put_all(const std::vector<Number> &numbers)
  {
    for (const Number number : numbers)
      put(number);
  }

  void sizes(const std::vector<std::uint64_t> &numbers)
  {
    for (const std::uint64_t number : numbers)
      if (format.binary && (format.version == 2 || format.size_bytes == 4))
        put(static_cast<std::uint32_t>(number));
      else
        put(number);
  }

  void end_line()
  {
    if (!format.binary)
      bytes.back() = '\n';
  }

  void close(const std::string &section)
  {
    bytes += (format.binary ? "\n$End" : "$End") + section + "\n";
  }
};

void write_version2(const GmshSample &sample, Writer &out)
{
  const std::string section = sample.parametric ? "ParametricNodes" : "Nodes";
  out.bytes += fmt::format("${}\n{}\n", section, sample.nodes.size());
  for (const auto &[number, position] : sample.nodes) {
    out.sizes({number});
    if (out.format.size_bytes == 4)
      out.put_all<float>({position.begin(), position.end()});
    else
      out.put_all<double>({position.begin(), position.end()});
    if (sample.parametric) {
      out.put_all<int>({2, 1});
      out.put_all<double>({0.25, 0.75});
    }
    out.end_line();
  }
  out.close(section);

  std::size_t count = 0;
  for (const auto &element : sample.elements)
    count += std::max<std::size_t>(element.groups.size(), 1);
  out.bytes += fmt::format("$Elements\n{}\n", count);
  int number = first_element;
  for (const auto &[type, nodes, groups, more_tags] : sample.elements)
    for (const int group : groups.empty() ? std::vector{0} : groups) {
      const int tags = 2 + static_cast<int>(more_tags.size());
      if (out.format.binary)
        out.put_all<int>({type.number, 1, tags, number++, group, 1});
      else
        out.put_all<int>({number++, type.number, tags, group, 1});
      out.put_all(more_tags);
      out.sizes(nodes);
      out.end_line();
    }
  out.close("Elements");
}

void write_entities(const GmshSample &sample, Writer &out)
{
  out.bytes += "$Entities\n";
  std::vector<std::uint64_t> counts(4);
  for (const auto &element : sample.elements)
    ++counts[element.type.dimension];
  out.sizes(counts);
  out.end_line();
  for (int dimension = 0; dimension <= 3; ++dimension)
    for (int i = 0; i < std::ssize(sample.elements); ++i)
      if (const auto &element = sample.elements[i]; element.type.dimension == dimension) {
        out.put(i + 1);
        out.put_all(std::vector<double>(dimension == 0 ? 3 : 6));
        out.sizes({element.groups.size()});
        out.put_all(element.groups);
        if (dimension > 0)
          out.sizes({0});
        out.end_line();
      }
  out.close("Entities");
}

void write_version4(const GmshSample &sample, Writer &out)
{
  write_entities(sample, out);
  out.bytes += "$Nodes\n";
  out.sizes({1, sample.nodes.size(), 1, sample.nodes.size()});
  out.end_line();
  out.put_all<int>({2, 1, sample.parametric ? 1 : 0});
  out.sizes({sample.nodes.size()});
  out.end_line();
  for (const auto &node : sample.nodes) {
    out.sizes({node.number});
    out.end_line();
  }
  for (const auto &node : sample.nodes) {
    out.put_all<double>({node.position.begin(), node.position.end()});
    if (sample.parametric)
      out.put_all<double>({0.25, 0.75});
    out.end_line();
  }
  out.close("Nodes");

  out.bytes += "$Elements\n";
  const std::size_t count = sample.elements.size();
  out.sizes({count, count, first_element, first_element + count - 1});
  out.end_line();
  for (int i = 0; i < std::ssize(sample.elements); ++i) {
    const auto &element = sample.elements[i];
    out.put_all<int>({element.type.dimension, i + 1, element.type.number});
    out.sizes({1});
    out.end_line();
    out.sizes({first_element + i});
    out.sizes(element.nodes);
    out.end_line();
  }
  out.close("Elements");
}

} // namespace

GmshSample GmshSample::square()
{
  return {{{1, {0, 0, 0}}, {2, {1, 0, 0}}, {3, {1, 1, 0}}, {4, {0, 1, 0}}},
          {{line, {1, 2}, {7}}, {triangle, {1, 2, 3}, {1}}, {triangle, {1, 3, 4}, {2}}},
          {{1, 7, "lower edge"}, {2, 1, "steel"}}};
}

GmshSample GmshSample::bipyramid()
{
  return {{{1, {0, 0, 0}}, {2, {1, 0, 0}}, {3, {0, 1, 0}}, {4, {0, 0, 3}}, {5, {0, 0, -1.5}}},
          {{tetrahedron, {1, 2, 3, 4}, {1}},
           {tetrahedron, {1, 5, 2, 3}, {1}},
           {triangle, {3, 1, 2}, {5}}},
          {{2, 5, "middle"}, {3, 1, "solid"}}};
}

std::string GmshSample::write(const GmshFormat &format) const
{
  Writer out{format, fmt::format("$MeshFormat\n{} {:d} {}\n", format.version == 2 ? "2.2" : "4.1",
                                 format.binary, format.size_bytes)};
  if (format.binary)
    out.put(1);
  out.close("MeshFormat");
  out.bytes += fmt::format("$PhysicalNames\n{}\n", names.size());
  for (const auto &[dimension, group, name] : names)
    out.bytes += fmt::format("{} {} \"{}\"\n", dimension, group, name);
  out.bytes += "$EndPhysicalNames\n";
  if (format.version == 2)
    write_version2(*this, out);
  else
    write_version4(*this, out);
  return out.bytes;
}

} // namespace mrock::test
