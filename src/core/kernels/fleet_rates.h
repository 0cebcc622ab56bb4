/* What the kernels of several fleets share. */
#ifndef SHOAL_CORE_KERNELS_FLEET_RATES_H
#define SHOAL_CORE_KERNELS_FLEET_RATES_H

#include "core/kernels/width.h"

static const double tiny = 1e-300;

static inline void sum_of_products(const shoal_lanes *x, const shoal_lanes *y, int classes,
                                   shoal_lanes *out) {
  KERNEL(sum_ages)(&(shoal_product){2, {x, y}}, NULL, classes, out);
}

/* How much of what max_f allows these fleets use, when they cause the F `caused` by class. */
static inline shoal_lanes pope_load(const shoal_fleets *fleets, const shoal_lanes *caused) {
  shoal_lanes load = {{0}};
  for (int index = 0; index < fleets->classes; index++)
    EACH_LANE (lane) {
      double room = greater(fleets->max_f - fleets->outside[index].at[lane], tiny);
      load.at[lane] = greater(caused[index].at[lane] / room, load.at[lane]);
    }
  return load;
}

/* The F that the fleets cause, by class. */
static inline void add_up(const shoal_fleets *fleets, const shoal_lanes *f, shoal_lanes *caused) {
  memset(caused, 0, (size_t)fleets->classes * sizeof *caused);
  for (int fleet = 0; fleet < fleets->count; fleet++)
    KERNEL(add_scaled)(fleets->deadly[fleet], &f[fleet], fleets->classes, caused);
}

/* 1 at max_f. It overwrites `decline`. */
static inline shoal_lanes load_of(const shoal_fleets *fleets, const shoal_lanes *f) {
  if (fleets->pope) {
    add_up(fleets, f, fleets->decline);
    return pope_load(fleets, fleets->decline);
  }
  shoal_lanes load = {{0}};
  for (int fleet = 0; fleet < fleets->count; fleet++)
    EACH_LANE (lane)
      load.at[lane] += f[fleet].at[lane] / fleets->max_f;
  return load;
}

#endif
