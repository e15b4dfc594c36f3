#include "srm/run.h"

#include "drive/sensors.h"
#include "drive/trips.h"
#include "drive/windows.h"
#include "motion/schedule.h"
#include "motion/units.h"
#include "srm/controller.h"
#include "srm/figures.h"
#include "srm/pwm.h"

#define MOST_STEPS_A_SAMPLE 2000

static const key_spec keys[] = {
    {"reference.current", KEY_LIST, "A", "[-1e6, 1e6]", NULL,
     "For control.method = angle_current: a constant, or pairs of time and value. Its sign is that "
     "of the torque."},
    {"run.step", KEY_NUMBER, "s", "[1e-8, 1]", "1e-5",
     "The longest integration step. Steps also end on every switching edge."},
};
const key_table srm_run_keys = KEY_TABLE("Switched reluctance run", keys);

typedef struct {
    recorder *rec;
    srm_design design;
    srm_controller controller;
    srm_plant plant;
    sensors sensing;
    motion *shaft;
    schedule current_plan;
    srm_figures figures;
    trip_log trips;
    sal_gating_switches queued; /* What the timer takes over at the next sample. */
    double position, speed, longest_step;
    double start_time; /* s until the speed first passed 90 % of its reference; NaN until then. */
} rig;

static void add_channels(rig *r, arena *memory)
{
    recorder_channel(r->rec, "torque", "N·m", &r->plant.torque);
    for (int k = 0; k < r->plant.machine->phases; k++) {
        recorder_channel(r->rec, arena_printf(memory, "i%d", k + 1), "A", &r->plant.current[k]);
    }
    recorder_channel(r->rec, "i1_ref", "A", &r->controller.reference[0]);
    recorder_channel(r->rec, "torque1", "N·m", &r->plant.first_torque);
    recorder_channel(r->rec, "v1", "V", &r->plant.voltage[0]);
    recorder_channel(r->rec, "flux1", "V·s", &r->plant.flux[0]);
    if (converter_has_capacitor(&r->design.stage)) {
        recorder_channel(r->rec, "capacitor", "V", &r->plant.capacitor);
    }
    trip_log_start(&r->trips, r->rec);
}

/* The default close-up is the last pitch, or 60 samples of a rotor that is not asked to turn. */
static void add_plots(rig *r, const report_windows *windows, double seconds, double top_speed)
{
    const bool driven = r->design.config.axis.controller != SAL_AXIS_TORQUE;
    const bool commanded = r->design.config.control != SAL_SRM_DRIVE_ANGLE_CURRENT &&
                           r->design.config.control != SAL_SRM_DRIVE_ANGLE_SPEED;
    const char *torques = commanded ? "torque torque_ref" : "torque torque1";
    const char *currents = "i1 i2 i3 i4 i5 i6 i1_ref";
    const double pitch = r->plant.stroke * r->plant.machine->phases;
    const double detail = top_speed > 0 ? pitch / top_speed : 60 * r->design.setup.sample_time;
    const double to = windows->zoom_to;
    const double from = to > 0 ? windows->zoom_from : fmax(0, seconds - detail);

    motion_plots(r->shaft);
    if (driven || !motion_is_held(r->shaft)) {
        recorder_plot(r->rec, &(plot_spec){.title = "Torque", .y = torques});
    }
    recorder_plot(r->rec, &(plot_spec){.title = "Torque, close up",
                                       .y = torques,
                                       .from = from,
                                       .to = to,
                                       .fine = true,
                                       .compare = true});
    recorder_plot(r->rec, &(plot_spec){.title = "Phase currents, close up",
                                       .y = currents,
                                       .y_label = "Current (A)",
                                       .from = from,
                                       .to = to,
                                       .fine = true});
    if (top_speed > 0) {
        recorder_plot(r->rec, &(plot_spec){.title = "Energy loop of the first phase",
                                           .x = "i1",
                                           .y = "flux1",
                                           .x_label = "Current (A)",
                                           .y_label = "Flux linkage (V·s)",
                                           .from = from,
                                           .to = to,
                                           .fine = true});
    }
    if (converter_has_capacitor(&r->design.stage)) {
        plot *p = recorder_plot(
            r->rec, &(plot_spec){.title = "Capacitor", .y = "capacitor", .y_label = "Voltage (V)"});
        plot_level(p, "limit", r->design.stage.capacitor_limit);
        plot_level(p, "target", r->design.stage.capacitor_target);
    }
}

static bool read_plant(settings *s, rig *r)
{
    const magnetics *machine = magnetics_read(s, "plant");
    if (!machine) {
        return false;
    }
    if (machine->phases != r->design.config.geometry.phases) {
        return settings_fail(s, "plant.phases", "expected %d, as many as the converter has",
                             r->design.config.geometry.phases);
    }
    srm_plant_start(&r->plant, machine, &r->design.stage, r->design.setup.bus_voltage);
    const double asked = settings_number(s, "run.step");
    r->longest_step = fmin(asked, srm_plant_longest_step(&r->plant));
    return r->design.setup.sample_time <= MOST_STEPS_A_SAMPLE * r->longest_step ||
           settings_fail(s, asked == r->longest_step ? "run.step" : "control.sample_rate",
                         "a sample would take over %d integration steps of %g s",
                         MOST_STEPS_A_SAMPLE, r->longest_step);
}

