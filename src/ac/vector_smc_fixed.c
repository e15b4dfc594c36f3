/* The same steps as in vector_smc.c, where they are explained. */
#include <salient/ac/vector_smc.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "flux_fixed.h"
#include "vector_choice.h"

#define TWO_THIRDS 21845
/* Beyond the longest vector, and within what the choice can take. */
#define COUNTER_LIMIT INT32_C(23000)

static bool gains_are_valid(const sal_vector_smc_fixed_coeffs *k)
{
    return sal_gain_is_valid(&k->resistance) && sal_gain_is_valid(&k->back_emf) &&
           sal_gain_is_valid(&k->torque) && sal_gain_is_valid(&k->id_per_volt) &&
           sal_gain_is_valid(&k->iq_per_volt) && sal_gain_is_valid(&k->lead_per_speed) &&
           sal_gain_is_valid(&k->inverse_inertia) && sal_gain_is_valid(&k->speed_doubt) &&
           sal_gain_is_valid(&k->load_gain) && sal_gain_is_valid(&k->position_weight) &&
           sal_gain_is_valid(&k->speed_weight) && sal_gain_is_valid(&k->acceleration_weight) &&
           sal_gain_is_valid(&k->torque_weight) && sal_gain_is_valid(&k->volts_per_speed) &&
           sal_gain_is_valid(&k->volts_per_acceleration);
}

/* Up to a quarter, so that the sums of flux cannot overflow. */
static bool is_flux(sal_q31 value)
{
    return value >= 0 && value <= INT32_C(0x20000000);
}

