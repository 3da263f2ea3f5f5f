#include "physics/diffusion/distributed_stencil.h"

namespace mrock {

DistributedStencil::DistributedStencil(const EdgeWeights &edges, const GhostExchange &exchange)
    : exchange_(exchange), interior_(split_off_border(edges))
{}

EdgeWeights DistributedStencil::split_off_border(const EdgeWeights &edges)
{
  EdgeWeights interior;
  has_negative_weight_.assign(edges.rows(), false);
  for (Index row = 0; row < edges.rows(); ++row) {
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p) {
      if (edges.columns[p] < edges.rows())
        interior.add(edges.columns[p], edges.weights[p]);
      else
        border_.add(edges.columns[p] - edges.rows(), edges.weights[p]);
      if (edges.weights[p] < 0)
        has_negative_weight_[row] = true;
    }
    interior.end_row();
    row_lengths_.push_back(interior.length(row));
    if (interior.length(row) < edges.length(row)) {
      border_rows_.push_back(row);
      border_.end_row();
    }
  }
  return interior;
}

template <typename Real>
void DistributedStencil::stage(const BasicStage<Real> &stage, DenseTerms<Real> terms) const
{
  start(stage);
  interior_.stage(stage, terms);
  finish(stage);
}

template <typename Real>
void DistributedStencil::finish(const BasicStage<Real> &stage) const
{
  const std::span<const Real> own = stage.argument();
  const std::span<const Real> ghosts = exchange_.finish<Real>();
  for (Index i = 0; i < border_rows_.size(); ++i) {
    const Index row = border_rows_[i];
    double force = 0;
    for (std::size_t p = border_.starts[i]; p < border_.starts[i + 1]; ++p)
      force += border_.weights[p] * (ghosts[border_.columns[p]] - own[row]);
    stage.next[row] += static_cast<Real>(stage.step * force);
  }
}

template void DistributedStencil::finish(const Stage &) const;
template void DistributedStencil::finish(const BasicStage<float> &) const;
template void DistributedStencil::stage(const Stage &, DenseTerms<double>) const;
template void DistributedStencil::stage(const BasicStage<float> &, DenseTerms<float>) const;

} // namespace mrock
