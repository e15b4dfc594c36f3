#include <salient/motion/servo.h>

#include "law.h"

/* The bounds of the plant dω/dt = f + b·T. */
typedef struct {
    float b_min;
    float b_max;
    float per_inertia_mean;
    float per_inertia_spread; /* Half of it. */
} plant_bounds;

static sal_status bound_plant(plant_bounds *plant, const sal_servo_config *config)
{
    const sal_servo_gains *gains = &config->gains;
    const float inertia_min = sal_or_default(gains->inertia_min, config->motion.inertia);
    const float inertia_max = sal_or_default(gains->inertia_max, config->motion.inertia);
    const float ratio_min = sal_or_default(gains->torque_ratio_min, 1.0f);
    const float ratio_max = sal_or_default(gains->torque_ratio_max, 1.0f);
    if (!sal_is_positive(inertia_min) || !sal_is_positive(inertia_max)) {
        return SAL_BAD_INERTIA;
    }
    if (!sal_is_positive(ratio_min) || !sal_is_positive(ratio_max) || ratio_min > ratio_max ||
        inertia_min > inertia_max) {
        return SAL_BAD_RANGE;
    }
    plant->b_min = ratio_min / inertia_max;
    plant->b_max = ratio_max / inertia_min;
    plant->per_inertia_mean = 0.5f * (1.0f / inertia_min + 1.0f / inertia_max);
    plant->per_inertia_spread = 0.5f * (1.0f / inertia_min - 1.0f / inertia_max);
    return sal_is_positive(plant->b_min) && sal_is_positive(plant->b_max) ? SAL_OK : SAL_BAD_RANGE;
}

/* The dual law divided through by b̂, so that each term is a torque; β / b̂ is 1 / bmin. Returns the
 * size of the Coulomb term. */
static float tune_dual(sal_servo_tuning *tuning, const sal_servo_config *config,
                       const plant_bounds *plant, float lambda)
{
    const float viscous = config->motion.viscous_friction;
    const float coulomb = config->coulomb_friction;
    const float eta = sal_or_default(config->gains.eta, plant->b_min * config->motion.torque_limit);
    const float beta = sal_root(plant->b_max / plant->b_min);
    tuning->inertia = 1.0f / (beta * plant->b_min);
    tuning->damping = lambda * tuning->inertia;
    tuning->friction = viscous * plant->per_inertia_mean * tuning->inertia;
    tuning->gain = (eta + coulomb * plant->per_inertia_spread) / plant->b_min;
    tuning->gain_per_speed = viscous * plant->per_inertia_spread / plant->b_min;
    tuning->gain_per_torque = sal_max(beta - 1.0f, 0.0f);
    return coulomb * plant->per_inertia_mean * tuning->inertia;
}

static sal_status tune(sal_servo *servo, const sal_servo_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const sal_motion_config *motion = &config->motion;
    const sal_servo_gains *gains = &config->gains;
    plant_bounds plant;
    sal_status status = sal_motion_check(motion);
    if (status == SAL_OK) {
        status = bound_plant(&plant, config);
    }
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_nonnegative(config->coulomb_friction)) {
        return SAL_BAD_FRICTION;
    }
    const float bandwidth = sal_motion_bandwidth(motion);
    const float lambda = sal_or_default(gains->lambda, 0.25f * bandwidth);
    if (!sal_is_positive(lambda) || !sal_is_nonnegative(gains->gain) ||
        !sal_is_nonnegative(gains->eta)) {
        return SAL_BAD_GAIN;
    }
    sal_servo_tuning *tuning = &servo->tuning;
    float coulomb = 0.0f;
    float braking_torque = motion->torque_limit;
    if (config->dual) {
        coulomb = tune_dual(tuning, config, &plant, lambda);
    } else {
        tuning->gain = sal_or_default(gains->gain, motion->torque_limit);
        braking_torque = sal_min(braking_torque, tuning->gain);
    }
    tuning->layer = sal_or_default(gains->layer, tuning->gain * plant.b_max / bandwidth);
    tuning->per_layer = 1.0f / tuning->layer;
    tuning->coulomb_slope = coulomb * tuning->per_layer;
    const float size = tuning->inertia + tuning->damping + tuning->friction +
                       tuning->coulomb_slope + tuning->gain + tuning->gain_per_speed +
                       tuning->gain_per_torque + tuning->per_layer;
    if (!sal_is_positive(tuning->layer) || !sal_is_sane(size)) {
        return SAL_BAD_GAIN;
    }
    servo->bandwidth = plant.b_max * (tuning->gain * tuning->per_layer + tuning->damping);
    return sal_motion_tune(&tuning->motion, motion, servo->bandwidth, lambda,
                           braking_torque * plant.b_min, tuning->layer);
}