sal_status sal_vector_smc_fixed_init(sal_vector_smc_fixed *smc,
                                     const sal_vector_smc_fixed_coeffs *coeffs)
{
    if (smc == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(smc, sizeof *smc);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!gains_are_valid(coeffs) || !is_flux(coeffs->magnet_flux) || !is_flux(coeffs->ld) ||
        !is_flux(coeffs->lq) || coeffs->min_id >= 0 || coeffs->weakening_level <= 0 ||
        coeffs->filter_share < 0) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&smc->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

static void clear(sal_vector_smc_fixed *smc)
{
    smc->voltage.d = 0;
    smc->voltage.q = 0;
    smc->torque = 0;
    smc->load_torque = 0;
    smc->running = false;
    smc->excess_d = 0;
    smc->excess_q = 0;
    smc->unexplained_d = 0;
    smc->unexplained_q = 0;
}

void sal_vector_smc_fixed_reset(sal_vector_smc_fixed *smc)
{
    smc->legs = 0;
    clear(smc);
}

static int32_t counter_sum(int32_t a, int32_t b)
{
    return sal_clamp_fixed(sal_q31_add(a, b), -COUNTER_LIMIT, COUNTER_LIMIT);
}

static int32_t counter_voltage(const sal_vector_smc_fixed_coeffs *k, sal_q15 current,
                               sal_q31 cross_flux, sal_q31 speed)
{
    return counter_sum(sal_gain_apply(&k->resistance, current),
                       sal_gain_apply(&k->back_emf, sal_q31_multiply(cross_flux, speed)));
}

static uint32_t squared_length(sal_q15 x, sal_q15 y)
{
    return (uint32_t)((int32_t)x * x) + (uint32_t)((int32_t)y * y);
}

static sal_q15 predict(const sal_gain *current_per_volt, sal_q15 current, int32_t excess)
{
    return sal_q15_saturate(sal_q31_add(current, sal_gain_apply(current_per_volt, excess)));
}

static void observe(sal_vector_smc_fixed *smc, const sal_vector_smc_fixed_input *input,
                    sal_q31 torque, sal_q31 *speed, sal_q31 *acceleration)
{
    const sal_vector_smc_fixed_coeffs *k = &smc->coeffs;
    if (k->measured_acceleration) {
        const sal_q31 coming = k->no_delay ? 0 : sal_q31_subtract(torque, smc->torque);
        *speed = input->speed;
        *acceleration =
            sal_q31_add(input->acceleration, sal_gain_apply(&k->inverse_inertia, coming));
    } else {
        const sal_q31 surprise = smc->running ? sal_q31_subtract(input->speed, smc->speed) : 0;
        smc->load_torque =
            sal_q31_subtract(smc->load_torque, sal_gain_apply(&k->load_gain, surprise));
        *speed = sal_q31_subtract(input->speed, sal_gain_apply(&k->speed_doubt, surprise));
        *acceleration =
            sal_gain_apply(&k->inverse_inertia, sal_q31_subtract(torque, smc->load_torque));
        smc->speed = sal_q31_add(*speed, *acceleration);
    }
    smc->running = !k->measured_acceleration;
    smc->torque = torque;
}

/* One axis of the fundamental. The filter's state has 14 bits below those of a Q15 voltage. */
static sal_q15 fundamental(int32_t *unexplained, sal_q31 share, int32_t counter, int32_t excess)
{
    *unexplained += sal_q31_multiply(share, excess * INT32_C(0x4000) - *unexplained);
    return (sal_q15)counter_sum(counter, (*unexplained + INT32_C(0x2000)) >> 14);
}

uint16_t sal_vector_smc_fixed_step(sal_vector_smc_fixed *smc,
                                   const sal_vector_smc_fixed_input *input)
{
    const sal_vector_smc_fixed_coeffs *k = &smc->coeffs;
    const int32_t lead = sal_gain_apply(&k->lead_per_speed, input->speed);
    if (input->bus_voltage <= 0 || k->weakening_level == 0 || sal_abs_fixed(lead) == INT32_MAX) {
        clear(smc);
        smc->legs = sal_zero_vector(smc->legs);
        return smc->legs;
    }

    const sal_q15 id = predict(&k->id_per_volt, input->current.d, smc->excess_d);
    const sal_q15 iq = predict(&k->iq_per_volt, input->current.q, smc->excess_q);
    const sal_q31 flux_d = k->magnet_flux + sal_times_q15(k->ld, id);
    const sal_q31 flux_q = sal_times_q15(k->lq, iq);
    const sal_q31 torque = sal_gain_apply(&k->torque, sal_dot_q15(flux_d, iq, -flux_q, id));
    const int32_t counter_d = counter_voltage(k, id, -flux_q, input->speed);
    const int32_t counter_q = counter_voltage(k, iq, flux_d, input->speed);

    sal_q31 speed;
    sal_q31 acceleration;
    observe(smc, input, torque, &speed, &acceleration);
    const sal_q31 speed_error = sal_q31_subtract(input->target_speed, speed);
    const sal_q31 acceleration_error = sal_q31_subtract(input->target_acceleration, acceleration);

    const sal_q31 s1 = sal_q31_saturate(
        (int64_t)sal_gain_apply(&k->position_weight, sal_coarse_position(input->position_error)) +
        sal_gain_apply(&k->speed_weight, speed_error) +
        sal_gain_apply(&k->acceleration_weight, acceleration_error) +
        sal_gain_apply(&k->torque_weight, sal_q31_subtract(input->target_torque, torque)));
    const uint32_t squared = squared_length(id, iq);
    const bool over = squared > k->limit_squared;
    const uint32_t s3_size = over ? squared - k->limit_squared : k->limit_squared - squared;
    const sal_q15 vd = fundamental(&smc->unexplained_d, k->filter_share, counter_d, smc->excess_d);
    const sal_q15 vq = fundamental(&smc->unexplained_q, k->filter_share, counter_q, smc->excess_q);
    const uint32_t voltage_squared = squared_length(vd, vq);
    const sal_q15 longest = sal_q15_multiply(input->bus_voltage, TWO_THIRDS);
    const int32_t length_squared = (int32_t)longest * longest;
    const bool weaken =
        voltage_squared > (uint32_t)sal_times_q15(length_squared, k->weakening_level);
    const bool out_of_voltage =
        voltage_squared > (uint32_t)(length_squared - (length_squared >> 2));

    sal_vector_wish wish;
    wish.counter_d = vd;
    if (over || out_of_voltage || id < k->lowest_id) {
        wish.counter_q = vq;
        wish.sign_q = iq < 0 ? 1 : -1;
    } else {
        const int32_t drift =
            sal_q31_add(sal_gain_apply(&k->volts_per_speed, speed_error),
                        sal_gain_apply(&k->volts_per_acceleration, acceleration_error));
        wish.sign_q = s1 < 0 ? -1 : 1;
        wish.counter_q = counter_sum(counter_q, drift);
    }
    wish.sign_d = id >= 0 || (weaken && id > k->min_id) ? -1 : 1;
    wish.nearest = sal_abs_fixed(s1) < k->error_band || s3_size < k->current_band;
    wish.length = longest;
    wish.angle = input->electrical_angle + (sal_angle)lead;

    const unsigned legs = sal_vector_choose(&wish);
    const unsigned index = sal_vector_index(legs, wish.angle);
    const int32_t length = legs == 0 ? 0 : wish.length;
    smc->legs = legs == 0 ? sal_zero_vector(smc->legs) : (uint16_t)legs;
    smc->voltage.d = (sal_q15)sal_vector_part(length, index + 64);
    smc->voltage.q = (sal_q15)sal_vector_part(length, index);
    smc->excess_d = smc->voltage.d - counter_d;
    smc->excess_q = smc->voltage.q - counter_q;
    return smc->legs;
}

void sal_vector_smc_fixed_retune(sal_vector_smc_fixed *smc, const sal_vector_smc_fixed *tuned)
{
    sal_copy(&smc->coeffs, &tuned->coeffs, sizeof smc->coeffs);
}
