/* Synchronous machines on the host. The drive sees only what a port would give it. */
#include "scenario/family.h"

#include "ac/observations.h"
#include "drive/sensors.h"
#include "drive/trips.h"

typedef struct {
    ac_setup setup;
    ac_controller controller;
    ac_plant plant;
    sensors sensors;
    motion *shaft;
    sal_dq current_setpoint;
} ac_run;

/* Vector sliding mode holds speed or position by itself, so its axis only senses. */
static sal_axis_config axis_of_the_reference(const ac_setup *setup)
{
    sal_axis_config axis = setup->config.axis;
    if (setup->config.control == SAL_AC_DRIVE_VECTOR_SMC &&
        setup->config.vector_smc.mode != SAL_VECTOR_SMC_TORQUE) {
        axis.controller = setup->config.vector_smc.mode == SAL_VECTOR_SMC_SPEED ? SAL_AXIS_SPEED_PI
                                                                                : SAL_AXIS_CASCADE;
    }
    return axis;
}

/* The interrupt: fills a sample, and steps the drive. */
static void control(ac_run *run, double t, sal_ac_drive_output *output)
{
    ac_plant *plant = &run->plant;
    ac_plant_settle(plant, t);
    const motion_inputs *shaft =
        motion_sample(run->shaft, t, plant->state.position, &plant->state.speed, plant->torque,
                      sensors_position_slip(&run->sensors, t));
    sal_ac_drive_sample sample = {.bus_voltage = sensors_bus(&run->sensors, t),
                                  .hardware_fault = sensors_hardware_fault(&run->sensors, t)};
    for (int k = 0; k < 3; k++) {
        sample.current[k] =
            sensors_current(&run->sensors, k, phase_of(plant->stator_current, k), t);
    }
    ac_controller_step(&run->controller, &sample, shaft, &run->current_setpoint, output);
}

/* Calibration takes place before t = 0, with the shaft turning toward its starting point. */
static void start(ac_run *run)
{
    double position = 0;
    ac_state *state = &run->plant.state;
    motion_initial_state(run->shaft, &position, &state->speed);
    if (run->setup.drive.align) {
        sal_supervisor_align(run->controller.supervisor);
    }
    sal_supervisor_start(run->controller.supervisor);
    for (int k = -SAL_PROTECTION_CALIBRATION_SAMPLES; k < 0; k++) {
        const double t = k * run->setup.drive.sample_time;
        sal_ac_drive_output output;
        state->position = position + t * state->speed;
        control(run, t, &output);
    }
    state->position = position;
}

static bool prepare(settings *s, number_format format, recorder *rec, ac_run *run)
{
    ac_setup *setup = &run->setup;
    if (!ac_setup_read(s, format == FORMAT_FIXED, setup) ||
        !ac_plant_read(s, &setup->drive, &run->plant) ||
        !sensors_read(s, &setup->drive, &run->sensors)) {
        return false;
    }
    if (setup->config.control == SAL_AC_DRIVE_CURRENT) {
        run->current_setpoint = (sal_dq){(float)settings_number(s, "reference.id"),
                                         (float)settings_number(s, "reference.iq")};
    }
    ac_controller_init(&run->controller, setup);
    const sal_axis_config axis = axis_of_the_reference(setup);
    const double idle_speed = axis.controller == SAL_AXIS_TORQUE ? 0 : setup->base_speed / 2;
    run->shaft = motion_start(s, &axis, setup->fixed ? &setup->drive.base : NULL, idle_speed, rec);
    return run->shaft != NULL;
}

static bool simulate(settings *s, number_format format, recorder *rec)
{
    ac_run *run = ARENA_NEW(settings_arena(s), ac_run, 1);
    ac_observations seen;
    trip_log trips;
    if (!prepare(s, format, rec, run) ||
        !ac_observations_start(&seen, s, rec, run->shaft, &run->plant, &run->controller)) {
        return false;
    }
    trip_log_start(&trips, rec);
    const long samples = recorder_start(rec, run->setup.drive.sample_time);
    if (samples == 0) {
        return false;
    }
    start(run);
    for (long k = 0; k < samples; k++) {
        const double t = (double)k * run->setup.drive.sample_time;
        sal_ac_drive_output output;
        control(run, t, &output);
        motion_record(run->shaft, run->controller.readings.torque_command);
        trip_log_add(&trips, run->controller.supervisor, output.enable, t);
        ac_observations_sample(&seen, &output);
        if (!recorder_row(rec, t)) {
            return false;
        }
        ac_plant_advance(&run->plant, run->shaft, &output, sensors_supply(&run->sensors, t), t,
                         ac_observations_step, &seen);
    }
    ac_observations_report(&seen);
    trip_log_report(&trips, s, rec);
    return true;
}

static bool generate(settings *s, number_format format, header *out)
{
    ac_setup setup;
    if (!ac_setup_read(s, format == FORMAT_FIXED, &setup)) {
        return false;
    }
    drive_setup_gen(s, &setup.drive, out);
    if (setup.fixed) {
        HEADER_STRUCT(out, "coeffs", sal_ac_drive_fixed_coeffs, &setup.coeffs,
                      "For sal_ac_drive_fixed_init().");
    } else {
        HEADER_STRUCT(out, "config", sal_ac_drive_config, &setup.config,
                      "For sal_ac_drive_init().");
    }
    return true;
}

static const key_table *const tables[] = {
    &machine_keys,    &saturation_keys, &drive_keys,       &inverter_keys,
    &ac_control_keys, &vector_smc_keys, MOTION_KEY_TABLES, &sensor_keys,
    &protection_keys, &window_keys,     &ac_report_keys,   NULL,
};

const family ac_family = {"Synchronous machines", "synrm|pmsm", tables, simulate, generate};
