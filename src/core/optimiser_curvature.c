#include "core/optimiser_curvature.h"

#include <math.h>

double shoal_dot(size_t count, const double *a, const double *b) {
  double sums[4] = {0};
  size_t index = 0;
  for (; index + 4 <= count; index += 4)
    for (size_t lane = 0; lane < 4; lane++)
      sums[lane] += a[index + lane] * b[index + lane];
  for (; index < count; index++)
    sums[0] += a[index] * b[index];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

size_t shoal_quadratic_factor(shoal_quadratic *model, double ridge, const double *scale) {
  for (size_t i = 0; i < model->free_count; i++) {
    const double *source = model->matrix + model->free[i] * model->size;
    double *row = model->factor + i * model->size;
    for (size_t j = 0; j < i; j++) {
      const double *above = model->factor + j * model->size;
      row[j] = (source[model->free[j]] - shoal_dot(j, row, above)) / above[j];
    }
    double diagonal = source[model->free[i]] + (scale ? ridge * scale[model->free[i]] : 0);
    double pivot = diagonal - shoal_dot(i, row, row);
    if (!(pivot > model->singular * fabs(diagonal)))
      return i;
    row[i] = sqrt(pivot);
  }
  return model->free_count;
}

double shoal_quadratic_whiten(shoal_quadratic *model, const double *vector) {
  for (size_t i = 0; i < model->free_count; i++) {
    const double *row = model->factor + i * model->size;
    model->work[i] = (vector[model->free[i]] - shoal_dot(i, row, model->work)) / row[i];
  }
  return shoal_dot(model->free_count, model->work, model->work);
}

void shoal_quadratic_descend(shoal_quadratic *model, double *step) {
  for (size_t i = model->free_count; i-- > 0;) {
    const double *row = model->factor + i * model->size;
    double solved = model->work[i] / row[i];
    for (size_t j = 0; j < i; j++)
      model->work[j] -= solved * row[j];
    step[model->free[i]] = -solved;
  }
}

double shoal_quadratic_step(shoal_quadratic *model, const double *gradient, double *step) {
  double decrement = shoal_quadratic_whiten(model, gradient);
  shoal_quadratic_descend(model, step);
  return decrement;
}

static void multiply(const shoal_quadratic *model, const double *vector, double *product) {
  for (size_t i = 0; i < model->size; i++) {
    const double *row = model->matrix + i * model->size;
    product[i] = shoal_dot(i + 1, row, vector);
    for (size_t j = 0; j < i; j++)
      product[j] += row[j] * vector[i];
  }
}

void shoal_quadratic_update(shoal_quadratic *model, const double *step, double *change) {
  double *expected = model->work;
  multiply(model, step, expected);
  double modelled = shoal_dot(model->size, step, expected);
  double seen = shoal_dot(model->size, step, change);
  if (!(modelled > 0) || !isfinite(modelled + seen))
    return;
  if (seen < 0.2 * modelled) {
    double share = 0.8 * modelled / (modelled - seen);
    for (size_t i = 0; i < model->size; i++)
      change[i] = share * change[i] + (1 - share) * expected[i];
    seen = 0.2 * modelled;
  }
  for (size_t i = 0; i < model->size; i++) {
    double gained = change[i] / seen;
    double lost = expected[i] / modelled;
    for (size_t j = 0; j <= i; j++)
      model->matrix[i * model->size + j] += gained * change[j] - lost * expected[j];
  }
}
