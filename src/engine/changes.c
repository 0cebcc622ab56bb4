#include "engine/changes.h"

#include <math.h>
#include <string.h>

/* A draw lasts for `every` years, counted from the change's first. */
static const shoal_lanes *draw(shoal_block *block, const shoal_change *change,
                               shoal_distribution distribution, int age) {
  int year = block->year - (block->year - change->first_year) % change->every;
  return shoal_draw(block->draws, distribution, change->stream, year, age);
}

/* All ages of a replicate come from the same choice. */
static shoal_lanes choose(shoal_block *block, const shoal_change *change, int age, int ages) {
  shoal_lanes chosen = *draw(block, change, SHOAL_UNIFORM, 0);
  EACH_LANE (lane)
    chosen.at[lane] = shoal_lane_value(block, &change->choices,
                                       (int)(chosen.at[lane] * change->choice_count) * ages + age, lane);
  return chosen;
}

static void change_age(shoal_block *block, const shoal_changes *changes, const shoal_change *change, int age,
                       shoal_lanes *values) {
  shoal_lanes amount = change->choices.values ? choose(block, change, age, changes->ages)
                                              : shoal_lanes_of(block, &change->amounts, age);
  switch (change->operation) {
  case SHOAL_SET:
    *values = amount;
    break;
  case SHOAL_SCALE:
    EACH_LANE (lane)
      values->at[lane] *= amount.at[lane];
    break;
  case SHOAL_ADD:
    EACH_LANE (lane)
      values->at[lane] += amount.at[lane];
    break;
  case SHOAL_NOISE: {
    const shoal_lanes *normal = draw(block, change, SHOAL_NORMAL, changes->first_age + age);
    EACH_LANE (lane)
      amount.at[lane] *= normal->at[lane];
    block->kernels->times_exp(values, &amount, 1, 0);
    break;
  }
  }
  double lowest = changes->lowest;
  double highest = changes->highest;
  EACH_LANE (lane) {
    double value = values->at[lane] < lowest ? lowest : values->at[lane];
    values->at[lane] = value > highest ? highest : value;
  }
}

void shoal_apply_changes(shoal_block *block, const shoal_changes *changes, shoal_lanes *values) {
  for (const shoal_change *change = changes->list; change < changes->list + changes->count; change++)
    for (int age = 0; age < changes->ages && change->active[block->step] != 0; age++)
      if (!isnan(shoal_first_value(&change->amounts, age)))
        change_age(block, changes, change, age, &values[age]);
}

static ptrdiff_t row_start(const shoal_quantity *quantity, int step) {
  ptrdiff_t start = (ptrdiff_t)step * quantity->changes.ages;
  return start < quantity->values.count ? start : quantity->values.count - quantity->changes.ages;
}

static bool is_as_last_year(const shoal_quantity *quantity, int step) {
  if (step == 0)
    return false;
  for (int index = 0; index < quantity->changes.count; index++) {
    const double *active = quantity->changes.list[index].active;
    if (active[step] != 0 || active[step - 1] != 0)
      return false;
  }
  ptrdiff_t start = row_start(quantity, step);
  if (start == row_start(quantity, step - 1))
    return true;
  ptrdiff_t ages = quantity->changes.ages;
  const double *row = quantity->values.values + start;
  return !shoal_varies(&quantity->values) && memcmp(row, row - ages, (size_t)ages * sizeof *row) == 0;
}

void shoal_update_quantity(shoal_block *block, const shoal_quantity *quantity, shoal_lanes *values) {
  if (is_as_last_year(quantity, block->step))
    return;
  shoal_spread(block, &quantity->values, row_start(quantity, block->step), quantity->changes.ages, values);
  shoal_apply_changes(block, &quantity->changes, values);
}
