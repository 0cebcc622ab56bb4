#include "core/kernels/width.h"

void KERNEL(surplus)(const shoal_lanes *biomass, const shoal_lanes *growth_rate, const shoal_lanes *capacity,
                     const shoal_lanes *shape, shoal_lanes *restrict out) {
  shoal_lanes crowding;
  EACH_LANE (lane)
    crowding.at[lane] = biomass->at[lane] / capacity->at[lane];
  KERNEL(power)(&crowding, shape);
  EACH_LANE (lane)
    out->at[lane] = growth_rate->at[lane] / shape->at[lane] * biomass->at[lane] * (1 - crowding.at[lane]);
}
