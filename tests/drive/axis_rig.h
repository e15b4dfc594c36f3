/* An axis of either format on an ideal rigid shaft, with SI units outside. */
#ifndef TESTS_DRIVE_AXIS_RIG_H
#define TESTS_DRIVE_AXIS_RIG_H

#include "support/check.h"

#include <salient/drive/axis.h>

#define RADIAN (0x1p32 / (2 * TEST_PI)) /* as a sal_position */

static const sal_base rig_base = {.speed = 400.0f, .torque = 256.0f};

typedef struct {
    bool fixed;
    sal_axis_config config;
    sal_axis axis;
    sal_axis_fixed axis_fixed;

    /* The plant, which a test may change at any time. */
    double inertia, load;
    double available; /* A later limit on the torque, which the axis is told of. */
    bool held;
    sal_position origin; /* Whole turns under the position and its setpoint. */

    double position, speed;
    double command;
} rig;

static inline void rig_prepare(const sal_axis_config *config, bool fixed, sal_axis *axis,
                               sal_axis_fixed *axis_fixed)
{
    assert_int_equal(sal_axis_init(axis, config), SAL_OK);
    if (fixed) {
        sal_axis_fixed_coeffs coeffs;
        assert_int_equal(sal_axis_fixed_design(&coeffs, config, &rig_base), SAL_OK);
        assert_int_equal(sal_axis_fixed_init(axis_fixed, &coeffs), SAL_OK);
    }
}

static inline rig rig_start(const sal_axis_config *config, bool fixed)
{
    rig r = {.fixed = fixed, .config = *config, .inertia = config->inertia, .available = 1e9};
    rig_prepare(config, fixed, &r.axis, &r.axis_fixed);
    return r;
}

static inline void rig_retune(rig *r, const sal_axis_config *config)
{
    const rig tuned = rig_start(config, r->fixed);
    sal_axis_retune(&r->axis, &tuned.axis);
    if (r->fixed) {
        sal_axis_fixed_retune(&r->axis_fixed, &tuned.axis_fixed);
    }
}

static inline sal_q31 rig_q31(double value, double base)
{
    return (sal_q31)llround(fmax(fmin(value / base * 0x1p31, INT32_MAX), INT32_MIN));
}

static inline double rig_measured_speed(const rig *r)
{
    return r->fixed ? r->axis_fixed.state.speed / 0x1p31 * rig_base.speed : r->axis.state.speed;
}

static inline void rig_sense(rig *r)
{
    const double counts = r->config.encoder.counts_per_turn;
    const double count = floor(r->position / (2 * TEST_PI) * counts + 0.5);
    const sal_encoder_sample encoder = {
        .counter = counts > 0 ? (uint32_t)(count - counts * floor(count / counts)) : 0};
    const sal_position position = r->origin + llround(r->position * RADIAN);
    if (r->fixed) {
        const sal_axis_fixed_sample sample = {
            encoder, 0, {position, rig_q31(r->speed, rig_base.speed), 0}};
        assert_true(sal_axis_fixed_sense(&r->axis_fixed, &sample));
    } else {
        const sal_axis_sample sample = {encoder, 0, {position, (float)r->speed, 0}};
        assert_true(sal_axis_sense(&r->axis, &sample));
    }
}

/* Senses, steps and tracks; then moves the shaft on by a sample. Returns the torque command. */
static inline double rig_step(rig *r, double position, double speed, double acceleration,
                              double torque)
{
    const double dt = r->config.sample_time;
    const sal_position target = r->origin + llround(position * RADIAN);
    rig_sense(r);
    if (r->fixed) {
        const sal_motion_fixed_setpoint setpoint = {target, rig_q31(speed, rig_base.speed),
                                                    rig_q31(acceleration * dt, rig_base.speed),
                                                    rig_q31(torque, rig_base.torque)};
        r->command = sal_axis_fixed_step(&r->axis_fixed, &setpoint) / 0x1p31 * rig_base.torque;
    } else {
        const sal_motion_setpoint setpoint = {target, (float)speed, (float)acceleration,
                                              (float)torque};
        r->command = sal_axis_step(&r->axis, &setpoint);
    }
    const double applied = fmax(fmin(r->command, r->available), -r->available);
    sal_axis_track(&r->axis, (float)applied);
    sal_axis_fixed_track(&r->axis_fixed, rig_q31(applied, rig_base.torque));

    const double friction =
        r->config.viscous_friction * r->speed + r->config.coulomb_friction * tanh(r->speed / 1e-3);
    const double change = r->held ? -r->speed : dt * (applied - friction - r->load) / r->inertia;
    r->position += dt * (r->speed + 0.5 * change);
    r->speed += change;
    return r->command;
}

/* Runs for a time toward a setpoint that stands still, or for a speed controller at one speed. */
static inline void rig_run(rig *r, double seconds, double position, double speed)
{
    for (long k = lround(seconds / r->config.sample_time); k > 0; k--) {
        rig_step(r, position, speed, 0, 0);
    }
}

/* The shaft of the 1.1 kW machine, with an ideal sensor. */
static inline sal_axis_config rig_config(sal_axis_controller controller)
{
    return (sal_axis_config){.controller = controller,
                             .sample_time = 1e-4f,
                             .torque_limit = 10.0f,
                             .inertia = 0.01f,
                             .viscous_friction = 0.002f,
                             .feedback = SAL_AXIS_EXTERNAL};
}

#define EACH_FORMAT(fixed) for (int(fixed) = 0; (fixed) < 2; (fixed)++)
#define EACH_CONTROLLER(c, first)                                                                  \
    for (sal_axis_controller c = (first); (c) <= SAL_AXIS_SERVO_DUAL; (c)++)

static inline bool controls_position(sal_axis_controller c)
{
    return c == SAL_AXIS_CASCADE || c >= SAL_AXIS_LQ_POSITION;
}

#endif
