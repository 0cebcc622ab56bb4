#include "bind/plan_perception.h"

#include <lauxlib.h>

static void read_shape(const shoal_reader *reader, shoal_stock_shape *shape) {
  shape->ages = shoal_read_integer(reader, "ages");
  shape->fleets = shoal_read_integer(reader, "fleets");
  if (shape->ages > SHOAL_FORECAST_MOST_AGES || shape->fleets > SHOAL_FORECAST_MOST_FLEETS)
    luaL_error(reader->L, "a forecast takes at most %d ages and %d fleets", SHOAL_FORECAST_MOST_AGES,
               SHOAL_FORECAST_MOST_FLEETS);
  shape->first_f_age = shoal_read_integer(reader, "first_f_age");
  shape->f_ages = shoal_read_integer(reader, "f_ages");
  shape->plus_group = shoal_read_flag(reader, "plus_group");
  shape->counts_landings = shoal_read_flag(reader, "counts_landings");
  shape->by_shares = shoal_read_flag(reader, "by_shares");
  shape->max_f = shoal_read_number(reader, "max_f");
  const double *is_outside = shoal_read_numbers(reader, "is_outside", shape->fleets);
  for (int fleet = 0; fleet < shape->fleets; fleet++)
    shape->is_outside[fleet] = is_outside[fleet] != 0;
}

shoal_assumptions shoal_read_assumptions(const shoal_reader *reader) {
  shoal_assumptions assumed = {.recent_years = shoal_read_integer(reader, "recent_years")};
  read_shape(reader, &assumed.shape);
  assumed.intermediate_years = shoal_read_integer(reader, "intermediate_years");
  assumed.recruitment_years = shoal_read_integer(reader, "recruitment_years");
  assumed.keeps_f = shoal_read_flag(reader, "keeps_f");
  assumed.sees_recruits = shoal_read_flag(reader, "sees_recruits");
  assumed.recruits = shoal_read_number(reader, "recruits");
  return assumed;
}

static shoal_assessment_error read_error(const shoal_reader *reader, const char *field, int ages) {
  shoal_read_enter(reader, field);
  shoal_assessment_error error = {.stream = shoal_read_stream(reader, "stream")};
  error.sigma = shoal_read_numbers(reader, "sigma", ages);
  error.bias = shoal_read_number(reader, "bias");
  lua_pop(reader->L, 1);
  return error;
}

const shoal_perception *shoal_read_perception(const shoal_reader *reader) {
  if (!shoal_read_flag(reader, "perception"))
    return NULL;
  shoal_perception *plan = shoal_read_allocate(reader, 1, sizeof *plan);
  shoal_read_enter(reader, "perception");
  const shoal_assumptions assumed = plan->assumed = shoal_read_assumptions(reader);
  plan->first_age = shoal_read_integer(reader, "first_age");
  plan->numbers = read_error(reader, "numbers_error", assumed.shape.ages);
  plan->fishing = read_error(reader, "fishing_error", assumed.shape.ages);
  plan->rho = shoal_read_number(reader, "rho");
  plan->age_correlation = shoal_read_number(reader, "age_correlation");
  plan->f_correlation = shoal_read_number(reader, "f_correlation");
  int past_size = (shoal_years_assessed(&assumed) - 1) * (int)shoal_year_size(&assumed.shape);
  plan->past_years = shoal_read_varying(reader, "years", past_size);
  plan->past_log_recruits =
      shoal_read_varying(reader, "log_recruits", assumed.recruitment_years + assumed.intermediate_years);
  lua_pop(reader->L, 1);
  return plan;
}
