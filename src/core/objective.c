#include "core/objective.h"

#include "core/tape_internal.h"

#include <math.h>

bool shoal_is_flat(double x, double curvature) {
  return fabs(curvature) * fmax(x * x, 1) < 1e-2;
}

static double value_at(void *tape, const double *x) {
  return shoal_tape_objective(tape, x);
}

static void gradient_there(void *tape, double *gradient) {
  shoal_tape_gradient(tape, gradient);
}

static shoal_status hessian_at(void *tape, const shoal_hessian_request *request, shoal_error *error) {
  shoal_tape_objective(tape, request->x);
  return shoal_tape_hessian(tape, request->matrix, error);
}

shoal_objective shoal_objective_of(shoal_tape *tape) {
  return (shoal_objective){.size = tape->parameters,
                           .context = tape,
                           .value = value_at,
                           .gradient = gradient_there,
                           .hessian = hessian_at};
}

shoal_optimiser *shoal_optimiser_new(shoal_tape *tape) {
  return shoal_optimiser_for(shoal_objective_of(tape));
}
