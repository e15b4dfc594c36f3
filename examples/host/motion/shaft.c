#include "motion/shaft.h"

#include "motion/motion.h"
#include "motion/reference.h"
#include "motion/units.h"

#define RPM (TURN_RADIANS / 60)

static const key_spec keys[] = {
    {"motor.inertia", KEY_NUMBER, "kg·m²", "[1e-12, 1e6]", NULL,
     "Of motor and load together. Needed unless a dynamometer holds the shaft throughout."},
    {"motor.viscous_friction", KEY_NUMBER, "N·m·s/rad", "[0, 1e6]", "0", "Torque per speed."},
    {"motor.coulomb_friction", KEY_NUMBER, "N·m", "[0, 1e6]", "0", "Torque against any motion."},
    {"load.torque", KEY_LIST, "N·m", "[-1e9, 1e9]", NULL,
     "Against forward motion: a constant, or pairs of time and value. Without it, none."},
    {"load.step_time", KEY_NUMBER, "s", "[0, inf)", "0",
     "When the load torque comes on and the inertia factor applies."},
    {"load.inertia_factor", KEY_NUMBER, "", "[0.001, 1000]", "1",
     "Multiplies the plant's inertia from the step time on."},
    {"load.speed_rpm", KEY_LIST, "rpm", "[-1e7, 1e7]", NULL,
     "A dynamometer holds this speed: a constant, or pairs of time and value. Without it, the "
     "shaft is free."},
    {"load.release_time", KEY_NUMBER, "s", "[0, inf)", NULL,
     "When the dynamometer lets go. Without it, never."},
    {"load.initial_angle", KEY_NUMBER, "rad", "[-6.2832, 6.2832]", "0",
     "Of the shaft, mechanical."},
    {"load.initial_speed", KEY_NUMBER, "rad/s", "[-1e6, 1e6]", "0", "Of a free shaft."},
};
const key_table shaft_keys = KEY_TABLE("Shaft and load", keys);

static bool read_dynamometer(settings *s, shaft *model)
{
    const char *key = motion_reference_key(s);
    if (reference_kind_of(s) != REFERENCE_TORQUE && settings_set_over(s, key, "load.speed_rpm") &&
        !settings_given(s, "load.release_time")) {
        settings_note(s, "The dynamometer is left off, so that the shaft can follow %s.", key);
    } else if (!schedule_read(s, "load.speed_rpm", &model->dynamometer)) {
        return false;
    }
    if (model->dynamometer.count == 0) {
        model->release_time = -INFINITY;
        model->initial_speed = settings_number(s, "load.initial_speed");
        return true;
    }
    double slope;
    schedule start = model->dynamometer;
    model->release_time = settings_set_over(s, "load.speed_rpm", "load.release_time")
                              ? INFINITY
                              : settings_number_or(s, "load.release_time", INFINITY);
    model->initial_speed = RPM * schedule_at(&start, 0, &slope);
    return true;
}

static bool read_load(settings *s, shaft *model)
{
    model->load_time = model->step_time;
    if (!schedule_read(s, "load.torque", &model->load_plan)) {
        return false;
    }
    if (settings_set_over(s, "load.torque", "load.step_time") && model->step_time > 0) {
        if (model->load_plan.count > 1 || model->step_time >= settings_number(s, "run.seconds")) {
            model->load_time = 0;
        }
        settings_note(s, "load.torque acts from %g s; --set load.step_time changes that.",
                      model->load_time);
    }
    return true;
}

bool shaft_read(settings *s, double sample_time, shaft *model)
{
    *model = (shaft){.initial_position = settings_number(s, "load.initial_angle"),
                     .sample_time = sample_time};
    if (!read_dynamometer(s, model)) {
        return false;
    }
    /* What a held shaft does not feel stays unread, which warns whoever gave it. */
    if (model->release_time == INFINITY) {
        return true;
    }
    model->viscous = settings_number(s, "plant.viscous_friction");
    model->coulomb = settings_number(s, "plant.coulomb_friction");
    model->own_inertia = settings_number(s, "plant.inertia");
    model->inertia_factor = settings_number(s, "load.inertia_factor");
    model->step_time = settings_number(s, "load.step_time");
    if (!read_load(s, model)) {
        return false;
    }
    if (model->own_inertia == 0) {
        return settings_require(s, "motor.inertia", "for a shaft that turns freely");
    }
    const double least_inertia = model->own_inertia * fmin(model->inertia_factor, 1);
    return model->viscous * sample_time <= least_inertia ||
           settings_fail(s, "plant.viscous_friction",
                         "stops the shaft within a sample; expected at most %g",
                         least_inertia / sample_time);
}

double shaft_top_speed(const shaft *model)
{
    return fmax(fabs(model->initial_speed), RPM * schedule_peak(&model->dynamometer));
}

void shaft_begin_sample(shaft *model, double t, double *speed)
{
    const bool stepped = t + SCHEDULE_INSTANT >= model->step_time;
    double slope;
    model->load =
        t + SCHEDULE_INSTANT >= model->load_time ? schedule_at(&model->load_plan, t, &slope) : 0;
    model->inertia = model->own_inertia * (stepped ? model->inertia_factor : 1);
    model->held = t + SCHEDULE_INSTANT < model->release_time;
    if (model->held) {
        *speed = RPM * schedule_at(&model->dynamometer, t, &slope);
        model->held_acceleration = RPM * slope;
    }
}

double shaft_acceleration(const shaft *model, double speed, double torque)
{
    if (model->held) {
        return model->held_acceleration;
    }
    const double driving = torque - model->load - model->viscous * speed;
    /* Coulomb friction takes whatever torque stops the shaft within a sample, up to its size. So
     * the shaft sticks, and a fixed-step integrator does not chatter about zero speed. */
    const double stopping = driving + model->inertia * speed / model->sample_time;
    const double coulomb =
        fabs(stopping) > model->coulomb ? copysign(model->coulomb, stopping) : stopping;
    return (driving - coulomb) / model->inertia;
}