static bool prepare(settings *s, bool fixed, rig *r)
{
    const srm_design *design = &r->design;
    report_windows windows;
    if (!srm_design_read(s, fixed, &r->design) || !report_windows_read(s, &windows) ||
        !read_plant(s, r) || !sensors_read(s, &design->setup, &r->sensing)) {
        return false;
    }
    const sal_axis_config *axis = &design->config.axis;
    if (design->config.control == SAL_SRM_DRIVE_ANGLE_CURRENT &&
        (!settings_require(s, "reference.current", "by control.method = angle_current") ||
         !schedule_read(s, "reference.current", &r->current_plan))) {
        return false;
    }
    srm_controller_start(&r->controller, design, fixed);
    add_channels(r, settings_arena(s));
    const double idle_speed = axis->controller == SAL_AXIS_TORQUE ? 0 : design->base_speed / 2;
    r->shaft = motion_start(s, axis, r->controller.base, idle_speed, r->rec);
    if (!r->shaft) {
        return false;
    }
    motion_initial_state(r->shaft, &r->position, &r->speed);

    const double seconds = settings_number(s, "run.seconds");
    srm_figures_start(&r->figures, windows.settle_time);
    const double asked_speed = motion_top_speed(s);
    add_plots(r, &windows, seconds, asked_speed > 0 ? asked_speed : idle_speed);
    return true;
}

static void control(rig *r, double t)
{
    const motion_inputs *inputs =
        motion_sample(r->shaft, t, r->position, &r->speed, r->plant.torque,
                      sensors_position_slip(&r->sensing, t));
    sal_srm_drive_sample sample = {.bus_voltage = sensors_bus(&r->sensing, t),
                                   .capacitor_voltage = (float)r->plant.capacitor,
                                   .hardware_fault = sensors_hardware_fault(&r->sensing, t)};
    for (int k = 0; k < r->plant.machine->phases; k++) {
        sample.current[k] = sensors_current(&r->sensing, k, r->plant.current[k], t);
    }
    double slope = 0;
    srm_controller_step(&r->controller, &sample, inputs, schedule_at(&r->current_plan, t, &slope));
    motion_record(r->shaft, r->controller.torque);
    trip_log_add(&r->trips, r->controller.supervisor, r->controller.output.enable, t);

    const double wanted = inputs->setpoint.speed;
    if (isnan(r->start_time) && t >= 0 && wanted != 0 && r->speed / wanted >= 0.9) {
        r->start_time = t;
    }
}

static void integrate(rig *r, const srm_switch_states *switches, double t, double step)
{
    if (t >= 0 && recorder_wants_fine(r->rec, t)) {
        motion_show(r->shaft, r->position, r->speed);
        (void)recorder_fine_row(r->rec, t);
    }
    const double torque = r->plant.torque;
    const double speed = r->speed + step / 2 * motion_acceleration(r->shaft, r->speed, torque);
    srm_plant_step(&r->plant, switches, sensors_supply(&r->sensing, t), r->position, speed, step);
    r->position += speed * step;
    r->speed += step * motion_acceleration(r->shaft, speed, (torque + r->plant.torque) / 2);
    srm_figures_add(&r->figures, &r->plant, switches, r->controller.torque, speed * step, t, step);
}

/* Outputs that go off do so at once, whatever the delay. */
static void run_period(rig *r, double t)
{
    const sal_srm_drive_output *output = &r->controller.output;
    const bool waits = r->design.setup.delayed && output->enable;
    srm_stretch stretches[SRM_PWM_MAX_STRETCHES];
    const int count =
        srm_pwm_stretches(waits ? &r->queued : &output->switches, &r->plant, stretches);
    r->queued = output->switches;

    const double period = r->design.setup.sample_time;
    for (int i = 0; i < count; i++) {
        const double from = t + stretches[i].from * period;
        const double length = (stretches[i].to - stretches[i].from) * period;
        const int steps = (int)fmax(1, ceil(length / r->longest_step - 1e-6));
        for (int n = 0; n < steps; n++) {
            integrate(r, &stretches[i].switches, from + n * length / steps, length / steps);
        }
    }
}

static void report(const rig *r, settings *s)
{
    const sal_srm_drive_config *config = &r->design.config;
    const bool driven = config->axis.controller != SAL_AXIS_TORQUE;
    const bool commanded = !driven && config->control != SAL_SRM_DRIVE_ANGLE_CURRENT;
    if (driven) {
        motion_figures(r->shaft);
    }
    if (config->control == SAL_SRM_DRIVE_ANGLE_SPEED) {
        recorder_figure(r->rec, "start_time", "Time to 90 % of the speed", "s", r->start_time);
    }
    srm_figures_report(&r->figures, &r->plant, commanded, r->rec);
    if (!driven) {
        motion_figures(r->shaft);
    }
    if (r->design.setup.align) {
        const double sensed = r->position - r->speed * r->design.setup.sample_time;
        const double error = radians_of(r->controller.angle) - sensed;
        recorder_figure(
            r->rec, "alignment_error", "Angle error after alignment", "°",
            remainder(error / TURN_RADIANS * 360, 360.0 / config->geometry.rotor_poles));
    }
    trip_log_report(&r->trips, s, r->rec);
}

bool srm_run(settings *s, number_format format, recorder *rec)
{
    rig *r = ARENA_NEW(settings_arena(s), rig, 1);
    r->rec = rec;
    r->start_time = NAN;
    if (!prepare(s, format == FORMAT_FIXED, r)) {
        return false;
    }
    const double period = r->design.setup.sample_time;
    const long samples = recorder_start(rec, period);
    if (r->design.setup.align) {
        sal_supervisor_align(r->controller.supervisor);
    }
    sal_supervisor_start(r->controller.supervisor);

    /* The drive calibrates its current sensors before t = 0. */
    for (long k = -SAL_PROTECTION_CALIBRATION_SAMPLES; k < samples; k++) {
        const double t = (double)k * period;
        control(r, t);
        if (k >= 0 && !recorder_row(rec, t)) {
            return false;
        }
        run_period(r, t);
    }
    report(r, s);
    return samples > 0;
}
