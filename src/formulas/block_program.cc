#include "formulas/block_program.h"

#include "base/assertions.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace mrock {
namespace {

constexpr unsigned no_register = -1;

using Code = BlockProgram::Code;

// The compiler vectorizes such loops by itself, so they do without Highway. Products are never
// fused with sums, so that all clones round alike, and as Expression does at a single point.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
[[gnu::target_clones("avx512f", "avx2", "default")]]
#endif
#ifndef __clang__
[[gnu::optimize("fp-contract=off")]]
#endif
void arithmetic(Code code, const double *as, const double *bs, const double *cs,
                double *__restrict result, std::size_t n)
{
#ifdef __clang__
#pragma clang fp contract(off)
#endif
  const auto each = [=](auto operation) __attribute__((always_inline))
  {
    for (std::size_t i = 0; i < n; ++i)
      result[i] = operation(as[i], bs[i], cs[i]);
  };
  switch (code) {
  case Code::add:
    return each([](double a, double b, double) { return a + b; });
  case Code::subtract:
    return each([](double a, double b, double) { return a - b; });
  case Code::multiply:
    return each([](double a, double b, double) { return a * b; });
  case Code::divide:
    return each([](double a, double b, double) { return a / b; });
  case Code::minimum:
    return each([](double a, double b, double) { return std::isnan(a) ? a : a < b ? a : b; });
  case Code::maximum:
    return each([](double a, double b, double) { return std::isnan(a) ? a : a > b ? a : b; });
  case Code::above:
    return each([](double a, double b, double) { return a > b ? 1.0 : 0.0; });
  case Code::choose:
    return each([](double a, double b, double c) { return std::isnan(a) ? a : a != 0 ? b : c; });
  case Code::add_product:
    return each([](double a, double b, double c) { return c + a * b; });
  default:
    return each([](double a, double b, double c) { return c - a * b; });
  }
}

/// The names are in the order of Code.
Code code_of(std::string_view name)
{
  constexpr std::array<std::string_view, 8> names{"+", "-", "*", "/", "min", "max", ">", "if"};
  const auto *const found = std::ranges::find(names, name);
  return found != names.end() ? static_cast<Code>(found - names.begin()) : Code::other;
}

/// How often the outputs and the nodes that they need read each node. An output counts twice, so
/// that it is neither absorbed by a sum nor overwritten.
std::vector<unsigned> count_uses(std::span<const FormulaGraph::Node> nodes,
                                 std::span<const unsigned> outputs)
{
  std::vector<unsigned> uses(nodes.size(), 0);
  for (const unsigned output : outputs)
    uses[output] += 2;
  for (std::size_t n = nodes.size(); n-- > 0;) {
    if (uses[n] == 0 || nodes[n].operation == nullptr)
      continue;
    for (unsigned k = 0; k < nodes[n].operation->arity; ++k)
      ++uses[nodes[n].arguments[k]];
  }
  return uses;
}

} // namespace

BlockProgram::BlockProgram(const FormulaGraph &graph, std::span<const FormulaGraph::Value> outputs)
{
  const std::span<const FormulaGraph::Node> nodes = graph.nodes();
  for (const FormulaGraph::Value output : outputs)
    outputs_.push_back(output.node);
  std::vector<unsigned> uses = count_uses(nodes, outputs_);

  // From the last node back, so that a sum can absorb a product before that is met.
  for (unsigned n = nodes.size(); n-- > 0;) {
    if (uses[n] == 0 || nodes[n].operation == nullptr)
      continue;
    Instruction instruction = instruction_for(graph, n);
    absorb_product(graph, instruction, uses);
    (nodes[n].is_uniform ? uniform_code_ : code_).push_back(std::move(instruction));
  }
  std::ranges::reverse(uniform_code_);
  std::ranges::reverse(code_);

  for (unsigned n = 0; n < nodes.size(); ++n) {
    if (uses[n] == 0 || nodes[n].input == FormulaGraph::no_input)
      continue;
    if (nodes[n].is_uniform) {
      uniform_inputs_.push_back({nodes[n].input, n});
    } else {
      inputs_.push_back(nodes[n].input);
      input_nodes_.push_back(n);
    }
  }
  assign_registers(graph, std::move(uses));
}

BlockProgram::BlockProgram(const BlockProgram &other)
    : uniform_code_(other.uniform_code_), code_(other.code_), inputs_(other.inputs_),
      input_nodes_(other.input_nodes_), outputs_(other.outputs_),
      uniform_inputs_(other.uniform_inputs_), broadcasts_(other.broadcasts_),
      memory_(other.memory_), singles_(other.singles_), numbers_(other.numbers_)
{
  point_at_registers();
}

