/* Numbers that may differ between the members of an ensemble. A plain model is one member. */
#ifndef SHOAL_ENGINE_VARYING_H
#define SHOAL_ENGINE_VARYING_H

#include <stdbool.h>
#include <stddef.h>

/* One number, or a list of them, for each member. */
typedef struct shoal_varying {
  const double *values; /* [index][member]; NULL if the plan has none */
  int count;
  int members; /* 1 where they all agree */
} shoal_varying;

static inline bool shoal_varies(const shoal_varying *varying) {
  return varying->members > 1;
}

/* The first member's value, which is every member's unless it varies. */
static inline double shoal_first_value(const shoal_varying *varying, ptrdiff_t index) {
  return varying->values[index * varying->members];
}

/* Whether a single number is other than zero in any member. */
static inline bool shoal_is_nonzero(const shoal_varying *varying) {
  return shoal_varies(varying) || shoal_first_value(varying, 0) != 0;
}

#endif
