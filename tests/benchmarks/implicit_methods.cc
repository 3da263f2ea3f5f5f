#include "benchmarks/implicit_methods.h"

#include "benchmarks/sundials.h"

#include <utility>

namespace mrock::bench {
namespace {

struct CvodeRun {
  const ImplicitTask &task;
  BaselineSolver &solver;
  double reduction;
  void *memory = nullptr;
  std::vector<double> right;

  static int force(double t, N_Vector u, N_Vector result, void *self)
  try {
    static_cast<CvodeRun *>(self)->task.force(t, values_of(u), values_of(result));
    return 0;
  } catch (const TooSlow &) {
    return -1;
  }

  /// (I - gamma J) x = b, in its symmetric form.
  static int solve(SUNLinearSolver wrapper, SUNMatrix, N_Vector x, N_Vector b, double)
  {
    CvodeRun &run = *static_cast<CvodeRun *>(wrapper->content);
    double gamma = 0;
    CVodeGetCurrentGamma(run.memory, &gamma);
    run.right = run.task.problem.mass;
    for (std::size_t i = 0; const double value : values_of(b))
      run.right[i++] *= value / gamma;
    N_VConst(0, x);
    run.solver.set_shift(1 / gamma);
    run.solver.solve(run.right, values_of(x), run.reduction);
    return 0;
  }
};

} // namespace

Solution bdf2(const ImplicitTask &task, BaselineSolver &solver, unsigned steps, double reduction)
{
  // The first step is one of Euler's method, two thirds as long, so that it has the same matrix.
  // The value a whole step before its end is then extrapolated.
  const double tau = task.end_time / (steps - 1.0 / 3);
  solver.set_shift(1.5 / tau);
  const std::vector<double> &mass = task.problem.mass;
  std::vector<double> u(mass.size(), 0.0);
  auto before = u;
  auto earlier = u;
  auto right = u;
  auto change = u;
  for (unsigned step = 0; step < steps; ++step) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double guess = step < 3 ? 2 * u[i] - before[i] : 3 * (u[i] - before[i]) + earlier[i];
      change[i] = (4 * u[i] - before[i] - 3 * guess) / (2 * tau);
      earlier[i] = std::exchange(before[i], std::exchange(u[i], guess));
    }
    task.force((step + 2.0 / 3) * tau, u, right);
    for (std::size_t i = 0; i < u.size(); ++i)
      right[i] = mass[i] * (right[i] + std::exchange(change[i], 0));
    solver.solve(right, change, reduction);
    for (std::size_t i = 0; i < u.size(); ++i) {
      u[i] += change[i];
      before[i] = step == 0 ? -u[i] / 2 : before[i];
    }
  }
  return {u, steps};
}

Solution cvode(const ImplicitTask &task, BaselineSolver &solver, double tolerance, double size,
               double reduction)
{
  SUNContext context = nullptr;
  SUNContext_Create(nullptr, &context);
  Solution solution{std::vector<double>(task.problem.rows.size(), 0.0)};
  N_Vector u = N_VMake_Serial(solution.values.size(), solution.values.data(), context);
  CvodeRun run{task, solver, reduction, CVodeCreate(CV_BDF, context)};
  SUNLinearSolver wrapper = SUNLinSolNewEmpty(context);
  wrapper->content = &run;
  wrapper->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_MATRIX_EMBEDDED; };
  wrapper->ops->solve = CvodeRun::solve;

  CVodeInit(run.memory, CvodeRun::force, 0, u);
  CVodeSetErrFile(run.memory, nullptr);
  CVodeSetUserData(run.memory, &run);
  CVodeSStolerances(run.memory, tolerance, tolerance * size);
  CVodeSetLinearSolver(run.memory, wrapper, nullptr);
  CVodeSetInitStep(run.memory, task.end_time / 200);
  CVodeSetStopTime(run.memory, task.end_time);
  CVodeSetMaxNumSteps(run.memory, 100'000);
  double reached = 0;
  const int status = CVode(run.memory, task.end_time, u, &reached, CV_NORMAL);
  long steps = 0;
  CVodeGetNumSteps(run.memory, &steps);
  solution.steps = steps;

  CVodeFree(&run.memory);
  SUNLinSolFreeEmpty(wrapper);
  N_VDestroy(u);
  SUNContext_Free(&context);
  if (status < 0)
    throw TooSlow();
  return solution;
}

} // namespace mrock::bench
