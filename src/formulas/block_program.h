#pragma once

#include "formulas/formula_graph.h"

namespace mrock {

/// Evaluates some nodes of a graph at a block of points at a time, with SIMD loops over registers
/// that stay in the first-level cache.
class BlockProgram {
public:
  static constexpr std::size_t block_size = 128;

  BlockProgram(const FormulaGraph &graph, std::span<const FormulaGraph::Value> outputs);
  BlockProgram(const BlockProgram &) = delete;

  /// The numbers of the inputs that it reads, without the uniform ones.
  [[nodiscard]] std::span<const unsigned> inputs() const { return inputs_; }

  /// Takes the uniform inputs, by their numbers, and evaluates what depends on those alone.
  void set_uniform(std::span<const double> values);

  /// `columns` has the values of each of inputs().
  void run(std::span<const double *const> columns, std::size_t points);

  /// Of the latest run. It may point into that run's columns.
  [[nodiscard]] const double *output(std::size_t k) const { return slots_[outputs_[k]]; }

  enum class Code {
    add,
    subtract,
    multiply,
    divide,
    smaller,
    larger,
    above,
    choose,
    add_product,
    subtract_product,
    other
  };

private:
  struct Instruction {
    Code code = Code::other;
    SharedOperation operation;
    std::array<unsigned, 3> arguments{}; ///< slots, as the result is
    unsigned count = 0;                  ///< of those
    unsigned result = 0;
  };

  [[nodiscard]] static std::vector<Instruction> instructions_for(const FormulaGraph &graph,
                                                                 std::vector<unsigned> &uses);
  void assign_registers(const FormulaGraph &graph, std::vector<unsigned> uses);
  void execute(const Instruction &instruction, std::size_t points);

  std::vector<Instruction> uniform_code_, code_;
  std::vector<unsigned> inputs_, input_slots_, outputs_;
  std::vector<std::pair<unsigned, unsigned>> uniform_inputs_; ///< the number and the slot
  std::vector<double *> registers_;                           ///< by slot, which is the node
  std::vector<const double *> slots_;                         ///< the same, or an input
  std::vector<double> memory_;
};

} // namespace mrock
