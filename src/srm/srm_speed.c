/* All three laws compute a demand and turn it into a current through a curve. For PI the curve is
 * the identity, and the demand is in amperes. */
#include <salient/srm/srm_speed.h>

#include "../core/design.h"
#include "../core/memory.h"

/* Stands for no limit. Its square times a coefficient is still far from overflow. */
#define UNBOUNDED 1e9f

static sal_status check(const sal_srm_speed_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if ((unsigned)config->law > (unsigned)SAL_SRM_SPEED_PI) {
        return SAL_BAD_MODE;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_nonnegative(config->current_limit)) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_nonnegative(config->viscous_friction)) {
        return SAL_BAD_FRICTION;
    }
    if (!sal_is_nonnegative(config->gain) || !sal_is_nonnegative(config->integral_band)) {
        return SAL_BAD_GAIN;
    }
    if (!sal_is_nonnegative(config->integral_time) ||
        (config->integral_time != 0.0f && config->integral_time < config->sample_time)) {
        return SAL_BAD_TIME;
    }
    const bool derives_gain = config->gain == 0.0f;
    const bool derives_time = config->integral_time == 0.0f && config->law != SAL_SRM_SPEED_SLIDING;
    if ((derives_gain || derives_time) &&
        (!sal_is_positive(config->bandwidth) || config->bandwidth * config->sample_time > 1.0f)) {
        return SAL_BAD_BANDWIDTH;
    }
    if (derives_gain && !sal_is_positive(config->inertia)) {
        return SAL_BAD_INERTIA;
    }
    if (config->law != SAL_SRM_SPEED_PI) {
        return sal_torque_floor_check(&config->torque_floor);
    }
    if (derives_gain && !sal_is_positive(config->current_limit)) {
        return SAL_BAD_LIMIT;
    }
    return derives_gain ? sal_torque_floor_check(&config->torque_floor) : SAL_OK;
}

static float derived_gain(const sal_srm_speed_config *config)
{
    const float torque_gain = config->inertia * config->bandwidth;
    if (config->law != SAL_SRM_SPEED_PI) {
        return torque_gain;
    }
    const float slope_at_half_limit =
        config->torque_floor.quadratic * config->current_limit + config->torque_floor.linear;
    return torque_gain / sal_max(slope_at_half_limit, 1e-12f);
}

