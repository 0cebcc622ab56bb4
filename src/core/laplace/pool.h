/* Arrays that are released together, so that running out of memory is checked once. */
#ifndef SHOAL_CORE_LAPLACE_POOL_H
#define SHOAL_CORE_LAPLACE_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct shoal_pool {
  struct shoal_pool_block *blocks;
  bool failed;
} shoal_pool;

/* Zeroed. NULL, with `failed` set, when memory runs out. */
void *shoal_pool_take(shoal_pool *pool, size_t count, size_t size);
void shoal_pool_release(shoal_pool *pool);

#endif
