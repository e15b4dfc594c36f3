#include <salient/motion/edge_speed.h>

#include "../core/design.h"
#include "../core/memory.h"

/* Times here are in samples, and distances in angle counts. */
static sal_status tune(sal_edge_speed *meter, const sal_edge_speed_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_is_positive(config->sample_time) || !sal_is_sane(1.0f / config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (config->counts_per_turn < 4 || config->counts_per_turn > UINT32_C(0x40000000)) {
        return SAL_BAD_ENCODER;
    }
    const float ticks_per_sample = config->timer_frequency * config->sample_time;
    meter->timeout = sal_or_default(config->timeout / config->sample_time, 5000.0f);
    if (!sal_is_positive(ticks_per_sample) || ticks_per_sample < 0.999f ||
        !sal_is_positive(meter->timeout) || meter->timeout < 1.999f || meter->timeout > 30001.0f) {
        return SAL_BAD_TIME;
    }
    meter->samples_per_tick = 1.0f / ticks_per_sample;
    meter->count = 4294967296.0f / (float)config->counts_per_turn;
    meter->speed_scale = SAL_TWO_PI / 4294967296.0f / config->sample_time;
    return SAL_OK;
}

sal_status sal_edge_speed_init(sal_edge_speed *meter, const sal_edge_speed_config *config)
{
    if (meter == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(meter, sizeof *meter);
    const sal_status status = tune(meter, config);
    if (status != SAL_OK) {
        sal_zero(meter, sizeof *meter);
    }
    return status;
}

void sal_edge_speed_reset(sal_edge_speed *meter)
{
    meter->speed = 0.0f;
    meter->waited = 0.0f;
    meter->direction = 0;
}

static void wait_for_edge(sal_edge_speed *meter)
{
    meter->waited += 1.0f;
    if (meter->waited >= meter->timeout) {
        sal_edge_speed_reset(meter);
    } else {
        const float fastest = meter->speed_scale * meter->count / meter->waited;
        meter->speed = sal_limit(meter->speed, -fastest, fastest);
    }
}

float sal_edge_speed_step(sal_edge_speed *meter, int32_t movement, uint32_t edge_age)
{
    if (movement == 0) {
        wait_for_edge(meter);
        return meter->speed;
    }
    const int16_t direction = movement < 0 ? -1 : 1;
    const float age = sal_min((float)edge_age * meter->samples_per_tick, 1.0f);
    float distance = sal_abs((float)movement);
    if (direction != meter->direction) {
        /* The first edge is the last one again, or has none before it. */
        distance = distance < 1.5f * meter->count ? 0.0f : distance - meter->count;
    }
    const float period =
        meter->direction == 0 ? 1.0f : sal_max(meter->waited + 1.0f - age, meter->samples_per_tick);
    meter->speed = period > 0.0f ? (float)direction * meter->speed_scale * distance / period : 0.0f;
    meter->waited = age;
    meter->direction = direction;
    return meter->speed;
}

void sal_edge_speed_retune(sal_edge_speed *meter, const sal_edge_speed *tuned)
{
    meter->samples_per_tick = tuned->samples_per_tick;
    meter->count = tuned->count;
    meter->timeout = tuned->timeout;
    meter->speed_scale = tuned->speed_scale;
}

static sal_status design(sal_edge_speed_fixed_coeffs *coeffs, const sal_edge_speed_config *config,
                         const sal_base *base)
{
    sal_edge_speed meter;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_edge_speed_init(&meter, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    coeffs->count = sal_round(meter.count);
    coeffs->timeout = sal_round(65536.0f * meter.timeout);
    const bool fits =
        sal_gain_design(&coeffs->samples_per_tick, 65536.0f * meter.samples_per_tick) &&
        sal_gain_design(&coeffs->speed_scale, 2147483648.0f * meter.speed_scale / base->speed);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_edge_speed_fixed_design(sal_edge_speed_fixed_coeffs *coeffs,
                                       const sal_edge_speed_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    const sal_status status = design(coeffs, config, base);
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
