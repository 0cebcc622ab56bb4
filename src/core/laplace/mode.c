/* The inner search: Newton steps with a line search, and a ridge where the Hessian is not positive definite.
 * Old factors serve for as long as they give quick progress, since a gradient costs far less than new ones.
 */
#include "core/laplace/internal.h"
#include "core/optimiser_curvature.h"

#include <float.h>
#include <math.h>

enum { MOST_FACTORISATIONS = 300, BACKTRACKS = 30, MOST_REUSES = 20, MOST_DRIFTS = 3 };

/* Below this decrement, a search that no longer gains has reached the limit of rounding. */
static const double rounding_decrement = 1e-9;

static double joint(const shoal_laplace *l) {
  return l->program.values[l->objective];
}

static bool fail(shoal_laplace *l, shoal_mode_cause cause, size_t row) {
  l->mode = (shoal_mode){cause, l->hessian.effects[row], joint(l), NAN};
  l->factored = false;
  return false;
}

static void take_gradient(shoal_laplace *l) {
  shoal_program_run(&l->program, SHOAL_STAGE_GRADIENT);
  for (size_t row = 0; row < l->effect_count; row++)
    l->gradient[row] = l->held[row] ? 0 : l->program.values[l->gradient_nodes[row]];
}

/* Factors the Hessian with a ridge in each effect's own scale. A held effect has the identity's row. */
static size_t factor(shoal_laplace *l, double ridge) {
  shoal_sparse *h = &l->hessian;
  for (int entry = 0; entry < h->starts[h->size]; entry++)
    h->values[entry] = l->program.values[h->nodes[entry]];
  for (int column = 0; l->integrated_count < l->effect_count && column < h->size; column++)
    for (int entry = h->starts[column]; entry < h->starts[column + 1]; entry++)
      if (l->held[column] || l->held[h->rows[entry]])
        h->values[entry] = h->rows[entry] == column;
  for (int row = 0; ridge > 0 && row < h->size; row++) {
    double size = fmax(fabs(l->program.values[h->effects[row]]), 1);
    double scale = fmax(fabs(h->values[h->starts[row]]), fabs(l->gradient[row]) / size);
    h->values[h->starts[row]] += ridge * (scale > 0 ? scale : 1 / (size * size));
  }
  return (size_t)shoal_sparse_factor(h);
}

/* Raises the ridge from a little under the last one that served. */
static bool factor_with_ridge(shoal_laplace *l, double *ridge) {
  *ridge = fmax(*ridge / 8, 1e-10);
  while (*ridge < 1e12 && factor(l, *ridge) < l->effect_count)
    *ridge *= 4;
  return *ridge < 1e12;
}

/* Sets `step` to H^-1 g, and returns the decrement g' H^-1 g. */
static double choose_step(shoal_laplace *l) {
  for (size_t row = 0; row < l->effect_count; row++)
    l->step[row] = l->gradient[row];
  shoal_sparse_solve(&l->hessian, l->step);
  return shoal_dot(l->effect_count, l->step, l->gradient);
}

static void move(shoal_laplace *l, double length) {
  for (size_t row = 0; row < l->effect_count; row++)
    l->program.values[l->hessian.effects[row]] = l->origin[row] - length * l->step[row];
  shoal_program_run(&l->program, SHOAL_STAGE_OBJECTIVE);
}

/* Backtracks until the objective falls enough, or else stays. Near the mode the fall is lost in rounding. */
static bool advance(shoal_laplace *l, double decrement, int attempts) {
  double before = joint(l);
  double rounding = decrement < 1e-6 ? 1e-6 : 1e3 * DBL_EPSILON * fabs(before);
  double length = 1;
  for (size_t row = 0; row < l->effect_count; row++)
    l->origin[row] = l->program.values[l->hessian.effects[row]];
  for (int attempt = 0; attempt < attempts; attempt++) {
    move(l, length);
    double rise = joint(l) - before;
    double fall = length * decrement;
    if (isfinite(rise) && rise <= rounding - 0.1 * fall) {
      take_gradient(l);
      return true;
    }
    length *= isfinite(rise) ? fmin(fmax(0.5 * fall / (fall + rise), 0.1), 0.5) : 0.1;
  }
  move(l, 0);
  return false;
}

static void reuse_factors(shoal_laplace *l, double tolerance) {
  double last = INFINITY;
  for (int reuse = 0; reuse < MOST_REUSES; reuse++) {
    double decrement = choose_step(l);
    if (!(decrement > tolerance / 4 && decrement < last / 30) || !advance(l, decrement, 1))
      return;
    last = decrement;
  }
}

/* The row with the largest gradient, or the first whose gradient is not finite. */
static size_t steepest(const shoal_laplace *l) {
  size_t found = 0;
  for (size_t row = 0; row < l->effect_count && isfinite(l->gradient[found]); row++)
    if (!(fabs(l->gradient[row]) <= fabs(l->gradient[found])))
      found = row;
  return found;
}

/* The first row whose step is long in its own units, or the number of rows. Where the objective only levels
 * off, the steps are short in standard errors but never end. */
static size_t drifting(const shoal_laplace *l) {
  size_t row = 0;
  while (row < l->effect_count &&
         fabs(l->step[row]) < 1e-3 * fmax(fabs(l->program.values[l->hessian.effects[row]]), 1))
    row++;
  return row;
}

static shoal_mode_cause cause_at(const shoal_laplace *l, size_t row) {
  if (!isfinite(l->hessian.pivots[row]))
    return SHOAL_MODE_NOT_FINITE;
  return shoal_sparse_is_indefinite(&l->hessian, (int)row) ? SHOAL_MODE_INDEFINITE : SHOAL_MODE_SINGULAR;
}

bool shoal_laplace_find_mode(shoal_laplace *laplace, double tolerance) {
  shoal_laplace *l = laplace;
  shoal_program_run(&l->program, SHOAL_STAGE_PARAMETERS);
  shoal_program_run(&l->program, SHOAL_STAGE_OBJECTIVE);
  take_gradient(l);
  double ridge = 1e-2;
  double last = INFINITY;
  for (int attempt = 1, drifts = 0;; attempt++) {
    if (!isfinite(joint(l)) || !isfinite(l->gradient[steepest(l)]))
      return fail(l, SHOAL_MODE_NOT_FINITE, steepest(l));
    if (l->factored)
      reuse_factors(l, tolerance);
    shoal_program_run(&l->program, SHOAL_STAGE_HESSIAN);
    size_t row = factor(l, 0);
    l->factored = row == l->effect_count;
    shoal_mode_cause cause = l->factored ? SHOAL_MODE_UNSETTLED : cause_at(l, row);
    if (cause == SHOAL_MODE_NOT_FINITE || (!l->factored && !factor_with_ridge(l, &ridge)))
      return fail(l, cause, row);
    double decrement = choose_step(l);
    bool settled = decrement < tolerance || (decrement < rounding_decrement && decrement > last / 4);
    if (settled && l->factored && drifting(l) == l->effect_count)
      break;
    if (settled && l->factored && ++drifts == MOST_DRIFTS)
      return fail(l, SHOAL_MODE_SINGULAR, drifting(l));
    if ((settled && !l->factored) || attempt == MOST_FACTORISATIONS || !isfinite(decrement) ||
        !advance(l, decrement, BACKTRACKS))
      return fail(l, cause, l->factored ? steepest(l) : row);
    last = decrement;
  }
  l->mode = (shoal_mode){SHOAL_MODE_FOUND, 0, joint(l), shoal_sparse_log_determinant(&l->hessian)};
  return true;
}
