#include <salient/ac/vector_smc.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "../core/sine.h"
#include "small_angle.h"
#include "vector_choice.h"

#define SQRT3 1.73205081f
/* An observed speed that is not sane, so that the next step starts the observer afresh. */
#define NO_SPEED 1e20f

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
    k->no_delay = config->no_delay;
    k->sample_time = config->sample_time;
    k->pole_pairs = (float)machine->pole_pairs;
    k->resistance = machine->resistance;
    k->magnet_flux = machine->magnet_flux;
    k->inductance.d = machine->ld;
    k->inductance.q = machine->lq;
    k->current_per_volt.d = config->sample_time / machine->ld;
    k->current_per_volt.q = config->sample_time / machine->lq;
    k->lead_per_speed = (config->no_delay ? 0.5f : 1.5f) * k->pole_pairs * config->sample_time;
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
    if (!sal_is_positive(share) || share > 1.0f) {
        return SAL_BAD_RANGE;
    }
    if (!is_slow(bandwidth, config->sample_time)) {
        return SAL_BAD_BANDWIDTH;
    }
    k->limit_squared = limit * limit;
    k->band_low_squared = (limit - band) * (limit - band);
    k->band_high_squared = (limit + band) * (limit + band);
    k->voltage_per_bus = share / SQRT3;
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
    k->speed_gain = share * (2.0f - share);
    k->load_gain = inertia * share * share / config->sample_time;
    return SAL_OK;
}

/* Every mode is one weighted sum of errors. For s1 to stand still, the acceleration must change at
 * a rate that takes a voltage on q, which joins the counter voltage. */
static sal_status set_surface(settings *k, const sal_vector_smc_config *config)
{
    const float w = config->bandwidth;
    const float damping = sal_or_default(config->damping, 1.0f);
    const float torque_per_amp = 1.5f * k->pole_pairs * k->magnet_flux;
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
    const float usual_band = 0.3f * config->current_limit * torque_per_amp * per_torque;
    k->error_band = sal_or_default(config->error_band, usual_band);

    /* MAX and MIN are COMB with bands that hold nothing and everything. */
    if (config->selection != SAL_VECTOR_SMC_COMB) {
        k->error_band = 0.0f;
        k->band_low_squared = 0.0f;
        k->band_high_squared = config->selection == SAL_VECTOR_SMC_MIN ? 1e30f : 0.0f;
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
        return status;
    }
    sal_vector_smc_reset(smc);
    return SAL_OK;
}

void sal_vector_smc_reset(sal_vector_smc *smc)
{
    smc->legs = 0;
    smc->voltage.d = 0.0f;
    smc->voltage.q = 0.0f;
    smc->torque = 0.0f;
    smc->load_torque = 0.0f;
    smc->speed = NO_SPEED;
    smc->unexplained.d = 0.0f;
    smc->unexplained.q = 0.0f;
}

/* The machine at one current. */
typedef struct {
    float id, iq, torque;
    sal_dq counter; /* The voltage at which the current stands still. */
} operating_point;

SAL_INLINE void evaluate(operating_point *at, const settings *k, float id, float iq, float speed)
{
    const float flux_d = k->magnet_flux + k->inductance.d * id;
    const float flux_q = k->inductance.q * iq;
    const float electrical_speed = k->pole_pairs * speed;
    at->id = id;
    at->iq = iq;
    at->torque = 1.5f * k->pole_pairs * (flux_d * iq - flux_q * id);
    at->counter.d = k->resistance * id - electrical_speed * flux_q;
    at->counter.q = k->resistance * iq + electrical_speed * flux_d;
}

/* Updates the observer. Returns the speed now, and leaves the next sample's in smc->speed. */
SAL_INLINE float observe(sal_vector_smc *smc, float measured_speed, float torque,
                         float *acceleration)
{
    const settings *k = &smc->settings;
    const float surprise = measured_speed - smc->speed;
    float speed = smc->speed + k->speed_gain * surprise;
    float load = smc->load_torque - k->load_gain * surprise;
    if (SAL_UNLIKELY(!sal_is_sane(surprise))) {
        speed = measured_speed;
        load = 0.0f;
    }
    *acceleration = (torque - load) * k->inverse_inertia;
    smc->load_torque = load;
    smc->speed = speed + k->sample_time * *acceleration;
    return speed;
}

