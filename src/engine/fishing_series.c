/* The age-structured model's series of fishing, each a total or one fleet's. */
#include "engine/fleet_stock.h"

static void scale_ages(const shoal_block *block, const shoal_lanes *values, const shoal_lanes *scale,
                       shoal_lanes *out) {
  for (int age = 0; age < model_of(block)->ages; age++)
    shoal_lanes_fill(&out[age], 0);
  block->kernels->add_scaled(values, scale, model_of(block)->ages, out);
}

const shoal_lanes *shoal_fishing_at_age(const shoal_block *block) {
  const shoal_age_structured *model = model_of(block);
  shoal_lanes *out = by_age(block, SCRATCH);
  if (model->pope)
    block->kernels->rate_of_harvest(by_age(block, HARVEST), model->ages, out);
  else if (model->fleet_count == 0)
    scale_ages(block, by_age(block, SHOAL_SELECTIVITY), &scalars(block)[FISHING_MORTALITY], out);
  else
    return by_age(block, HARVEST);
  return out;
}

/* A fleet has the part of Z - M that it has of the deaths. */
static void measure_mean_f(const shoal_block *block, int fleet, shoal_lanes *out) {
  const shoal_age_structured *model = model_of(block);
  shoal_product product = {1, {shoal_fishing_at_age(block)}};
  if (fleet >= 0) {
    shoal_lanes *part = shared_array(block, DECLINE);
    scale_ages(block, fleet_array(block, fleet, DEADLY), fleet_scalar(block, fleet, FLEET_F), part);
    for (int age = 0; age < model->ages; age++)
      EACH_LANE (lane)
        part[age].at[lane] /= by_age(block, HARVEST)[age].at[lane] + 1e-300;
    product.factors[product.count++] = part;
  }
  block->kernels->sum_ages(&product, model->mean_f_ages, model->ages, out);
  double count = 0;
  for (int age = 0; age < model->ages; age++)
    count += model->mean_f_ages[age];
  EACH_LANE (lane)
    out->at[lane] /= count;
}

static void add_over_fleets(const shoal_block *block, int only, int scalar, shoal_lanes *restrict sum) {
  for (int fleet = 0; fleet < model_of(block)->fleet_count; fleet++) {
    const shoal_lanes *values = fleet_scalar(block, fleet, scalar);
    if (only < 0 || fleet == only)
      EACH_LANE (lane)
        sum->at[lane] += values->at[lane];
  }
}

void shoal_measure_fishing(const shoal_block *block, const shoal_record *record, shoal_lanes *out) {
  int series = record->index;
  shoal_lanes_fill(out, 0);
  if (series == SHOAL_MEAN_F)
    measure_mean_f(block, record->fleet, out);
  else if (series == SHOAL_FISHING_MORTALITY)
    *out =
        record->fleet < 0 ? scalars(block)[FISHING_MORTALITY] : *fleet_scalar(block, record->fleet, FLEET_F);
  else if (model_of(block)->fleet_count == 0 && series != SHOAL_DISCARDS)
    *out = block->catches[block->step];
  if (series == SHOAL_LANDINGS || series == SHOAL_CATCH)
    add_over_fleets(block, record->fleet, LANDINGS, out);
  if (series == SHOAL_DISCARDS || series == SHOAL_CATCH)
    add_over_fleets(block, record->fleet, DISCARDS, out);
}
