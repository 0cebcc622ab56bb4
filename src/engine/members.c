#include "engine/members.h"

#include <math.h>
#include <string.h>

void shoal_spread(const shoal_block *block, const shoal_varying *varying, ptrdiff_t first, int count,
                  shoal_lanes *out) {
  ptrdiff_t members = varying->members;
  const double *values = varying->values + first * members;
  if (members == 1) {
    block->kernels->fill_ages(values, count, out);
    return;
  }
  ptrdiff_t start = (ptrdiff_t)(block->first_replicate % (size_t)members);
  for (int index = 0; index < count; index++, values += members) {
    ptrdiff_t member = start;
    if (start + SHOAL_LANES <= members)
      memcpy(out[index].at, values + start, sizeof out->at);
    else
      EACH_LANE (lane) {
        out[index].at[lane] = values[member];
        member = member + 1 < members ? member + 1 : 0;
      }
  }
}

void shoal_raise(const shoal_block *block, const shoal_varying *exponent, shoal_lanes *values) {
  if (!shoal_varies(exponent) && shoal_first_value(exponent, 0) == 1)
    return;
  const shoal_lanes exponents = shoal_lanes_of(block, exponent, 0);
  block->kernels->power(values, &exponents);
}

void shoal_advance_noise(shoal_block *block, const shoal_noise *noise, shoal_lanes *residual) {
  const shoal_lanes *draw = shoal_draw(block->draws, SHOAL_NORMAL, noise->stream, block->year, 0);
  shoal_advance_noise_by(block, noise, draw, residual);
}

void shoal_advance_noise_by(const shoal_block *block, const shoal_noise *noise, const shoal_lanes *draw,
                            shoal_lanes *residual) {
  bool afresh = noise->stationary && block->step == noise->first_step;
  if (!shoal_varies(&noise->sd) && !shoal_varies(&noise->rho)) {
    block->kernels->autoregress(residual, draw, shoal_first_value(&noise->sd, 0),
                                afresh ? 0 : shoal_first_value(&noise->rho, 0));
    return;
  }
  const shoal_lanes sd = shoal_lanes_of(block, &noise->sd, 0);
  const shoal_lanes rho = afresh ? (shoal_lanes){{0}} : shoal_lanes_of(block, &noise->rho, 0);
  EACH_LANE (lane) /* as the kernel has it */
    residual->at[lane] = rho.at[lane] * residual->at[lane] +
                         sqrt(1 - rho.at[lane] * rho.at[lane]) * sd.at[lane] * draw->at[lane];
}
