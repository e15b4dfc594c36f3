/* A whole four-phase drive in speed control, with its encoder, observer and protection. */
#include "bench.h"

#include <salient/drive/srm_drive.h>

#define ANGLES 9
#define CURRENTS 17
#define CELLS (ANGLES * CURRENTS)

typedef struct {
    float torque[CELLS], flux[CELLS];
    uint16_t storage[2 * CELLS];
    sal_srm_drive_config config;
    sal_srm_drive_fixed_coeffs coeffs;
    sal_srm_drive drive;
    sal_srm_drive_fixed drive_fixed;
    uint32_t counter;
} workspace;

static const sal_base base = {
    .current = 32.0f, .voltage = 128.0f, .speed = 512.0f, .torque = 32.0f};

static const sal_srm_drive_config common = {
    .geometry = {4, 6},
    .sample_time = 1e-4f,
    .current_limit = 16.0f,
    .axis = {.controller = SAL_AXIS_SPEED_PI, .inertia = 0.002f, .encoder = {8192}},
    .protection = {.overcurrent = 24.0f,
                   .overvoltage = 100.0f,
                   .undervoltage = 40.0f,
                   .overspeed = 400.0f},
    .hysteresis = {.band = 0.1f},
    .commutation = {.turn_on_advance = 5e-4f},
    .torque_floor = {.quadratic = 0.03f, .linear = 0.01f},
    .sharing = {.map = {.max_current = 16.0f, .angles = ANGLES, .currents = CURRENTS}},
    .resistance = 0.5f,
    .alignment_time = 0.0096f};

/* The inductance falls from 37 mH to 5 mH. The torque is zero at both ends. */
static workspace *prepare(sal_srm_drive_control control)
{
    workspace *w = (workspace *)bench_scratch();
    for (int a = 0; a < ANGLES; a++) {
        for (int c = 0; c < CURRENTS; c++) {
            w->torque[a * CURRENTS + c] = (float)(a * (ANGLES - 1 - a) * c * c) / 512.0f;
            w->flux[a * CURRENTS + c] = (float)((37 - 4 * a) * c) / 1024.0f;
        }
    }
    w->config = common;
    w->config.control = control;
    w->config.sharing.map.torque = w->torque;
    w->config.sharing.map.flux = w->flux;
    w->counter = 0;
    return w;
}

static void setup(sal_srm_drive_control control)
{
    workspace *w = prepare(control);
    bench_require(sal_srm_drive_init(&w->drive, &w->config) == SAL_OK);

    const sal_srm_drive_sample still = {.bus_voltage = 81.0f};
    const sal_srm_drive_setpoint none = {.current = 0.0f};
    sal_srm_drive_output output;
    sal_supervisor_start(&w->drive.supervisor);
    for (int i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_srm_drive_step(&w->drive, &still, &none, &output);
    }
    bench_require(output.enable);
}

static void setup_fixed(sal_srm_drive_control control)
{
    workspace *w = prepare(control);
    bench_require(sal_srm_drive_fixed_design(&w->coeffs, &w->config, &base, w->storage) == SAL_OK);
    BENCH_COEFFS(sal_srm_drive_fixed_coeffs, &w->coeffs);
    if (control != SAL_SRM_DRIVE_ANGLE_SPEED) {
        for (int i = 0; i < 2 * CELLS; i++) {
            w->storage[i] = (uint16_t)bench_pin(w->storage[i]);
        }
    }
    bench_require(sal_srm_drive_fixed_init(&w->drive_fixed, &w->coeffs) == SAL_OK);

    const sal_srm_drive_fixed_sample still = {.bus_voltage = 20736};
    const sal_srm_drive_fixed_setpoint none = {.current = 0};
    sal_srm_drive_fixed_output output;
    sal_supervisor_start(&w->drive_fixed.supervisor);
    for (int i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_srm_drive_fixed_step(&w->drive_fixed, &still, &none, &output);
    }
    bench_require(output.enable);
}

/* The shaft turns at about 50 rad/s. A drive that stress has tripped is started again. */
static uint32_t turn(workspace *w, sal_supervisor *supervisor)
{
    if (supervisor->faults != 0) {
        sal_supervisor_clear(supervisor);
        sal_supervisor_start(supervisor);
    }
    w->counter = (w->counter + (uint32_t)bench_within(6, 7)) % 8192;
    return w->counter;
}

static void step(void)
{
    workspace *w = (workspace *)bench_scratch();
    sal_srm_drive *drive = &w->drive;
    sal_srm_drive_sample sample = {.hardware_fault = false};
    sal_srm_drive_setpoint setpoint = {.current = 0.0f};
    sal_srm_drive_output output;
    sample.shaft.encoder.counter = turn(w, &drive->supervisor);
    for (int k = 0; k < 4; k++) {
        sample.current[k] = bench_float_within(0.0f, 17.0f);
    }
    sample.bus_voltage = bench_float_within(60.0f, 90.0f);
    setpoint.motion.speed = bench_float(30.0f, 70.0f);
    BENCH_CALL(sal_srm_drive_step, drive, &sample, &setpoint, &output);
    bench_out(output.enable);
    bench_out_float(drive->axis.state.speed);
}

static void step_fixed(void)
{
    workspace *w = (workspace *)bench_scratch();
    sal_srm_drive_fixed *drive = &w->drive_fixed;
    sal_srm_drive_fixed_sample sample = {.hardware_fault = false};
    sal_srm_drive_fixed_setpoint setpoint = {.current = 0};
    sal_srm_drive_fixed_output output;
    if (bench_index() == 1100) {
        sal_supervisor_stop(&drive->supervisor);
    } else if (bench_index() == 1101) {
        sal_supervisor_align(&drive->supervisor);
    }
    sample.shaft.encoder.counter = turn(w, &drive->supervisor);
    for (int k = 0; k < 4; k++) {
        sample.current[k] = (sal_q15)bench_within(0, 17408);
    }
    sample.bus_voltage = (sal_q15)bench_within(15360, 23040);
    setpoint.motion.speed = bench_int32(126000000, 294000000);
    BENCH_CALL(sal_srm_drive_fixed_step, drive, &sample, &setpoint, &output);
    bench_out(drive->supervisor.state);
    for (int k = 0; k < 4; k++) {
        bench_out(drive->reference[k]);
        bench_out(output.switches.low[k]);
        bench_out(output.switches.high[k]);
    }
}

static void angle(void)
{
    setup(SAL_SRM_DRIVE_ANGLE_SPEED);
}

static void angle_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_ANGLE_SPEED);
}

static void sharing(void)
{
    setup(SAL_SRM_DRIVE_SHARING);
}

static void sharing_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_SHARING);
}

static void predictive(void)
{
    setup(SAL_SRM_DRIVE_PREDICTIVE);
}

static void predictive_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_PREDICTIVE);
}

static const bench_row rows[] = {
    {"srm_drive_angle", BENCH_FLOAT, step, angle, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_angle", BENCH_FIXED, step_fixed, angle_fixed, .ram = sizeof(sal_srm_drive_fixed)},
    {"srm_drive_sharing", BENCH_FLOAT, step, sharing, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_sharing", BENCH_FIXED, step_fixed, sharing_fixed,
     .ram = sizeof(sal_srm_drive_fixed)},
    {"srm_drive_predictive", BENCH_FLOAT, step, predictive, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_predictive", BENCH_FIXED, step_fixed, predictive_fixed,
     .ram = sizeof(sal_srm_drive_fixed)},
};
