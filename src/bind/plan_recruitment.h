#ifndef SHOAL_BIND_PLAN_RECRUITMENT_H
#define SHOAL_BIND_PLAN_RECRUITMENT_H

#include "bind/reader.h"
#include "engine/recruitment.h"

/* Reads the model's field `recruitment`. */
shoal_recruitment shoal_read_recruitment(const shoal_reader *reader, const shoal_trial *trial);

#endif
