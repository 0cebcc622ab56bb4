/* The surplus-production operating model. */
#ifndef SHOAL_ENGINE_PRODUCTION_H
#define SHOAL_ENGINE_PRODUCTION_H

#include "engine/members.h"

typedef struct shoal_production {
  shoal_varying biomass, growth_rate, capacity, shape;
  shoal_noise process_error;
  struct {
    shoal_changes biomass, growth_rate, capacity, productivity, process_error;
  } changes;
} shoal_production;

extern const shoal_dynamics shoal_production_dynamics;

#endif
