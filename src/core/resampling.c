/* A bootstrap of whole replicates. A plain one never goes beyond the extreme values, so it halves the error
 * of a quantile that rests on them. Here each drawn replicate is moved at random within its rank, along a
 * quantile function that is linear between the values and has exponential tails (after Hutson 2002, Stat.
 * Comput. 12: 331). */
#include "core/resampling.h"

#include "core/fail.h"
#include "core/threefry.h"

#include <math.h>
#include <sleef.h>
#include <stdlib.h>

enum { RESAMPLES = 200 };

typedef struct ranked {
  double value;
  size_t replicate;
} ranked;

/* The arrays hold all samples, end to end. */
typedef struct resampler {
  size_t count, parts;
  ranked *sorted;
  size_t *ranks;
  double *drawn;
  shoal_sample *samples;
  shoal_quantile_workspace *workspace;
} resampler;

static int by_value(const void *first, const void *second) {
  const ranked *a = first;
  const ranked *b = second;
  if (a->value != b->value)
    return a->value < b->value ? -1 : 1;
  return (a->replicate > b->replicate) - (a->replicate < b->replicate);
}

static void rank(const resampler *work, size_t part, const shoal_sample *sample) {
  size_t start = part * work->count;
  for (size_t i = 0; i < work->count; i++)
    work->sorted[start + i] = (ranked){sample->values[i], i};
  qsort(work->sorted + start, work->count, sizeof *work->sorted, by_value);
  for (size_t i = 0; i < work->count; i++)
    work->ranks[start + work->sorted[start + i].replicate] = i;
  work->samples[part] = (shoal_sample){work->drawn + start, work->count, sample->weight};
}

/* In an exponential tail, the first spacing and twice the second each have the tail's scale as their mean. */
static double beyond(const ranked *end, ptrdiff_t inward, double share) {
  double scale = (end[0].value + end[inward].value) / 2 - end[2 * inward].value;
  return end->value - scale * Sleef_cinz_logd1_u35purec(share);
}

static double smoothed(const ranked *sorted, size_t count, size_t position, double shift) {
  double size = (double)count;
  double place = ((double)position + shift) / size * (size + 1) - 1;
  double value = 0;
  if (place < 0) {
    value = beyond(sorted, 1, place + 1);
  } else if (place >= size - 1) {
    value = beyond(sorted + count - 1, -1, size - place);
  } else {
    const ranked *below = &sorted[(size_t)place];
    value = below->value + (place - floor(place)) * (below[1].value - below->value);
  }
  return isfinite(value) ? value : sorted[position].value;
}

static void resample(const resampler *work, uint32_t number) {
  shoal_stream stream = shoal_stream_apart(shoal_random_stream(0, ""), SHOAL_APART_RESAMPLING);
  for (size_t i = 0; i < work->count; i++) {
    double choice = 0;
    double shift = 0;
    shoal_uniform_pair(stream, i, 0, number, &choice, &shift);
    size_t replicate = (size_t)(choice * (double)work->count);
    for (size_t start = 0; start < work->parts * work->count; start += work->count)
      work->drawn[start + i] =
          smoothed(work->sorted + start, work->count, work->ranks[start + replicate], shift);
  }
}

static shoal_status measure(const resampler *work, shoal_quantile_request request, double *standard_error,
                            shoal_error *error) {
  for (size_t part = 0; part < work->parts; part++)
    rank(work, part, &request.samples[part]);
  request.samples = work->samples;
  double mean = 0;
  double squares = 0;
  for (uint32_t number = 1; number <= RESAMPLES; number++) {
    resample(work, number);
    shoal_quantile_result result;
    shoal_status status = shoal_quantiles(&request, work->workspace, &result, error);
    if (status != SHOAL_OK)
      return status;
    double step = result.quantiles[0] - mean;
    mean += step / number;
    squares += step * (result.quantiles[0] - mean);
  }
  *standard_error = isnan(squares) ? HUGE_VAL : sqrt(squares / (RESAMPLES - 1));
  return SHOAL_OK;
}

shoal_status shoal_resampled_quantile_error(const shoal_quantile_request *request, double *standard_error,
                                            shoal_error *error) {
  resampler work = {.count = request->samples[0].count, .parts = request->sample_count};
  size_t total = work.count * work.parts;
  work.sorted = calloc(total, sizeof *work.sorted);
  work.ranks = calloc(total, sizeof *work.ranks);
  work.drawn = calloc(total, sizeof *work.drawn);
  work.samples = calloc(work.parts, sizeof *work.samples);
  work.workspace = shoal_quantile_workspace_new(total);
  shoal_status status =
      work.sorted && work.ranks && work.drawn && work.samples && work.workspace
          ? measure(&work, *request, standard_error, error)
          : shoal_fail(error, SHOAL_NO_MEMORY, "not enough memory for the error of a quantile");
  free(work.sorted);
  free(work.ranks);
  free(work.drawn);
  free(work.samples);
  shoal_quantile_workspace_free(work.workspace);
  return status;
}
