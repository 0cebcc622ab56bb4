#ifndef SHOAL_BIND_PLAN_SAMPLES_H
#define SHOAL_BIND_PLAN_SAMPLES_H

#include "bind/reader.h"

/* The cell's `samples`, if it has any. */
void shoal_read_samples(const shoal_reader *reader, shoal_cell *cell);

#endif
