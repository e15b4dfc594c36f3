/* The same steps as in vector_smc.c, where they are explained. */
#include <salient/ac/vector_smc.h>
#include <salient/core/trig.h>

#include "../core/gain.h"
#include "../core/memory.h"
#include "flux_fixed.h"
#include "vector_choice.h"

#define ONE_THIRD INT32_C(10923)
#define INVERSE_SQRT3 INT32_C(18919)
/* Beyond the longest vector, and small enough that a squared distance fits 32 bits. */
#define COUNTER_LIMIT INT32_C(23000)

static bool gains_are_valid(const sal_vector_smc_fixed_coeffs *k)
{
    return sal_gain_is_valid(&k->resistance) && sal_gain_is_valid(&k->back_emf) &&
           sal_gain_is_valid(&k->torque) && sal_gain_is_valid(&k->id_per_volt) &&
           sal_gain_is_valid(&k->iq_per_volt) && sal_gain_is_valid(&k->lead_per_speed) &&
           sal_gain_is_valid(&k->inverse_inertia) && sal_gain_is_valid(&k->speed_gain) &&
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
        !is_flux(coeffs->lq) || coeffs->min_id >= 0 || coeffs->voltage_per_bus <= 0 ||
        coeffs->filter_share < 0) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&smc->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_vector_smc_fixed_reset(sal_vector_smc_fixed *smc)
{
    smc->legs = 0;
    smc->voltage.d = 0;
    smc->voltage.q = 0;
    smc->torque = 0;
    smc->load_torque = 0;
    smc->running = false;
    smc->unexplained_d = 0;
    smc->unexplained_q = 0;
}

typedef struct {
    sal_q15 id, iq;
    sal_q31 torque;
    int32_t counter_d, counter_q; /* Q15, within ±COUNTER_LIMIT. */
} operating_point;

static int32_t counter_sum(int32_t a, int32_t b)
{
    return sal_clamp_fixed(sal_q31_add(a, b), -COUNTER_LIMIT, COUNTER_LIMIT);
}

static uint32_t squared_length(int32_t x, int32_t y)
{
    return (uint32_t)x * (uint32_t)x + (uint32_t)y * (uint32_t)y;
}

static void evaluate(operating_point *at, const sal_vector_smc_fixed_coeffs *k, sal_q15 id,
                     sal_q15 iq, sal_q31 speed)
{
    const sal_q31 flux_d = k->magnet_flux + sal_times_q15(k->ld, id);
    const sal_q31 flux_q = sal_times_q15(k->lq, iq);
    at->id = id;
    at->iq = iq;
    at->torque = sal_gain_apply(&k->torque, sal_dot_q15(flux_d, iq, -flux_q, id));
    at->counter_d = counter_sum(sal_gain_apply(&k->resistance, id),
                                sal_gain_apply(&k->back_emf, sal_q31_multiply(-flux_q, speed)));
    at->counter_q = counter_sum(sal_gain_apply(&k->resistance, iq),
                                sal_gain_apply(&k->back_emf, sal_q31_multiply(flux_d, speed)));
}

static sal_q15 predict(const sal_gain *current_per_volt, sal_q15 current, int32_t voltage)
{
    return sal_q15_saturate(sal_q31_add(current, sal_gain_apply(current_per_volt, voltage)));
}

static sal_q31 observe(sal_vector_smc_fixed *smc, sal_q31 measured_speed, sal_q31 *acceleration)
{
    const sal_vector_smc_fixed_coeffs *k = &smc->coeffs;
    const sal_q31 expected = smc->running ? smc->speed : measured_speed;
    const sal_q31 surprise = sal_q31_subtract(measured_speed, expected);
    const sal_q31 speed = sal_q31_add(expected, sal_gain_apply(&k->speed_gain, surprise));
    smc->load_torque = sal_q31_subtract(smc->load_torque, sal_gain_apply(&k->load_gain, surprise));
    *acceleration =
        sal_gain_apply(&k->inverse_inertia, sal_q31_subtract(smc->torque, smc->load_torque));
    smc->speed = sal_q31_add(speed, *acceleration);
    smc->running = true;
    return speed;
}

/* One axis of the fundamental. The filter's state has 14 bits below those of a Q15 voltage. */
static sal_q15 fundamental(int32_t *unexplained, sal_q31 share, int32_t counter, sal_q15 applied)
{
    const int32_t sum = counter + ((*unexplained + INT32_C(0x2000)) >> 14);
    *unexplained += sal_q31_multiply(share, (applied - counter) * INT32_C(0x4000) - *unexplained);
    return sal_q15_saturate(sum);
}

static bool wants_more_id(sal_vector_smc_fixed *smc, const operating_point *at, sal_q15 bus_voltage)
{
    const sal_vector_smc_fixed_coeffs *k = &smc->coeffs;
    const sal_q15 vd =
        fundamental(&smc->unexplained_d, k->filter_share, at->counter_d, smc->voltage.d);
    const sal_q15 vq =
        fundamental(&smc->unexplained_q, k->filter_share, at->counter_q, smc->voltage.q);
    const sal_q15 limit = sal_q15_multiply(k->voltage_per_bus, bus_voltage);
    return at->id < 0 && (at->id < k->min_id || squared_length(vd, vq) <= squared_length(limit, 0));
}

