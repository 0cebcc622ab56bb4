/* Projects an invented Schaefer stock under a constant catch, and prints quantiles of its final biomass. */
#include <shoal/dynamics.h>
#include <shoal/random.h>
#include <shoal/statistics.h>
#include <shoal/version.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { REPLICATES = 2000, FIRST_YEAR = 2025, LAST_YEAR = 2074 };

/* In tonnes and years. */
static const double growth_rate = 0.4, capacity = 100000, yearly_catch = 7500, process_sd = 1000;

static double final_biomass(shoal_stream errors, uint64_t replicate) {
  double biomass = capacity;
  for (int year = FIRST_YEAR; year <= LAST_YEAR && biomass > 0; year++) {
    double production = shoal_surplus_production(biomass, growth_rate, capacity, 1);
    double error = process_sd * shoal_random_normal(errors, replicate, year, 0);
    biomass = fmax(0, biomass + production - yearly_catch + error);
  }
  return biomass;
}

static int print_quantiles(const double *values) {
  shoal_quantile_workspace *workspace = shoal_quantile_workspace_new(REPLICATES);
  shoal_quantile_request request = {.samples = &(shoal_sample){values, REPLICATES, 1},
                                    .sample_count = 1,
                                    .probabilities = (double[]){0.5, 0.1, 0.9},
                                    .count = 3,
                                    .rule = SHOAL_QUANTILE_TYPE7};
  shoal_quantile_result result;
  shoal_error error = {"not enough memory"};
  shoal_status status = workspace ? shoal_quantiles(&request, workspace, &result, &error) : SHOAL_NO_MEMORY;
  shoal_quantile_workspace_free(workspace);
  if (status != SHOAL_OK) {
    (void)fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
  }
  printf("Final biomass: median %.0f t, 80%% between %.0f and %.0f t\n", result.quantiles[0],
         result.quantiles[1], result.quantiles[2]);
  return EXIT_SUCCESS;
}

int main(void) {
  static double biomass[REPLICATES];
  shoal_stream errors = shoal_random_stream(1, "process error");
  for (uint64_t replicate = 0; replicate < REPLICATES; replicate++)
    biomass[replicate] = final_biomass(errors, replicate);
  printf("An invented stock, projected with Shoal %s\n", shoal_version());
  return print_quantiles(biomass);
}
