#include "integrators/control/steppers.h"

#include "integrators/steppers/stabilized_stepper.h"

namespace mrock {

Steppers::Steppers(SplitSystem &system, Method method, bool hands_over)
    : family_(definition(hands_over ? Method::implicit : method).implicit),
      stabilized_(std::make_unique<StabilizedStepper>(system)), latest_(stabilized_.get())
{
  if (family_ != nullptr && system.has_implicit_solves())
    implicit_ = family_->make_stepper(system);
}

void Steppers::attempt(const StepRequest &request, StepResult &result)
{
  latest_ = request.plan.is_implicit() ? implicit_.get() : stabilized_.get();
  latest_interval_ = request.interval;
  latest_->attempt(request, result);
}

void Steppers::accept(const StepResult &result)
{
  latest_->accept(result);
  if (latest_ == implicit_.get())
    stabilized_->restart();
  else if (has_implicit())
    implicit_->restart();
}

void Steppers::restart()
{
  stabilized_->restart();
  if (has_implicit())
    implicit_->restart();
}

void Steppers::archive(const Archive &archive)
{
  if (archive.is_loading()) // the archive may be of a run with another method
    restart();
  stabilized_->archive(archive["stabilized"]);
  if (has_implicit())
    implicit_->archive(archive[method_names[static_cast<int>(family_->method)]]);
}

} // namespace mrock
