#pragma once

// mROCK2 for a program of your own on deal.II. Link with mrock::dealii; docs/library.md has more.

#include "base/assertions.h"
#include "integrators/row_split_system.h"
#include "mrock/integrators.h"

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

namespace mrock {

/// M u' = b(t) - K u, where M is a lumped mass and K is symmetric and positive semi-definite.
///
/// A row whose mass is zero keeps its value. Those are the rows that AffineConstraints has
/// eliminated, so call its distribute() on a solution before you use it.
///
/// `VectorType` is any of deal.II's vectors that stores its own entries in one array. All processes
/// must call each function, and the operators must outlive the system.
template <typename VectorType>
class DealIISystem final : public RowSplitSystem {
public:
  /// Sets b at a time, in place of whatever it holds. It is called in every stage.
  using Load = std::function<void(double t, VectorType &b)>;

  /// `stiffness` has vmult(). From a Trilinos matrix, the fast rows are copied for the inner
  /// solves. `fast_rows` are global numbers, and must include those that this process owns.
  template <typename Operator>
  DealIISystem(const Operator &stiffness, const VectorType &lumped_mass,
               const dealii::IndexSet &fast_rows, Load load = {})
      : DealIISystem(stiffness, stiffness, lumped_mass, fast_rows, std::move(load))
  {}

  /// For an operator of your own. `fast_stiffness` has a vmult() that need be right only in the
  /// fast rows. Without it, each inner stage costs a whole product, and the steps will have a
  /// single rate.
  template <typename Operator, typename FastOperator>
  DealIISystem(const Operator &stiffness, const FastOperator &fast_stiffness,
               const VectorType &lumped_mass, const dealii::IndexSet &fast_rows, Load load)
      : RowSplitSystem(parts_of(stiffness, fast_stiffness, lumped_mass, fast_rows, std::move(load)))
  {}

  /// Takes the solution from the start time of the settings to their end time. `observe` is called
  /// after each step, with the solution up to date. Throws IntegrationError, and then leaves the
  /// solution at the last good step.
  Statistics integrate(const IntegratorSettings &settings, VectorType &solution,
                       const std::function<void(const StepReport &)> &observe = {})
  {
    Integrator integrator(*this, settings, own_values(solution));
    while (!integrator.finished())
      if (const StepReport step = integrator.attempt_step(); step.accepted) {
        std::copy(integrator.state().begin(), integrator.state().end(), solution.begin());
        if (observe)
          observe(step);
      }
    return integrator.statistics();
  }

private:
  static std::vector<double> own_values(const VectorType &vector)
  {
    require(!vector.has_ghost_elements(), "mrock takes vectors without ghost elements");
    return {vector.begin(), vector.begin() + vector.locally_owned_elements().n_elements()};
  }

  template <typename Operator, typename FastOperator>
  static Parts parts_of(const Operator &stiffness, const FastOperator &fast_stiffness,
                        const VectorType &mass, const dealii::IndexSet &fast_rows, Load load)
  {
    const dealii::IndexSet owned = mass.locally_owned_elements();
    require(fast_rows.size() == mass.size(), "the set of fast rows must have the size of the mass");
    Parts parts{.mass = own_values(mass)};
    for (const auto row : fast_rows &owned)
      parts.fast_rows.push_back(owned.index_within_set(row));

    parts.stiffness = [&stiffness, in = mass, out = mass](std::span<const double> u,
                                                          std::span<double> result) mutable {
      std::copy(u.begin(), u.end(), in.begin());
      stiffness.vmult(out, in);
      std::copy_n(out.begin(), result.size(), result.begin());
    };
    if (load)
      parts.load = [load = std::move(load), b = mass](double t, std::span<double> result) mutable {
        load(t, b);
        std::copy_n(b.begin(), result.size(), result.begin());
      };
    parts.fast_stiffness = [&](std::span<const Index> support, std::size_t fast) {
      return fast_product(fast_stiffness, mass, support, fast);
    };
    parts.fast_product_is_cheap =
        std::is_base_of_v<dealii::TrilinosWrappers::SparseMatrix, FastOperator> ||
        static_cast<const void *>(&fast_stiffness) != &stiffness;
    if constexpr (requires { mass.get_mpi_communicator(); }) {
      MPI_Comm all = mass.get_mpi_communicator();
      parts.sum = [all](double local) { return dealii::Utilities::MPI::sum(local, all); };
      parts.max = [all](double local) { return dealii::Utilities::MPI::max(local, all); };
    }
    return parts;
  }

  template <typename FastOperator>
  static Product fast_product(const FastOperator &stiffness, const VectorType &like,
                              std::span<const Index> support, std::size_t fast)
  {
    if constexpr (std::is_base_of_v<dealii::TrilinosWrappers::SparseMatrix, FastOperator>) {
      return copy_rows(stiffness.trilinos_matrix(), like, support, fast);
    } else {
      VectorType zero = like;
      zero = 0;
      return [&stiffness, support, fast, in = zero, out = zero](std::span<const double> w,
                                                                std::span<double> result) mutable {
        for (std::size_t k = 0; k < support.size(); ++k)
          in.begin()[support[k]] = w[k];
        stiffness.vmult(out, in);
        for (std::size_t k = 0; k < fast; ++k)
          result[k] = out.begin()[support[k]];
      };
    }
  }

  /// The fast rows as a matrix of their own, from the support to themselves.
  static Product copy_rows(const Epetra_CrsMatrix &whole, const VectorType &mass,
                           std::span<const Index> support, std::size_t fast)
  {
    using Number = dealii::TrilinosWrappers::types::int_type;
    const dealii::IndexSet owned = mass.locally_owned_elements();
    std::vector<Number> numbers;
    for (const Index row : support)
      numbers.push_back(owned.nth_index_in_set(row));
    const Epetra_Map rows(Number{-1}, fast, numbers.data(), 0, whole.Comm());
    const Epetra_Map columns(Number{-1}, numbers.size(), numbers.data(), 0, whole.Comm());

    // Columns beyond the support hold zeros, or belong to rows that never change.
    Epetra_Vector is_own_in_support(whole.DomainMap());
    for (const Index row : support)
      is_own_in_support[row] = 1;
    Epetra_Vector is_in_support(whole.ColMap());
    is_in_support.Import(is_own_in_support, Epetra_Import(whole.ColMap(), whole.DomainMap()),
                         Insert);

    const auto part = std::make_shared<Epetra_CrsMatrix>(Copy, rows, 0);
    for (std::size_t k = 0; k < fast; ++k) {
      int count = 0;
      double *values = nullptr;
      int *positions = nullptr;
      whole.ExtractMyRowView(whole.LRID(numbers[k]), count, values, positions);
      for (int p = 0; p < count; ++p)
        if (auto column = static_cast<Number>(whole.GCID64(positions[p]));
            is_in_support[positions[p]] != 0)
          part->InsertGlobalValues(numbers[k], 1, values + p, &column);
    }
    part->FillComplete(columns, rows);
    return [part](std::span<const double> w, std::span<double> result) {
      const Epetra_Vector in(View, part->DomainMap(), const_cast<double *>(w.data()));
      Epetra_Vector out(View, part->RangeMap(), result.data());
      part->Multiply(false, in, out);
    };
  }
};

} // namespace mrock
