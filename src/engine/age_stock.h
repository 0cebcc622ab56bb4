/* How the age-structured model lays out a block's stock. */
#ifndef SHOAL_ENGINE_AGE_STOCK_H
#define SHOAL_ENGINE_AGE_STOCK_H

#include "engine/age_structured.h"

/* The stock's lanes: these arrays by age, two more for each survey, the `scalars`, and then the fleets'. */
enum {
  NUMBERS = SHOAL_QUANTITIES,
  SURVIVAL,
  HARVEST, /* the F of all fleets, or for Pope the share caught. One Baranov fishery leaves it empty. */
  SCRATCH,
  MONTHS,
  F_BEFORE_SPAWNING = MONTHS + SHOAL_MONTH_POWERS,
  M_BEFORE_SPAWNING,
  SURVIVAL_TO_SPAWNING,
  SURVEYS
};
enum {
  FISHING_MORTALITY,
  RESIDUAL,
  LAST_RESIDUAL,
  SPAWNERS
}; /* SPAWNERS starts a list by year, from `lag` years back */

static inline const shoal_age_structured *model_of(const shoal_block *block) {
  return block->cell->trial->model;
}

static inline shoal_lanes *by_age(const shoal_block *block, int array) {
  return block->stock + (ptrdiff_t)array * model_of(block)->ages;
}

static inline shoal_lanes *scalars(const shoal_block *block) {
  return by_age(block, SURVEYS + 2 * block->cell->trial->survey_count);
}

static inline shoal_lanes *spawners(const shoal_block *block, int years_ago) {
  return &scalars(block)[SPAWNERS + model_of(block)->recruitment.lag + block->step - years_ago];
}

static inline size_t size_without_fleets(const shoal_trial *trial) {
  const shoal_age_structured *model = trial->model;
  int size =
      (SURVEYS + 2 * trial->survey_count) * model->ages + SPAWNERS + model->recruitment.lag + trial->years;
  return (size_t)size;
}

/* fleets.c */
size_t shoal_fleets_size(const shoal_age_structured *model);
void shoal_update_fleets(shoal_block *block);
/* Turns `catches` from the TAC into the catch of all fleets, and sets the block's `lacking`. */
void shoal_fish_with_fleets(shoal_block *block, shoal_lanes *catches);
/* Also fills HARVEST. Without `included` ages, `f` is the sum of the F's of the TAC's fleets. */
void shoal_find_tac(shoal_block *block, const double *included, const shoal_lanes *f, shoal_lanes *tac);
/* Z - M by age, in SCRATCH or HARVEST. */
const shoal_lanes *shoal_fishing_at_age(const shoal_block *block);
/* One of the series of fishing. */
void shoal_measure_fishing(const shoal_block *block, const shoal_record *record, shoal_lanes *out);

/* spawning.c */
/* Adds the factors that turn numbers into spawning biomass. */
void shoal_weigh_spawners(const shoal_block *block, shoal_product *product);
void shoal_sum_spawners(const shoal_block *block, const double *included, shoal_lanes *out);
/* Counts this year's spawners as they would be without fishing. */
void shoal_expect_spawners(shoal_block *block);
/* Adds this year's recruits to the stock. */
shoal_status shoal_add_recruits(shoal_block *block, shoal_error *error);
/* Something that fishes the stock as it stands. It may be done several times over. */
typedef void shoal_fishing(shoal_block *block, void *context);
/* Fishes, and then counts the spawners, and the recruits if they depend on that. */
shoal_status shoal_fish_and_spawn(shoal_block *block, shoal_fishing *fish, void *context, shoal_error *error);
bool shoal_recruits_depend_on_f(const shoal_block *block);

#endif
