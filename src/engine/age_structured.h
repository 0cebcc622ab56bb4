/* The age-structured operating model. */
#ifndef SHOAL_ENGINE_AGE_STRUCTURED_H
#define SHOAL_ENGINE_AGE_STRUCTURED_H

#include "engine/changes.h"
#include "engine/recruitment.h"

typedef enum shoal_survey_weight {
  SHOAL_UNWEIGHTED,
  SHOAL_MID_YEAR_WEIGHT,
  SHOAL_OWN_WEIGHT
} shoal_survey_weight;

typedef struct shoal_age_survey {
  double month;
  shoal_survey_weight weighting;
  shoal_quantity selectivity, weight;
} shoal_age_survey;

enum {
  SHOAL_MORTALITY,
  SHOAL_WEIGHT_START,
  SHOAL_WEIGHT_MID,
  SHOAL_MATURITY,
  SHOAL_SELECTIVITY,
  SHOAL_QUANTITIES
};

typedef struct shoal_age_structured {
  int first_age, ages;
  bool plus_group, pope, blend;
  double max_f;
  shoal_varying numbers;
  shoal_varying numbers_factor; /* the Cholesky factor of their log errors' covariance, [age][age] */
  shoal_stream numbers_stream;
  shoal_changes numbers_changes;
  shoal_quantity quantities[SHOAL_QUANTITIES];
  shoal_recruitment recruitment;
  shoal_changes process_error; /* to the numbers, each year */
  bool error_after_catch;
  const shoal_age_survey *surveys;
} shoal_age_structured;

extern const shoal_dynamics shoal_age_structured_dynamics;

#endif
