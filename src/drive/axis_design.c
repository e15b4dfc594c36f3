/* From the settings of an axis to those of its parts, for both formats. */
#include <salient/drive/axis.h>

#include "../motion/law.h"
#include "axis_shared.h"

/* The observer's default bandwidth over the speed loop's: the usual, and the least. */
#define OBSERVER_RATIO 5.0f
#define LEAST_OBSERVER_RATIO 2.0f

static uint16_t divider_of(const sal_axis_config *config)
{
    return config->divider > 1 ? config->divider : 1;
}

/* The product of the two bandwidths at which one count of q rad moves the torque by 5 % of its
 * limit. The observer turns it into a speed of 0.8·bandwidth·q, and the loop's gain is
 * inertia·bandwidth. */
static float quiet_product(const sal_axis_config *config)
{
    const float unbounded = 1e12f;
    if (config->feedback == SAL_AXIS_EXTERNAL || !sal_is_positive(config->inertia) ||
        config->encoder.counts_per_turn == 0) {
        return unbounded;
    }
    const float count = SAL_TWO_PI / (float)config->encoder.counts_per_turn;
    return sal_sane_or(0.05f * config->torque_limit / (0.8f * config->inertia * count), unbounded);
}

static float default_bandwidth(const sal_axis_config *config)
{
    const float sampled = sal_min(0.01f, 0.1f / (float)divider_of(config)) / config->sample_time;
    return sal_min(sampled, sal_root(quiet_product(config) / OBSERVER_RATIO));
}

static float default_observer_bandwidth(const sal_axis_config *config, float bandwidth)
{
    /* The rest of the drive uses the speed too, so a slow controller does not slow the observer. */
    const float loop = sal_max(bandwidth, default_bandwidth(config));
    const float quiet = sal_is_positive(loop) ? quiet_product(config) / loop : 0.0f;
    const float rate = 1.0f / config->sample_time;
    return sal_limit(sal_limit(quiet, LEAST_OBSERVER_RATIO * loop, OBSERVER_RATIO * loop),
                     0.001f * rate, rate);
}

static void motion_config(sal_motion_config *motion, const sal_axis_config *config)
{
    motion->sample_time = config->sample_time * (float)divider_of(config);
    motion->inertia = config->inertia;
    motion->viscous_friction = config->viscous_friction;
    motion->torque_limit = config->torque_limit;
    motion->bandwidth = sal_or_default(config->bandwidth, default_bandwidth(config));
    motion->approach_speed = config->approach_speed;
}

/* The settings of every part. */
typedef struct {
    sal_cascade_config cascade;
    sal_lq_config lq;
    sal_servo_config servo;
    sal_observer_config observer;
    sal_edge_speed_config edge_speed;
} part_configs;

static void split_config(part_configs *parts, const sal_axis_config *config)
{
    motion_config(&parts->cascade.motion, config);
    sal_copy(&parts->cascade.gains, &config->cascade, sizeof config->cascade);
    parts->cascade.speed_only = config->controller == SAL_AXIS_SPEED_PI;

    motion_config(&parts->lq.motion, config);
    sal_copy(&parts->lq.gains, &config->lq, sizeof config->lq);
    parts->lq.speed_only = config->controller == SAL_AXIS_LQ_SPEED;

    motion_config(&parts->servo.motion, config);
    sal_copy(&parts->servo.gains, &config->servo, sizeof config->servo);
    parts->servo.coulomb_friction = config->coulomb_friction;
    parts->servo.dual = config->controller == SAL_AXIS_SERVO_DUAL;

    parts->observer.sample_time = config->sample_time;
    parts->edge_speed.sample_time = config->sample_time;
    parts->edge_speed.timer_frequency = config->edge_timer_frequency;
    parts->edge_speed.counts_per_turn = config->encoder.counts_per_turn;
    parts->edge_speed.timeout = config->edge_timeout;
}

static sal_status check(const sal_axis_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_axis_modes_are_valid(config->controller, config->feedback)) {
        return SAL_BAD_MODE;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->torque_limit)) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_nonnegative(config->inertia)) {
        return SAL_BAD_INERTIA;
    }
    if (!sal_is_nonnegative(config->viscous_friction) ||
        !sal_is_nonnegative(config->coulomb_friction)) {
        return SAL_BAD_FRICTION;
    }
    return sal_is_nonnegative(config->bandwidth) ? SAL_OK : SAL_BAD_BANDWIDTH;
}

