/* From a stock's recent years to what an assessment would hand to a forecast. */
#ifndef SHOAL_CORE_ASSESSED_STOCK_H
#define SHOAL_CORE_ASSESSED_STOCK_H

#include "core/forecast.h"

typedef struct shoal_assumptions {
  shoal_stock_shape shape;
  int recent_years, intermediate_years, recruitment_years;
  bool keeps_f;       /* in the intermediate years, which otherwise take their TACs */
  bool sees_recruits; /* of the year after the data */
  double recruits;    /* NaN for the geometric mean */
} shoal_assumptions;

/* The recent years of data, the intermediate years, and the year of the advice. */
static inline int shoal_years_assessed(const shoal_assumptions *assumed) {
  return assumed->recent_years + assumed->intermediate_years + 1;
}

/* Each list has its numbers `stride` apart. */
typedef struct shoal_evidence {
  ptrdiff_t stride;
  const double *years;        /* a ring of shoal_years_assessed years */
  int oldest;                 /* the place in it of the first */
  const double *log_recruits; /* of the last recruitment_years of data; one that is not finite is left out */
  const double *numbers_error, *fishing_error; /* factors by age, or NULL */
} shoal_evidence;

/* Fills `stock` for the year of the advice. `intermediate`, unless NULL, gets the forecast of each year
 * before. */
void shoal_assess(const shoal_kernels *kernels, const shoal_assumptions *assumed,
                  const shoal_evidence *evidence, shoal_assessed_stock *stock, shoal_forecast *intermediate);

#endif
