#include <salient/ac/reference.h>

#include "../core/memory.h"
#include "reference_magnet_fixed.h"
#include "reference_reluctance_fixed.h"
#include "reference_tables_fixed.h"

static bool lies_within(int32_t x, int32_t least, int32_t most)
{
    return x >= least && x <= most;
}

static bool solver_is_valid(const sal_reference_fixed_coeffs *c)
{
    switch (c->solver) {
    case SOLVER_RELUCTANCE:
        return lies_within(c->saliency, 1, ONE) && lies_within(c->least_d, 0, c->rated_d) &&
               c->rated_d <= ONE && lies_within(c->least_slope, 0, c->most_slope) &&
               c->most_slope <= ONE && (unsigned)c->steep_mode <= SAL_REFERENCE_MODE_MRCTC;
    case SOLVER_MAGNET:
        return lies_within(c->saliency, -30 * ONE, ONE) && lies_within(c->magnet, 1, ONE) &&
               lies_within(c->limit, 1, ONE) && lies_within(c->least_d, -c->limit, 0) &&
               lies_within(c->peak_d, c->least_d, c->limit) && lies_within(c->peak_q, 0, c->limit);
    case SOLVER_TABLES:
        return c->tables != NULL && lies_within(c->limit, 0, ONE) &&
               lies_within(c->rows, 2, MOST_TABLE_POINTS) &&
               lies_within(c->columns, 2, MOST_TABLE_POINTS) &&
               lies_within(c->first_flux, 0, ONE - 1) && lies_within(c->peak_share, 0, MOST);
    default:
        return false;
    }
}

static bool coeffs_are_valid(const sal_reference_fixed_coeffs *c)
{
    return solver_is_valid(c) && c->peak_torque > 0 &&
           lies_within(c->target_load, LOAD_ONE / 8, LOAD_ONE) &&
           lies_within(c->feedback_gain, 1, LOAD_ONE / 4) && lies_within(c->resistance, 1, MOST) &&
           lies_within(c->reactance, 0, MOST) && lies_within(c->voltage, 1, MOST) && c->unit > 0 &&
           sal_gain_is_valid(&c->per_torque) && sal_gain_is_valid(&c->torque_unit) &&
           c->torque_unit.mantissa > 0 &&
           lies_within(sal_gain_apply(&c->per_torque, c->peak_torque), 1, 2 * ONE);
}

sal_status sal_reference_fixed_init(sal_reference_fixed *reference,
                                    const sal_reference_fixed_coeffs *coeffs)
{
    if (reference == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(reference, sizeof *reference);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!coeffs_are_valid(coeffs)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&reference->coeffs, coeffs, sizeof *coeffs);
    reference->peak_torque = coeffs->peak_torque;
    sal_reference_fixed_reset(reference);
    return SAL_OK;
}

static void set_output(sal_reference_fixed_output *output, sal_q15 d, sal_q15 q, sal_q31 torque,
                       sal_reference_mode mode)
{
    output->current.d = d;
    output->current.q = q;
    output->torque = torque;
    output->mode = mode;
}

void sal_reference_fixed_reset(sal_reference_fixed *reference)
{
    reference->allowance = reference->coeffs.target_load;
    reference->glide = 0;
    set_output(&reference->last, 0, 0, 0, SAL_REFERENCE_MODE_MTPA);
}

/* Returns the voltage to plan with. A step that would leave the allowance's range is dropped. */
static q24 trim_allowance(sal_reference_fixed *reference, const sal_dq_fixed *voltage,
                          sal_q15 limit)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const int32_t limit_squared = limit > 0 ? (int32_t)limit * limit : 0;
    const uint32_t length_squared =
        (uint32_t)((int32_t)voltage->d * voltage->d) + (uint32_t)((int32_t)voltage->q * voltage->q);
    const q24 load = quotient((q48)length_squared << 24, limit_squared);
    const int32_t next =
        reference->allowance + times(coeffs->feedback_gain, (coeffs->target_load >> 4) - load);
    const int32_t most = reference->last.mode >= SAL_REFERENCE_MODE_WEAKENING
                             ? 4 * LOAD_ONE
                             : sal_max_fixed(reference->allowance, coeffs->target_load);
    if (length_squared != 0 && load != MOST && lies_within(next, LOAD_ONE / 64, most)) {
        reference->allowance = next;
    }
    return root(wide(limit_squared, reference->allowance) >> 10);
}

