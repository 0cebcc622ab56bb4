/* The Monte Carlo error of a pooled quantile, by resampling. */
#ifndef SHOAL_CORE_RESAMPLING_H
#define SHOAL_CORE_RESAMPLING_H

#include "shoal/statistics.h"

/* The standard deviation of the request's first quantile. The samples have one length, of at least 3, and no
 * NaN. Their values at one position are one draw. */
shoal_status shoal_resampled_quantile_error(const shoal_quantile_request *request, double *standard_error,
                                            shoal_error *error);

#endif
