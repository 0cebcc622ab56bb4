/* The random numbers of changes, and their lognormal noise. */
#ifndef SHOAL_ENGINE_CHANGE_NOISE_H
#define SHOAL_ENGINE_CHANGE_NOISE_H

#include "engine/members.h"

#include <math.h>

static inline bool shoal_changes_age(const shoal_change *change, int age) {
  return !isnan(shoal_first_value(&change->amounts, age));
}

/* The year whose draw is in force: one lasts for `every` years, counted from the change's first. */
static inline int shoal_draw_year(const shoal_block *block, const shoal_change *change) {
  return block->year - (block->year - change->first_year) % change->every;
}

/* Multiplies each of the change's ages by this year's noise. */
void shoal_apply_noise(shoal_block *block, const shoal_changes *changes, const shoal_change *change,
                       shoal_lanes *values);

#endif
