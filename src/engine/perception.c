#include "engine/perception.h"

#include "engine/members.h"

#include <math.h>

/* The block's lanes: these arrays by age, a ring of years, and the logarithms of the recruits by year. */
enum { NUMBERS_RESIDUAL, FISHING_RESIDUAL, NUMBERS_ERROR, FISHING_ERROR, RING };

static const shoal_perception *plan_of(const shoal_block *block) {
  return block->cell->procedure.perception;
}

static int past_recruit_years(const shoal_assumptions *assumed) {
  return assumed->recruitment_years + assumed->intermediate_years;
}

static ptrdiff_t ring_end(const shoal_assumptions *assumed) {
  return shoal_stock_row(&assumed->shape, RING) +
         shoal_years_assessed(assumed) * shoal_year_size(&assumed->shape);
}

size_t shoal_perception_size(const shoal_cell *cell) {
  const shoal_perception *plan = cell->procedure.perception;
  return plan ? (size_t)(ring_end(&plan->assumed) + past_recruit_years(&plan->assumed) + cell->trial->years)
              : 0;
}

static shoal_lanes *by_age(const shoal_block *block, int array) {
  return block->perceived + shoal_stock_row(&plan_of(block)->assumed.shape, array);
}

static shoal_lanes *log_recruits(const shoal_block *block) {
  return block->perceived + ring_end(&plan_of(block)->assumed);
}

static shoal_lanes *this_year(const shoal_block *block) {
  const shoal_assumptions *assumed = &plan_of(block)->assumed;
  int years = shoal_years_assessed(assumed);
  return by_age(block, RING) + (block->step + years - 1) % years * shoal_year_size(&assumed->shape);
}

/* Standard normal, with the correlation rho^years x age_correlation^ages between any two. */
static void advance_residuals(shoal_block *block, shoal_stream stream, shoal_lanes *residuals) {
  const shoal_perception *plan = plan_of(block);
  double rho = block->step == 0 ? 0 : plan->rho;
  double fresh = sqrt(1 - rho * rho);
  shoal_lanes shock = {{0}};
  for (int age = 0; age < plan->assumed.shape.ages; age++) {
    const shoal_lanes *draw =
        shoal_draw(block->draws, SHOAL_NORMAL, stream, block->year, plan->first_age + age);
    double shared = age == 0 ? 0 : plan->age_correlation;
    double own = sqrt(1 - shared * shared);
    if (block->step == 0)
      shoal_lanes_fill(&residuals[age], 0);
    EACH_LANE (lane) {
      shock.at[lane] = shared * shock.at[lane] + own * draw->at[lane];
      residuals[age].at[lane] = rho * residuals[age].at[lane] + fresh * shock.at[lane];
    }
  }
}

static void set_factor(const shoal_block *block, const shoal_assessment_error *error, int age,
                       const shoal_lanes *residual, shoal_lanes *factor) {
  shoal_lanes_fill(factor, 1 + error->bias);
  block->kernels->times_exp(factor, residual, error->sigma[age], 0);
}

static void advance_errors(shoal_block *block) {
  const shoal_perception *plan = plan_of(block);
  double own = sqrt(1 - plan->f_correlation * plan->f_correlation);
  advance_residuals(block, plan->numbers.stream, by_age(block, NUMBERS_RESIDUAL));
  if (own > 0)
    advance_residuals(block, plan->fishing.stream, by_age(block, FISHING_RESIDUAL));
  for (int age = 0; age < plan->assumed.shape.ages; age++) {
    const shoal_lanes *numbers = &by_age(block, NUMBERS_RESIDUAL)[age];
    const shoal_lanes *apart = own > 0 ? &by_age(block, FISHING_RESIDUAL)[age] : numbers;
    shoal_lanes fishing;
    EACH_LANE (lane)
      fishing.at[lane] = plan->f_correlation * numbers->at[lane] + own * apart->at[lane];
    set_factor(block, &plan->numbers, age, numbers, &by_age(block, NUMBERS_ERROR)[age]);
    set_factor(block, &plan->fishing, age, &fishing, &by_age(block, FISHING_ERROR)[age]);
  }
}

void shoal_perceive_numbers(shoal_block *block) {
  const shoal_perception *plan = plan_of(block);
  if (!plan)
    return;
  if (block->step == 0) {
    shoal_spread(block, &plan->past_years, 0, plan->past_years.count, by_age(block, RING));
    shoal_spread(block, &plan->past_log_recruits, 0, plan->past_log_recruits.count, log_recruits(block));
  }
  advance_errors(block);
  shoal_lanes *numbers = this_year(block);
  shoal_describe_ages(block, &plan->assumed.shape, false, numbers);
  shoal_lanes *recruits = &log_recruits(block)[past_recruit_years(&plan->assumed) + block->step];
  EACH_LANE (lane)
    recruits->at[lane] = numbers->at[lane] * by_age(block, NUMBERS_ERROR)->at[lane];
  block->kernels->log(recruits, recruits, 1);
}

void shoal_perceive_fishing(shoal_block *block) {
  const shoal_perception *plan = plan_of(block);
  if (!plan)
    return;
  shoal_describe_ages(block, &plan->assumed.shape, true, this_year(block));
  this_year(block)[shoal_tac_position(&plan->assumed.shape)] = block->tacs[block->step];
}

void shoal_perceived_stock(const shoal_block *block, int lane, shoal_assessed_stock *stock) {
  const shoal_assumptions *assumed = &plan_of(block)->assumed;
  const shoal_evidence evidence = {.stride = SHOAL_LANES,
                                   .years = &by_age(block, RING)->at[lane],
                                   .oldest = block->step,
                                   .log_recruits = &log_recruits(block)[block->step].at[lane],
                                   .numbers_error = &by_age(block, NUMBERS_ERROR)->at[lane],
                                   .fishing_error = &by_age(block, FISHING_ERROR)->at[lane]};
  shoal_assess(block->kernels, assumed, &evidence, stock, NULL);
}