sal_status sal_srm_speed_init(sal_srm_speed *control, const sal_srm_speed_config *config)
{
    if (control == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(control, sizeof *control);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    const float gain = config->gain != 0.0f ? config->gain : derived_gain(config);
    if (!sal_is_positive(gain)) {
        return SAL_BAD_GAIN;
    }
    const bool is_pi = config->law == SAL_SRM_SPEED_PI;
    control->curve.quadratic = is_pi ? 0.0f : config->torque_floor.quadratic;
    control->curve.linear = is_pi ? 1.0f : config->torque_floor.linear;
    control->friction = is_pi ? 0.0f : config->viscous_friction;
    control->gain = gain;
    control->signed_by_error = is_pi;
    if (config->law != SAL_SRM_SPEED_SLIDING) {
        const float rate = config->integral_time != 0.0f ? 1.0f / config->integral_time
                                                         : 0.25f * config->bandwidth;
        control->integral_gain = gain * rate * config->sample_time;
    }
    control->integral_band = sal_or_default(config->integral_band, UNBOUNDED);
    control->current_limit = sal_or_default(config->current_limit, UNBOUNDED);
    control->demand_limit =
        sal_min(sal_torque_floor_torque(&control->curve, control->current_limit), UNBOUNDED);
    return SAL_OK;
}

SAL_INLINE float within(float value, float limit)
{
    return sal_limit(value, -limit, limit);
}

void sal_srm_speed_reset(sal_srm_speed *control, float current)
{
    control->output = within(sal_sane_or(current, 0.0f), control->current_limit);
    control->integral =
        within(sal_torque_floor_torque(&control->curve, control->output), control->demand_limit);
    control->earlier_integral = control->integral;
    control->reference = 0.0f;
    control->error = 0.0f;
}

/* The demand, less its integral part. */
SAL_INLINE float direct_demand(const sal_srm_speed *control)
{
    const bool too_slow = control->error * control->reference > 0.0f;
    const float friction = too_slow ? control->friction * control->reference : 0.0f;
    return control->gain * control->error + friction;
}

void sal_srm_speed_take_over(sal_srm_speed *control, float current, float reference, float speed)
{
    sal_srm_speed_reset(control, current);
    control->reference = sal_sane_or(reference, 0.0f);
    control->error = sal_sane_or(reference - speed, 0.0f);
    control->integral = within(control->integral - direct_demand(control), UNBOUNDED);
    control->earlier_integral = control->integral;
}

float sal_srm_speed_step(sal_srm_speed *control, float reference, float speed)
{
    if (SAL_UNLIKELY(!sal_is_sane(reference) || !sal_is_sane(speed))) {
        control->earlier_integral = control->integral;
        control->output = 0.0f;
        return 0.0f;
    }
    control->reference = reference;
    control->error = reference - speed;
    const float direct = direct_demand(control);
    const float limit = control->demand_limit;

    /* A take-over or a retune can leave the integral beyond the limit, to offset a large error. It
     * must come back as that error goes. */
    control->integral =
        sal_limit(control->integral, -limit - sal_max(direct, 0.0f), limit - sal_min(direct, 0.0f));
    control->earlier_integral = control->integral;

    if (control->integral_gain > 0.0f) {
        /* It grows only until the demand meets its limit. */
        const float ceiling = sal_max(limit - direct, control->integral);
        const float bottom = sal_min(-limit - direct, control->integral);
        const float growth =
            control->integral_gain * within(control->error, control->integral_band);
        control->integral = sal_limit(control->integral + growth, bottom, ceiling);
    } else {
        const bool faded = sal_abs(control->integral) < 1e-9f;
        control->integral = faded ? 0.0f : control->integral * (1023.0f / 1024.0f);
        control->earlier_integral = control->integral;
    }

    float demand = within(direct + control->integral, limit);
    if (control->signed_by_error && demand * control->error < 0.0f) {
        demand = -demand;
    }
    control->output =
        within(sal_torque_floor_current(&control->curve, demand), control->current_limit);
    return control->output;
}

void sal_srm_speed_track(sal_srm_speed *control, float applied)
{
    if (!sal_is_sane(applied)) {
        return;
    }
    applied = within(applied, control->current_limit);
    if (applied < control->output) {
        control->integral = sal_min(control->integral, control->earlier_integral);
    } else if (applied > control->output) {
        control->integral = sal_max(control->integral, control->earlier_integral);
    }
    control->output = applied;
}

void sal_srm_speed_retune(sal_srm_speed *control, const sal_srm_speed *tuned)
{
    const float before = sal_torque_floor_current(
        &control->curve, within(direct_demand(control) + control->integral, control->demand_limit));
    const float held = sal_torque_floor_current(&control->curve, control->integral);
    control->curve.quadratic = tuned->curve.quadratic;
    control->curve.linear = tuned->curve.linear;
    control->friction = tuned->friction;
    control->gain = tuned->gain;
    control->integral_gain = tuned->integral_gain;
    control->integral_band = tuned->integral_band;
    control->demand_limit = tuned->demand_limit;
    control->current_limit = tuned->current_limit;
    control->signed_by_error = tuned->signed_by_error;

    /* While the limit holds the output anyway, the integral keeps the current that it stood for. */
    const float limit = control->demand_limit;
    const float direct = direct_demand(control);
    const float demand = within(sal_torque_floor_torque(&control->curve, before), limit);
    control->integral = within(sal_torque_floor_torque(&control->curve, held), limit);
    if (sal_abs(within(direct + control->integral, limit) - demand) > 1e-5f * sal_abs(demand)) {
        control->integral = within(demand - direct, UNBOUNDED);
    }
    control->earlier_integral = control->integral;
    control->output = within(control->output, control->current_limit);
}

sal_status sal_srm_speed_fixed_design(sal_srm_speed_fixed_coeffs *coeffs,
                                      const sal_srm_speed_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_srm_speed control;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_srm_speed_init(&control, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    sal_base own;
    sal_copy(&own, base, sizeof own);
    own.torque = sal_torque_floor_torque(&control.curve, base->current);
    if (config->current_limit > base->current ||
        sal_torque_floor_fixed_design(&coeffs->curve, &control.curve, &own) != SAL_OK) {
        return SAL_BAD_SCALE;
    }
    const float per_unit = base->speed / own.torque;
    if (!sal_gain_design(&coeffs->friction, control.friction * per_unit) ||
        !sal_gain_design(&coeffs->gain, control.gain * per_unit) ||
        !sal_gain_design(&coeffs->integral_gain, control.integral_gain * per_unit)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    coeffs->signed_by_error = control.signed_by_error;
    coeffs->integral_band = sal_q31_from_float(control.integral_band, base->speed);
    coeffs->current_limit = sal_q15_from_float(control.current_limit, base->current);
    return SAL_OK;
}
