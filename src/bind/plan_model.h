/* Reads a trial's operating model. */
#ifndef SHOAL_BIND_PLAN_MODEL_H
#define SHOAL_BIND_PLAN_MODEL_H

#include "bind/reader.h"

/* Sets the trial's `model` and `dynamics`. */
void shoal_read_model(const shoal_reader *reader, shoal_trial *trial);

#endif
