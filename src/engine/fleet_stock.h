/* How the fleets lay out their part of a block's stock. */
#ifndef SHOAL_ENGINE_FLEET_STOCK_H
#define SHOAL_ENGINE_FLEET_STOCK_H

#include "engine/age_stock.h"

/* Arrays by age that all fleets share. The pool is several fleets, or the one fishery, as a single fleet. */
enum { OUTSIDE, EXPOSED, DECLINE, POOL_DEADLY, POOL_COUNTED, SHARED_ARRAYS };
/* Each fleet then has these arrays by age, and these scalars. */
enum { DEADLY = SHOAL_FLEET_QUANTITIES, LANDED, CAUGHT, FLEET_ARRAYS };
enum { LEVEL, FLEET_F, LANDINGS, DISCARDS, FLEET_SCALARS };

static inline shoal_lanes *shared_array(const shoal_block *block, int array) {
  return block->stock + size_without_fleets(block->cell->trial) + (ptrdiff_t)array * model_of(block)->ages;
}

static inline shoal_lanes *fleet_array(const shoal_block *block, int fleet, int array) {
  return shared_array(block, SHARED_ARRAYS + fleet * FLEET_ARRAYS + array) + (ptrdiff_t)fleet * FLEET_SCALARS;
}

static inline shoal_lanes *fleet_scalar(const shoal_block *block, int fleet, int scalar) {
  return fleet_array(block, fleet, FLEET_ARRAYS) + scalar;
}

/* A fleet's own weights, or those that it follows. */
static inline const shoal_lanes *fleet_weights(const shoal_block *block, int fleet, int which,
                                               const shoal_lanes *followed) {
  const shoal_quantity *quantity = &model_of(block)->fleets[fleet].quantities[which];
  return quantity->values.values || quantity->changes.count ? fleet_array(block, fleet, which) : followed;
}

#endif