static void find_operating_point(const sal_reference_fixed_coeffs *coeffs, sal_q31 speed,
                                 q24 voltage, operating_point *at)
{
    /* Halved if their length could saturate. */
    const int32_t halve = coeffs->resistance > MOST / 2 || coeffs->reactance > MOST / 2 ? 1 : 0;
    const int32_t resistance = (coeffs->resistance + halve) >> halve;
    const int32_t reactance = sal_q31_multiply(speed, coeffs->reactance >> halve);
    const int32_t impedance = root(square(resistance) + square(reactance));
    at->cosine = quotient(wide(resistance, ONE), impedance);
    at->sine = quotient(wide(reactance, ONE), impedance);
    at->voltage = quotient(wide(coeffs->voltage >> halve, voltage), impedance);
}

static sal_q15 to_current(const sal_reference_fixed_coeffs *coeffs, q24 current)
{
    return sal_q15_saturate((int32_t)((wide(current, coeffs->unit) + INT64_C(0x80000000)) >> 32));
}

void sal_reference_fixed_step(sal_reference_fixed *reference, sal_q31 torque, sal_q31 speed,
                              sal_q15 voltage_limit, const sal_dq_fixed *voltage,
                              sal_reference_fixed_output *output)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const bool negative = torque < 0;
    sal_q31 size = sal_min_fixed(sal_abs_fixed(torque), coeffs->peak_torque);
    operating_point at;
    find_operating_point(coeffs, speed, trim_allowance(reference, voltage, voltage_limit), &at);
    at.sine = negative ? -at.sine : at.sine;
    const q24 wanted = sal_gain_apply(&coeffs->per_torque, size);
    solution point;
    point.d = 0;
    point.q = 0;
    point.torque = wanted;
    point.mode = SAL_REFERENCE_MODE_MTPA;
    if (coeffs->solver == SOLVER_TABLES) {
        solve_tables(reference, &at, &point);
    } else if (coeffs->solver == SOLVER_RELUCTANCE) {
        solve_reluctance(reference, &at, &point);
    } else if (coeffs->solver == SOLVER_MAGNET) {
        solve_magnet(coeffs, &at, &point);
    }
    if (point.torque < wanted) {
        size = sal_clamp_fixed(sal_gain_apply(&coeffs->torque_unit, point.torque), 0, size);
    }

    const sal_q15 d = to_current(coeffs, point.d);
    const sal_q15 upward = to_current(coeffs, point.q);
    const sal_q15 q = sal_q15_saturate(negative ? -(int32_t)upward : upward);
    set_output(&reference->last, d, q, negative ? -size : size, point.mode);
    set_output(output, d, q, reference->last.torque, point.mode);
}

/* The d that a reluctance machine's strategy wants for the last torque. */
static q24 wanted_d(const sal_reference_fixed *reference)
{
    const sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const sal_q31 size = sal_min_fixed(sal_abs_fixed(reference->last.torque), coeffs->peak_torque);
    sal_reference_mode mode;
    return follow_path(coeffs, sal_gain_apply(&coeffs->per_torque, size), &mode) + reference->glide;
}

void sal_reference_fixed_retune(sal_reference_fixed *reference, const sal_reference_fixed *tuned)
{
    sal_reference_fixed_coeffs *coeffs = &reference->coeffs;
    const bool goes_on = coeffs->solver == tuned->coeffs.solver && coeffs->solver != SOLVER_NONE;
    const bool glides = goes_on && coeffs->solver == SOLVER_RELUCTANCE;
    const q48 before = glides ? wide(wanted_d(reference), coeffs->unit) : 0;
    reference->peak_torque = tuned->peak_torque;
    sal_copy(coeffs, &tuned->coeffs, sizeof *coeffs);
    reference->glide = 0;
    if (glides) {
        const q24 distance = quotient(before, coeffs->unit) - wanted_d(reference);
        reference->glide = sal_clamp_fixed(distance, -ONE, ONE);
    } else if (!goes_on) {
        sal_reference_fixed_reset(reference);
    }
}
