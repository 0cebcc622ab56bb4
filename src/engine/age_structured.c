#include "engine/age_stock.h"
#include "engine/samples.h"

static size_t stock_size(const shoal_trial *trial) {
  return size_without_fleets(trial) + shoal_fleets_size(trial->model);
}

static void update_quantities(shoal_block *block) {
  const shoal_age_structured *model = model_of(block);
  for (int quantity = 0; quantity < SHOAL_QUANTITIES; quantity++)
    if (model->quantities[quantity].values.values)
      shoal_update_quantity(block, &model->quantities[quantity], by_age(block, quantity));
  if (model->fleet_count > 0)
    shoal_update_fleets(block);
  for (int index = 0; index < block->cell->trial->survey_count; index++) {
    const shoal_age_survey *survey = &model->surveys[index];
    shoal_update_quantity(block, &survey->selectivity, by_age(block, SURVEYS + 2 * index));
    if (survey->weighting == SHOAL_OWN_WEIGHT)
      shoal_update_quantity(block, &survey->weight, by_age(block, SURVEYS + 2 * index + 1));
  }
}

static void draw_numbers(shoal_block *block, shoal_lanes *numbers) {
  const shoal_age_structured *model = model_of(block);
  shoal_spread(block, &model->numbers, 0, model->ages, numbers);
  for (int age = 0; age < model->ages; age++) {
    shoal_lanes error = {{0}};
    for (int source = 0; source <= age; source++) {
      int position = age * model->ages + source;
      if (!shoal_varies(&model->numbers_factor) && shoal_first_value(&model->numbers_factor, position) == 0)
        continue;
      const shoal_lanes loading = shoal_lanes_of(block, &model->numbers_factor, position);
      const shoal_lanes *draw =
          shoal_draw(block->draws, SHOAL_NORMAL, model->numbers_stream, 0, model->first_age + source);
      EACH_LANE (lane)
        error.at[lane] += loading.at[lane] * draw->at[lane];
    }
    block->kernels->times_exp(&numbers[age], &error, 1, 0);
  }
}

/* Returns whether the model has its process error at this point of the year. */
static bool add_process_error(shoal_block *block, bool after_catch) {
  const shoal_age_structured *model = model_of(block);
  bool is_due = model->process_error.count > 0 && model->error_after_catch == after_catch;
  if (is_due)
    shoal_apply_changes(block, &model->process_error, by_age(block, NUMBERS));
  return is_due;
}

static shoal_status start(shoal_block *block, shoal_error *error) {
  (void)error;
  const shoal_age_structured *model = model_of(block);
  update_quantities(block);
  draw_numbers(block, by_age(block, NUMBERS));
  shoal_apply_changes(block, &model->numbers_changes, by_age(block, NUMBERS));
  shoal_apply_changes(block, &model->recruitment.changes, by_age(block, NUMBERS));
  add_process_error(block, false);
  shoal_spread(block, &model->recruitment.variation.error.last, 0, 1, &scalars(block)[RESIDUAL]);
  shoal_spread(block, &model->recruitment.past_spawners, 0, model->recruitment.lag,
               &scalars(block)[SPAWNERS]);
  shoal_expect_spawners(block);
  return SHOAL_OK;
}

static shoal_status recruit(shoal_block *block, shoal_error *error) {
  update_quantities(block);
  add_process_error(block, false);
  return shoal_add_recruits(block, error);
}

static shoal_fishery fishery_of(const shoal_block *block) {
  const shoal_age_structured *model = model_of(block);
  shoal_fishery fishery = {.ages = model->ages, .max_f = model->max_f, .blend = model->blend};
  fishery.numbers = by_age(block, NUMBERS);
  fishery.weight = by_age(block, SHOAL_WEIGHT_MID);
  fishery.selectivity = by_age(block, SHOAL_SELECTIVITY);
  fishery.mortality = by_age(block, SHOAL_MORTALITY);
  fishery.survival = by_age(block, SURVIVAL);
  fishery.harvest = by_age(block, HARVEST);
  for (int doubling = 0; doubling < SHOAL_MONTH_POWERS; doubling++)
    fishery.months[doubling] = by_age(block, MONTHS + doubling);
  return fishery;
}

/* What is asked of a year's fishing, and what it gives. */
typedef struct order {
  shoal_lanes asked;
  shoal_lanes *given;
  const double *mean_f_ages;
} order;

static void take_catch(shoal_block *block, void *context) {
  const order *catches = context;
  *catches->given = catches->asked;
  if (model_of(block)->fleet_count > 0) {
    shoal_fish_with_fleets(block, catches->given);
    return;
  }
  shoal_fishery fishery = fishery_of(block);
  (model_of(block)->pope ? block->kernels->pope : block->kernels->baranov)(
      &fishery, catches->given, &scalars(block)[FISHING_MORTALITY]);
}

static shoal_status fish(shoal_block *block, shoal_lanes *catches, shoal_error *error) {
  shoal_status status = shoal_fish_and_spawn(block, take_catch, &(order){*catches, catches, NULL}, error);
  if (block->cell->sample_count > 0)
    shoal_note_fishing(block);
  if (add_process_error(block, true))
    shoal_sum_spawners(block, NULL, spawners(block, 0));
  return status;
}

