/* Float arithmetic between vectors, phases and duties, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_AC_PHASES_H
#define SALIENT_SRC_AC_PHASES_H

#include <salient/ac/frames.h>
#include <salient/core/trig.h>

#include "../core/design.h"

#define SAL_PER_ROOT_3 0.577350269f
#define SAL_HALF_ROOT_3 0.866025404f

SAL_INLINE float sal_beta_of(float a, float b)
{
    return (a + b + b) * SAL_PER_ROOT_3;
}

SAL_INLINE void sal_to_stator(const sal_abc *phases, sal_alphabeta *stator)
{
    const float a = phases->a;
    const float b = phases->b;
    const float c = phases->c;
    stator->alpha = a - (a + b + c) * (1.0f / 3.0f);
    stator->beta = (b - c) * SAL_PER_ROOT_3;
}

SAL_INLINE void sal_to_rotor(const sal_alphabeta *stator, const sal_phasor *phasor, sal_dq *rotor)
{
    const float d = stator->alpha * phasor->cosine + stator->beta * phasor->sine;
    const float q = stator->beta * phasor->cosine - stator->alpha * phasor->sine;
    rotor->d = d;
    rotor->q = q;
}

SAL_INLINE void sal_from_rotor(const sal_dq *rotor, const sal_phasor *phasor, sal_alphabeta *stator)
{
    const float alpha = rotor->d * phasor->cosine - rotor->q * phasor->sine;
    const float beta = rotor->d * phasor->sine + rotor->q * phasor->cosine;
    stator->alpha = alpha;
    stator->beta = beta;
}

static inline float sal_max_duty_or_default(float max_duty)
{
    return sal_or_default(max_duty, 1.0f);
}

static inline bool sal_duty_limits_are_valid(float min_duty, float max_duty)
{
    const float max = sal_max_duty_or_default(max_duty);
    return sal_is_nonnegative(min_duty) && sal_is_sane(max) && max <= 1.0f &&
           max - min_duty >= 0.09999f;
}

static inline float sal_duty_centre(float min_duty, float max_duty)
{
    return 0.5f * (min_duty + sal_max_duty_or_default(max_duty));
}

/* The range that a modulator may use. The margin covers every rounding error on the way to the
 * duties, so that they need no clamp. */
static inline float sal_duty_span(float min_duty, float max_duty)
{
    return sal_max_duty_or_default(max_duty) - min_duty - 4e-6f;
}

/* Valid duty limits in Q15, rounded inward. */
static inline void sal_duty_limits_design(sal_q15 *min, sal_q15 *max, float min_duty,
                                          float max_duty)
{
    const float top = sal_min(sal_max_duty_or_default(max_duty) * 32768.0f, 32767.0f);
    const float bottom = min_duty * 32768.0f;
    const int32_t below = (int32_t)bottom;
    *min = (sal_q15)((float)below < bottom ? below + 1 : below);
    *max = (sal_q15)top;
}

/* Whether a voltage limit is from 2^-32 to 2^32 V, so that its square and its reciprocal are
 * safe. False for NaN and for negative numbers. */
SAL_INLINE bool sal_voltage_limit_is_usable(float limit)
{
    return sal_float_bits(limit) - UINT32_C(0x2f800000) < UINT32_C(0x20000000);
}

/* Compares two squares by their bits. NaN exceeds everything, also under -ffast-math. */
SAL_INLINE bool sal_square_exceeds(float square, float bound)
{
    return sal_float_bits(square) > sal_float_bits(bound);
}

SAL_INLINE bool sal_square_is_finite(float square)
{
    return sal_float_bits(square) < SAL_INFINITY_BITS;
}

SAL_INLINE void sal_equal_duties(float level, sal_abc *duty)
{
    duty->a = level;
    duty->b = level;
    duty->c = level;
}

/* Space-vector modulation with no sectors. Up to a common part, the phases are 2·lead, split and
 * -split. Centring the highest and the lowest takes the middle one, a clamp, which is written with
 * absolute values to need no branch. per_bus is 0.75 over the volts of a unit of output. */
SAL_INLINE void sal_centre_phases(float alpha, float beta, float per_bus, float centre,
                                  sal_abc *duty)
{
    const float lead = sal_settle_float(alpha * per_bus);
    const float split = beta * per_bus * (SAL_HALF_ROOT_3 / 0.75f);
    const float bound = sal_settle_float(0.5f * sal_abs(split));
    const float common = centre + 0.5f * (sal_abs(lead + bound) - sal_abs(lead - bound));
    const float lag = common - lead;
    duty->a = common + lead;
    duty->b = lag + split;
    duty->c = lag - split;
}

SAL_INLINE void sal_space_vector(float alpha, float beta, float bus_voltage, float centre,
                                 sal_abc *duty)
{
    sal_centre_phases(alpha, beta, 0.75f / bus_voltage, centre, duty);
}

#endif
