#include "ac/observations.h"

#include <math.h>
#include <stdio.h>

#include "motion/units.h"

#define CURVE_POINTS 361

static const key_spec keys[] = {
    {"report.plane", KEY_BOOL, "", "", "false",
     "Plots the path in the id-iq plane, with the current and voltage limits."},
};
const key_table ac_report_keys = KEY_TABLE("AC report", keys);

static bool is_vector_smc(const ac_observations *seen)
{
    return seen->controller->setup->config.control == SAL_AC_DRIVE_VECTOR_SMC;
}

static bool is_sensorless(const ac_observations *seen)
{
    return seen->controller->setup->config.sensors == SAL_AC_DRIVE_NO_SENSORS;
}

static void add_channels(ac_observations *seen)
{
    const ac_readings *drive = &seen->controller->readings;
    const ac_setup *setup = seen->controller->setup;
    const bool smc = is_vector_smc(seen);
    const bool references = setup->config.control == SAL_AC_DRIVE_MOTION;
    const struct {
        bool applies;
        const char *name, *unit;
        const double *source;
    } channels[] = {
        {true, "torque", "N·m", &seen->torque},
        {references, "torque_available", "N·m", &drive->torque_available},
        {true, "id", "A", &seen->id},
        {true, "iq", "A", &seen->iq},
        {!smc, "id_ref", "A", &drive->id_ref},
        {!smc, "iq_ref", "A", &drive->iq_ref},
        {is_sensorless(seen), "id_est", "A", &drive->id},
        {is_sensorless(seen), "iq_est", "A", &drive->iq},
        {true, "current", "A", &seen->current},
        {true, "i1", "A", &seen->phase[0]},
        {true, "i2", "A", &seen->phase[1]},
        {true, "i3", "A", &seen->phase[2]},
        {true, "vd", "V", &drive->vd},
        {true, "vq", "V", &drive->vq},
        {!smc, "voltage", "V", &drive->voltage},
        {!smc, "voltage_limit", "V", &drive->voltage_limit},
        {true, "duty1", "", &seen->duty[0]},
        {true, "duty2", "", &seen->duty[1]},
        {true, "duty3", "", &seen->duty[2]},
        {smc || seen->plant->bridge.switched, "legs", "", &seen->legs},
        {references, "mode", "", &drive->mode},
        {setup->config.ripple.slots != 0, "ripple_share", "", &drive->ripple_share},
        {smc, "load_est", "N·m", &drive->load_torque},
    };
    for (size_t i = 0; i < sizeof channels / sizeof channels[0]; i++) {
        if (channels[i].applies) {
            recorder_channel(seen->rec, channels[i].name, channels[i].unit, channels[i].source);
        }
    }
}

static void add_plots(ac_observations *seen, settings *s)
{
    recorder *rec = seen->rec;
    const bool holds_motion_itself =
        is_vector_smc(seen) &&
        seen->controller->setup->config.vector_smc.mode != SAL_VECTOR_SMC_TORQUE;
    motion_plots(seen->shaft);
    recorder_plot(rec, &(plot_spec){.title = "Torque",
                                    .y = holds_motion_itself ? "torque load_torque"
                                                             : "torque torque_ref load_torque",
                                    .y_label = "Torque (N·m)",
                                    .compare = !motion_is_controlled(seen->shaft)});
    recorder_plot(
        rec,
        &(plot_spec){.title = "Currents", .y = "id iq id_ref iq_ref", .y_label = "Current (A)"});
    recorder_plot(rec, &(plot_spec){.title = "Commanded voltage",
                                    .y = "voltage voltage_limit",
                                    .y_label = "Voltage (V)"});
    if (settings_bool(s, "report.plane")) {
        seen->plane = recorder_plot(rec, &(plot_spec){.title = "Path of the current",
                                                      .x = "id",
                                                      .y = "iq",
                                                      .compare = true,
                                                      .equal_axes = true});
        recorder_plot(
            rec,
            &(plot_spec){.title = "Mode: 0 MTPA, 1 CCIAC, 2 MPFC, 3 MRCTC, 4 weakening, 5 MTPV",
                         .y = "mode",
                         .y_label = "Mode"});
    }
    if (seen->windows.zoom_to > 0) {
        plot_spec close = {.title = "Torque, close up",
                           .y = "torque",
                           .y_label = "Torque (N·m)",
                           .from = seen->windows.zoom_from,
                           .to = seen->windows.zoom_to,
                           .fine = true};
        recorder_plot(rec, &close);
        close.title = "Phase currents, close up";
        close.y = "i1 i2 i3";
        close.y_label = "Current (A)";
        recorder_plot(rec, &close);
    }
}