/* Whether id must go up: s2, s4 and s5. The fundamental is the counter voltage, plus the filtered
 * part of the applied voltage that it does not explain. Filtering all of it would put a lag in
 * the loop, and id would swing between zero and its floor. */
SAL_INLINE bool wants_more_id(sal_vector_smc *smc, const operating_point *at, float bus_voltage)
{
    const settings *k = &smc->settings;
    const float vd = at->counter.d + smc->unexplained.d;
    const float vq = at->counter.q + smc->unexplained.q;
    const float limit = k->voltage_per_bus * bus_voltage;
    smc->unexplained.d += k->filter_share * (smc->voltage.d - vd);
    smc->unexplained.q += k->filter_share * (smc->voltage.q - vq);
    return sal_sign_bit(at->id) && (at->id < k->min_id || vd * vd + vq * vq <= limit * limit);
}

/* The best vector so far, in axes that point into the wanted quadrant. */
typedef struct {
    float counter_x, counter_y;
    uint32_t inside_mask;
    uint32_t rank;
    uint16_t legs;
    float x, y;
} contest;

/* The bits of a float that is not negative sort as it does. */
SAL_INLINE void enter(contest *best, uint16_t legs, float vector_x, float vector_y)
{
    const float x = vector_x - best->counter_x;
    const float y = vector_y - best->counter_y;
    uint32_t rank;
    if (sal_sign_bit(x)) {
        rank = SAL_OUTSIDE | sal_float_bits(sal_sign_bit(y) ? x * x + y * y : x * x);
    } else if (sal_sign_bit(y)) {
        rank = SAL_OUTSIDE | sal_float_bits(y * y);
    } else {
        rank = best->inside_mask ^ sal_float_bits(x * x + y * y);
    }
    if (rank < best->rank) {
        best->rank = rank;
        best->legs = legs;
        best->x = vector_x;
        best->y = vector_y;
    }
}

/* sign_d and sign_q are ±1, and mark the wanted quadrant around the counter voltage. */
SAL_INLINE void choose(sal_vector_smc *smc, const sal_dq *counter, float sign_d, float sign_q,
                       bool nearest, sal_angle angle, float bus_voltage)
{
    sal_phasor rotor;
    sal_sine_lookup(angle, &rotor);
    const float third_x = sign_d * (bus_voltage * (1.0f / 3.0f));
    const float third_y = sign_q * (bus_voltage * (1.0f / 3.0f));
    const float half_a_x = third_x * rotor.cosine;
    const float half_a_y = -third_y * rotor.sine;
    const float a_x = half_a_x + half_a_x;
    const float a_y = half_a_y + half_a_y;
    const float b_x = SQRT3 * third_x * rotor.sine - half_a_x;
    const float b_y = SQRT3 * third_y * rotor.cosine - half_a_y;
    const float ab_x = a_x + b_x;
    const float ab_y = a_y + b_y;

    contest best;
    best.counter_x = sign_d * counter->d;
    best.counter_y = sign_q * counter->q + bus_voltage * (1.0f / SAL_MARGIN_DIVISOR);
    best.inside_mask = nearest ? SAL_NEAREST : SAL_FARTHEST;
    best.rank = UINT32_MAX;
    best.legs = sal_zero_vector(smc->legs);
    best.x = 0.0f;
    best.y = 0.0f;
    enter(&best, best.legs, 0.0f, 0.0f);
    enter(&best, 1, a_x, a_y);
    enter(&best, 6, -a_x, -a_y);
    enter(&best, 2, b_x, b_y);
    enter(&best, 5, -b_x, -b_y);
    enter(&best, 3, ab_x, ab_y);
    enter(&best, 4, -ab_x, -ab_y);

    smc->legs = best.legs;
    smc->voltage.d = sign_d * best.x;
    smc->voltage.q = sign_q * best.y;
}

