/* A whole four-phase drive in speed control, with its encoder, observer and protection. */
#include "bench.h"

#include <salient/drive/srm_drive.h>

#include "srm_tables.h"

/* The scratch memory, which starts with the tables. */
typedef struct {
    srm_tables tables;
    union {
        sal_srm_drive single;
        sal_srm_drive_fixed fixed;
    } drive;
} workspace;

static uint32_t counter;

static const sal_srm_drive_config common = {
    .geometry = {4, 6},
    .sample_time = 1e-4f,
    .current_limit = 16.0f,
    .axis = {.controller = SAL_AXIS_SPEED_PI, .inertia = 0.002f, .encoder = {8192}},
    .protection = {.overcurrent = 20.0f,
                   .overvoltage = 100.0f,
                   .undervoltage = 40.0f,
                   .overspeed = 300.0f},
    .hysteresis = {.band = 0.1f},
    .commutation = {.turn_on_advance = 5e-4f},
    .torque_floor = {.quadratic = 0.03f, .linear = 0.01f},
    .resistance = 0.5f,
    .alignment_time = 0.0096f};

static workspace *prepare(sal_srm_drive_control control, sal_srm_drive_config *config)
{
    bench_require(sizeof(workspace) <= BENCH_SCRATCH_WORDS * sizeof(uint32_t));
    *config = common;
    config->control = control;
    counter = 0;
    (void)srm_prepare(&config->sharing);
    return (workspace *)bench_scratch();
}

static void setup(sal_srm_drive_control control)
{
    if (!BENCH_HAS_FLOAT_ROWS) {
        return;
    }
    sal_srm_drive_config config;
    workspace *w = prepare(control, &config);
    bench_require(sal_srm_drive_init(&w->drive.single, &config) == SAL_OK);

    const sal_srm_drive_sample still = {.bus_voltage = 81.0f};
    const sal_srm_drive_setpoint none = {.current = 0.0f};
    sal_srm_drive_output output;
    sal_supervisor_start(&w->drive.single.supervisor);
    for (int i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_srm_drive_step(&w->drive.single, &still, &none, &output);
    }
    bench_require(output.enable);
}

static void setup_fixed(sal_srm_drive_control control)
{
    sal_srm_drive_config config;
    workspace *w = prepare(control, &config);
    sal_srm_drive_fixed_coeffs coeffs;
    bench_require(sal_srm_drive_fixed_design(&coeffs, &config, &srm_base, w->tables.storage) ==
                  SAL_OK);
    BENCH_COEFFS(sal_srm_drive_fixed_coeffs, &coeffs);
    if (control != SAL_SRM_DRIVE_ANGLE_SPEED) {
        srm_pin(&w->tables);
    }
    bench_require(sal_srm_drive_fixed_init(&w->drive.fixed, &coeffs) == SAL_OK);

    const sal_srm_drive_fixed_sample still = {.bus_voltage = 20736};
    const sal_srm_drive_fixed_setpoint none = {.current = 0};
    sal_srm_drive_fixed_output output;
    sal_supervisor_start(&w->drive.fixed.supervisor);
    for (int i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_srm_drive_fixed_step(&w->drive.fixed, &still, &none, &output);
    }
    bench_require(output.enable);
}

/* The shaft turns at about 50 rad/s. A drive that stress has tripped is started again. */
static uint32_t turn(sal_supervisor *supervisor)
{
    if (supervisor->faults != 0) {
        sal_supervisor_clear(supervisor);
        sal_supervisor_start(supervisor);
    }
    counter = (counter + (uint32_t)bench_within(6, 7)) % 8192;
    return counter;
}

static void step(void)
{
    if (!BENCH_HAS_FLOAT_ROWS) {
        return;
    }
    workspace *w = (workspace *)bench_scratch();
    sal_srm_drive *drive = &w->drive.single;
    sal_srm_drive_sample sample = {.hardware_fault = false};
    sal_srm_drive_setpoint setpoint = {.current = 0.0f};
    sal_srm_drive_output output;
    sample.shaft.encoder.counter = turn(&drive->supervisor);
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
    sal_srm_drive_fixed *drive = &w->drive.fixed;
    sal_srm_drive_fixed_sample sample = {.hardware_fault = false};
    sal_srm_drive_fixed_setpoint setpoint = {.current = 0};
    sal_srm_drive_fixed_output output;
    if (bench_index() == 1100) {
        sal_supervisor_stop(&drive->supervisor);
    } else if (bench_index() == 1101) {
        sal_supervisor_align(&drive->supervisor);
    }
    sample.shaft.encoder.counter = turn(&drive->supervisor);
    for (int k = 0; k < 4; k++) {
        sample.current[k] = (sal_q15)bench_within(0, 23210);
    }
    sample.bus_voltage = (sal_q15)bench_within(15360, 23040);
    setpoint.motion.speed = bench_int32(161000000, 376000000);
    BENCH_CALL(sal_srm_drive_fixed_step, drive, &sample, &setpoint, &output);
    bench_out(drive->supervisor.state);
    for (int k = 0; k < 4; k++) {
        bench_out(drive->reference[k]);
        bench_out(output.switches.low[k]);
        bench_out(output.switches.high[k]);
    }
}

static void setup_angle(void)
{
    setup(SAL_SRM_DRIVE_ANGLE_SPEED);
}

static void setup_angle_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_ANGLE_SPEED);
}

static void setup_sharing(void)
{
    setup(SAL_SRM_DRIVE_SHARING);
}

static void setup_sharing_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_SHARING);
}

static void setup_predictive(void)
{
    setup(SAL_SRM_DRIVE_PREDICTIVE);
}

static void setup_predictive_fixed(void)
{
    setup_fixed(SAL_SRM_DRIVE_PREDICTIVE);
}

static const bench_row rows[] = {
    {"srm_drive_angle", BENCH_FLOAT, step, setup_angle, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_angle", BENCH_FIXED, step_fixed, setup_angle_fixed,
     .ram = sizeof(sal_srm_drive_fixed)},
    {"srm_drive_sharing", BENCH_FLOAT, step, setup_sharing, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_sharing", BENCH_FIXED, step_fixed, setup_sharing_fixed,
     .ram = sizeof(sal_srm_drive_fixed)},
    {"srm_drive_predictive", BENCH_FLOAT, step, setup_predictive, .ram = sizeof(sal_srm_drive)},
    {"srm_drive_predictive", BENCH_FIXED, step_fixed, setup_predictive_fixed,
     .ram = sizeof(sal_srm_drive_fixed)},
};
