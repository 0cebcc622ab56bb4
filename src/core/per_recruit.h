/* What one recruit a year becomes and yields under constant fishing. */
#ifndef SHOAL_CORE_PER_RECRUIT_H
#define SHOAL_CORE_PER_RECRUIT_H

#include <stdbool.h>

typedef enum shoal_resting_role { SHOAL_KEEPS_SHARE, SHOAL_KEEPS_EFFORT, SHOAL_KEEPS_F } shoal_resting_role;

typedef struct shoal_resting_fleet {
  shoal_resting_role role;
  double amount;                            /* its share, effort or F */
  const double *deadly;                     /* by age: the deaths for each unit of its F */
  const double *landed, *discarded;         /* by age: the weight for each fish that it kills */
  double f, landings, discards;             /* results */
  double log_part, residual, last_residual; /* work */
} shoal_resting_fleet;

typedef struct shoal_resting_stock {
  int ages, fleet_count;
  bool plus_group, pope, counts_discards;
  const double *mortality, *weight, *maturity;
  const double *fishing_before, *natural_before; /* the shares before spawning, or NULL */
  shoal_resting_fleet *fleets;
  double *numbers, *fishing, *spawners; /* results by age */
  double spawning_biomass, yield;       /* results; the yield is what the TAC counts */
} shoal_resting_stock;

/* Fills the results. A fleet with an effort has f times it, and those with shares divide f between them.
 * `others` multiplies the F of the rest. False if no division gives the shares. */
bool shoal_per_recruit(shoal_resting_stock *stock, double f, double others);

#endif
