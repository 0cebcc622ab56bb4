/* The marginal objective's Hessian, by differences of its exact gradient, and the joint normal approximation.
 */
#include "core/laplace/internal.h"
#include "core/tape_internal.h"

#include <math.h>
#include <string.h>

/* Differences step this many standard errors. On a plateau, and while the curvature is unknown, they step
 * these shares of the parameter's size. */
static const double step_in_errors = 1e-4, plateau_step = 0.05, blind_step = 1e-5;

/* The gradient allows for the joint objective's slope, so modes this near the true ones serve a difference.
 */
static const double difference_tolerance = 1e-10;

static double *slopes_of(const shoal_laplace *l, size_t row) {
  return l->slopes + row * l->parameter_count;
}

/* G = -H^-1 times the joint objective's second derivatives by effect and parameter. */
static shoal_status find_slopes(shoal_laplace *l, shoal_error *error) {
  shoal_tape_objective(l->tape, l->accepted);
  shoal_block block = {l->effect_count, l->parameter_count, l->hessian.effects, l->parameters, l->slopes};
  shoal_status status = shoal_tape_hessian_block(l->tape, block, error);
  for (size_t parameter = 0; status == SHOAL_OK && parameter < l->parameter_count; parameter++) {
    for (size_t row = 0; row < l->effect_count; row++)
      l->step[row] = l->held[row] ? 0 : -slopes_of(l, row)[parameter];
    shoal_sparse_solve(&l->hessian, l->step);
    for (size_t row = 0; row < l->effect_count; row++)
      slopes_of(l, row)[parameter] = l->step[row];
  }
  return status;
}

/* The gradient after one parameter moves, and the modes along their slopes with it. */
static bool gradient_after(shoal_laplace *l, size_t parameter, double step, double *gradient) {
  shoal_laplace_point(l, l->program.values);
  l->program.values[l->parameters[parameter]] += step;
  for (size_t row = 0; row < l->effect_count; row++)
    l->program.values[l->hessian.effects[row]] += step * slopes_of(l, row)[parameter];
  l->factored = false;
  if (!shoal_laplace_find_mode(l, difference_tolerance))
    return false;
  shoal_laplace_gradient(l, gradient);
  return true;
}

/* Central where the request is precise and both sides can be reached, and otherwise from one side. */
static void difference(shoal_laplace *l, const shoal_hessian_request *request, size_t parameter,
                       double step) {
  size_t n = l->parameter_count;
  double x = request->x[parameter];
  double *row = request->matrix + parameter * n;
  double forth = fmin(step, request->upper[parameter] - x);
  double back = fmin(step, x - request->lower[parameter]);
  if (forth < back || !gradient_after(l, parameter, forth, l->ahead)) {
    memcpy(l->ahead, request->gradient, n * sizeof *row);
    forth = 0;
  }
  if ((forth > 0 && (!request->precise || back < forth)) || !gradient_after(l, parameter, -back, row)) {
    memcpy(row, request->gradient, n * sizeof *row);
    back = 0;
  }
  for (size_t other = 0; other < n; other++)
    row[other] = (l->ahead[other] - row[other]) / (forth + back);
}

static double step_for(double x, double curvature) {
  double size = fmax(fabs(x), 1);
  if (curvature == 0)
    return blind_step * size;
  return shoal_is_flat(x, curvature) ? plateau_step * size : step_in_errors / sqrt(fabs(curvature));
}

static void fill_row(shoal_laplace *l, const shoal_hessian_request *request, size_t parameter) {
  const double *diagonal = &request->matrix[parameter * (l->parameter_count + 1)];
  double step = step_for(request->x[parameter], *diagonal);
  difference(l, request, parameter, step);
  double better = step_for(request->x[parameter], *diagonal);
  if (step > 30 * better || (request->precise && better > 30 * step))
    difference(l, request, parameter, step = better);
  l->spans[parameter] = step;
}

/* Each entry is estimated twice. The longer step's estimate has less rounding error. */
static double symmetric(const shoal_laplace *l, const double *matrix, size_t i, size_t j) {
  size_t n = l->parameter_count;
  double ratio = l->spans[j] / l->spans[i];
  double share = 1 / (1 + ratio * ratio);
  return share * matrix[i * n + j] + (1 - share) * matrix[j * n + i];
}

static bool return_to_accepted(shoal_laplace *l) {
  shoal_laplace_point(l, l->program.values);
  l->factored = false;
  return shoal_laplace_find_mode(l, difference_tolerance);
}

shoal_status shoal_laplace_hessian(void *context, const shoal_hessian_request *request, shoal_error *error) {
  shoal_laplace *l = context;
  size_t n = l->parameter_count;
  double *matrix = request->matrix;
  return_to_accepted(l);
  shoal_status status = find_slopes(l, error);
  for (size_t i = 0; status == SHOAL_OK && i < n; i++) {
    bool fixed = request->lower[i] == request->upper[i];
    if (!fixed)
      fill_row(l, request, i);
    for (size_t j = 0; j <= i; j++) {
      bool either_fixed = fixed || request->lower[j] == request->upper[j];
      matrix[i * n + j] = either_fixed ? 0 : symmetric(l, matrix, i, j);
    }
  }
  return_to_accepted(l);
  return status;
}

void shoal_laplace_loadings(shoal_laplace *laplace, shoal_optimiser *optimiser, double *gradient) {
  shoal_laplace *l = laplace;
  double *by_row = l->vector;
  for (size_t row = 0; row < l->effect_count; row++)
    by_row[row] = l->held[row] ? 0 : gradient[l->hessian.effects[row]];
  shoal_laplace_narrow(l, gradient);
  for (size_t row = 0; row < l->effect_count; row++)
    for (size_t parameter = 0; by_row[row] != 0 && parameter < l->parameter_count; parameter++)
      gradient[parameter] += by_row[row] * slopes_of(l, row)[parameter];
  shoal_optimiser_loadings(optimiser, gradient);
  shoal_sparse_whiten(&l->hessian, by_row);
  memcpy(gradient + l->parameter_count, by_row, l->effect_count * sizeof *by_row);
}

void shoal_laplace_deviation(shoal_laplace *laplace, shoal_optimiser *optimiser, double *errors) {
  shoal_laplace *l = laplace;
  double *moves = memcpy(l->vector, errors, l->tape->parameters * sizeof *errors);
  double *by_row = moves + l->parameter_count;
  shoal_optimiser_deviation(optimiser, moves);
  shoal_sparse_colour(&l->hessian, by_row);
  for (size_t parameter = 0; parameter < l->parameter_count; parameter++) {
    errors[l->parameters[parameter]] = moves[parameter];
    for (size_t row = 0; moves[parameter] != 0 && row < l->effect_count; row++)
      by_row[row] += moves[parameter] * slopes_of(l, row)[parameter];
  }
  for (size_t row = 0; row < l->effect_count; row++)
    errors[l->hessian.effects[row]] = l->held[row] ? 0 : by_row[row];
}