static void find_tac(shoal_block *block, void *context) {
  const order *tac = context;
  shoal_find_tac(block, tac->mean_f_ages, &tac->asked, tac->given);
}

/* It leaves the stock as it was. */
static shoal_status tac_for_f(shoal_block *block, const shoal_lanes *f, bool is_mean, shoal_lanes *tac,
                              shoal_error *error) {
  order wanted = {*f, tac, is_mean ? model_of(block)->mean_f_ages : NULL};
  if (!shoal_recruits_depend_on_f(block)) {
    find_tac(block, &wanted);
    return SHOAL_OK;
  }
  const shoal_lanes recruits = *by_age(block, NUMBERS);
  shoal_status status = shoal_fish_and_spawn(block, find_tac, &wanted, error);
  *by_age(block, NUMBERS) = recruits;
  shoal_expect_spawners(block);
  return status;
}

/* Multiplies the product by the share of each age that lives to the survey. */
static void add_timing(const shoal_block *block, double month, shoal_product *product) {
  int whole_months = (int)month;
  if (month == 0 || (!model_of(block)->pope && model_of(block)->fleet_count == 0 && month == whole_months)) {
    for (int doubling = 0; doubling < SHOAL_MONTH_POWERS; doubling++)
      if (whole_months >> doubling & 1)
        product->factors[product->count++] = by_age(block, MONTHS + doubling);
    return;
  }
  shoal_fishery fishery = fishery_of(block);
  shoal_lanes f = scalars(block)[FISHING_MORTALITY];
  if (model_of(block)->fleet_count > 0) { /* together they are one fishery with an F of 1 */
    fishery.selectivity = by_age(block, HARVEST);
    shoal_lanes_fill(&f, 1);
  }
  if (model_of(block)->pope)
    block->kernels->pope_timing(&fishery, month / 12, by_age(block, SCRATCH));
  else
    block->kernels->baranov_timing(&fishery, &f, month / 12, by_age(block, SCRATCH));
  product->factors[product->count++] = by_age(block, SCRATCH);
}

static void available(shoal_block *block, int index, shoal_lanes *out) {
  const shoal_age_survey *survey = &model_of(block)->surveys[index];
  shoal_product product = {2, {by_age(block, NUMBERS), by_age(block, SURVEYS + 2 * index)}};
  if (survey->weighting == SHOAL_SPAWNERS_WEIGHT)
    shoal_weigh_spawners(block, &product);
  else if (survey->weighting != SHOAL_UNWEIGHTED)
    product.factors[product.count++] =
        by_age(block, survey->weighting == SHOAL_OWN_WEIGHT ? SURVEYS + 2 * index + 1 : SHOAL_WEIGHT_MID);
  add_timing(block, survey->month, &product);
  block->kernels->sum_ages(&product, NULL, model_of(block)->ages, out);
}

static void available_by_class(shoal_block *block, int index, shoal_lanes *out) {
  shoal_product product = {1, {by_age(block, SURVEYS + 2 * index)}};
  add_timing(block, model_of(block)->surveys[index].month, &product);
  for (int age = 0; age < model_of(block)->ages; age++) {
    out[age] = by_age(block, NUMBERS)[age];
    for (int factor = 0; factor < product.count; factor++)
      EACH_LANE (lane)
        out[age].at[lane] *= product.factors[factor][age].at[lane];
  }
}

static const char *const series_names[] = {[SHOAL_BIOMASS] = "biomass",
                                           [SHOAL_SPAWNING_BIOMASS] = "spawning_biomass",
                                           [SHOAL_FISHING_MORTALITY] = "fishing_mortality",
                                           [SHOAL_RECRUITS] = "recruitment",
                                           [SHOAL_NUMBERS] = "numbers",
                                           [SHOAL_MEAN_F] = "mean_f",
                                           [SHOAL_LANDINGS] = "landings",
                                           [SHOAL_DISCARDS] = "discards",
                                           [SHOAL_CATCH] = "catch",
                                           NULL};

static void measure(const shoal_block *block, const shoal_record *record, shoal_lanes *out) {
  shoal_product product = {record->index == SHOAL_BIOMASS ? 2 : 1,
                           {by_age(block, NUMBERS), by_age(block, SHOAL_WEIGHT_MID)}};
  if (record->index >= SHOAL_FISHING_MORTALITY)
    shoal_measure_fishing(block, record, out);
  else if (record->index == SHOAL_RECRUITS)
    *out = *by_age(block, NUMBERS);
  else if (record->index != SHOAL_SPAWNING_BIOMASS)
    block->kernels->sum_ages(&product, record->ages, model_of(block)->ages, out);
  else if (record->ages)
    shoal_sum_spawners(block, record->ages, out);
  else
    *out = *spawners(block, 0);
}

static void age(shoal_block *block) {
  const shoal_age_structured *model = model_of(block);
  block->kernels->grow_older(by_age(block, NUMBERS), by_age(block, SURVIVAL), model->ages, model->plus_group);
}

const shoal_dynamics shoal_age_structured_dynamics = {
    stock_size, start, recruit, fish, available, measure, age, series_names, tac_for_f, available_by_class};
