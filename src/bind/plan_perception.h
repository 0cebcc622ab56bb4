/* Reads what lua/shoal/internal/evaluation/forecast plans. */
#ifndef SHOAL_BIND_PLAN_PERCEPTION_H
#define SHOAL_BIND_PLAN_PERCEPTION_H

#include "bind/reader.h"
#include "engine/perception.h"

shoal_assumptions shoal_read_assumptions(const shoal_reader *reader);

/* NULL if the procedure perceives no stock. */
const shoal_perception *shoal_read_perception(const shoal_reader *reader);

#endif
