#include <salient/ac/ripple.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "../core/sine.h"
#include "small_angle.h"

#define RELEASE_TIME 0.05f

static bool counts_are_valid(uint16_t pole_pairs, uint16_t slots)
{
    return pole_pairs >= 1 && pole_pairs <= 256 && slots >= 3 && slots <= 256;
}

static bool point_is_valid(const sal_ripple_point *point, bool has_d, bool has_q)
{
    const float least = 1e-6f;
    return sal_is_nonnegative(point->amplitude) && sal_is_sane(point->current.d) &&
           sal_is_sane(point->current.q) &&
           (has_d ? sal_abs(point->current.d) > least : point->current.d == 0.0f) &&
           (has_q ? sal_abs(point->current.q) > least : point->current.q == 0.0f);
}

sal_status sal_ripple_identify(sal_ripple_model *model, const sal_ripple_measurements *measured)
{
    if (model == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(model, sizeof *model);
    if (measured == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!counts_are_valid(measured->pole_pairs, measured->slots)) {
        return SAL_BAD_POLES;
    }
    const sal_ripple_point *d_only = &measured->d_only;
    const sal_ripple_point *q_only = &measured->q_only;
    const sal_ripple_point *both = &measured->both;
    if (!point_is_valid(d_only, true, false) || !point_is_valid(q_only, false, true) ||
        !point_is_valid(both, true, true)) {
        return SAL_BAD_RANGE;
    }
    const float factor = 1.5f * (float)measured->pole_pairs;
    const float a = d_only->amplitude / (factor * d_only->current.d * d_only->current.d);
    const float b = q_only->amplitude / (factor * q_only->current.q * q_only->current.q);

    /* The third amplitude has a sine part from a and b, and a cosine part from c. */
    const float id = both->current.d;
    const float iq = both->current.q;
    const float whole = both->amplitude / factor;
    const float sine_part = a * id * id - b * iq * iq;
    const float cosine_squared = whole * whole - sine_part * sine_part;
    if (!sal_is_nonnegative(cosine_squared)) {
        return SAL_BAD_RANGE;
    }
    const float c = sal_root(cosine_squared) / sal_abs(id * iq);

    const float n = (float)measured->slots;
    model->slots = measured->slots;
    model->delta_ldq = (n * c - 2.0f * (a + b)) / (n * n - 4.0f);
    model->delta_ld = 2.0f * (a - model->delta_ldq) / n;
    model->delta_lq = 2.0f * (b - model->delta_ldq) / n;
    return SAL_OK;
}

sal_status sal_ripple_identify_axes(sal_machine *machine, float mean, float amplitude,
                                    float leakage)
{
    if (machine == NULL) {
        return SAL_BAD_POINTER;
    }
    const float lq = 1.5f * (mean - amplitude) - 0.5f * leakage;
    if (!sal_is_positive(mean) || !sal_is_nonnegative(amplitude) || !sal_is_nonnegative(leakage) ||
        !sal_is_positive(lq)) {
        return SAL_BAD_INDUCTANCE;
    }
    machine->ld = 1.5f * (mean + amplitude) - 0.5f * leakage;
    machine->lq = lq;
    return SAL_OK;
}

void sal_ripple_inductances_at(const sal_ripple_model *model, const sal_machine *machine,
                               sal_angle electrical_angle, sal_ripple_inductances *inductances)
{
    sal_phasor slot;
    sal_sincos(electrical_angle * model->slots, &slot);
    inductances->ld = machine->ld - model->delta_ld * slot.cosine;
    inductances->lq = machine->lq + model->delta_lq * slot.cosine;
    inductances->ldq = -model->delta_ldq * slot.sine;
}

/* Whether the inductance matrix is sure to be positive definite at every angle. */
static bool is_physical(const sal_ripple_model *model, const sal_machine *machine)
{
    if (!sal_is_sane(model->delta_ld) || !sal_is_sane(model->delta_lq) ||
        !sal_is_sane(model->delta_ldq)) {
        return false;
    }
    const float least_ld = machine->ld - sal_abs(model->delta_ld);
    const float least_lq = machine->lq - sal_abs(model->delta_lq);
    return least_ld > 0.0f && least_ld * least_lq > model->delta_ldq * model->delta_ldq;
}

static sal_status check(const sal_ripple_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_status status = sal_machine_check(&config->machine);
    if (status != SAL_OK) {
        return status;
    }
    if (!counts_are_valid(config->machine.pole_pairs, config->model.slots)) {
        return SAL_BAD_POLES;
    }
    if (!is_physical(&config->model, &config->machine)) {
        return SAL_BAD_INDUCTANCE;
    }
    if (!sal_is_positive(config->current_limit)) {
        return SAL_BAD_LIMIT;
    }
    return sal_is_positive(config->sample_time) ? SAL_OK : SAL_BAD_SAMPLE_TIME;
}

sal_status sal_ripple_init(sal_ripple *ripple, const sal_ripple_config *config)
{
    if (ripple == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(ripple, sizeof *ripple);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    const sal_machine *machine = &config->machine;
    const sal_ripple_model *model = &config->model;
    const float n = (float)model->slots;
    const float p = (float)machine->pole_pairs;

    ripple->slots = model->slots;
    ripple->lead_per_speed = (config->no_delay ? 0.5f : 1.5f) * n * p * config->sample_time;
    ripple->release = sal_lag_share(config->sample_time / RELEASE_TIME);

    ripple->a = 0.5f * n * model->delta_ld + model->delta_ldq;
    ripple->b = 0.5f * n * model->delta_lq + model->delta_ldq;
    ripple->c = model->delta_ld + model->delta_lq + n * model->delta_ldq;
    ripple->saliency = machine->ld - machine->lq;
    ripple->magnet_flux = machine->magnet_flux;
    ripple->pole_pairs = p;

    ripple->half_limit = 0.5f * config->current_limit;
    ripple->room_per_square = 0.5f / config->current_limit;

    /* The ripple flux gives a voltage by changing, and another by turning. */
    ripple->resistance = machine->resistance;
    ripple->vd_per_id = p * (n * model->delta_ld + model->delta_ldq);
    ripple->vd_per_iq = p * (n * model->delta_ldq + model->delta_lq);

    ripple->vq_per_slope = p * n * machine->lq;
    return SAL_OK;
}

void sal_ripple_reset(sal_ripple *ripple)
{
    ripple->share = 0.0f;
}

/* As sal_sine_lookup(), to first order: within 8e-5. */
SAL_INLINE void slot_phasor(sal_angle angle, sal_phasor *phasor)
{
    const float *entry = &sal_sine_table[(angle + UINT32_C(0x00800000)) >> 24];
    const float rest = (float)(int32_t)(angle << 8) * (1.0f / (256.0f * SAL_COUNTS_PER_RADIAN));
    phasor->sine = entry[0] + rest * entry[64];
    phasor->cosine = entry[64] - rest * entry[0];
}

static void stand_down(sal_ripple *ripple, sal_dq *voltage)
{
    ripple->share = 0.0f;
    voltage->d = 0.0f;
    voltage->q = 0.0f;
}

void sal_ripple_step(sal_ripple *ripple, sal_angle electrical_angle, float speed, float headroom,
                     sal_dq *reference, sal_dq *voltage)
{
    /* Everything is worked out for the middle of the period in which the voltage will act. */
    const float lead = ripple->lead_per_speed * speed;
    if (SAL_UNLIKELY(!sal_is_below_one(lead))) {
        stand_down(ripple, voltage);
        return;
    }

    sal_phasor slot;
    slot_phasor(electrical_angle * ripple->slots + sal_small_angle(lead), &slot);

    const float id = reference->d;
    const float iq = reference->q;
    const float b_iq = ripple->b * iq;
    const float twice_b_iq = b_iq + b_iq;
    const float c_id = ripple->c * id;
    const float sine_part = ripple->a * (id * id) - b_iq * iq;
    const float cosine_part = c_id * iq;

    /* One Newton step takes the surplus torque away. It is damped where iq has little grip on the
     * torque, as with no id. Slopes are by slot angle. */
    const float surplus = sine_part * slot.sine - cosine_part * slot.cosine;
    const float surplus_slope = sine_part * slot.cosine + cosine_part * slot.sine;
    const float swing = c_id * slot.cosine + twice_b_iq * slot.sine;
    const float grip = ripple->magnet_flux + ripple->saliency * id - swing;
    const float grip_slope = c_id * slot.sine - twice_b_iq * slot.cosine;
    const float inverse_grip = grip / (1e-30f + twice_b_iq * twice_b_iq + grip * grip);
    const float cut = surplus * inverse_grip;
    const float cut_slope = (surplus_slope - cut * grip_slope) * inverse_grip;
    const float cut_now = cut - lead * cut_slope;

    /* The swing is also minus the slope of the ripple flux on q, by electrical angle, to within
     * terms that are n times smaller. */
    const float vd =
        speed * (ripple->vd_per_id * id * slot.sine - ripple->vd_per_iq * iq * slot.cosine);
    const float minus_vq = ripple->resistance * cut +
                           speed * (ripple->vq_per_slope * cut_slope + ripple->pole_pairs * swing);

    /* The room is (limit² - i²) / (2·limit), which never exceeds limit - i. */
    const float room = ripple->half_limit - ripple->room_per_square * (id * id + iq * iq);
    const float need = sal_abs(vd) + sal_abs(minus_vq);
    const float lead_squared = lead * lead;
    float share = ripple->share;
    share += ripple->release * (1.0f - lead_squared * lead_squared - share);
    if (share * need > headroom) {
        share = headroom / need;
    }
    if (share * sal_abs(cut_now) > room) {
        share = room / sal_abs(cut_now);
    }
    if (SAL_UNLIKELY(sal_sign_bit(share) || sal_float_bits(need + headroom) >= SAL_INSANE_BITS)) {
        stand_down(ripple, voltage);
        return;
    }
    ripple->share = share;
    reference->q = iq - share * cut_now;
    voltage->d = share * vd;
    voltage->q = -(share * minus_vq);
}

float sal_ripple_torque(const sal_ripple *ripple, const sal_dq *current, sal_angle electrical_angle)
{
    sal_phasor slot;
    sal_sincos(electrical_angle * ripple->slots, &slot);
    const float id = current->d;
    const float iq = current->q;
    const float flux = ripple->magnet_flux + (ripple->saliency - ripple->c * slot.cosine) * id;
    const float sine_part = ripple->a * id * id - ripple->b * iq * iq;
    return sal_sane_or(1.5f * ripple->pole_pairs * (flux * iq + sine_part * slot.sine), 0.0f);
}

void sal_ripple_retune(sal_ripple *ripple, const sal_ripple *tuned)
{
    const float share = ripple->share;
    sal_copy(ripple, tuned, sizeof *ripple);
    ripple->share = share;
}

sal_status sal_ripple_fixed_design(sal_ripple_fixed_coeffs *coeffs, const sal_ripple_config *config,
                                   const sal_base *base)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_ripple si;
    const sal_status status = base == NULL ? SAL_BAD_POINTER : sal_ripple_init(&si, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    /* Two bases of inductance, each so large that no sum in the step can overflow. */
    const float for_torque = 8.0f * (si.magnet_flux / base->current + sal_abs(si.saliency) +
                                     sal_abs(si.a) + sal_abs(si.b) + sal_abs(si.c));
    const float for_voltage = 4.0f * (si.vq_per_slope + sal_abs(si.vd_per_id) +
                                      sal_abs(si.vd_per_iq) + si.pole_pairs * for_torque);
    coeffs->slots = config->model.slots;

    coeffs->current_limit = sal_q15_from_float(config->current_limit, base->current);
    coeffs->a = sal_q31_from_float(si.a, for_torque);
    coeffs->b = sal_q31_from_float(si.b, for_torque);
    coeffs->c = sal_q31_from_float(si.c, for_torque);
    coeffs->saliency = sal_q31_from_float(si.saliency, for_torque);
    coeffs->magnet_flux = sal_q31_from_float(si.magnet_flux, for_torque * base->current);
    coeffs->release = sal_q31_from_float(si.release, 1.0f);
    coeffs->vd_per_id = sal_q31_from_float(si.vd_per_id, for_voltage);
    coeffs->vd_per_iq = sal_q31_from_float(si.vd_per_iq, for_voltage);
    coeffs->vq_per_swing = sal_q31_from_float(si.pole_pairs * for_torque, for_voltage);
    coeffs->vq_per_slope = sal_q31_from_float(si.vq_per_slope, for_voltage);

    const float per_ohm = base->current / base->voltage;
    const float torque = 1.5f * si.pole_pairs * for_torque * base->current * base->current;
    if (!sal_fits(config->current_limit, base->current) || coeffs->current_limit == 0 ||
        !sal_gain_design(&coeffs->lead_per_speed, si.lead_per_speed * base->speed / 65536.0f) ||
        !sal_gain_design(&coeffs->voltage, for_voltage * base->speed * per_ohm / 65536.0f) ||
        !sal_gain_design(&coeffs->resistance, si.resistance * per_ohm) ||
        !sal_gain_design(&coeffs->torque, torque / base->torque)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
