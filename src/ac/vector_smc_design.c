/* From a config to the settings of the float step and the coefficients of the fixed-point one. */
#include <salient/ac/vector_smc.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "small_angle.h"

typedef struct sal_vector_smc_settings settings;

/* A bandwidth that the sample rate can carry. */
static bool is_slow(float bandwidth, float sample_time)
{
    return sal_is_positive(bandwidth) && bandwidth * sample_time <= 0.25f;
}

static sal_status set_machine(settings *k, const sal_vector_smc_config *config)
{
    const sal_machine *machine = &config->machine;
    const sal_status status = sal_machine_check(machine);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(machine->magnet_flux)) {
        return SAL_BAD_FLUX;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    k->length_per_bus = 2.0f / 3.0f;
    k->torque_factor = 1.5f * (float)machine->pole_pairs;
    k->sample_time = config->sample_time;
    k->pole_pairs = (float)machine->pole_pairs;
    k->resistance = machine->resistance;
    k->magnet_flux = machine->magnet_flux;
    k->inductance.d = machine->ld;
    k->inductance.q = machine->lq;
    const float delay = config->no_delay ? 0.0f : config->sample_time;
    k->current_per_volt.d = delay / machine->ld;
    k->current_per_volt.q = delay / machine->lq;
    k->lead_per_speed =
        k->pole_pairs * (delay + 0.5f * config->sample_time) * SAL_COUNTS_PER_RADIAN;
    return SAL_OK;
}

static sal_status set_limits(settings *k, const sal_vector_smc_config *config)
{
    const float limit = config->current_limit;
    const float band = sal_or_default(config->current_band, limit / 30.0f);
    const float share = sal_or_default(config->voltage_share, 0.85f);
    const float bandwidth = sal_or_default(config->voltage_bandwidth, 50.0f);
    k->min_id = sal_or_default(config->min_id, -limit);
    if (!sal_is_positive(limit) || !sal_is_positive(-k->min_id) || k->min_id < -limit) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_positive(band) || band > limit) {
        return SAL_BAD_GAIN;
    }
    if (!sal_is_positive(share) || share > 0.95f) {
        return SAL_BAD_RANGE;
    }
    if (!is_slow(bandwidth, config->sample_time)) {
        return SAL_BAD_BANDWIDTH;
    }
    k->lowest_id = k->min_id - band;
    k->limit_squared = limit * limit;
    k->current_band = 2.0f * limit * band;      /* s3 is taken in squares. */
    k->weakening_level = 0.75f * share * share; /* In squares of a vector's length. */
    k->filter_share = sal_lag_share(bandwidth * config->sample_time);
    return SAL_OK;
}

/* Both poles of the observer lie at its bandwidth. */
static sal_status set_observer(settings *k, const sal_vector_smc_config *config)
{
    const float inertia = config->inertia;
    const float bandwidth = sal_or_default(config->observer_bandwidth, 0.02f / config->sample_time);
    const bool optional = config->mode == SAL_VECTOR_SMC_TORQUE;
    if (!sal_is_positive(optional ? sal_or_default(inertia, 1.0f) : inertia)) {
        return SAL_BAD_INERTIA;
    }
    if (!is_slow(bandwidth, config->sample_time)) {
        return SAL_BAD_BANDWIDTH;
    }
    const float share = sal_lag_share(bandwidth * config->sample_time);
    k->measured_acceleration = config->measured_acceleration;
    k->inverse_inertia = inertia > 0.0f ? 1.0f / inertia : 0.0f;
    k->foresight = config->no_delay ? 0.0f : k->inverse_inertia;
    k->speed_doubt = (1.0f - share) * (1.0f - share);
    k->load_gain = inertia * share * share / config->sample_time;
    return SAL_OK;
}

/* Every mode is one weighted sum of errors. For s1 to stand still, the acceleration must change at
 * a rate that takes a voltage on q, which joins the counter voltage. */
static sal_status set_surface(settings *k, const sal_vector_smc_config *config)
{
    const float w = config->bandwidth;
    const float damping = sal_or_default(config->damping, 1.0f);
    const float torque_per_amp = k->torque_factor * k->magnet_flux;
    const float volts_per_jerk = k->inductance.q * config->inertia / torque_per_amp;
    if (config->mode != SAL_VECTOR_SMC_TORQUE && !is_slow(w, config->sample_time)) {
        return SAL_BAD_BANDWIDTH;
    }
    if (!sal_is_positive(damping) || !sal_is_nonnegative(config->error_band)) {
        return SAL_BAD_GAIN;
    }
    if (config->mode == SAL_VECTOR_SMC_TORQUE) {
        k->torque_weight = 1.0f;
    } else if (config->mode == SAL_VECTOR_SMC_SPEED) {
        k->speed_weight = 1.0f;
        k->acceleration_weight = 1.0f / w;
        k->volts_per_acceleration = volts_per_jerk * w;
    } else {
        k->position_weight = 256.0f / SAL_COUNTS_PER_RADIAN;
        k->speed_weight = 2.0f * damping / w;
        k->acceleration_weight = 1.0f / (w * w);
        k->volts_per_speed = volts_per_jerk * w * w;
        k->volts_per_acceleration = volts_per_jerk * 2.0f * damping * w;
    }
    const float per_torque = k->torque_weight + k->acceleration_weight * k->inverse_inertia;
    const float usual_band = 0.05f * config->current_limit * torque_per_amp * per_torque;
    k->error_band = sal_or_default(config->error_band, usual_band);

    /* MAX and MIN are COMB with bands that hold nothing and everything. */
    if (config->selection != SAL_VECTOR_SMC_COMB) {
        k->error_band = 0.0f;
        k->current_band = config->selection == SAL_VECTOR_SMC_MIN ? 1e30f : 0.0f;
    }
    return SAL_OK;
}

