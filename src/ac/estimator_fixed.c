#include <salient/ac/estimator.h>

#include "../core/gain.h"
#include "../core/memory.h"

#define ONE_SIXTH INT32_C(357913941)

static bool axis_is_valid(const sal_estimator_fixed_axis *axis)
{
    return sal_gain_is_valid(&axis->inductance) && sal_gain_is_valid(&axis->inverse_inductance) &&
           sal_gain_is_valid(&axis->flux_per_volt) && axis->decay > 0;
}

sal_status sal_estimator_fixed_init(sal_estimator_fixed *estimator,
                                    const sal_estimator_fixed_coeffs *coeffs)
{
    if (estimator == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(estimator, sizeof *estimator);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!axis_is_valid(&coeffs->d) || !axis_is_valid(&coeffs->q) || coeffs->magnet_flux < 0 ||
        !sal_gain_is_valid(&coeffs->half_turn_per_speed)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&estimator->coeffs, coeffs, sizeof *coeffs);
    sal_estimator_fixed_reset(estimator);
    return SAL_OK;
}

void sal_estimator_fixed_reset(sal_estimator_fixed *estimator)
{
    estimator->current.d = 0;
    estimator->current.q = 0;
    estimator->flux_d = 0;
    estimator->flux_q = 0;
}

/* a·b + c·d, rounded once and saturating. b and d must be above INT32_MIN. */
static sal_q31 dot(sal_q31 a, sal_q31 b, sal_q31 c, sal_q31 d)
{
    return sal_q31_saturate(((int64_t)a * b + (int64_t)c * d + INT32_C(0x40000000)) >> 31);
}

/* The state is the flux of the currents alone, so the magnet's is added for the turn. */
static void turn(sal_estimator_fixed *estimator, sal_q31 sine, sal_q31 versine)
{
    const sal_q31 d = sal_q31_add(estimator->flux_d, estimator->coeffs.magnet_flux);
    const sal_q31 q = estimator->flux_q;
    estimator->flux_d = sal_q31_add(estimator->flux_d, dot(q, sine, d, -versine));
    estimator->flux_q = sal_q31_subtract(q, dot(d, sine, q, versine));
}

static sal_q31 charge(const sal_estimator_fixed_axis *axis, sal_q31 flux, sal_q15 voltage)
{
    const sal_q31 left = flux - sal_q31_multiply(flux, axis->decay);
    return sal_q31_add(left, sal_gain_apply(&axis->flux_per_volt, voltage));
}

void sal_estimator_fixed_step(sal_estimator_fixed *estimator, const sal_dq_fixed *voltage,
                              sal_q31 speed, sal_dq_fixed *current)
{
    const sal_estimator_fixed_coeffs *k = &estimator->coeffs;

    /* The same series as in float; the versine is 1 - cosine. */
    const sal_q31 x = sal_gain_apply(&k->half_turn_per_speed, speed);
    const sal_q31 square = sal_q31_multiply(x, x);
    const sal_q31 sixth = sal_q31_multiply(square, ONE_SIXTH);
    const sal_q31 sine = x - sal_q31_multiply(x, sixth);
    const sal_q31 versine = (square >> 1) - (sal_q31_multiply(square, sixth) >> 2);

    turn(estimator, sine, versine);
    estimator->flux_d = charge(&k->d, estimator->flux_d, voltage->d);
    estimator->flux_q = charge(&k->q, estimator->flux_q, voltage->q);
    turn(estimator, sine, versine);

    estimator->current.d = current->d =
        sal_q15_saturate(sal_gain_apply(&k->d.inverse_inductance, estimator->flux_d));
    estimator->current.q = current->q =
        sal_q15_saturate(sal_gain_apply(&k->q.inverse_inductance, estimator->flux_q));
}

void sal_estimator_fixed_retune(sal_estimator_fixed *estimator, const sal_estimator_fixed *tuned)
{
    sal_copy(&estimator->coeffs, &tuned->coeffs, sizeof estimator->coeffs);
    estimator->flux_d = sal_gain_apply(&estimator->coeffs.d.inductance, estimator->current.d);
    estimator->flux_q = sal_gain_apply(&estimator->coeffs.q.inductance, estimator->current.q);
}