sal_status sal_servo_init(sal_servo *servo, const sal_servo_config *config)
{
    if (servo == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(servo, sizeof *servo);
    const sal_status status = tune(servo, config);
    if (status != SAL_OK) {
        sal_zero(servo, sizeof *servo);
    }
    return status;
}

void sal_servo_reset(sal_servo *servo)
{
    servo->torque = 0.0f;
    servo->fade = 0.0f;
    sal_motion_forget(&servo->inputs);
}

/* Both laws: the single component is the dual one with no model. */
SAL_INLINE float wanted_torque(const sal_servo *servo)
{
    const sal_servo_tuning *tuning = &servo->tuning;
    const sal_motion_inputs *inputs = &servo->inputs;
    const float speed_error = inputs->wanted_speed - inputs->speed;
    /* Coulomb friction passes through zero across the layer, so that noise at rest cannot flip it.
     */
    float model = tuning->inertia * inputs->acceleration + tuning->friction * inputs->speed +
                  tuning->coulomb_slope * sal_within(inputs->speed, tuning->layer);
    /* At the approach speed the surface is flat, and λ·x2 is no part of its rate. */
    const float sloping = tuning->motion.slope * sal_motion_turns(inputs->position_error);
    const float approach = sal_within(sloping, tuning->motion.approach_speed);
    const float damping =
        sal_exceeds(sloping, tuning->motion.approach_speed) ? 0.0f : tuning->damping;
    /* By way of its bits, so that -ffast-math keeps the product and a bad speed shows in it. */
    model += sal_settle_float(sal_float_from_bits(sal_float_bits(damping))) * speed_error;
    const float share = sal_within((speed_error + approach) * tuning->per_layer, 1.0f);
    const float gain = tuning->gain + tuning->gain_per_speed * sal_abs(inputs->speed) +
                       tuning->gain_per_torque * sal_abs(model);

    return inputs->torque + model + gain * share;
}

float sal_servo_step(sal_servo *servo, const sal_motion_setpoint *setpoint,
                     const sal_motion_state *state)
{
    sal_motion_read(&servo->inputs, setpoint, state);
    float torque = wanted_torque(servo) + sal_motion_fading(&servo->fade, &servo->tuning.motion);
    if (sal_motion_limit(&torque, &servo->tuning.motion) == SAL_TORQUE_INSANE) {
        sal_motion_forget(&servo->inputs);
    }
    servo->torque = torque;
    return torque;
}

void sal_servo_track(sal_servo *servo, float applied)
{
    servo->torque = sal_sane_or(applied, servo->torque);
}

static void fade_from(sal_servo *servo, float torque)
{
    servo->fade = sal_motion_fade(&servo->tuning.motion, torque, wanted_torque(servo));
}

void sal_servo_take_over(sal_servo *servo, const sal_motion_setpoint *setpoint,
                         const sal_motion_state *state, float torque)
{
    sal_motion_read_checked(&servo->inputs, setpoint, state);
    servo->torque = sal_within(sal_sane_or(torque, 0.0f), servo->tuning.motion.torque_limit);
    fade_from(servo, servo->torque);
}

void sal_servo_retune(sal_servo *servo, const sal_servo *tuned)
{
    const float before =
        sal_within(wanted_torque(servo) + servo->fade, servo->tuning.motion.torque_limit);
    sal_copy(&servo->tuning, &tuned->tuning, sizeof servo->tuning);
    servo->bandwidth = tuned->bandwidth;
    fade_from(servo, before);
}

static sal_status design(sal_servo_fixed_coeffs *coeffs, const sal_servo_config *config,
                         const sal_base *base)
{
    sal_servo servo;
    const sal_servo_tuning *tuning = &servo.tuning;
    sal_status status = sal_servo_init(&servo, config);
    if (status == SAL_OK) {
        status = sal_motion_design(&coeffs->motion, &tuning->motion, base);
    }
    if (status != SAL_OK) {
        return status;
    }
    const float per_unit = base->speed / base->torque;
    const float inertia = tuning->inertia / config->motion.sample_time;
    coeffs->least_gain = sal_q31_from_float(tuning->gain, base->torque);
    coeffs->layer = sal_q31_from_float(tuning->layer, base->speed);
    const bool fits =
        sal_fits(tuning->gain, base->torque) && sal_fits(tuning->layer, base->speed) &&
        coeffs->layer >= SAL_LEAST_WEIGHT &&
        sal_motion_weigh(&coeffs->model, inertia * per_unit, tuning->damping * per_unit,
                         tuning->friction * per_unit, tuning->coulomb_slope * per_unit) &&
        sal_motion_weigh(&coeffs->gain, tuning->gain_per_speed * per_unit, tuning->gain_per_torque,
                         0.0f, 0.0f);
    if (!fits) {
        return SAL_BAD_SCALE;
    }
    coeffs->layer_shift = (uint16_t)(sal_leading_zeros((uint32_t)coeffs->layer) - 1);
    coeffs->per_layer = (int32_t)((INT64_C(1) << 60) / (coeffs->layer << coeffs->layer_shift));
    return SAL_OK;
}

sal_status sal_servo_fixed_design(sal_servo_fixed_coeffs *coeffs, const sal_servo_config *config,
                                  const sal_base *base)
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
