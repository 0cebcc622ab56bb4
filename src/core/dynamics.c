#include "shoal/dynamics.h"

#include "core/fail.h"
#include "core/kernels.h"

#include <math.h>
#include <stdlib.h>

enum { INPUTS = 4, SURVIVAL = INPUTS, HARVEST, MONTHS, ARRAYS = MONTHS + SHOAL_MONTH_POWERS };

static bool is_amount(double value) {
  return value >= 0 && isfinite(value);
}

static bool is_valid(const shoal_stock *stock) {
  for (int age = 0; age < stock->ages; age++)
    if (!is_amount(stock->numbers[age]) || !is_amount(stock->weight[age]) ||
        !is_amount(stock->selectivity[age]) || !is_amount(stock->natural_mortality[age]))
      return false;
  return stock->ages > 0;
}

shoal_status shoal_fish(const shoal_stock *stock, shoal_fishing fishing, double asked, double max_f,
                        shoal_harvest *harvest, shoal_error *error) {
  if (fishing != SHOAL_BARANOV && fishing != SHOAL_POPE && fishing != SHOAL_POPE_UNBLENDED)
    return shoal_fail(error, SHOAL_INVALID, "%d is no way of fishing", (int)fishing);
  if (!is_valid(stock) || !is_amount(asked) || !is_amount(max_f) || (fishing != SHOAL_BARANOV && max_f > 1))
    return shoal_fail(error, SHOAL_INVALID, "a stock, catch or max_f is out of range");
  size_t ages = (size_t)stock->ages;
  shoal_lanes *space = aligned_alloc(_Alignof(shoal_lanes), ARRAYS * ages * sizeof *space);
  if (!space)
    return shoal_fail(error, SHOAL_NO_MEMORY, "not enough memory for %d ages", stock->ages);

  const shoal_kernels *kernels = shoal_widest_kernels();
  const double *inputs[INPUTS] = {stock->numbers, stock->weight, stock->selectivity,
                                  stock->natural_mortality};
  for (size_t input = 0; input < INPUTS; input++)
    kernels->fill_ages(inputs[input], stock->ages, space + input * ages);
  shoal_fishery fishery = {.ages = stock->ages,
                           .max_f = max_f,
                           .blend = fishing == SHOAL_POPE,
                           .numbers = space,
                           .weight = space + ages,
                           .selectivity = space + 2 * ages,
                           .mortality = space + 3 * ages,
                           .survival = space + SURVIVAL * ages,
                           .harvest = space + HARVEST * ages};
  for (size_t doubling = 0; doubling < SHOAL_MONTH_POWERS; doubling++)
    fishery.months[doubling] = space + (MONTHS + doubling) * ages;

  shoal_lanes catches;
  shoal_lanes f;
  shoal_lanes_fill(&catches, asked);
  (fishing == SHOAL_BARANOV ? kernels->baranov : kernels->pope)(&fishery, &catches, &f);
  harvest->fishing_mortality = f.at[0];
  harvest->taken = catches.at[0];
  for (size_t age = 0; age < ages; age++)
    harvest->survival[age] = fishery.survival[age].at[0];
  free(space);
  return SHOAL_OK;
}

double shoal_surplus_production(double biomass, double growth_rate, double capacity, double shape) {
  const double inputs[] = {biomass, growth_rate, capacity};
  shoal_lanes lanes[4];
  const shoal_kernels *kernels = shoal_widest_kernels();
  kernels->fill_ages(inputs, 3, lanes);
  shoal_lanes shapes;
  shoal_lanes_fill(&shapes, shape);
  kernels->surplus(&lanes[0], &lanes[1], &lanes[2], &shapes, &lanes[3]);
  return lanes[3].at[0];
}