/* (x, y) runs from the counter voltage to a vector, in axes that point into the wanted quadrant. */
static uint32_t rank_of(int32_t x, int32_t y, uint32_t inside_mask)
{
    if (x < 0 || y < 0) {
        return SAL_OUTSIDE | (squared_length(sal_min_fixed(x, 0), sal_min_fixed(y, 0)) >> 1);
    }
    return inside_mask ^ (squared_length(x, y) >> 1);
}

static void choose(sal_vector_smc_fixed *smc, const operating_point *at, int32_t sign_d,
                   int32_t sign_q, bool nearest, sal_angle angle, sal_q15 bus_voltage)
{
    sal_phasor_fixed rotor;
    sal_sincos_fixed(angle, &rotor);
    const sal_q15 third = sal_q15_multiply(bus_voltage, ONE_THIRD);
    const sal_q15 height = sal_q15_multiply(bus_voltage, INVERSE_SQRT3);
    const int32_t half_a_d = sal_q15_multiply(third, rotor.cosine);
    const int32_t half_a_q = -sal_q15_multiply(third, rotor.sine);
    const int32_t beta_d = sal_q15_multiply(height, rotor.sine);
    const int32_t beta_q = sal_q15_multiply(height, rotor.cosine);

    /* Indexed by the legs. The other four states are their opposites. */
    const int32_t vd[4] = {0, 2 * half_a_d, beta_d - half_a_d, beta_d + half_a_d};
    const int32_t vq[4] = {0, 2 * half_a_q, beta_q - half_a_q, beta_q + half_a_q};

    const uint16_t zero = sal_zero_vector(smc->legs);
    const int32_t margin = bus_voltage / SAL_MARGIN_DIVISOR + 1;
    uint32_t best = UINT32_MAX;
    for (uint16_t legs = 0; legs < 7; legs++) {
        const int32_t d = legs < 4 ? vd[legs] : -vd[7 - legs];
        const int32_t q = legs < 4 ? vq[legs] : -vq[7 - legs];
        const uint32_t rank =
            rank_of(sign_d * (d - at->counter_d), sign_q * (q - at->counter_q) - margin,
                    nearest ? SAL_NEAREST : SAL_FARTHEST);
        if (rank < best) {
            best = rank;
            smc->legs = legs == 0 ? zero : legs;
            smc->voltage.d = (sal_q15)d;
            smc->voltage.q = (sal_q15)q;
        }
    }
}

uint16_t sal_vector_smc_fixed_step(sal_vector_smc_fixed *smc,
                                   const sal_vector_smc_fixed_input *input)
{
    const sal_vector_smc_fixed_coeffs *k = &smc->coeffs;
    const int32_t lead = sal_gain_apply(&k->lead_per_speed, input->speed);
    if (input->bus_voltage <= 0 || k->voltage_per_bus == 0 ||
        sal_abs_fixed(lead) >= INT32_C(683565276) /* 1 rad */) {
        smc->legs = sal_zero_vector(smc->legs);
        smc->voltage.d = 0;
        smc->voltage.q = 0;
        return smc->legs;
    }

    operating_point at;
    evaluate(&at, k, input->current.d, input->current.q, input->speed);
    smc->torque = at.torque;
    sal_q31 acceleration;
    sal_q31 speed = observe(smc, input->speed, &acceleration);
    if (k->measured_acceleration) {
        speed = input->speed;
        acceleration = input->acceleration;
    }
    if (!k->no_delay) {
        evaluate(&at, k, predict(&k->id_per_volt, at.id, smc->voltage.d - at.counter_d),
                 predict(&k->iq_per_volt, at.iq, smc->voltage.q - at.counter_q), input->speed);
        const sal_q31 more_torque = sal_q31_subtract(at.torque, smc->torque);
        acceleration = sal_q31_add(acceleration, sal_gain_apply(&k->inverse_inertia, more_torque));
    }

    const sal_q31 speed_error = sal_q31_subtract(input->target_speed, speed);
    const sal_q31 acceleration_error = sal_q31_subtract(input->target_acceleration, acceleration);
    const sal_q31 torque_error = sal_q31_subtract(input->target_torque, at.torque);
    const sal_q31 s1 = sal_q31_saturate(
        (int64_t)sal_gain_apply(&k->position_weight, sal_coarse_position(input->position_error)) +
        sal_gain_apply(&k->speed_weight, speed_error) +
        sal_gain_apply(&k->acceleration_weight, acceleration_error) +
        sal_gain_apply(&k->torque_weight, torque_error));
    const uint32_t current_squared = squared_length(at.id, at.iq);
    const bool more_id = wants_more_id(smc, &at, input->bus_voltage);
    const bool nearest =
        sal_abs_fixed(s1) < k->error_band ||
        (current_squared >= k->band_low_squared && current_squared < k->band_high_squared);
    bool more_iq;
    if (current_squared > k->limit_squared) {
        more_iq = at.iq < 0;
    } else {
        more_iq = s1 >= 0;
        at.counter_q = counter_sum(
            at.counter_q,
            sal_q31_add(sal_gain_apply(&k->volts_per_speed, speed_error),
                        sal_gain_apply(&k->volts_per_acceleration, acceleration_error)));
    }
    choose(smc, &at, more_id ? 1 : -1, more_iq ? 1 : -1, nearest,
           input->electrical_angle + (sal_angle)lead, input->bus_voltage);
    return smc->legs;
}

void sal_vector_smc_fixed_retune(sal_vector_smc_fixed *smc, const sal_vector_smc_fixed *tuned)
{
    sal_copy(&smc->coeffs, &tuned->coeffs, sizeof smc->coeffs);
}