/* Also gives the crossover that the gains lead to. */
static sal_status init_controller(sal_axis *axis, const part_configs *parts, float *bandwidth)
{
    sal_status status = SAL_OK;
    switch (axis->schedule.controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        status = sal_cascade_init(&axis->law.cascade, &parts->cascade);
        *bandwidth = axis->law.cascade.bandwidth;
        break;
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        status = sal_lq_init(&axis->law.lq, &parts->lq);
        *bandwidth = axis->law.lq.bandwidth;
        break;
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        status = sal_servo_init(&axis->law.servo, &parts->servo);
        *bandwidth = axis->law.servo.bandwidth;
        break;
    default:
        *bandwidth = parts->cascade.motion.bandwidth;
    }
    return status;
}

static sal_status init_feedback(sal_axis *axis, const sal_axis_config *config,
                                const part_configs *parts)
{
    if (config->feedback == SAL_AXIS_EXTERNAL) {
        axis->encoder.offset = config->encoder.offset;
        axis->encoder.position = (int32_t)config->encoder.offset;
        return SAL_OK;
    }
    sal_status status = sal_encoder_init(&axis->encoder, &config->encoder);
    if (status == SAL_OK) {
        status = sal_observer_init(&axis->observer, &parts->observer);
    }
    if (status == SAL_OK && config->feedback == SAL_AXIS_EDGE_PERIOD) {
        status = sal_edge_speed_init(&axis->edge_speed, &parts->edge_speed);
    }
    return status;
}

static sal_status prepare(sal_axis *axis, part_configs *parts, const sal_axis_config *config)
{
    sal_zero(axis, sizeof *axis);
    sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    split_config(parts, config);
    axis->schedule.controller = config->controller;
    axis->schedule.feedback = config->feedback;
    axis->schedule.divider = divider_of(config);
    float bandwidth = 0.0f;
    status = init_controller(axis, parts, &bandwidth);
    if (status != SAL_OK) {
        return status;
    }
    sal_motion_tune_output(&axis->direct, &parts->cascade.motion, bandwidth);
    parts->observer.bandwidth =
        sal_or_default(config->observer_bandwidth, default_observer_bandwidth(config, bandwidth));
    return init_feedback(axis, config, parts);
}

sal_status sal_axis_init(sal_axis *axis, const sal_axis_config *config)
{
    if (axis == NULL) {
        return SAL_BAD_POINTER;
    }
    part_configs parts;
    const sal_status status = prepare(axis, &parts, config);
    if (status != SAL_OK) {
        sal_zero(axis, sizeof *axis);
    }
    return status;
}

static sal_status design_controller(sal_axis_fixed_coeffs *coeffs, const part_configs *parts,
                                    const sal_base *base)
{
    switch (coeffs->controller) {
    case SAL_AXIS_SPEED_PI:
    case SAL_AXIS_CASCADE:
        return sal_cascade_fixed_design(&coeffs->cascade, &parts->cascade, base);
    case SAL_AXIS_LQ_SPEED:
    case SAL_AXIS_LQ_POSITION:
        return sal_lq_fixed_design(&coeffs->lq, &parts->lq, base);
    case SAL_AXIS_SERVO_SINGLE:
    case SAL_AXIS_SERVO_DUAL:
        return sal_servo_fixed_design(&coeffs->servo, &parts->servo, base);
    default:
        return SAL_OK;
    }
}

static sal_status design(sal_axis_fixed_coeffs *coeffs, const sal_axis_config *config,
                         const sal_base *base)
{
    sal_axis axis;
    part_configs parts;
    sal_status status = prepare(&axis, &parts, config);
    if (status != SAL_OK) {
        return status;
    }
    coeffs->controller = config->controller;
    coeffs->feedback = config->feedback;
    coeffs->divider = divider_of(config);
    sal_copy(&coeffs->encoder, &config->encoder, sizeof coeffs->encoder);
    status = sal_motion_design(&coeffs->direct, &axis.direct, base);
    if (status == SAL_OK) {
        status = design_controller(coeffs, &parts, base);
    }
    if (status == SAL_OK && config->feedback != SAL_AXIS_EXTERNAL) {
        status = sal_observer_fixed_design(&coeffs->observer, &parts.observer, base);
    }
    if (status == SAL_OK && config->feedback == SAL_AXIS_EDGE_PERIOD) {
        status = sal_edge_speed_fixed_design(&coeffs->edge_speed, &parts.edge_speed, base);
    }
    return status;
}

sal_status sal_axis_fixed_design(sal_axis_fixed_coeffs *coeffs, const sal_axis_config *config,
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
