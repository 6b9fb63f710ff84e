#include "io/input/run_length.h"

#include <string>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  void
  check_run_length(const Parameters &parameters,
                   const double      time,
                   const double      step,
                   const bool        is_stiff)
  {
    const double span = parameters.end_time - time;
    if (parameters.time.time_step || span <= 0 || span <= max_time_steps * step)
      return;

    throw InputError(
      "The run would never end: the automatic time step is " + to_text(step, 3) + ", which makes " +
      to_text(span / step, 3) + " steps up to Time/End time = " + to_text(parameters.end_time) +
      ". The limit is " + to_text(max_time_steps) + ". " +
      (is_stiff ? "The viscosity or a penalty limits the step. Check Flow/Reynolds number, the "
                  "penalties and the size of the cells, or set Time/Integrator = imex." :
                  "Convection limits the step. Check the end time, Flow/Initial velocity, "
                  "Flow/Force and the size of the cells."));
  }
} // namespace DGDissipation::internal
