#include "bind/plan.h"
#include "bind/plan_changes.h"
#include "bind/plan_model.h"

static void read_regime(const shoal_reader *reader, void *item, const void *context) {
  (void)context;
  shoal_regime *regime = item;
  regime->cumulative = shoal_read_varying(reader, "cumulative", 1);
  regime->q = shoal_read_varying(reader, "q", 1);
  regime->sigma = shoal_read_varying(reader, "sigma", 1);
}

static void read_survey(const shoal_reader *reader, void *item, const void *context) {
  shoal_survey *survey = item;
  survey->regimes =
      shoal_read_list(reader, "regimes", sizeof(shoal_regime), read_regime, NULL, &survey->regime_count);
  survey->regime_stream = shoal_read_stream(reader, "regime_process");
  survey->power = shoal_read_varying(reader, "power", 1);
  survey->bias_correct = shoal_read_flag(reader, "bias_correct");
  survey->error = shoal_read_noise(reader, "error");
  survey->calibration_cv = shoal_read_varying(reader, "calibration_cv", 1);
  survey->calibration_stream = shoal_read_stream(reader, "calibration_process");
  survey->observer = shoal_read_text(reader, "observer");
  survey->delay = shoal_read_integer(reader, "delay");
  survey->changes = shoal_read_changes(reader, "changes", context);
}

static void read_sample_changes(const shoal_reader *reader, void *item, const void *context) {
  *(shoal_changes *)item = shoal_read_changes(reader, "changes", context);
}

static void read_trial(const shoal_reader *reader, shoal_trial *trial) {
  trial->name = shoal_read_text(reader, "name");
  trial->first_year = shoal_read_integer(reader, "first_year");
  trial->years = shoal_read_integer(reader, "years");
  trial->has_implement_callback = shoal_read_flag(reader, "has_implement_callback");
  trial->catch_changes = shoal_read_changes(reader, "catch_changes", trial);
  trial->mean_f_changes = shoal_read_changes(reader, "mean_f_changes", trial);
  trial->reporting_changes = shoal_read_changes(reader, "reporting_changes", trial);
  int count = 0;
  trial->sample_changes =
      shoal_read_list(reader, "sample_changes", sizeof(shoal_changes), read_sample_changes, trial, &count);
  trial->recent_f = shoal_read_varying(reader, "recent_f", 1);
  trial->surveys =
      shoal_read_list(reader, "surveys", sizeof(shoal_survey), read_survey, trial, &trial->survey_count);
  shoal_read_model(reader, trial);
}

void shoal_read_trial(const shoal_reader *reader, void *item, const void *context) {
  (void)context;
  shoal_trial *trial = item;
  shoal_reader counting = *reader;
  counting.kept_noise_size = &trial->kept_noise_size;
  read_trial(&counting, trial);
}
