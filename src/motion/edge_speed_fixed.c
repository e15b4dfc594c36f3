#include <salient/motion/edge_speed.h>

#include "../core/gain.h"
#include "../core/memory.h"

/* One sample in the unit of the times here. */
#define SAMPLE INT32_C(65536)

sal_status sal_edge_speed_fixed_init(sal_edge_speed_fixed *meter,
                                     const sal_edge_speed_fixed_coeffs *coeffs)
{
    if (meter == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(meter, sizeof *meter);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_gain_is_valid(&coeffs->samples_per_tick) || coeffs->samples_per_tick.mantissa <= 0 ||
        !sal_gain_is_valid(&coeffs->speed_scale) || coeffs->count <= 0 ||
        coeffs->count > INT32_C(0x40000000) || coeffs->timeout <= SAMPLE ||
        coeffs->timeout > INT32_MAX - SAMPLE) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&meter->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

void sal_edge_speed_fixed_reset(sal_edge_speed_fixed *meter)
{
    meter->speed = 0;
    meter->rate = 0;
    meter->waited = 0;
    meter->direction = 0;
}

/* Angle a sample, rounded and saturating, for a time above zero. */
static int32_t rate_of(int32_t distance, int32_t time)
{
    const uint64_t scaled = (uint64_t)(uint32_t)distance * SAMPLE + (uint32_t)time / 2;
    return sal_q31_saturate((int64_t)(scaled / (uint32_t)time));
}

static void wait_for_edge(sal_edge_speed_fixed *meter)
{
    meter->waited += SAMPLE;
    if (meter->waited >= meter->coeffs.timeout) {
        sal_edge_speed_fixed_reset(meter);
    } else if ((int64_t)meter->rate * meter->waited > (int64_t)meter->coeffs.count * SAMPLE) {
        meter->rate = rate_of(meter->coeffs.count, meter->waited);
    }
}

static void take_edge(sal_edge_speed_fixed *meter, int32_t movement, uint32_t edge_age)
{
    const sal_edge_speed_fixed_coeffs *coeffs = &meter->coeffs;
    const int16_t direction = movement < 0 ? -1 : 1;
    const int32_t ticks = edge_age > INT32_MAX ? INT32_MAX : (int32_t)edge_age;
    const int32_t age = sal_min_fixed(sal_gain_apply(&coeffs->samples_per_tick, ticks), SAMPLE);
    const int32_t tick = sal_max_fixed(sal_gain_apply(&coeffs->samples_per_tick, 1), 1);
    int32_t distance = sal_abs_fixed(movement);
    if (direction != meter->direction) {
        /* The first edge is the last one again, or has none before it. */
        distance = distance < coeffs->count + coeffs->count / 2 ? 0 : distance - coeffs->count;
    }
    const int32_t period =
        meter->direction == 0 ? SAMPLE : sal_max_fixed(meter->waited + SAMPLE - age, tick);
    meter->rate = rate_of(distance, period);
    meter->waited = age;
    meter->direction = direction;
}

sal_q31 sal_edge_speed_fixed_step(sal_edge_speed_fixed *meter, int32_t movement, uint32_t edge_age)
{
    if (movement == 0) {
        wait_for_edge(meter);
    } else {
        take_edge(meter, movement, edge_age);
    }
    meter->speed = sal_gain_apply(&meter->coeffs.speed_scale, meter->direction * meter->rate);
    return meter->speed;
}

void sal_edge_speed_fixed_retune(sal_edge_speed_fixed *meter, const sal_edge_speed_fixed *tuned)
{
    sal_copy(&meter->coeffs, &tuned->coeffs, sizeof meter->coeffs);
}
