#include "core/kernels/width.h"

#include <math.h>

/* Unlike isnan and isfinite, these vectorise. */
static inline bool is_present(double value) {
  return fabs(value) <= HUGE_VAL;
}

static inline bool is_finite(double value) {
  return fabs(value) < HUGE_VAL;
}

/* A zero counts, and makes a geometric mean zero. */
void KERNEL(mean)(const shoal_window *window, bool geometric, shoal_lanes *restrict out) {
  shoal_lanes sum = {{0}};
  shoal_lanes count = {{0}};
  for (int index = 0; index < window->count; index++) {
    const shoal_lanes *row = (geometric ? window->logs : window->values) + window->years[index];
    EACH_LANE (lane) {
      double used = is_present(row->at[lane]) ? 1.0 : 0.0;
      double value = is_present(row->at[lane]) ? row->at[lane] : 0;
      sum.at[lane] += value;
      count.at[lane] += used;
    }
  }
  EACH_LANE (lane)
    out->at[lane] = sum.at[lane] / count.at[lane];
  if (geometric)
    KERNEL(exp)(out, out, 1);
}

/* The slope when the latest value is zero. The zeros since the last value above zero stand at half the lowest
 * such value. It is never above zero, nor above `without`, the slope that leaves them out. */
static double slope_into_zeros(const shoal_window *window, int lane, double without) {
  double lowest = HUGE_VAL;
  int last_positive = -1;
  for (int index = 0; index < window->count; index++) {
    double value = window->logs[window->years[index]].at[lane];
    if (is_finite(value)) {
      lowest = value < lowest ? value : lowest;
      last_positive = index;
    }
  }
  if (last_positive < 0)
    return 0;
  const double log_of_two = 0.6931471805599453;
  double n = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  for (int index = 0; index < window->count; index++) {
    double value = window->logs[window->years[index]].at[lane];
    double year = window->years[index] - window->years[0];
    value = index > last_positive && is_present(value) ? lowest - log_of_two : value;
    if (is_finite(value)) {
      n += 1;
      x += year;
      xx += year * year;
      y += value;
      xy += value * year;
    }
  }
  double slope = (n * xy - x * y) / (n * xx - x * x);
  slope = without < slope ? without : slope;
  return slope < 0 ? slope : 0;
}

/* Least squares of the log index on the year. The sums over years are whole numbers, and so exact. A zero
 * that a value above zero follows is left out. */
void KERNEL(log_slope)(const shoal_window *window, shoal_lanes *restrict out) {
  shoal_lanes latest = {{0}};
  shoal_lanes n = {{0}};
  shoal_lanes x = {{0}};
  shoal_lanes y = {{0}};
  shoal_lanes xx = {{0}};
  shoal_lanes xy = {{0}};
  for (int index = 0; index < window->count; index++) {
    const shoal_lanes *row = window->logs + window->years[index];
    double year = window->years[index] - window->years[0];
    EACH_LANE (lane) {
      double used = is_finite(row->at[lane]) ? 1.0 : 0.0;
      double value = is_finite(row->at[lane]) ? row->at[lane] : 0;
      latest.at[lane] = is_present(row->at[lane]) ? row->at[lane] : latest.at[lane];
      n.at[lane] += used;
      x.at[lane] += used * year;
      xx.at[lane] += used * (year * year);
      y.at[lane] += value;
      xy.at[lane] += value * year;
    }
  }
  EACH_LANE (lane) {
    double spread = n.at[lane] * xx.at[lane] - x.at[lane] * x.at[lane];
    double slope = (n.at[lane] * xy.at[lane] - x.at[lane] * y.at[lane]) / spread;
    out->at[lane] = spread > 0 ? slope : (double)NAN;
  }
  EACH_LANE (lane)
    if (latest.at[lane] == -HUGE_VAL)
      out->at[lane] = slope_into_zeros(window, lane, out->at[lane]);
}

void KERNEL(accumulate)(const shoal_lanes *values, const shoal_lanes *weight, shoal_lanes *restrict sum,
                        shoal_lanes *restrict weights) {
  EACH_LANE (lane) {
    double weighted = weight->at[lane] * values->at[lane];
    sum->at[lane] += is_finite(weighted) ? weighted : 0;
    weights->at[lane] += is_finite(weighted) ? weight->at[lane] : 0;
  }
}
