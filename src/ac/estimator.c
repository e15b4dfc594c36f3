#include <salient/ac/estimator.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "small_angle.h"

static sal_status check(const sal_estimator_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_machine *machine = &config->machine;
    const sal_status status = sal_machine_check(machine);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(machine->resistance)) {
        return SAL_BAD_RESISTANCE;
    }
    if (!sal_is_positive(config->sample_time) ||
        config->sample_time * machine->resistance > sal_min(machine->ld, machine->lq)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    return SAL_OK;
}

sal_status sal_estimator_init(sal_estimator *estimator, const sal_estimator_config *config)
{
    if (estimator == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(estimator, sizeof *estimator);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    const sal_machine *machine = &config->machine;
    const float drop = machine->resistance * config->sample_time;
    estimator->inductance.d = machine->ld;
    estimator->inductance.q = machine->lq;
    estimator->inverse_inductance.d = 1.0f / machine->ld;
    estimator->inverse_inductance.q = 1.0f / machine->lq;
    estimator->decay.d = sal_lag_share(drop / machine->ld);
    estimator->decay.q = sal_lag_share(drop / machine->lq);
    estimator->flux_per_volt.d = estimator->decay.d * machine->ld / machine->resistance;
    estimator->flux_per_volt.q = estimator->decay.q * machine->lq / machine->resistance;
    estimator->magnet_flux = machine->magnet_flux;
    estimator->half_turn_per_speed = 0.5f * (float)machine->pole_pairs * config->sample_time;
    return SAL_OK;
}

void sal_estimator_reset(sal_estimator *estimator)
{
    estimator->current.d = 0.0f;
    estimator->current.q = 0.0f;
}

void sal_estimator_step(sal_estimator *estimator, const sal_dq *voltage, float speed,
                        sal_dq *current)
{
    /* With the series cut here, sine² + cosine² = 1 - x^6/72 + x^8/576, which is below 1. */
    const float x = estimator->half_turn_per_speed * speed;
    const float sixth = x * x * (1.0f / 6.0f);
    const float sine = x - x * sixth;
    const float cosine = 1.0f + sixth * (1.5f * sixth - 3.0f);

    const float magnet = estimator->magnet_flux;
    const float start_d = magnet + estimator->inductance.d * estimator->current.d;
    const float start_q = estimator->inductance.q * estimator->current.q;

    float middle_d = cosine * start_d + sine * start_q;
    float middle_q = cosine * start_q - sine * start_d;
    middle_d -= estimator->decay.d * (middle_d - magnet);
    middle_q -= estimator->decay.q * middle_q;
    middle_d += estimator->flux_per_volt.d * voltage->d;
    middle_q += estimator->flux_per_volt.q * voltage->q;

    const float end_d = cosine * middle_d + sine * middle_q;
    const float end_q = cosine * middle_q - sine * middle_d;
    const float id = (end_d - magnet) * estimator->inverse_inductance.d;
    const float iq = end_q * estimator->inverse_inductance.q;

    if (SAL_UNLIKELY(!sal_is_below_one(x) ||
                     sal_float_bits(id * id + iq * iq) >= SAL_INSANE_BITS)) {
        current->d = estimator->current.d;
        current->q = estimator->current.q;
        return;
    }
    estimator->current.d = current->d = id;
    estimator->current.q = current->q = iq;
}

void sal_estimator_retune(sal_estimator *estimator, const sal_estimator *tuned)
{
    const float id = estimator->current.d;
    const float iq = estimator->current.q;
    sal_copy(estimator, tuned, sizeof *estimator);
    estimator->current.d = id;
    estimator->current.q = iq;
}

/* inductance and flux_per_volt are per unit. */
static bool design_axis(sal_estimator_fixed_axis *axis, float inductance, float flux_per_volt,
                        float decay)
{
    axis->decay = sal_q31_from_float(decay, 1.0f);
    return axis->decay > 0 && sal_gain_design(&axis->inductance, inductance * 65536.0f) &&
           sal_gain_design(&axis->inverse_inductance, 1.0f / (inductance * 65536.0f)) &&
           sal_gain_design(&axis->flux_per_volt, flux_per_volt * 65536.0f);
}

sal_status sal_estimator_fixed_design(sal_estimator_fixed_coeffs *coeffs,
                                      const sal_estimator_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_estimator si;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_estimator_init(&si, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed)) {
        return SAL_BAD_BASE;
    }
    /* The state stays right while the current passes its base for a while. */
    const float flux_base =
        4.0f * (si.magnet_flux + sal_max(si.inductance.d, si.inductance.q) * base->current);
    const float per_current = base->current / flux_base;
    const float per_voltage = base->voltage / flux_base;
    coeffs->magnet_flux = sal_q31_from_float(si.magnet_flux, flux_base);
    if (!design_axis(&coeffs->d, si.inductance.d * per_current, si.flux_per_volt.d * per_voltage,
                     si.decay.d) ||
        !design_axis(&coeffs->q, si.inductance.q * per_current, si.flux_per_volt.q * per_voltage,
                     si.decay.q) ||
        !sal_gain_design(&coeffs->half_turn_per_speed, si.half_turn_per_speed * base->speed)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
