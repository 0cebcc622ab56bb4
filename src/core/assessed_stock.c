#include "core/assessed_stock.h"

#include <math.h>
#include <sleef.h>

typedef struct source {
  const shoal_assumptions *assumed;
  const shoal_evidence *evidence;
} source;

/* Years count from the first recent one. */
static const double *year_of(const source *from, int year) {
  int place = (from->evidence->oldest + year) % shoal_years_assessed(from->assumed);
  return from->evidence->years + place * shoal_year_size(&from->assumed->shape) * from->evidence->stride;
}

static double value_in(const source *from, int year, ptrdiff_t position) {
  return year_of(from, year)[position * from->evidence->stride];
}

static double factor(const source *from, const double *errors, int age) {
  return errors ? errors[age * from->evidence->stride] : 1;
}

static void average_years(const source *from, double *mean) {
  ptrdiff_t size = shoal_year_size(&from->assumed->shape);
  int years = from->assumed->recent_years;
  for (ptrdiff_t position = 0; position < size; position++)
    mean[position] = 0;
  for (int year = 0; year < years; year++) {
    const double *values = year_of(from, year);
    for (ptrdiff_t position = 0; position < size; position++)
      mean[position] += values[position * from->evidence->stride];
  }
  for (ptrdiff_t position = 0; position < size; position++)
    mean[position] /= years;
}

/* A weight of zero stands for a year in which no fish of that age was weighed. */
static void leave_out_zeros(const source *from, ptrdiff_t row, double *mean) {
  int years = from->assumed->recent_years;
  int ages = from->assumed->shape.ages;
  int zeros[SHOAL_FORECAST_MOST_AGES];
  for (int age = 0; age < ages; age++)
    zeros[age] = 0;
  for (int year = 0; year < years; year++) {
    const double *values = year_of(from, year);
    for (int age = 0; age < ages; age++)
      zeros[age] += values[(row + age) * from->evidence->stride] == 0;
  }
  for (int age = 0; age < ages; age++)
    if (zeros[age] > 0 && zeros[age] < years)
      mean[row + age] *= (double)years / (years - zeros[age]);
}

static void see_fishery(const source *from, shoal_assessed_stock *stock) {
  const shoal_stock_shape *shape = &stock->shape;
  const double *errors = from->evidence->fishing_error;
  for (int fleet = 0; fleet < shape->fleets; fleet++) {
    leave_out_zeros(from, shoal_fleet_row(shape, fleet, SHOAL_ROW_LANDED_WEIGHT), stock->year);
    leave_out_zeros(from, shoal_fleet_row(shape, fleet, SHOAL_ROW_DISCARD_WEIGHT), stock->year);
    for (int age = 0; age < shape->ages; age++) {
      stock->year[shoal_fleet_row(shape, fleet, SHOAL_ROW_LANDED) + age] *= factor(from, errors, age);
      stock->year[shoal_fleet_row(shape, fleet, SHOAL_ROW_DISCARDED) + age] *= factor(from, errors, age);
    }
  }
  double sum = 0;
  for (int age = shape->first_f_age; age < shape->first_f_age + shape->f_ages; age++)
    sum += factor(from, errors, age) *
           value_in(from, from->assumed->recent_years - 1, shoal_stock_row(shape, SHOAL_ROW_FISHING) + age);
  stock->status_quo = sum / shape->f_ages;
}

static double mean_recruits(const source *from, double otherwise) {
  double sum = 0;
  int count = 0;
  for (int year = 0; year < from->assumed->recruitment_years; year++) {
    double value = from->evidence->log_recruits[year * from->evidence->stride];
    sum += isfinite(value) ? value : 0;
    count += isfinite(value) != 0;
  }
  return count ? Sleef_cinz_expd1_u10purec(sum / count) : otherwise;
}

static void see_numbers(const source *from, shoal_assessed_stock *stock) {
  const shoal_assumptions *assumed = from->assumed;
  for (int age = 0; age < stock->shape.ages; age++)
    stock->year[age] =
        value_in(from, assumed->recent_years, age) * factor(from, from->evidence->numbers_error, age);
  stock->recruits = isnan(assumed->recruits) ? mean_recruits(from, stock->year[0]) : assumed->recruits;
  if (!assumed->sees_recruits)
    stock->year[0] = stock->recruits;
}

void shoal_assess(const shoal_kernels *kernels, const shoal_assumptions *assumed,
                  const shoal_evidence *evidence, shoal_assessed_stock *stock, shoal_forecast *intermediate) {
  const source from = {assumed, evidence};
  ptrdiff_t tac = shoal_tac_position(&assumed->shape);
  stock->shape = assumed->shape;
  average_years(&from, stock->year);
  leave_out_zeros(&from, shoal_stock_row(&stock->shape, SHOAL_ROW_WEIGHT), stock->year);
  see_fishery(&from, stock);
  see_numbers(&from, stock);
  stock->last_spawners = NAN;
  stock->last_tac = value_in(&from, assumed->recent_years + assumed->intermediate_years - 1, tac);
  for (int year = 0; year < assumed->intermediate_years; year++) {
    shoal_forecast unkept;
    shoal_forecast *forecast = intermediate ? &intermediate[year] : &unkept;
    double target = assumed->keeps_f ? stock->status_quo : value_in(&from, assumed->recent_years + year, tac);
    shoal_forecast_year(kernels, stock, assumed->keeps_f ? SHOAL_FORECAST_MEAN_F : SHOAL_FORECAST_TAC, target,
                        forecast);
    shoal_forecast_carry(stock, forecast);
  }
}
