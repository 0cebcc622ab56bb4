#ifndef SHOAL_ENGINE_INDICATORS_H
#define SHOAL_ENGINE_INDICATORS_H

#include "engine/block.h"

/* Fills the block's indicators for this year's decision. One without enough data is NaN. */
void shoal_compute_indicators(shoal_block *block);

#endif
