#include "formulas/compiled_formula.h"

#include "formulas/block_program.h"

#include <algorithm>

namespace mrock {

/// The program of an expression in which certain variables are uniform.
class CompiledFormula::Variant {
public:
  Variant(const Expression &expression, std::span<const Column> variables)
      : uniform_values_(variables.size())
  {
    FormulaGraph graph(FormulaGraph::Algebra::as_written);
    std::vector<FormulaGraph::Value> inputs(variables.size());
    for (const Expression::Node &node : expression.nodes()) {
      if (!node.is_variable() || inputs[node.variable].graph != nullptr)
        continue;
      const bool is_uniform = variables[node.variable].size() == 1;
      inputs[node.variable] = graph.input(node.variable, is_uniform);
      if (is_uniform)
        uniform_variables_.push_back(node.variable);
    }
    program_ = std::make_unique<BlockProgram>(graph, std::array{graph.of(expression, inputs)});
  }

  [[nodiscard]] bool suits(std::span<const Column> variables) const
  {
    const auto is_single = [&](unsigned variable) { return variables[variable].size() == 1; };
    return std::ranges::all_of(uniform_variables_, is_single) &&
           std::ranges::none_of(program_->inputs(), is_single);
  }

  void evaluate(std::span<const Column> variables, std::span<double> result)
  {
    for (const unsigned variable : uniform_variables_)
      uniform_values_[variable] = variables[variable][0];
    program_->set_uniform(uniform_values_, std::min(result.size(), BlockProgram::block_size));
    constexpr std::size_t size = BlockProgram::block_size;
    const auto work = [&](BlockProgram &program, std::size_t begin, std::size_t end) {
      const std::span<const double *> columns = program.columns();
      for (std::size_t first = begin * size; first < end * size; first += size) {
        const std::size_t points = std::min(result.size() - first, size);
        for (std::size_t k = 0; k < columns.size(); ++k)
          columns[k] = variables[program.inputs()[k]].subspan(first, points).data();
        program.run(columns, points);
        std::copy_n(program.output(0), points, &result[first]);
      }
    };
    program_->share_out((result.size() + size - 1) / size, work);
  }

private:
  std::unique_ptr<BlockProgram> program_;
  std::vector<unsigned> uniform_variables_;
  std::vector<double> uniform_values_; ///< by variable
};

CompiledFormula::CompiledFormula(Expression expression) : expression_(std::move(expression)) {}
CompiledFormula::CompiledFormula(const CompiledFormula &other) : expression_(other.expression_) {}
CompiledFormula::CompiledFormula(CompiledFormula &&) noexcept = default;
CompiledFormula::~CompiledFormula() = default;

CompiledFormula &CompiledFormula::operator=(CompiledFormula other) noexcept
{
  expression_ = std::move(other.expression_);
  variants_ = std::move(other.variants_);
  return *this;
}

void CompiledFormula::evaluate(std::span<const Column> variables, std::span<double> result) const
{
  if (result.empty())
    return;
  for (const std::unique_ptr<Variant> &variant : variants_)
    if (variant->suits(variables)) {
      variant->evaluate(variables, result);
      return;
    }
  variants_.push_back(std::make_unique<Variant>(expression_, variables));
  variants_.back()->evaluate(variables, result);
}

} // namespace mrock