uint16_t sal_vector_smc_step(sal_vector_smc *smc, const sal_vector_smc_input *input)
{
    const settings *k = &smc->settings;
    const float lead = k->lead_per_speed * input->speed;
    operating_point at;
    evaluate(&at, k, input->current.d, input->current.q, input->speed);

    /* A failed init leaves no voltage limit, and so ends here too. */
    const float all = sal_abs(at.counter.d) + sal_abs(at.counter.q) + input->acceleration +
                      input->target_speed + input->target_acceleration + input->target_torque;
    if (SAL_UNLIKELY(!sal_is_sane(all) || !sal_is_below_one(lead) ||
                     !sal_is_positive(k->voltage_per_bus * input->bus_voltage))) {
        smc->legs = sal_zero_vector(smc->legs);
        smc->voltage.d = 0.0f;
        smc->voltage.q = 0.0f;
        return smc->legs;
    }

    const float torque = at.torque;
    float acceleration;
    float speed = observe(smc, input->speed, torque, &acceleration);
    smc->torque = torque;
    if (k->measured_acceleration) {
        speed = input->speed;
        acceleration = input->acceleration;
    }
    if (!k->no_delay) {
        /* The last choice acts until this one does. */
        evaluate(&at, k, at.id + k->current_per_volt.d * (smc->voltage.d - at.counter.d),
                 at.iq + k->current_per_volt.q * (smc->voltage.q - at.counter.q), input->speed);
        acceleration += (at.torque - torque) * k->inverse_inertia;
    }

    const float speed_error = input->target_speed - speed;
    const float acceleration_error = input->target_acceleration - acceleration;
    const float s1 = k->position_weight * (float)sal_coarse_position(input->position_error) +
                     k->speed_weight * speed_error + k->acceleration_weight * acceleration_error +
                     k->torque_weight * (input->target_torque - at.torque);
    const float current_squared = at.id * at.id + at.iq * at.iq;
    const bool more_id = wants_more_id(smc, &at, input->bus_voltage);
    const bool nearest = sal_abs(s1) < k->error_band || (current_squared >= k->band_low_squared &&
                                                         current_squared < k->band_high_squared);
    bool more_iq;
    if (current_squared > k->limit_squared) {
        more_iq = sal_sign_bit(at.iq);
    } else {
        more_iq = !sal_sign_bit(s1);
        at.counter.q +=
            k->volts_per_speed * speed_error + k->volts_per_acceleration * acceleration_error;
    }
    choose(smc, &at.counter, more_id ? 1.0f : -1.0f, more_iq ? 1.0f : -1.0f, nearest,
           input->electrical_angle + sal_small_angle(lead), input->bus_voltage);
    return smc->legs;
}

void sal_vector_smc_retune(sal_vector_smc *smc, const sal_vector_smc *tuned)
{
    sal_copy(&smc->settings, &tuned->settings, sizeof smc->settings);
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
                           1.5f * k->pole_pairs * flux_base * base->current / base->torque) &&
           sal_gain_design(&coeffs->id_per_volt, k->current_per_volt.d * ohms) &&
           sal_gain_design(&coeffs->iq_per_volt, k->current_per_volt.q * ohms) &&
           sal_gain_design(&coeffs->lead_per_speed,
                           k->lead_per_speed * base->speed / (0.5f * SAL_TWO_PI));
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
           sal_gain_design(&coeffs->speed_gain, k->speed_gain) &&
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
    coeffs->no_delay = k.no_delay;
    coeffs->min_id = sal_q15_from_float(k.min_id, base->current);
    coeffs->voltage_per_bus = sal_q15_from_float(k.voltage_per_bus, 1.0f);
    coeffs->filter_share = sal_q31_from_float(k.filter_share, 1.0f);
    coeffs->limit_squared = square_to_q30(k.limit_squared, base->current);
    coeffs->band_low_squared = square_to_q30(k.band_low_squared, base->current);
    coeffs->band_high_squared = square_to_q30(k.band_high_squared, base->current);

    /* A current at full scale must count as over the limit, and its torque must be seen. */
    const float peak_torque = 1.5f * k.pole_pairs * k.magnet_flux * config->current_limit;
    if (coeffs->limit_squared >= UINT32_C(32767) * 32767 || coeffs->min_id == 0 ||
        coeffs->voltage_per_bus == 0 || !sal_fits(peak_torque, base->torque) ||
        !design_machine(coeffs, &k, base) || !design_motion(coeffs, &k, base)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
