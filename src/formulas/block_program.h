#pragma once

#include "formulas/formula_graph.h"
#include "kernels/threads.h"

namespace mrock {

/// Evaluates some nodes of a FormulaGraph at a block of points at a time, with SIMD loops over
/// registers that stay in the first-level cache. It is the only evaluator for many points:
/// reactions use it directly, and a single formula through CompiledFormula.
///
/// The constructor compiles the nodes that the outputs need, and keeps no reference to the graph.
/// Call set_uniform() once, and then for each block run() and output(). A program owns its
/// registers, so one thread at a time may use it.
class BlockProgram {
public:
  /// Long enough to hide the cost of interpreting. A register then takes 1 kB, so that 32 of them
  /// fit the first-level cache.
  static constexpr std::size_t block_size = 128;

  BlockProgram(const FormulaGraph &graph, std::span<const FormulaGraph::Value> outputs);
  BlockProgram(const BlockProgram &other);
  BlockProgram &operator=(const BlockProgram &) = delete;

  /// The numbers of the inputs that it reads, without the uniform ones.
  [[nodiscard]] std::span<const unsigned> inputs() const { return inputs_; }

  /// Takes the uniform inputs, by their numbers, and evaluates what depends on those alone. The
  /// runs that follow may have up to `points` points.
  void set_uniform(std::span<const double> values, std::size_t points = block_size);

  /// `columns` has the values of each of inputs().
  void run(std::span<const double *const> columns, std::size_t points);

  /// Room for the argument of run(), and for a block of values that input k has to gather.
  [[nodiscard]] std::span<const double *> columns() { return columns_; }
  [[nodiscard]] double *room_for(std::size_t k) { return rooms_[k].values.data(); }

  /// Calls work(program, first, last) on ranges that make up this many blocks. If they are worth
  /// it, each thread takes one, with a copy of this program and of its uniform values.
  template <typename Work>
  void share_out(std::size_t blocks, const Work &work)
  {
    constexpr std::size_t fewest_loops_for_a_thread = 250; // some ten microseconds
    const std::size_t lanes = std::min<std::size_t>(
        Threads::count(), blocks * (code_.size() + 2) / fewest_loops_for_a_thread);
    if (lanes < 2)
      return work(*this, 0, blocks);
    in_parallel(lanes, [&](std::size_t first, std::size_t last) {
      BlockProgram own(*this);
      work(own, blocks * first / lanes, blocks * last / lanes);
    });
  }

  /// The values of output k in the latest run. They may lie in that run's columns.
  [[nodiscard]] const double *output(std::size_t k) const { return values_[outputs_[k]]; }

  /// The operations that have a loop here, compiled for each width of SIMD.
  enum class Code {
    add,
    subtract,
    multiply,
    divide,
    minimum,
    maximum,
    above,
    choose,
    add_product,      ///< c + a b, rounded twice
    subtract_product, ///< c - a b, rounded twice
    other             ///< left to Operation::apply()
  };

private:
  struct Instruction {
    Code code = Code::other;
    SharedOperation operation;
    std::array<unsigned, 3> arguments{}; ///< nodes; the first is repeated in the unused places
    unsigned arity = 0;
    unsigned result = 0; ///< a node
  };

  /// Aligned to a cache line, so that the widest vectors never straddle two.
  struct alignas(64) Register {
    std::array<double, block_size> values{};
  };

  struct UniformInput {
    unsigned number;
    unsigned node;
  };

  [[nodiscard]] static Instruction instruction_for(const FormulaGraph &graph, unsigned node);
  static void absorb_product(const FormulaGraph &graph, Instruction &sum,
                             std::vector<unsigned> &uses);
  void assign_registers(const FormulaGraph &graph, std::vector<unsigned> uses);
  void point_at_registers();
  void execute(const Instruction &instruction, std::size_t points);

  std::vector<Instruction> uniform_code_, code_;
  std::vector<unsigned> inputs_, input_nodes_, outputs_;
  std::vector<UniformInput> uniform_inputs_;
  std::vector<unsigned> broadcasts_; ///< uniform nodes, but no constants, that a block reads

  std::vector<Register> memory_, rooms_;
  std::vector<double> singles_;   ///< the uniform nodes that no block reads
  std::vector<unsigned> numbers_; ///< of the register of each node, if it has one
  std::vector<const double *> columns_;
  std::vector<double *> registers_;    ///< where each node is written
  std::vector<const double *> values_; ///< where each is read: its register, or an input's column
};

} // namespace mrock