static sal_status configure(settings *k, const sal_vector_smc_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if ((unsigned)config->mode > (unsigned)SAL_VECTOR_SMC_POSITION ||
        (unsigned)config->selection > (unsigned)SAL_VECTOR_SMC_MIN) {
        return SAL_BAD_MODE;
    }
    sal_status status = set_machine(k, config);
    status = status == SAL_OK ? set_limits(k, config) : status;
    status = status == SAL_OK ? set_observer(k, config) : status;
    return status == SAL_OK ? set_surface(k, config) : status;
}

sal_status sal_vector_smc_init(sal_vector_smc *smc, const sal_vector_smc_config *config)
{
    if (smc == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(smc, sizeof *smc);
    const sal_status status = configure(&smc->settings, config);
    if (status != SAL_OK) {
        sal_zero(smc, sizeof *smc);
    }
    return status;
}

static uint32_t square_to_q30(float square, float base)
{
    const float share = square / (base * base);
    return share < 2.0f ? (uint32_t)sal_round(share * 1073741824.0f) : UINT32_MAX;
}

static bool design_machine(sal_vector_smc_fixed_coeffs *coeffs, const settings *k,
                           const sal_base *base)
{
    const float inductance_base =
        4.0f * (k->magnet_flux / base->current + k->inductance.d + k->inductance.q);
    const float flux_base = inductance_base * base->current;
    const float ohms = base->voltage / base->current;
    coeffs->magnet_flux = sal_q31_from_float(k->magnet_flux, flux_base);
    coeffs->ld = sal_q31_from_float(k->inductance.d, inductance_base);
    coeffs->lq = sal_q31_from_float(k->inductance.q, inductance_base);
    return sal_gain_design(&coeffs->resistance, k->resistance / ohms) &&
           sal_gain_design(&coeffs->back_emf,
                           k->pole_pairs * base->speed * flux_base / base->voltage / 65536.0f) &&
           sal_gain_design(&coeffs->torque,
                           k->torque_factor * flux_base * base->current / base->torque) &&
           sal_gain_design(&coeffs->id_per_volt, k->current_per_volt.d * ohms) &&
           sal_gain_design(&coeffs->iq_per_volt, k->current_per_volt.q * ohms) &&
           sal_gain_design(&coeffs->lead_per_speed,
                           k->lead_per_speed * base->speed / 2147483648.0f);
}

static bool design_motion(sal_vector_smc_fixed_coeffs *coeffs, const settings *k,
                          const sal_base *base)
{
    /* Only the position's part can saturate in a working drive, and it then outweighs the rest. */
    const float per_torque = k->torque_weight + k->acceleration_weight * k->inverse_inertia;
    const float s1_base = 4.0f * (k->speed_weight * base->speed + per_torque * base->torque);
    const float acceleration_base = base->speed / k->sample_time;
    const float per_volt = 1.0f / (base->voltage * 65536.0f);
    coeffs->error_band = sal_q31_from_float(k->error_band, s1_base);
    return sal_gain_design(&coeffs->inverse_inertia,
                           k->inverse_inertia * base->torque / acceleration_base) &&
           sal_gain_design(&coeffs->speed_doubt, k->speed_doubt) &&
           sal_gain_design(&coeffs->load_gain, k->load_gain * base->speed / base->torque) &&
           sal_gain_design(&coeffs->position_weight,
                           k->position_weight * 2147483648.0f / s1_base) &&
           sal_gain_design(&coeffs->speed_weight, k->speed_weight * base->speed / s1_base) &&
           sal_gain_design(&coeffs->acceleration_weight,
                           k->acceleration_weight * acceleration_base / s1_base) &&
           sal_gain_design(&coeffs->torque_weight, k->torque_weight * base->torque / s1_base) &&
           sal_gain_design(&coeffs->volts_per_speed, k->volts_per_speed * base->speed * per_volt) &&
           sal_gain_design(&coeffs->volts_per_acceleration,
                           k->volts_per_acceleration * acceleration_base * per_volt);
}

sal_status sal_vector_smc_fixed_design(sal_vector_smc_fixed_coeffs *coeffs,
                                       const sal_vector_smc_config *config, const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    settings k;
    sal_zero(&k, sizeof k);
    const sal_status status = base == NULL ? SAL_BAD_POINTER : configure(&k, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    coeffs->measured_acceleration = k.measured_acceleration;
    coeffs->no_delay = config->no_delay;
    coeffs->lowest_id = sal_q15_from_float(k.lowest_id, base->current);
    coeffs->min_id = sal_q15_from_float(k.min_id, base->current);
    coeffs->weakening_level = sal_q15_from_float(k.weakening_level, 1.0f);
    coeffs->filter_share = sal_q31_from_float(k.filter_share, 1.0f);
    coeffs->limit_squared = square_to_q30(k.limit_squared, base->current);
    coeffs->current_band = square_to_q30(k.current_band, base->current);

    /* A current at full scale must count as over the limit, and its torque must be seen. */
    const float peak_torque = k.torque_factor * k.magnet_flux * config->current_limit;
    if (coeffs->limit_squared >= UINT32_C(32767) * 32767 || coeffs->min_id == 0 ||
        coeffs->weakening_level == 0 || !sal_fits(peak_torque, base->torque) ||
        !design_machine(coeffs, &k, base) || !design_motion(coeffs, &k, base)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