bool ac_observations_start(ac_observations *seen, settings *s, recorder *rec, motion *shaft,
                           const ac_plant *plant, const ac_controller *controller)
{
    *seen = (ac_observations){.rec = rec, .shaft = shaft, .plant = plant, .controller = controller};
    if (!report_windows_read(s, &seen->windows)) {
        return false;
    }
    add_channels(seen);
    add_plots(seen, s);
    return true;
}

static void show(ac_observations *seen)
{
    const ac_plant *plant = seen->plant;
    seen->torque = plant->torque;
    seen->id = creal(plant->current);
    seen->iq = cimag(plant->current);
    seen->current = sqrt(seen->id * seen->id + seen->iq * seen->iq);
    for (int k = 0; k < 3; k++) {
        seen->phase[k] = phase_of(plant->stator_current, k);
    }
}

void ac_observations_sample(ac_observations *seen, const sal_ac_drive_output *output)
{
    const ac_readings *drive = &seen->controller->readings;
    const sal_abc *acting = seen->plant->delayed ? &seen->plant->queued.duty : &output->duty;
    show(seen);
    seen->duty[0] = output->duty.a;
    seen->duty[1] = output->duty.b;
    seen->duty[2] = output->duty.c;
    seen->legs =
        output->enable ? (acting->a >= 1) + 2 * (acting->b >= 1) + 4 * (acting->c >= 1) : 0;
    seen->top_speed = fmax(seen->top_speed, fabs(seen->plant->state.speed));
    if (is_sensorless(seen) && output->enable) {
        seen->estimate_error =
            fmax(seen->estimate_error, hypot(drive->id - seen->id, drive->iq - seen->iq));
    }
}

void ac_observations_step(void *context, double t, double step)
{
    ac_observations *seen = context;
    const ac_plant *plant = seen->plant;
    const bool settled = t + step / 2 > seen->windows.settle_time;
    show(seen);
    seen->legs = plant->legs;
    seen->peak_current = fmax(seen->peak_current, seen->current);
    seen->min_id = fmin(seen->min_id, seen->id);
    switch_counts_add(&seen->switching[settled], seen->last_legs, plant->legs);
    seen->last_legs = plant->legs;
    if (settled) {
        const ac_readings *drive = &seen->controller->readings;
        const double error_d = drive->id_ref - seen->id;
        const double error_q = drive->iq_ref - seen->iq;
        seen->settled_for += step;
        seen->torque_sum += step * seen->torque;
        seen->speed_sum += step * plant->state.speed;
        seen->id_sum += step * seen->id;
        seen->iq_sum += step * seen->iq;
        seen->error_square_sum += step * (error_d * error_d + error_q * error_q);
        ripple_figures_add(&seen->ripple,
                           plant->machine.slots * plant->machine.pole_pairs * plant->state.position,
                           seen->torque);
    }
    if (recorder_wants_fine(seen->rec, t)) {
        motion_show(seen->shaft, plant->state.position, plant->state.speed);
        recorder_fine_row(seen->rec, t);
    }
}

/* The currents that take the whole voltage at `speed`, by iterating ψ = (v − R·i) / jω. */
static void draw_voltage_limit(const ac_observations *seen, double speed)
{
    ac_machine mean = seen->plant->machine;
    mean.slots = 0;
    const drive_setup *drive = &seen->controller->setup->drive;
    const double frequency = mean.pole_pairs * speed;
    if (frequency * ac_machine_least_inductance(&mean) < 1.5 * mean.resistance || speed <= 0) {
        return;
    }
    double id[CURVE_POINTS];
    double iq[CURVE_POINTS];
    for (int k = 0; k < CURVE_POINTS; k++) {
        const double complex voltage =
            drive->bus_voltage / sqrt(3) * cexp(I * TURN_RADIANS * k / (CURVE_POINTS - 1));
        double complex current = 0;
        for (int round = 0; round < 20; round++) {
            double torque = 0;
            current = ac_machine_current(
                &mean, (voltage - mean.resistance * current) / (I * frequency), 0, &torque);
        }
        const bool near = cabs(current) < 1.15 * drive->current_limit;
        id[k] = near ? creal(current) : NAN;
        iq[k] = near ? cimag(current) : NAN;
    }
    char label[64];
    snprintf(label, sizeof label, "voltage limit, %.0f rad/s", speed);
    plot_curve(seen->plane, label, id, iq, CURVE_POINTS);
}

