/* What the kernels of several fleets work on. A class is an age, or any other part of a stock. */
#ifndef SHOAL_CORE_FLEETS_H
#define SHOAL_CORE_FLEETS_H

#include "core/lanes.h"

#include <stdbool.h>

enum { SHOAL_MOST_FLEETS = 32 };

/* One fleet, by class. */
typedef struct shoal_gear {
  const shoal_lanes *selectivity, *retention, *discard_mortality, *weight, *discard_weight;
  /* What follows from those, for an F of 1. */
  shoal_lanes *deadly;          /* S (r + d (1 - r)) */
  shoal_lanes *landed, *caught; /* S r w, and that with the weight of the dead discards */
} shoal_gear;

/* The fleets whose F is to be found. With Pope's approximation, an F is a share caught at mid-year. */
typedef struct shoal_fleets {
  int classes, count;
  bool pope;
  double max_f; /* caps the sum of their F; for Pope, the share of any class that dies of fishing */
  const shoal_lanes *numbers, *mortality;
  const shoal_lanes *outside; /* the F of all other fleets, by class */
  const shoal_lanes *deadly[SHOAL_MOST_FLEETS];
  const shoal_lanes *counted[SHOAL_MOST_FLEETS]; /* `landed` or `caught` */
  /* What fishing fills in, by class. */
  shoal_lanes *fishing;  /* the F of all fleets */
  shoal_lanes *exposed;  /* the mean numbers, so that a fleet takes F times the sum of counted * exposed */
  shoal_lanes *decline;  /* -d exposed / dZ */
  shoal_lanes *survival; /* over the year */
} shoal_fleets;

#endif
