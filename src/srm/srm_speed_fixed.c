#include <salient/srm/srm_speed.h>

#include "../core/gain.h"
#include "../core/memory.h"

static bool is_usable(const sal_gain *gain)
{
    return sal_gain_is_valid(gain) && gain->mantissa >= 0;
}

sal_status sal_srm_speed_fixed_init(sal_srm_speed_fixed *control,
                                    const sal_srm_speed_fixed_coeffs *coeffs)
{
    if (control == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(control, sizeof *control);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (sal_torque_floor_fixed_check(&coeffs->curve) != SAL_OK || !is_usable(&coeffs->friction) ||
        !is_usable(&coeffs->gain) || !is_usable(&coeffs->integral_gain) ||
        coeffs->integral_band < 0 || coeffs->current_limit < 0) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&control->coeffs, coeffs, sizeof *coeffs);
    control->demand_limit = sal_torque_floor_fixed_torque(&coeffs->curve, coeffs->current_limit);
    return SAL_OK;
}

static sal_q31 within(sal_q31 value, sal_q31 limit)
{
    return sal_clamp_fixed(value, -limit, limit);
}

void sal_srm_speed_fixed_reset(sal_srm_speed_fixed *control, sal_q15 current)
{
    control->output = (sal_q15)within(current, control->coeffs.current_limit);
    control->integral = sal_torque_floor_fixed_torque(&control->coeffs.curve, control->output);
    control->earlier_integral = control->integral;
    control->reference = 0;
    control->error = 0;
    control->remainder = 0;
}

/* The demand, less its integral part. */
static sal_q31 direct_demand(const sal_srm_speed_fixed *control)
{
    const sal_q31 proportional = sal_gain_apply(&control->coeffs.gain, control->error);
    const bool too_slow = control->error != 0 && (control->error < 0) == (control->reference < 0);
    if (!too_slow) {
        return proportional;
    }
    return sal_q31_add(proportional, sal_gain_apply(&control->coeffs.friction, control->reference));
}

void sal_srm_speed_fixed_take_over(sal_srm_speed_fixed *control, sal_q15 current, sal_q31 reference,
                                   sal_q31 speed)
{
    sal_srm_speed_fixed_reset(control, current);
    control->reference = reference;
    control->error = sal_q31_subtract(reference, speed);
    control->integral = sal_q31_subtract(control->integral, direct_demand(control));
    control->earlier_integral = control->integral;
}

static sal_q15 current_for(const sal_srm_speed_fixed *control, sal_q31 demand)
{
    const sal_q15 current = sal_torque_floor_fixed_current(&control->coeffs.curve, demand);
    return (sal_q15)within(current, control->coeffs.current_limit);
}

sal_q15 sal_srm_speed_fixed_step(sal_srm_speed_fixed *control, sal_q31 reference, sal_q31 speed)
{
    const sal_srm_speed_fixed_coeffs *coeffs = &control->coeffs;
    control->reference = reference;
    control->error = sal_q31_subtract(reference, speed);
    const sal_q31 direct = direct_demand(control);
    const sal_q31 limit = control->demand_limit;

    /* A take-over or a retune can leave the integral beyond the limit, to offset a large error. It
     * must come back as that error goes. */
    const sal_q31 earlier =
        sal_clamp_fixed(control->integral, sal_q31_subtract(-limit, sal_max_fixed(direct, 0)),
                        sal_q31_subtract(limit, sal_min_fixed(direct, 0)));

    if (coeffs->integral_gain.mantissa != 0) {
        /* It grows only until the demand meets its limit. */
        const sal_q31 ceiling = sal_max_fixed(sal_q31_subtract(limit, direct), earlier);
        const sal_q31 bottom = sal_min_fixed(sal_q31_subtract(-limit, direct), earlier);
        const sal_q31 growth =
            sal_gain_integrate(&coeffs->integral_gain,
                               within(control->error, coeffs->integral_band), &control->remainder);
        control->integral = sal_clamp_fixed(sal_q31_add(earlier, growth), bottom, ceiling);
        control->earlier_integral = earlier;
    } else {
        /* The share is rounded away from zero, so that the offset ends at exactly zero. */
        control->integral = earlier - (earlier >> 10) - (earlier > 0 ? 1 : 0);
        control->earlier_integral = control->integral;
    }
    const sal_q15 current = current_for(control, sal_q31_add(direct, control->integral));
    const bool opposed = control->error != 0 && (control->error < 0) != (current < 0);
    control->output = (sal_q15)(coeffs->signed_by_error && opposed ? -current : current);
    return control->output;
}

void sal_srm_speed_fixed_track(sal_srm_speed_fixed *control, sal_q15 applied)
{
    applied = (sal_q15)within(applied, control->coeffs.current_limit);
    if (applied < control->output) {
        control->integral = sal_min_fixed(control->integral, control->earlier_integral);
    } else if (applied > control->output) {
        control->integral = sal_max_fixed(control->integral, control->earlier_integral);
    }
    control->output = applied;
}

void sal_srm_speed_fixed_retune(sal_srm_speed_fixed *control, const sal_srm_speed_fixed *tuned)
{
    const sal_q15 before =
        current_for(control, sal_q31_add(direct_demand(control), control->integral));
    const sal_q15 held = current_for(control, control->integral);
    sal_copy(&control->coeffs, &tuned->coeffs, sizeof control->coeffs);
    control->demand_limit = tuned->demand_limit;

    /* While the limit holds the output anyway, the integral keeps the current that it stood for. */
    const sal_torque_floor_fixed *curve = &control->coeffs.curve;
    const sal_q31 limit = control->demand_limit;
    const sal_q31 direct = direct_demand(control);
    const sal_q31 demand = within(sal_torque_floor_fixed_torque(curve, before), limit);
    control->integral = within(sal_torque_floor_fixed_torque(curve, held), limit);
    if (within(sal_q31_add(direct, control->integral), limit) != demand) {
        control->integral = sal_q31_subtract(demand, direct);
    }
    control->earlier_integral = control->integral;
    control->output = (sal_q15)within(control->output, control->coeffs.current_limit);
    control->remainder = 0;
}
