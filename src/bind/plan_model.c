#include "bind/plan_model.h"

#include "bind/plan_changes.h"
#include "bind/plan_recruitment.h"
#include "engine/age_structured.h"
#include "engine/production.h"
#include "engine/scripted.h"

static void read_production(const shoal_reader *reader, shoal_trial *trial) {
  shoal_production *model = shoal_read_allocate(reader, 1, sizeof *model);
  model->biomass = shoal_read_varying(reader, "biomass", 1);
  model->growth_rate = shoal_read_varying(reader, "growth_rate", 1);
  model->capacity = shoal_read_varying(reader, "capacity", 1);
  model->shape = shoal_read_varying(reader, "shape", 1);
  model->process_error = shoal_read_noise(reader, "process_error");
  shoal_read_enter(reader, "changes");
  model->changes.biomass = shoal_read_changes(reader, "biomass", trial);
  model->changes.growth_rate = shoal_read_changes(reader, "growth_rate", trial);
  model->changes.capacity = shoal_read_changes(reader, "capacity", trial);
  model->changes.productivity = shoal_read_changes(reader, "productivity", trial);
  model->changes.process_error = shoal_read_changes(reader, "process_error", trial);
  lua_pop(reader->L, 1);
  trial->model = model;
  trial->dynamics = &shoal_production_dynamics;
}

static shoal_quantity read_quantity(const shoal_reader *reader, const char *field, const shoal_trial *trial) {
  shoal_read_enter(reader, field);
  shoal_quantity quantity = {.changes = shoal_read_changes(reader, "changes", trial)};
  if (!shoal_read_flag(reader, "is_absent"))
    quantity.values = shoal_read_varying_rows(reader, "values", trial->years, quantity.changes.ages);
  lua_pop(reader->L, 1);
  return quantity;
}

static void read_age_survey(const shoal_reader *reader, void *item, const void *context) {
  static const char *const weightings[] = {[SHOAL_UNWEIGHTED] = "none",
                                           [SHOAL_MID_YEAR_WEIGHT] = "mid",
                                           [SHOAL_OWN_WEIGHT] = "own",
                                           [SHOAL_SPAWNERS_WEIGHT] = "spawners",
                                           NULL};
  shoal_age_survey *survey = item;
  survey->month = shoal_read_number(reader, "month");
  survey->weighting = (shoal_survey_weight)shoal_read_choice(reader, "weighting", weightings);
  survey->selectivity = read_quantity(reader, "selectivity", context);
  if (survey->weighting == SHOAL_OWN_WEIGHT)
    survey->weight = read_quantity(reader, "weight", context);
}

static void read_fleet(const shoal_reader *reader, void *item, const void *context) {
  static const char *const controls[] = {
      [SHOAL_BY_SHARE] = "share", [SHOAL_BY_EFFORT] = "effort", [SHOAL_BY_OWN_F] = "fishing_mortality", NULL};
  static const char *const quantities[] = {[SHOAL_FLEET_SELECTIVITY] = "selectivity",
                                           [SHOAL_RETENTION] = "retention",
                                           [SHOAL_DISCARD_MORTALITY] = "discard_mortality",
                                           [SHOAL_FLEET_WEIGHT] = "weight",
                                           [SHOAL_DISCARD_WEIGHT] = "discard_weight"};
  shoal_fleet *fleet = item;
  fleet->control = (shoal_control)shoal_read_choice(reader, "control", controls);
  fleet->level = read_quantity(reader, "level", context);
  for (int index = 0; index < SHOAL_FLEET_QUANTITIES; index++)
    fleet->quantities[index] = read_quantity(reader, quantities[index], context);
  fleet->catch_changes = shoal_read_changes(reader, "catch_changes", context);
}

static void read_fishing(const shoal_reader *reader, const shoal_trial *trial, shoal_age_structured *model) {
  model->fleets =
      shoal_read_list(reader, "fleets", sizeof(shoal_fleet), read_fleet, trial, &model->fleet_count);
  model->counts_landings = shoal_read_flag(reader, "counts_landings");
  model->mean_f_ages = shoal_read_numbers(reader, "mean_f_ages", model->ages);
  model->spawns_later = shoal_read_flag(reader, "spawns_later");
  if (model->spawns_later) {
    model->f_before_spawning = read_quantity(reader, "f_before_spawning", trial);
    model->m_before_spawning = read_quantity(reader, "m_before_spawning", trial);
  }
}

static void read_age_structured(const shoal_reader *reader, shoal_trial *trial) {
  static const char *const quantities[] = {[SHOAL_MORTALITY] = "natural_mortality",
                                           [SHOAL_WEIGHT_START] = "weight_start",
                                           [SHOAL_WEIGHT_MID] = "weight_mid",
                                           [SHOAL_MATURITY] = "maturity",
                                           [SHOAL_SELECTIVITY] = "selectivity"};
  shoal_age_structured *model = shoal_read_allocate(reader, 1, sizeof *model);
  model->first_age = shoal_read_integer(reader, "first_age");
  model->ages = shoal_read_integer(reader, "ages");
  model->plus_group = shoal_read_flag(reader, "plus_group");
  model->pope = shoal_read_flag(reader, "pope");
  model->blend = shoal_read_flag(reader, "blend");
  model->max_f = shoal_read_number(reader, "max_f");
  model->numbers = shoal_read_varying(reader, "numbers", model->ages);
  model->numbers_factor = shoal_read_varying(reader, "numbers_factor", model->ages * model->ages);
  model->numbers_stream = shoal_random_stream(reader->seed, "starting numbers");
  model->numbers_changes = shoal_read_changes(reader, "numbers_changes", trial);
  for (int index = 0; index < SHOAL_QUANTITIES; index++)
    model->quantities[index] = read_quantity(reader, quantities[index], trial);
  read_fishing(reader, trial, model);
  model->recruitment = shoal_read_recruitment(reader, trial);
  model->process_error = shoal_read_changes(reader, "process_error", trial);
  model->error_after_catch = shoal_read_flag(reader, "error_after_catch");
  int count = 0;
  model->surveys =
      shoal_read_list(reader, "surveys", sizeof(shoal_age_survey), read_age_survey, trial, &count);
  trial->model = model;
  trial->dynamics = &shoal_age_structured_dynamics;
}

static void read_parameter(const shoal_reader *reader, void *item, const void *context) {
  *(shoal_quantity *)item = read_quantity(reader, "quantity", context);
}

static void read_scripted(const shoal_reader *reader, shoal_trial *trial) {
  shoal_scripted *model = shoal_read_allocate(reader, 1, sizeof *model);
  model->parameters = shoal_read_list(reader, "parameters", sizeof(shoal_quantity), read_parameter, trial,
                                      &model->parameter_count);
  model->output_count = shoal_read_integer(reader, "output_count");
  int count = 0;
  model->seen = shoal_read_integers(reader, "seen", &count);
  trial->model = model;
  trial->dynamics = &shoal_scripted_dynamics;
}

void shoal_read_model(const shoal_reader *reader, shoal_trial *trial) {
  static const char *const kinds[] = {"production", "age_structured", "scripted", NULL};
  static void (*const readers[])(const shoal_reader *, shoal_trial *) = {read_production, read_age_structured,
                                                                         read_scripted};
  shoal_read_enter(reader, "model");
  readers[shoal_read_choice(reader, "kind", kinds)](reader, trial);
  lua_pop(reader->L, 1);
}
