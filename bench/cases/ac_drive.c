/* The whole drive step on the 1.1 kW reluctance machine: encoder, observer, protection with three
 * sensors, speed PI, references with weakening, decoupling, current loop and dead time. The shaft
 * runs up through the speed range, and the measured current lies near its reference. The stress
 * steps take turns at faults and restarts, and at full torque either way with a current that lags.
 * That brings weakening at the current limit, a cut voltage and anti-windup into one step. */
#include "bench.h"

#include <salient/ac/transform.h>
#include <salient/core/saturate.h>
#include <salient/drive/ac_drive.h>

#define COUNTS_PER_TURN 4096

static const sal_ac_drive_config config = {
    .machine = {.pole_pairs = 2, .resistance = 0.91f, .ld = 0.135f, .lq = 0.05f},
    .sample_time = 1e-4f,
    .current_limit = 13.2f,
    .protection = {.overcurrent = 20.0f,
                   .overvoltage = 400.0f,
                   .undervoltage = 200.0f,
                   .overspeed = 450.0f},
    .axis = {.controller = SAL_AXIS_SPEED_PI,
             .inertia = 0.01f,
             .encoder = {.counts_per_turn = COUNTS_PER_TURN}},
    .sensors = SAL_AC_DRIVE_THREE_SENSORS,
    .dead_time = {.dead_time = 1e-6f, .band = 0.2f},
};

typedef struct {
    union {
        sal_ac_drive real;
        sal_ac_drive_fixed fixed;
    } drive;
    union {
        sal_ac_drive_sample real;
        sal_ac_drive_fixed_sample fixed;
    } sample;
    union {
        sal_ac_drive_setpoint real;
        sal_ac_drive_fixed_setpoint fixed;
    } setpoint;
    sal_ac_drive_fixed_coeffs coeffs;
    sal_ac_drive_fixed tuned;
    uint32_t shaft; /* 256ths of a count */
} rig;

static rig *fresh_rig(void)
{
    volatile uint32_t *words = bench_scratch();
    for (unsigned i = 0; i < BENCH_SCRATCH_WORDS; i++) {
        words[i] = 0;
    }
    return bench_scratch();
}

/* Up to 307 rad/s, which is 20 counts a sample. */
static uint32_t next_counter(rig *r)
{
    r->shaft += 4 * (uint32_t)bench_index();
    return (r->shaft >> 8) % COUNTS_PER_TURN;
}

/* Whether this step asks for full torque. */
static bool is_flat_out(void)
{
    return bench_stress() && (bench_index() & 8u) != 0;
}

static sal_angle electrical_angle(uint32_t counter)
{
    return counter << 21;
}

static void setup(void)
{
    if (!BENCH_HAS_FLOAT_ROWS) {
        return;
    }
    rig *r = fresh_rig();
    sal_ac_drive_output output;
    bench_require(sal_ac_drive_init(&r->drive.real, &config) == SAL_OK);
    sal_supervisor_start(&r->drive.real.supervisor);
    r->sample.real.bus_voltage = 325.0f;
    for (unsigned i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_ac_drive_step(&r->drive.real, &r->sample.real, &r->setpoint.real, &output);
    }
    bench_require(output.enable);
}

static void step(void)
{
    if (!BENCH_HAS_FLOAT_ROWS) {
        return;
    }
    rig *r = bench_scratch();
    sal_ac_drive *drive = &r->drive.real;
    sal_ac_drive_sample *sample = &r->sample.real;
    sal_ac_drive_setpoint *setpoint = &r->setpoint.real;
    sal_phasor phasor;
    sal_alphabeta stator;
    sal_abc phases;
    sample->shaft.encoder.counter = next_counter(r);
    sal_sincos(electrical_angle(sample->shaft.encoder.counter), &phasor);
    sal_park_inverse(&drive->target.current, &phasor, &stator);
    sal_clarke_inverse(&stator, &phases);
    sample->bus_voltage = bench_float_within(300.0f, 350.0f);
    if (is_flat_out()) {
        const float lag = bench_float_within(0.2f, 0.8f);
        sample->current[0] = lag * phases.a;
        sample->current[1] = lag * phases.b;
        sample->current[2] = lag * phases.c;
        setpoint->motion.speed = drive->axis.state.speed + bench_float_within(-200.0f, 200.0f);
        setpoint->motion.torque = bench_float_within(-200.0f, 200.0f);
    } else {
        sample->current[0] = phases.a + bench_float(-0.02f, 0.02f);
        sample->current[1] = phases.b + bench_float_within(-0.02f, 0.02f);
        sample->current[2] = phases.c;
        setpoint->motion.speed = drive->axis.state.speed + bench_float(4.9f, 5.0f);
        setpoint->motion.torque = 0.0f;
    }
    sal_supervisor_clear(&drive->supervisor);
    sal_supervisor_start(&drive->supervisor);

    sal_ac_drive_output output;
    BENCH_CALL(sal_ac_drive_step, drive, sample, setpoint, &output);
    bench_out(output.enable);
    bench_out_float(output.duty.a);
    bench_out_float(output.duty.b);
    bench_out_float(output.duty.c);
}

