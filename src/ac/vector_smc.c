#include <salient/ac/vector_smc.h>

#include "../core/guard.h"
#include "../core/memory.h"
#include "../core/sine.h"
#include "vector_choice.h"

/* The choice is made in integers, on a scale on which its three voltages add up to this. */
#define SPAN_COUNTS 16384.0f
/* The bits of 2^31. */
#define HALF_TURN_BITS UINT32_C(0x4f000000)

typedef struct sal_vector_smc_settings settings;

/* Forgets all but the legs. */
static void clear(sal_vector_smc *smc)
{
    smc->voltage.d = 0.0f;
    smc->voltage.q = 0.0f;
    smc->torque = 0.0f;
    smc->load_torque = 0.0f;
    smc->speed = 0.0f;
    smc->trust = 0.0f;
    smc->excess.d = 0.0f;
    smc->excess.q = 0.0f;
    smc->unexplained.d = 0.0f;
    smc->unexplained.q = 0.0f;
}

void sal_vector_smc_reset(sal_vector_smc *smc)
{
    smc->legs = 0;
    clear(smc);
}

static uint16_t stand_down(sal_vector_smc *smc)
{
    clear(smc);
    smc->legs = sal_zero_vector(smc->legs);
    return smc->legs;
}

/* Writes the speed and acceleration to control on, and advances the observer. */
SAL_INLINE void observe(sal_vector_smc *smc, const sal_vector_smc_input *input, float torque,
                        float *speed, float *acceleration)
{
    const settings *k = &smc->settings;
    if (SAL_UNLIKELY(k->measured_acceleration)) {
        *speed = input->speed;
        *acceleration = input->acceleration + k->foresight * (torque - smc->torque);
        smc->trust = 0.0f;
    } else {
        const float surprise = smc->trust * (input->speed - smc->speed);
        smc->load_torque -= k->load_gain * surprise;
        *speed = input->speed - k->speed_doubt * surprise;
        *acceleration = (torque - smc->load_torque) * k->inverse_inertia;
        smc->speed = *speed + k->sample_time * *acceleration;
        smc->trust = 1.0f;
    }
    smc->torque = torque;
}

/* The fundamental voltage is the counter voltage, plus the filtered part of the applied voltage
 * that it does not explain. Filtering all of it would put a lag in the loop. */
SAL_INLINE void find_fundamental(sal_vector_smc *smc, const sal_dq *counter, sal_dq *fundamental)
{
    const settings *k = &smc->settings;
    smc->unexplained.d += k->filter_share * (smc->excess.d - smc->unexplained.d);
    smc->unexplained.q += k->filter_share * (smc->excess.q - smc->unexplained.q);
    fundamental->d = counter->d + smc->unexplained.d;
    fundamental->q = counter->q + smc->unexplained.q;
}

/* -1 if x has its sign bit set, else 0. */
SAL_INLINE int32_t negative(float x)
{
    return (int32_t)sal_float_bits(x) >> 31;
}

SAL_INLINE void apply(sal_vector_smc *smc, uint16_t legs, float vd, float vq, const sal_dq *counter)
{
    smc->legs = legs;
    smc->voltage.d = vd;
    smc->voltage.q = vq;
    smc->excess.d = vd - counter->d;
    smc->excess.q = vq - counter->q;
}

uint16_t sal_vector_smc_step(sal_vector_smc *smc, const sal_vector_smc_input *input)
{
    const settings *k = &smc->settings;
    const float bus = input->bus_voltage;
    const float length = k->length_per_bus * bus;
    const float lead = k->lead_per_speed * input->speed;
    const float electrical_speed = k->pole_pairs * input->speed;

    /* The machine at the instant from which this choice acts. Until then the last one does. */
    const float id = input->current.d + k->current_per_volt.d * smc->excess.d;
    const float iq = input->current.q + k->current_per_volt.q * smc->excess.q;
    const float flux_d = k->magnet_flux + k->inductance.d * id;
    const float flux_q = k->inductance.q * iq;
    const float torque = k->torque_factor * (flux_d * iq - flux_q * id);
    sal_dq counter;
    counter.d = k->resistance * id - electrical_speed * flux_q;
    counter.q = k->resistance * iq + electrical_speed * flux_d;

    float speed;
    float acceleration;
    observe(smc, input, torque, &speed, &acceleration);
    const float speed_error = input->target_speed - speed;
    const float acceleration_error = input->target_acceleration - acceleration;

    const float s1 = k->position_weight * (float)sal_coarse_position(input->position_error) +
                     k->speed_weight * speed_error + k->acceleration_weight * acceleration_error +
                     k->torque_weight * (input->target_torque - torque);
    const float s3 = k->limit_squared - id * id - iq * iq;
    sal_dq fundamental;
    find_fundamental(smc, &counter, &fundamental);
    const float voltage_squared = fundamental.d * fundamental.d + fundamental.q * fundamental.q;
    const float length_squared = length * length;
    const float s4 = k->weakening_level * length_squared - voltage_squared;
    const float s6 = 0.75f * length_squared - voltage_squared; /* To the circle of Vdc/√3. */

    /* With too much current, too little voltage or id well below its floor, iq goes toward zero.
     * That must work with wrong machine data too, so the border is then the fundamental. */
    sal_vector_wish wish;
    float border_q;
    if (SAL_UNLIKELY((negative(s3) | negative(s6) | negative(id - k->lowest_id)) != 0)) {
        wish.sign_q = ~negative(iq) | 1;
        border_q = fundamental.q;
    } else {
        wish.sign_q = negative(s1) | 1;
        border_q = counter.q + k->volts_per_speed * speed_error +
                   k->volts_per_acceleration * acceleration_error;
    }
    /* id goes down if it is positive (s2), or if voltage is short (s4) above the floor (s5). */
    wish.sign_d = ~negative(id) | (negative(s4) & negative(k->min_id - id)) | 1;
    wish.nearest =
        (negative(sal_abs(s1) - k->error_band) | negative(sal_abs(s3) - k->current_band)) != 0;

    /* Every input that is used has flowed into one of these. A failed init leaves no length. */

    const float span = length + sal_abs(fundamental.d) + sal_abs(border_q);
    if (SAL_UNLIKELY(sal_float_bits(lead) << 1 >= HALF_TURN_BITS << 1 ||
                     (int32_t)sal_float_bits(length) < (int32_t)SAL_NORMAL_BITS ||
                     sal_float_bits(span + sal_abs(s1)) >= SAL_INSANE_BITS)) {
        return stand_down(smc);
    }
    const float counts_per_volt = SPAN_COUNTS / span;
    wish.length = (int32_t)(length * counts_per_volt);
    wish.counter_d = (int32_t)(fundamental.d * counts_per_volt);
    wish.counter_q = (int32_t)(border_q * counts_per_volt);
    wish.angle = input->electrical_angle + (sal_angle)(int32_t)lead;

    const unsigned legs = sal_vector_choose(&wish);
    if (legs == 0) {
        apply(smc, sal_zero_vector(smc->legs), 0.0f, 0.0f, &counter);
    } else {
        const float *sine = &sal_sine_table[sal_vector_index(legs, wish.angle)];
        apply(smc, (uint16_t)legs, length * sine[64], length * sine[0], &counter);
    }
    return smc->legs;
}

void sal_vector_smc_retune(sal_vector_smc *smc, const sal_vector_smc *tuned)
{
    sal_copy(&smc->settings, &tuned->settings, sizeof smc->settings);
}
