/* The spawners of the age-structured model, and their recruits. */
#include "engine/age_stock.h"

#include <math.h>

enum { MOST_PASSES = 200 };
static const double tolerance = 1e-11; /* of the recruits, relative */

void shoal_weigh_spawners(const shoal_block *block, shoal_product *product) {
  product->factors[product->count++] = by_age(block, SHOAL_WEIGHT_START);
  product->factors[product->count++] = by_age(block, SHOAL_MATURITY);
  if (model_of(block)->spawns_later)
    product->factors[product->count++] = by_age(block, SURVIVAL_TO_SPAWNING);
}

void shoal_sum_spawners(const shoal_block *block, const double *included, shoal_lanes *out) {
  shoal_product product = {1, {by_age(block, NUMBERS)}};
  shoal_weigh_spawners(block, &product);
  block->kernels->sum_ages(&product, included, model_of(block)->ages, out);
}

/* exp(-fishing F - natural M). Without `fishing`, F is 0. */
static void set_survival(const shoal_block *block, const shoal_lanes *fishing) {
  shoal_product natural = {2, {by_age(block, M_BEFORE_SPAWNING), by_age(block, SHOAL_MORTALITY)}};
  shoal_product fished = {2, {by_age(block, F_BEFORE_SPAWNING), fishing}};
  block->kernels->survive(&natural, fishing ? &fished : NULL, model_of(block)->ages,
                          by_age(block, SURVIVAL_TO_SPAWNING));
}

void shoal_expect_spawners(shoal_block *block) {
  const shoal_age_structured *model = model_of(block);
  if (model->spawns_later) {
    shoal_update_quantity(block, &model->f_before_spawning, by_age(block, F_BEFORE_SPAWNING));
    shoal_update_quantity(block, &model->m_before_spawning, by_age(block, M_BEFORE_SPAWNING));
    set_survival(block, NULL);
  }
  shoal_sum_spawners(block, NULL, spawners(block, 0));
}

/* The same draws give the same error each time. */
static shoal_status draw_recruits(shoal_block *block, shoal_lanes *recruits, shoal_error *error) {
  const shoal_recruitment *recruitment = &model_of(block)->recruitment;
  scalars(block)[RESIDUAL] = scalars(block)[LAST_RESIDUAL];
  return shoal_recruit(block, recruitment, spawners(block, recruitment->lag), &scalars(block)[RESIDUAL],
                       recruits, error);
}

/* With no lag, the parents are counted before the recruits arrive. */
shoal_status shoal_add_recruits(shoal_block *block, shoal_error *error) {
  shoal_expect_spawners(block);
  scalars(block)[LAST_RESIDUAL] = scalars(block)[RESIDUAL];
  shoal_lanes recruits;
  shoal_status status = draw_recruits(block, &recruits, error);
  *by_age(block, NUMBERS) = recruits;
  if (model_of(block)->spawns_later)
    shoal_sum_spawners(block, NULL, spawners(block, 0));
  else
    EACH_LANE (lane)
      spawners(block, 0)->at[lane] += recruits.at[lane] * by_age(block, SHOAL_WEIGHT_START)->at[lane] *
                                      by_age(block, SHOAL_MATURITY)->at[lane];
  return status;
}

bool shoal_recruits_depend_on_f(const shoal_block *block) {
  return model_of(block)->spawns_later && model_of(block)->recruitment.lag == 0 && block->step > 0;
}

/* Moves the recruits towards those that the spawners give. A lane halves its steps whenever it overshoots, as
 * on the falling side of a Ricker curve, and stays where it is once it has settled. */
static bool move_recruits(shoal_lanes *recruits, const shoal_lanes *given, shoal_lanes *last_gap,
                          shoal_lanes *pace) {
  bool has_moved = false;
  EACH_LANE (lane) {
    double gap = given->at[lane] - recruits->at[lane];
    if (!(fabs(gap) > tolerance * given->at[lane]))
      continue;
    if (gap * last_gap->at[lane] < 0 && fabs(gap) > fabs(last_gap->at[lane]) / 2)
      pace->at[lane] /= 2;
    last_gap->at[lane] = gap;
    recruits->at[lane] = given->at[lane] - (1 - pace->at[lane]) * gap;
    has_moved = true;
  }
  return has_moved;
}

/* With no lag, F thins the parents of this year's recruits, and the catch of those recruits bears on F. The
 * year is fished again until the two agree. */
shoal_status shoal_fish_and_spawn(shoal_block *block, shoal_fishing *fish, void *context,
                                  shoal_error *error) {
  shoal_lanes last_gap = {{0}};
  shoal_lanes pace;
  shoal_lanes_fill(&pace, 1);
  for (int pass = 1;; pass++) {
    fish(block, context);
    if (!model_of(block)->spawns_later)
      return SHOAL_OK;
    set_survival(block, shoal_fishing_at_age(block));
    shoal_sum_spawners(block, NULL, spawners(block, 0));
    if (!shoal_recruits_depend_on_f(block) || pass == MOST_PASSES)
      return SHOAL_OK;
    shoal_lanes recruits;
    shoal_status status = draw_recruits(block, &recruits, error);
    if (status != SHOAL_OK || !move_recruits(by_age(block, NUMBERS), &recruits, &last_gap, &pace))
      return status;
  }
}