static void setup_fixed(void)
{
    static const sal_base base = {32.0f, 512.0f, 1024.0f, 128.0f};
    rig *r = fresh_rig();
    sal_ac_drive_fixed_output output;
    /* An AVR has no room for the design beside the drive, and takes the host's coefficients. */
    if (BENCH_HAS_FLOAT_ROWS) {
        bench_require(sal_ac_drive_fixed_design(&r->coeffs, &config, &base, NULL) == SAL_OK);
    } else {
        bench_skip_design();
    }
    BENCH_COEFFS(sal_ac_drive_fixed_coeffs, &r->coeffs);
    bench_require(sal_ac_drive_fixed_init(&r->drive.fixed, &r->coeffs) == SAL_OK);
    sal_supervisor_start(&r->drive.fixed.supervisor);
    r->sample.fixed.bus_voltage = 20800;
    for (unsigned i = 0; i <= SAL_PROTECTION_CALIBRATION_SAMPLES; i++) {
        sal_ac_drive_fixed_step(&r->drive.fixed, &r->sample.fixed, &r->setpoint.fixed, &output);
    }
    bench_require(output.enable);
}

static void step_fixed(void)
{
    rig *r = bench_scratch();
    sal_ac_drive_fixed *drive = &r->drive.fixed;
    sal_ac_drive_fixed_sample *sample = &r->sample.fixed;
    sal_ac_drive_fixed_setpoint *setpoint = &r->setpoint.fixed;
    sal_phasor_fixed phasor;
    sal_alphabeta_fixed stator;
    sal_abc_fixed phases;
    sample->shaft.encoder.counter = next_counter(r);
    sal_sincos_fixed(electrical_angle(sample->shaft.encoder.counter), &phasor);
    sal_park_fixed_inverse(&drive->target.current, &phasor, &stator);
    sal_clarke_fixed_inverse(&stator, &phases);
    sample->bus_voltage = (sal_q15)bench_within(19200, 22400);
    if (is_flat_out()) {
        sample->current[0] = (sal_q15)(phases.a / 2);
        sample->current[1] = (sal_q15)(phases.b / 2);
        sample->current[2] = (sal_q15)(phases.c / 2);
        setpoint->motion.speed =
            sal_q31_add(drive->axis.state.speed, bench_within(-420000000, 420000000));
    } else {
        sample->current[0] = sal_q15_add(phases.a, bench_int16(-20, 20));
        sample->current[1] = sal_q15_add(phases.b, (sal_q15)bench_within(-20, 20));
        sample->current[2] = phases.c;
        setpoint->motion.speed =
            sal_q31_add(drive->axis.state.speed, bench_int32(10280000, 10490000));
    }
    sal_supervisor_clear(&drive->supervisor);
    if (bench_index() == 700) {
        r->coeffs.dead_time.slope /= 2;
        bench_require(sal_ac_drive_fixed_init(&r->tuned, &r->coeffs) == SAL_OK);
        sal_ac_drive_fixed_retune(drive, &r->tuned);
    }
    if (bench_index() == 1200) {
        sal_ac_drive_fixed_reset(drive);
        drive->protection.calibrated = true;
        sal_supervisor_align(&drive->supervisor);
    }
    sal_supervisor_start(&drive->supervisor);

    sal_ac_drive_fixed_output output;
    BENCH_CALL(sal_ac_drive_fixed_step, drive, sample, setpoint, &output);
    bench_out(output.enable);
    bench_out(output.duty.a);
    bench_out(output.duty.b);
    bench_out(output.duty.c);
}

/* The budget leaves the rest of the 600 instructions of a whole interrupt to the port. */
static const bench_row rows[] = {
    {"ac_drive", BENCH_FLOAT, step, setup, .ram = sizeof(sal_ac_drive), .m4f = {.worst = 535},
     .tolerance = 1e-2f},
    {"ac_drive", BENCH_FIXED, step_fixed, setup_fixed, .ram = sizeof(sal_ac_drive_fixed)},
};
