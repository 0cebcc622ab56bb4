#include "engine/recruitment.h"

#include "engine/changes.h"

static shoal_status follow_curve(shoal_block *block, const shoal_recruitment *recruitment,
                                 shoal_recruitment_form form, const shoal_lanes *spawners,
                                 shoal_lanes *restrict recruits, shoal_error *error) {
  const shoal_lanes a = shoal_lanes_of(block, &recruitment->a, 0);
  shoal_lanes b = shoal_lanes_of(block, &recruitment->b, 0);
  switch (form) {
  case SHOAL_BEVERTON_HOLT:
    EACH_LANE (lane) /* b is 0 at steepness 1 */
      recruits->at[lane] = a.at[lane] * spawners->at[lane] / (b.at[lane] + spawners->at[lane] + 1e-300);
    break;
  case SHOAL_HOCKEY_STICK:
    EACH_LANE (lane)
      recruits->at[lane] =
          spawners->at[lane] < b.at[lane] ? a.at[lane] * spawners->at[lane] / b.at[lane] : a.at[lane];
    break;
  case SHOAL_RICKER:
    EACH_LANE (lane) {
      recruits->at[lane] = a.at[lane] * spawners->at[lane];
      b.at[lane] *= spawners->at[lane];
    }
    block->kernels->times_exp(recruits, &b, -1, 0);
    break;
  case SHOAL_RECRUITMENT_CALLBACK:
    return block->host.call(block->host.context, block,
                            &(shoal_call){"recruitment", spawners, 1, recruits, 1}, error);
  }
  return SHOAL_OK;
}

/* Where the members mix forms, each form is followed in all lanes and kept in its own. */
static shoal_status expect(shoal_block *block, const shoal_recruitment *recruitment,
                           const shoal_lanes *spawners, shoal_lanes *recruits, shoal_error *error) {
  if (!shoal_varies(&recruitment->form))
    return follow_curve(block, recruitment, (shoal_recruitment_form)shoal_first_value(&recruitment->form, 0),
                        spawners, recruits, error);
  const shoal_lanes forms = shoal_lanes_of(block, &recruitment->form, 0);
  unsigned present = 0;
  EACH_LANE (lane)
    present |= 1U << (int)forms.at[lane];
  shoal_lanes_fill(recruits, 0);
  shoal_status status = SHOAL_OK;
  for (int form = 0; present >> form && status == SHOAL_OK; form++) {
    if (!(present >> form & 1))
      continue;
    shoal_lanes expected = {{0}};
    status = follow_curve(block, recruitment, (shoal_recruitment_form)form, spawners, &expected, error);
    EACH_LANE (lane)
      recruits->at[lane] = forms.at[lane] == form ? expected.at[lane] : recruits->at[lane];
  }
  return status;
}

shoal_status shoal_recruit(shoal_block *block, const shoal_recruitment *recruitment,
                           const shoal_lanes *spawners, shoal_lanes *residual, shoal_lanes *recruits,
                           shoal_error *error) {
  shoal_status status = expect(block, recruitment, spawners, recruits, error);
  const shoal_lanes cap = shoal_lanes_of(block, &recruitment->cap, 0);
  EACH_LANE (lane)
    recruits->at[lane] = recruits->at[lane] < cap.at[lane] ? recruits->at[lane] : cap.at[lane];
  shoal_advance_noise(block, &recruitment->error, residual);
  const shoal_lanes sd = shoal_lanes_of(block, &recruitment->error.sd, 0);
  shoal_lanes deviation;
  EACH_LANE (lane)
    deviation.at[lane] = residual->at[lane] - sd.at[lane] * sd.at[lane] / 2;
  block->kernels->times_exp(recruits, &deviation, 1, 0);
  shoal_apply_changes(block, &recruitment->changes, recruits);
  return status;
}
