#include "engine/claims.h"

#include <stdlib.h>

_Static_assert(SHOAL_LANES <= 32, "a claim has one bit for each lane");

typedef struct shoal_claim {
  uint64_t round, process;
  int index;
  uint32_t claimed, normal; /* by lane */
} claim;

static void follow_block(shoal_claims *claims, const shoal_block *block) {
  if (claims->round > 0 && claims->cell_index == block->cell_index && claims->year == block->year &&
      claims->first_replicate == block->first_replicate)
    return;
  claims->round++;
  claims->count = 0;
  claims->cell_index = block->cell_index;
  claims->year = block->year;
  claims->first_replicate = block->first_replicate;
}

/* Linear probing. The slot is free if the address has no claim. */
static claim *slot_of(const shoal_claims *claims, uint64_t process, int index) {
  size_t position = ((process ^ (uint64_t)index) * UINT64_C(0x9E3779B97F4A7C15)) >> 32;
  for (;; position++) {
    claim *slot = &claims->slots[position & (claims->capacity - 1)];
    if (slot->round != claims->round || (slot->process == process && slot->index == index))
      return slot;
  }
}

static bool grow(shoal_claims *claims) {
  shoal_claims grown = *claims;
  grown.capacity = claims->capacity ? 2 * claims->capacity : 64;
  grown.slots = calloc(grown.capacity, sizeof *grown.slots);
  if (!grown.slots)
    return false;
  for (size_t i = 0; i < claims->capacity; i++)
    if (claims->slots[i].round == claims->round)
      *slot_of(&grown, claims->slots[i].process, claims->slots[i].index) = claims->slots[i];
  free(claims->slots);
  *claims = grown;
  return true;
}

bool shoal_claim_address(shoal_claims *claims, const shoal_block *block, int lane, uint64_t process,
                         int index, shoal_distribution wanted, shoal_distribution *holder) {
  follow_block(claims, block);
  if (2 * claims->count >= claims->capacity && !grow(claims))
    return false;
  claim *slot = slot_of(claims, process, index);
  if (slot->round != claims->round) {
    *slot = (claim){.round = claims->round, .process = process, .index = index};
    claims->count++;
  }
  uint32_t own = UINT32_C(1) << lane;
  if (!(slot->claimed & own)) {
    slot->claimed |= own;
    slot->normal |= wanted == SHOAL_NORMAL ? own : 0;
  }
  *holder = slot->normal & own ? SHOAL_NORMAL : SHOAL_UNIFORM;
  return true;
}
