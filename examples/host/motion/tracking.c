#include "motion/tracking.h"

#include <math.h>

tracking tracking_start(double value)
{
    return (tracking){.rise_time = NAN,
                      .overshoot = NAN,
                      .load_dip = NAN,
                      .rise_start = NAN,
                      .reference = value,
                      .load = NAN};
}

static void follow_step(tracking *record, double t, double value)
{
    const double progress = (value - record->from) / (record->target - record->from);
    if (isnan(record->rise_start) && progress >= 0.1) {
        record->rise_start = t;
    }
    if (isnan(record->rise_time) && progress >= 0.9) {
        record->rise_time = t - record->rise_start;
    }
    record->overshoot = fmax(record->overshoot, 100 * (progress - 1));
}

void tracking_add(tracking *record, double t, double value, double reference, double slope,
                  double load)
{
    const double error = fabs(reference - value);
    const bool moved = reference != record->reference;
    const bool stepped = moved && slope == 0 && record->slope == 0;
    const bool loaded = !isnan(record->load) && load != record->load;
    record->peak_error = fmax(record->peak_error, error);

    if (record->step == STEP_UNDER_WAY && (moved || loaded)) {
        record->step = STEP_OVER;
    } else if (record->step == STEP_AWAITED && stepped && error > 0) {
        record->step = STEP_UNDER_WAY;
        record->from = value;
        record->target = reference;
        record->overshoot = 0;
    }
    if (record->step == STEP_UNDER_WAY) {
        follow_step(record, t, value);
    }

    if (record->load_step == STEP_AWAITED && loaded && !stepped) {
        record->load_step = STEP_UNDER_WAY;
    } else if (record->load_step == STEP_UNDER_WAY && stepped) {
        record->load_step = STEP_OVER;
    }
    if (record->load_step == STEP_UNDER_WAY) {
        record->load_dip = fmax(record->load_dip, error);
    }
    record->reference = reference;
    record->slope = slope;
    record->load = load;
}
