/* Turns the plan that lua/shoal/internal/evaluation/plan makes into the engine's structures. */
#ifndef SHOAL_BIND_PLAN_H
#define SHOAL_BIND_PLAN_H

#include "bind/reader.h"

shoal_item_reader shoal_read_trial;

/* `context` is the array of trials. Gives each of the cell's records a new `series`. */
shoal_item_reader shoal_read_cell;

#endif
