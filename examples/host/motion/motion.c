#include "motion/motion.h"

#include "motion/encoder.h"
#include "motion/reference.h"
#include "motion/shaft.h"
#include "motion/tracking.h"
#include "motion/units.h"

struct motion {
    recorder *rec;
    bool fixed, ideal_sensor, controls_speed, controls_position;
    sal_base base;
    double sample_time;
    double frame; /* The controller's position less the true one. */
    shaft mechanics;
    encoder_model encoder;
    reference ref;
    motion_inputs inputs;

    double t;
    reference_point wanted;
    double position, speed, position_error, speed_error, torque_ref;

    tracking speed_record, position_record;
    double torque, earlier_torque; /* The machine's. */
    double command_step_squares, torque_step_squares;
    long samples;
};

double motion_top_speed(settings *s)
{
    shaft mechanics;
    /* A fault in these keys has set the error, and motion_start will fail on it too. */
    const double of_shaft = shaft_read(s, 0, &mechanics) ? shaft_top_speed(&mechanics) : 0;
    return fmax(of_shaft, reference_top_speed(s));
}

static void add_channels(motion *m)
{
    recorder_channel(m->rec, "torque_ref", "N·m", &m->torque_ref);
    recorder_channel(m->rec, "speed", "rad/s", &m->speed);
    if (m->controls_speed) {
        recorder_channel(m->rec, "speed_ref", "rad/s", &m->wanted.speed);
        recorder_channel(m->rec, "speed_error", "rad/s", &m->speed_error);
    }
    recorder_channel(m->rec, "position", "rad", &m->position);
    if (m->controls_speed) {
        recorder_channel(m->rec, "position_ref", "rad", &m->wanted.position);
    }
    if (m->controls_position) {
        recorder_channel(m->rec, "position_error", "rad", &m->position_error);
    }
    recorder_channel(m->rec, "load_torque", "N·m", &m->mechanics.load);
}

motion *motion_start(settings *s, const sal_axis_config *config, const sal_base *base,
                     double idle_speed, recorder *rec)
{
    motion *m = ARENA_NEW(settings_arena(s), motion, 1);
    m->rec = rec;
    m->fixed = base != NULL;
    m->ideal_sensor = config->feedback == SAL_AXIS_EXTERNAL;
    m->controls_speed = config->controller != SAL_AXIS_TORQUE;
    m->controls_position = m->controls_speed && config->controller != SAL_AXIS_SPEED_PI &&
                           config->controller != SAL_AXIS_LQ_SPEED;
    m->sample_time = config->sample_time;
    if (base) {
        m->base = *base;
    }
    if ((base && !motion_axis_fits(s, config, base)) ||
        !shaft_read(s, m->sample_time, &m->mechanics) ||
        !reference_start(s, m->sample_time, base ? &m->base : NULL, idle_speed,
                         m->mechanics.initial_position, &m->ref)) {
        return NULL;
    }
    if (m->controls_speed && motion_is_held(m)) {
        settings_warn(s, "load.speed_rpm holds the shaft, so it cannot follow the reference");
    }
    m->frame = encoder_start(s, config, m->mechanics.initial_position, &m->encoder);
    m->speed_record = tracking_start(m->mechanics.initial_speed);
    m->position_record = tracking_start(m->mechanics.initial_position);
    add_channels(m);
    return m;
}

void motion_plots(motion *m)
{
    const bool to_points = m->ref.kind == REFERENCE_POSITION;
    if (m->controls_position) {
        recorder_plot(
            m->rec,
            &(plot_spec){.title = "Position", .y = "position position_ref", .compare = to_points});
    }
    if (m->controls_position && !to_points) {
        recorder_plot(m->rec, &(plot_spec){.title = "Position error",
                                           .y = "position_error",
                                           .y_label = "Position less reference (rad)",
                                           .compare = true});
    }
    recorder_plot(m->rec, &(plot_spec){.title = "Speed",
                                       .y = to_points ? "speed" : "speed speed_ref",
                                       .compare = to_points || !m->controls_position});
    if (to_points) {
        recorder_plot(m->rec, &(plot_spec){.title = "Phase plane",
                                           .x = "position_error",
                                           .y = "speed_error",
                                           .x_label = "Position error (rad)",
                                           .y_label = "Speed error (rad/s)",
                                           .compare = true});
    }
}

bool motion_is_controlled(const motion *m)
{
    return m->controls_speed;
}

bool motion_is_held(const motion *m)
{
    return m->mechanics.release_time == INFINITY;
}

void motion_initial_state(const motion *m, double *position, double *speed)
{
    *position = m->mechanics.initial_position;
    *speed = m->mechanics.initial_speed;
}

void motion_show(motion *m, double position, double speed)
{
    m->position = position;
    m->speed = speed;
}