BlockProgram::Instruction BlockProgram::instruction_for(const FormulaGraph &graph, unsigned node)
{
  const SharedOperation &operation = graph.nodes()[node].operation;
  Instruction instruction{code_of(operation->name), operation, graph.nodes()[node].arguments,
                          operation->arity, node};
  auto &arguments = instruction.arguments;
  std::fill(arguments.begin() + instruction.arity, arguments.end(), arguments[0]);
  if (operation->name == "^2")
    instruction.code = Code::multiply;

  // The order shows only between 0 and -0. An Expression then gives its second argument, and a
  // simplified graph its first.
  if ((instruction.code == Code::minimum || instruction.code == Code::maximum) &&
      graph.algebra() == FormulaGraph::Algebra::simplified)
    std::swap(arguments[0], arguments[1]);
  return instruction;
}

// A product that only this sum or difference reads needs no register and no loop of its own.
void BlockProgram::absorb_product(const FormulaGraph &graph, Instruction &sum,
                                  std::vector<unsigned> &uses)
{
  const auto absorb = [&](unsigned product, unsigned rest, Code code) {
    const FormulaGraph::Node &node = graph.nodes()[product];
    if (node.is_uniform || uses[product] != 1 || node.operation == nullptr ||
        node.operation->name != "*")
      return false;
    sum.code = code;
    sum.arguments = {node.arguments[0], node.arguments[1], rest};
    sum.arity = 3;
    uses[product] = 0;
    return true;
  };
  const unsigned first = sum.arguments[0];
  const unsigned second = sum.arguments[1];
  if (sum.code == Code::subtract)
    absorb(second, first, Code::subtract_product);
  else if (sum.code == Code::add && !absorb(second, first, Code::add_product))
    absorb(first, second, Code::add_product);
}

// A uniform node keeps a register of its own if a block reads it, and is a single number otherwise.
// The other nodes share registers: one is free again after the last instruction that reads it.
void BlockProgram::assign_registers(const FormulaGraph &graph, std::vector<unsigned> uses)
{
  const std::span<const FormulaGraph::Node> nodes = graph.nodes();
  std::vector<unsigned> &numbers = numbers_;
  numbers.assign(nodes.size(), no_register);
  unsigned count = 0;
  const auto keep_if_uniform = [&](unsigned n) {
    if (nodes[n].is_uniform && numbers[n] == no_register)
      numbers[n] = count++;
  };
  std::ranges::for_each(outputs_, keep_if_uniform);
  for (const Instruction &instruction : code_)
    std::ranges::for_each(instruction.arguments, keep_if_uniform);

  std::vector<unsigned> free;
  for (const Instruction &instruction : code_) {
    if (free.empty())
      free.push_back(count++);
    numbers[instruction.result] = free.back();
    free.pop_back();
    for (const unsigned n : std::span(instruction.arguments).first(instruction.arity))
      if (--uses[n] == 0 && nodes[n].operation && !nodes[n].is_uniform)
        free.push_back(numbers[n]);
  }

  memory_.resize(count);
  singles_.resize(nodes.size());
  point_at_registers();
  for (unsigned n = 0; n < nodes.size(); ++n) {
    const bool is_block = numbers[n] != no_register;
    if (nodes[n].is_constant())
      std::fill_n(registers_[n], is_block ? block_size : 1, nodes[n].value);
    else if (nodes[n].is_uniform && is_block)
      broadcasts_.push_back(n);
  }
}

void BlockProgram::point_at_registers()
{
  for (std::size_t n = 0; n < numbers_.size(); ++n)
    registers_.push_back(numbers_[n] != no_register ? memory_[numbers_[n]].values.data()
                                                    : &singles_[n]);
  values_.assign(registers_.begin(), registers_.end());
  columns_.resize(inputs_.size());
  rooms_.resize(inputs_.size());
}

void BlockProgram::execute(const Instruction &instruction, std::size_t points)
{
  const auto [a, b, c] = instruction.arguments;
  double *const result = registers_[instruction.result];
  if (instruction.code == Code::other)
    instruction.operation->apply({values_[a], values_[b], values_[c]}, {result, points});
  else
    arithmetic(instruction.code, values_[a], values_[b], values_[c], result, points);
}

void BlockProgram::set_uniform(std::span<const double> values, std::size_t points)
{
  MROCK_ASSERT(points <= block_size, "a run takes one block");
  for (const auto &[number, node] : uniform_inputs_)
    *registers_[node] = values[number];
  for (const Instruction &instruction : uniform_code_)
    execute(instruction, 1);
  for (const unsigned node : broadcasts_)
    std::fill_n(registers_[node], points, double{*registers_[node]});
}

void BlockProgram::run(std::span<const double *const> columns, std::size_t points)
{
  MROCK_ASSERT(columns.size() == inputs_.size() && points <= block_size,
               "each input has a block of values");
  for (std::size_t k = 0; k < columns.size(); ++k)
    values_[input_nodes_[k]] = columns[k];
  for (const Instruction &instruction : code_)
    execute(instruction, points);
}

} // namespace mrock