static void draw_limits(const ac_observations *seen)
{
    double id[CURVE_POINTS];
    double iq[CURVE_POINTS];
    const double limit = seen->controller->setup->drive.current_limit;
    for (int k = 0; k < CURVE_POINTS; k++) {
        id[k] = limit * cos(TURN_RADIANS * k / (CURVE_POINTS - 1));
        iq[k] = limit * sin(TURN_RADIANS * k / (CURVE_POINTS - 1));
    }
    plot_curve(seen->plane, "current limit", id, iq, CURVE_POINTS);
    draw_voltage_limit(seen, seen->top_speed / 2);
    draw_voltage_limit(seen, seen->top_speed);
}

static void report_switching(recorder *rec, const switch_counts *counts, const char *part,
                             const char *when)
{
    const struct {
        const char *name, *label;
        long count;
    } rows[] = {{"kt", "Leg switchings", counts->kt},
                {"k0", "Changes to the zero vector", counts->k0},
                {"k1", "Changes of one leg", counts->k1},
                {"k2", "Changes of two legs", counts->k2},
                {"k3", "Changes of three legs", counts->k3}};
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        char name[32];
        char label[64];
        snprintf(name, sizeof name, "%s_%s", rows[i].name, part);
        snprintf(label, sizeof label, "%s %s, %s", rows[i].label, rows[i].name, when);
        recorder_figure(rec, name, label, "", (double)rows[i].count);
    }
}

void ac_observations_report(const ac_observations *seen)
{
    recorder *rec = seen->rec;
    const double whole_periods = ripple_figures_mean(&seen->ripple);
    const double id = seen->id_sum / seen->settled_for;
    const double iq = seen->iq_sum / seen->settled_for;
    motion_figures(seen->shaft);
    recorder_figure(rec, "peak_current", "Peak current", "A", seen->peak_current);
    recorder_figure(rec, "mean_torque", "Mean torque", "N·m",
                    isnan(whole_periods) ? seen->torque_sum / seen->settled_for : whole_periods);
    recorder_figure(rec, "mean_speed", "Mean speed", "rad/s", seen->speed_sum / seen->settled_for);
    recorder_figure(rec, "mean_current", "Length of the mean current", "A", hypot(id, iq));
    recorder_figure(rec, "current_angle", "Angle of the mean current from d", "°",
                    atan2(iq, id) * 360 / TURN_RADIANS);
    recorder_figure(rec, "min_id", "Least id", "A", seen->min_id);
    recorder_figure(rec, "torque_peak_to_peak", "Torque, peak to peak", "N·m",
                    ripple_figures_peak_to_peak(&seen->ripple));
    if (seen->plant->machine.slots != 0) {
        recorder_figure(rec, "ripple_amplitude", "Torque ripple at the slot harmonic", "N·m",
                        ripple_figures_amplitude(&seen->ripple));
    }
    if (is_sensorless(seen)) {
        recorder_figure(rec, "estimate_error", "Peak error of the estimated current", "A",
                        seen->estimate_error);
    }
    if (is_vector_smc(seen)) {
        report_switching(rec, &seen->switching[0], "start", "start");
        report_switching(rec, &seen->switching[1], "steady", "steady state");
    } else {
        recorder_figure(rec, "current_error_rms", "Current error, rms", "A",
                        sqrt(seen->error_square_sum / seen->settled_for));
    }
    if (seen->controller->setup->drive.align) {
        recorder_figure(rec, "encoder_offset", "Encoder offset found", "rad",
                        seen->controller->readings.encoder_offset);
    }
    if (seen->plane != NULL) {
        draw_limits(seen);
    }
}
