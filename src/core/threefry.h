/* One Threefry block gives the draws of two neighbouring replicates. */
#ifndef SHOAL_CORE_THREEFRY_H
#define SHOAL_CORE_THREEFRY_H

#include "shoal/random.h"

#include <Random123/threefry.h>
#include <string.h>

typedef enum shoal_apart {
  SHOAL_APART_UNIFORM = 1,
  SHOAL_APART_NORMAL,
  SHOAL_APART_RESAMPLING,
  SHOAL_APART_SAMPLING
} shoal_apart;

/* A stream that no name can spell: the hash goes on through a zero byte, and then the reason. */
static inline shoal_stream shoal_stream_apart(shoal_stream stream, shoal_apart reason) {
  const uint64_t prime = UINT64_C(0x100000001B3);
  return (shoal_stream){stream.seed, (stream.process * prime ^ (uint64_t)reason) * prime};
}

/* The top 52 bits, moved half a step so that neither 0 nor 1 occurs. */
static inline double shoal_unit_interval(uint64_t bits) {
  uint64_t pattern = bits >> 12 | UINT64_C(0x3FF0000000000000);
  double from_one_to_two;
  memcpy(&from_one_to_two, &pattern, sizeof pattern);
  return from_one_to_two - (1 - 0x1p-53);
}

static inline void shoal_uniform_pair(shoal_stream stream, uint64_t pair, int year, uint32_t age,
                                      double *even, double *odd) {
  threefry2x64_ctr_t counter = {{pair, (uint64_t)(uint32_t)year << 32 | age}};
  threefry2x64_key_t key = {{stream.seed, stream.process}};
  threefry2x64_ctr_t bits = threefry2x64(counter, key);
  *even = shoal_unit_interval(bits.v[0]);
  *odd = shoal_unit_interval(bits.v[1]);
}

#endif
