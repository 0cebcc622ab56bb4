#include "core/laplace/pool.h"

#include <stdlib.h>

struct shoal_pool_block {
  struct shoal_pool_block *next;
  max_align_t contents[];
};

void *shoal_pool_take(shoal_pool *pool, size_t count, size_t size) {
  struct shoal_pool_block *block = calloc(1, sizeof *block + (count + 1) * size);
  if (!block) {
    pool->failed = true;
    return NULL;
  }
  block->next = pool->blocks;
  pool->blocks = block;
  return block->contents;
}

void shoal_pool_release(shoal_pool *pool) {
  while (pool->blocks) {
    struct shoal_pool_block *block = pool->blocks;
    pool->blocks = block->next;
    free(block);
  }
}
