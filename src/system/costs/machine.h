#pragma once

/// What work costs on one core of a common processor. Every choice of a split, a solver or a method
/// is made from this table and never from a clock, so that a run takes the same steps on every
/// machine. Only ratios decide anything. The figures are rounded from `./dev bench`.
namespace mrock::machine {

/// A figure that depends on the dimension of the mesh.
struct ByDimension {
  double plane, solid;

  [[nodiscard]] constexpr double in(int dim) const { return dim < 3 ? plane : solid; }
};

inline constexpr double nanosecond = 1e-9;

/// Several processes, in rows of an explicit stage.
namespace ranks {
inline constexpr double rows_of_an_exchange =
    2000;                                   ///< with a few neighbours, on a cluster's network
inline constexpr double fewest_rows = 5000; ///< that gain from a process of their own

/// In nanoseconds for each stage of a typical run: what a row costs in the set-up, in the output
/// and between the steps.
inline constexpr double beside_the_sweeps = 4;
} // namespace ranks

/// A row in an explicit stage, in nanoseconds.
namespace stage {
inline constexpr ByDimension in_a_run{0.7, 1.3}; ///< of a grid, whose rows share their weights
inline constexpr ByDimension in_a_slice{3.5, 7}; ///< of any other stencil
inline constexpr ByDimension by_cells{60, 250};  ///< where no stencil serves the conductivity
inline constexpr double sweeps_of_a_solve = 4;   ///< by cells, for species at rest
inline constexpr double nonlinear_terms = 3;     ///< beside the stencil
inline constexpr double advection_in_slices = 5; ///< over a row in a slice
inline constexpr double single_precision = 0.65; ///< over a row in double precision
inline constexpr double rows_of_a_call = 100;    ///< what a stage costs beside its rows
inline constexpr double between_steps = 15;      ///< estimates, norms and reports, once a step
} // namespace stage

/// The choice of a split compares a row of the slow sweep with one of the inner solves, whose
/// slices stay in the cache. These were measured in pairs, in the same run, so they differ somewhat
/// from the quotients of the figures above.
namespace split {
inline constexpr double rows_in_the_cache = 20'000;
inline constexpr double beyond_the_cache = 1.9; ///< a row in a slice of a larger mesh
inline constexpr double in_a_run = 0.5;
inline constexpr double single_precision = 0.6;
inline constexpr ByDimension entries_in_a_row{8, 16}; ///< with the padding of its slice

// A direct inner solve, in such entries. A run has a few factorizations, and thousands of solves.
inline constexpr double row_of_factors = 20;
inline constexpr double entry_of_factors = 3;
inline constexpr double operation = 0.005;
inline constexpr double renewal =
    10; ///< of the assembly and the operations, if each step repeats them
} // namespace split

/// A row in the solves with a symmetric matrix, in nanoseconds.
namespace symmetric {
inline constexpr ByDimension entries_in_a_row{7, 14}; ///< unless it lies in a grid
inline constexpr double product_row = 2;
inline constexpr double product_entry = 0.7;
inline constexpr double cg_vectors = 7; ///< in an iteration
inline constexpr double cycles = 5;     ///< of the multigrid, in a solve
inline constexpr double products_in_a_cycle = 10;
inline constexpr double cycle_vectors = 35;
inline constexpr double products_in_a_setup = 200;
inline constexpr double row_of_factors = 25;
inline constexpr double entry_in_a_solve = 0.9;
inline constexpr double entry_in_a_factorization = 35;
inline constexpr double operation = 0.1;     ///< by supernodes
inline constexpr double newton_vectors = 25; ///< in an iteration of Newton's method
inline constexpr double start_of_mpi = 5e6;  ///< and of Trilinos, if a hundred solves share it
} // namespace symmetric

/// An unknown in the solves with a general matrix, in nanoseconds.
namespace general {
inline constexpr double assembly = 100;
inline constexpr double gmres_iteration = 70;
inline constexpr double incomplete_factors = 1000;
inline constexpr double iterations_of_a_multigrid =
    80; ///< that cost as much as it does, with its set-up
inline constexpr double condition_for_multigrid =
    6000; ///< beyond which GMRES needs more than those
inline constexpr double direct_solve = 35;
inline constexpr double row_of_factors = 200;
inline constexpr double separator_cubed = 8; ///< for all unknowns
inline constexpr double separator_of_frontal_factors = 250;
inline constexpr double small_separator = 150; ///< below this many unknowns, factors always win
} // namespace general

} // namespace mrock::machine
