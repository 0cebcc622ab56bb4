/* A normal and a uniform draw at one address would be made of the same bits. The kind that a script asks for
 * first in a year keeps the address, and the other is drawn from a stream of its own. Each replicate
 * has its own claims, so that it is the same when it is replayed alone. */
#ifndef SHOAL_ENGINE_CLAIMS_H
#define SHOAL_ENGINE_CLAIMS_H

#include "engine/block.h"

/* Start it as zeros, and release it with free(claims.slots). */
typedef struct shoal_claims {
  struct shoal_claim *slots;
  size_t capacity, count;
  uint64_t round; /* counts the years of all blocks; slots of earlier rounds are free */
  uint64_t first_replicate;
  int cell_index, year;
} shoal_claims;

/* The kind that holds the address for this lane, which is `wanted` unless another came first.
 * Returns false when memory runs out. */
bool shoal_claim_address(shoal_claims *claims, const shoal_block *block, int lane, uint64_t process,
                         int index, shoal_distribution wanted, shoal_distribution *holder);

#endif
