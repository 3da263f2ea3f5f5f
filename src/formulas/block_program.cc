#include "formulas/block_program.h"

#include "base/assertions.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace mrock {
namespace {

using Code = BlockProgram::Code;

// The compiler vectorizes such loops by itself, so they do without Highway. No clone has fused
// products, so all round alike.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
[[gnu::target_clones("avx512f", "avx2", "default"), gnu::optimize("fp-contract=off")]]
#endif
void arithmetic(Code code, const double *as, const double *bs, const double *cs,
                double *__restrict result, std::size_t n)
{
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
  case Code::smaller:
    return each([](double a, double b, double) { return std::isnan(b) ? b : b < a ? b : a; });
  case Code::larger:
    return each([](double a, double b, double) { return std::isnan(b) ? b : b > a ? b : a; });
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

Code code_of(std::string_view name)
{
  constexpr std::array<std::string_view, 8> names{"+", "-", "*", "/", "min", "max", ">", "if"};
  const auto *const found = std::ranges::find(names, name);
  return found != names.end() ? static_cast<Code>(found - names.begin()) : Code::other;
}

} // namespace

// From the last node back, so that the uses of each are known when it is met.
std::vector<BlockProgram::Instruction> BlockProgram::instructions_for(const FormulaGraph &graph,
                                                                      std::vector<unsigned> &uses)
{
  const std::span<const FormulaGraph::Node> nodes = graph.nodes();
  for (std::size_t n = nodes.size(); n-- > 0;)
    for (unsigned k = 0; uses[n] > 0 && nodes[n].operation && k < nodes[n].operation->arity; ++k)
      ++uses[nodes[n].arguments[k]];

  std::vector<Instruction> code;
  for (unsigned n = nodes.size(); n-- > 0;) {
    const FormulaGraph::Node &node = nodes[n];
    if (uses[n] == 0 || node.operation == nullptr)
      continue;
    Instruction &own = code.emplace_back(Instruction{code_of(node.operation->name), node.operation,
                                                     node.arguments, node.operation->arity, n});
    if (node.operation->name == "^2")
      own = {Code::multiply, {}, {node.arguments[0], node.arguments[0]}, 1, n};
    for (const int k : {1, 0})
      if (const FormulaGraph::Node &term = nodes[node.arguments[k]];
          (own.code == Code::add || (own.code == Code::subtract && k == 1)) && !term.is_uniform &&
          uses[node.arguments[k]] == 1 && term.operation && term.operation->name == "*") {
        own.code = own.code == Code::add ? Code::add_product : Code::subtract_product;
        own.arguments = {term.arguments[0], term.arguments[1], node.arguments[1 - k]};
        own.count = 3;
        uses[node.arguments[k]] = 0;
      }
  }
  std::ranges::reverse(code);
  return code;
}

void BlockProgram::assign_registers(const FormulaGraph &graph, std::vector<unsigned> uses)
{
  const std::span<const FormulaGraph::Node> nodes = graph.nodes();
  std::vector<std::size_t> numbers(nodes.size(), 0);
  std::size_t count = 0;
  for (std::size_t n = 0; n < nodes.size(); ++n)
    numbers[n] = uses[n] > 0 && nodes[n].is_uniform ? count++ : 0;
  std::vector<std::size_t> free;
  for (const Instruction &instruction : code_) {
    if (free.empty())
      free.push_back(count++);
    numbers[instruction.result] = free.back();
    free.pop_back();
    for (const unsigned n : std::span(instruction.arguments).first(instruction.count))
      if (--uses[n] == 0 && nodes[n].operation && !nodes[n].is_uniform)
        free.push_back(numbers[n]);
  }

  constexpr std::size_t cache_line = 64;
  memory_.resize((count + 1) * block_size + cache_line);
  void *first = memory_.data();
  std::size_t room = 2 * cache_line;
  std::align(cache_line, 1, first, room);
  for (const std::size_t number : numbers)
    registers_.push_back(static_cast<double *>(first) + number * block_size);
  slots_.assign(registers_.begin(), registers_.end());
}

BlockProgram::BlockProgram(const FormulaGraph &graph, std::span<const FormulaGraph::Value> outputs)
{
  const std::span<const FormulaGraph::Node> nodes = graph.nodes();
  std::vector<unsigned> uses(nodes.size(), 0);
  for (const FormulaGraph::Value output : outputs)
    uses[outputs_.emplace_back(output.node)] += 2; // so that it is neither fused nor overwritten
  for (Instruction &instruction : instructions_for(graph, uses))
    (nodes[instruction.result].is_uniform ? uniform_code_ : code_)
        .push_back(std::move(instruction));
  assign_registers(graph, uses);

  for (unsigned n = 0; n < nodes.size(); ++n) {
    if (uses[n] == 0 || nodes[n].operation)
      continue;
    if (nodes[n].input == FormulaGraph::no_input) {
      std::fill_n(registers_[n], block_size, nodes[n].value);
    } else if (nodes[n].is_uniform) {
      uniform_inputs_.emplace_back(nodes[n].input, n);
    } else {
      inputs_.push_back(nodes[n].input);
      input_slots_.push_back(n);
    }
  }
}

void BlockProgram::execute(const Instruction &instruction, std::size_t points)
{
  const auto [a, b, c] = instruction.arguments;
  double *const result = registers_[instruction.result];
  if (instruction.code == Code::other)
    instruction.operation->apply({slots_[a], slots_[b], slots_[c]}, {result, points});
  else
    arithmetic(instruction.code, slots_[a], slots_[b], slots_[c], result, points);
}

void BlockProgram::set_uniform(std::span<const double> values)
{
  for (const auto &[number, slot] : uniform_inputs_)
    std::fill_n(registers_[slot], block_size, values[number]);
  for (const Instruction &instruction : uniform_code_) {
    execute(instruction, 1);
    double *const result = registers_[instruction.result];
    std::fill_n(result + 1, block_size - 1, result[0]);
  }
}

void BlockProgram::run(std::span<const double *const> columns, std::size_t points)
{
  MROCK_ASSERT(columns.size() == inputs_.size() && points <= block_size,
               "each input has a block of values");
  for (std::size_t k = 0; k < columns.size(); ++k)
    slots_[input_slots_[k]] = columns[k];
  for (const Instruction &instruction : code_)
    execute(instruction, points);
}

} // namespace mrock