static sal_q31 per_unit(double value, double base)
{
    return (sal_q31)llround(fmax(fmin(value / base * 0x1p31, INT32_MAX), INT32_MIN));
}

/* Beyond the range of a float, the conversion itself would be undefined. */
static float to_float(double value)
{
    return fabs(value) > 1e30 ? (float)copysign(1e30, value) : (float)value;
}

static void fill_inputs(motion *m, double sensed_position, double acceleration)
{
    const reference_point *wanted = &m->wanted;
    const sal_position target = position_of(wanted->position + m->frame);
    motion_inputs *in = &m->inputs;
    if (m->ideal_sensor) {
        in->sample.external = (sal_motion_state){position_of(sensed_position - m->encoder.zero),
                                                 to_float(m->speed), to_float(acceleration)};
    } else {
        encoder_read(&m->encoder, sensed_position, &in->sample);
    }
    in->setpoint = (sal_motion_setpoint){target, (float)wanted->speed, (float)wanted->acceleration,
                                         (float)wanted->torque};
    if (!m->fixed) {
        return;
    }
    const double base_speed = m->base.speed, base_acceleration = base_speed / m->sample_time;
    in->fixed_sample.encoder = in->sample.encoder;
    in->fixed_sample.edge_age = in->sample.edge_age;
    if (m->ideal_sensor) {
        in->fixed_sample.external =
            (sal_motion_fixed_state){in->sample.external.position, per_unit(m->speed, base_speed),
                                     per_unit(acceleration, base_acceleration)};
    }
    in->fixed_setpoint =
        (sal_motion_fixed_setpoint){target, per_unit(wanted->speed, base_speed),
                                    per_unit(wanted->acceleration, base_acceleration),
                                    per_unit(wanted->torque, m->base.torque)};
}

const motion_inputs *motion_sample(motion *m, double t, double position, double *speed,
                                   double torque, double slip)
{
    shaft_begin_sample(&m->mechanics, t, speed);
    motion_show(m, position, *speed);
    m->t = t;
    m->earlier_torque = m->torque;
    m->torque = torque;
    m->wanted = reference_next(&m->ref, t);
    m->position_error = position - m->wanted.position;
    m->speed_error = *speed - m->wanted.speed;
    fill_inputs(m, position + slip, shaft_acceleration(&m->mechanics, *speed, torque));
    return &m->inputs;
}

void motion_record(motion *m, double torque_ref)
{
    const double command_step = torque_ref - m->torque_ref;
    const double torque_step = m->torque - m->earlier_torque;
    m->torque_ref = torque_ref;
    if (m->t < -SCHEDULE_INSTANT) {
        return;
    }
    if (m->samples++ > 0) {
        m->command_step_squares += command_step * command_step;
        m->torque_step_squares += torque_step * torque_step;
    }
    const reference_point *wanted = &m->wanted;
    tracking_add(&m->speed_record, m->t, m->speed, wanted->speed, wanted->acceleration,
                 m->mechanics.load);
    if (m->controls_position) {
        const double moving = fabs(wanted->speed) + fabs(wanted->acceleration);
        tracking_add(&m->position_record, m->t, m->position, wanted->position, moving,
                     m->mechanics.load);
    }
}

double motion_acceleration(const motion *m, double speed, double torque)
{
    return shaft_acceleration(&m->mechanics, speed, torque);
}

void motion_figures(const motion *m)
{
    const tracking *record = m->controls_position ? &m->position_record : &m->speed_record;
    if (m->controls_speed && record->step != STEP_AWAITED) {
        recorder_figure(m->rec, "rise_time", "Rise time, 10 to 90 %", "s", record->rise_time);
        recorder_figure(m->rec, "overshoot", "Overshoot", "%", record->overshoot);
    }
    if (m->controls_position) {
        recorder_figure(m->rec, "peak_position_error", "Peak position error", "rad",
                        record->peak_error);
        recorder_figure(m->rec, "final_position_error", "Final position error", "rad",
                        m->position_error);
    }
    if (m->controls_speed) {
        recorder_figure(m->rec, "peak_speed_error", "Peak speed error", "rad/s",
                        m->speed_record.peak_error);
    }
    if (m->controls_speed && record->load_step != STEP_AWAITED) {
        recorder_figure(m->rec, "load_dip", "Peak error after the load step",
                        m->controls_position ? "rad" : "rad/s", record->load_dip);
    }
    recorder_figure(m->rec, "final_speed", "Final speed", "rad/s", m->speed);
    const double steps = fmax((double)m->samples - 1, 1);
    recorder_figure(m->rec, "torque_step_rms", "Torque step between samples, rms", "N·m",
                    sqrt(m->torque_step_squares / steps));
    recorder_figure(m->rec, "command_step_rms", "Command step between samples, rms", "N·m",
                    sqrt(m->command_step_squares / steps));
}
