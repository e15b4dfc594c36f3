/* An AC drive in either format, in closed loop with an ideal machine. */
#ifndef SALIENT_TESTS_DRIVE_AC_RIG_H
#define SALIENT_TESTS_DRIVE_AC_RIG_H

#include <salient/drive/ac_drive.h>

#include "support/check.h"
#include "support/dq_machine.h"

#define COUNTS 10000

typedef struct {
    sal_machine machine;
    float inertia, bus, limit, sample_time;
} motor;

static const motor reluctance = {{2, 0.91f, 0.135f, 0.05f, 0}, 0.01f, 325, 13.2f, 1e-4f};

/* A drive in either format on a machine, with one sample of delay. */
typedef struct {
    bool fixed;
    sal_ac_drive_config config;
    sal_base base;
    sal_ac_drive real;
    sal_ac_drive_fixed twin;
    sal_supervisor *supervisor;
    dq_machine plant;
    double bus, encoder_zero, encoder_gain;
    sal_ac_drive_setpoint setpoint;
    sal_ac_drive_output output;
} rig;

static inline sal_ac_drive_config config_for(const motor *m)
{
    return (sal_ac_drive_config){
        .machine = m->machine,
        .sample_time = m->sample_time,
        .current_limit = m->limit,
        .protection = {1.5f * m->limit, 1.25f * m->bus, 0.5f * m->bus, 500},
        .axis = {.controller = SAL_AXIS_SPEED_PI, .inertia = m->inertia, .encoder = {COUNTS}},
        .sensors = SAL_AC_DRIVE_THREE_SENSORS,
    };
}

static inline sal_status prepare(const rig *r, sal_ac_drive *real, sal_ac_drive_fixed *twin)
{
    if (!r->fixed) {
        return sal_ac_drive_init(real, &r->config);
    }
    sal_ac_drive_fixed_coeffs coeffs;
    const sal_status status = sal_ac_drive_fixed_design(&coeffs, &r->config, &r->base, NULL);
    assert_int_equal(sal_ac_drive_fixed_init(twin, &coeffs),
                     status == SAL_OK ? SAL_OK : SAL_BAD_COEFFS);
    return status;
}

static inline void build(rig *r, const motor *m, bool fixed)
{
    *r = (rig){.fixed = fixed, .config = config_for(m), .bus = m->bus, .encoder_gain = 1};
    r->base = (sal_base){2 * m->limit, 1.5f * m->bus, 800, m->inertia * 16000};
    r->plant = (dq_machine){.data = m->machine, .inertia = m->inertia};
    r->supervisor = fixed ? &r->twin.supervisor : &r->real.supervisor;
    dq_machine_set_current(&r->plant, 0, 0);
    assert_int_equal(prepare(r, &r->real, &r->twin), SAL_OK);
}

static inline void retune(rig *r)
{
    sal_ac_drive real;
    sal_ac_drive_fixed twin;
    prepare(r, &real, &twin);
    if (r->fixed) {
        sal_ac_drive_fixed_retune(&r->twin, &twin);
    } else {
        sal_ac_drive_retune(&r->real, &real);
    }
}

static inline double phase_angle(const rig *r, int phase, double ahead)
{
    const dq_machine *m = &r->plant;
    return m->data.pole_pairs * (m->position + ahead * m->speed) - phase * 2 * TEST_PI / 3;
}

static inline sal_ac_drive_sample measure(const rig *r)
{
    sal_ac_drive_sample sample = {.bus_voltage = (float)r->bus};
    for (int k = 0; k < 3; k++) {
        const double angle = phase_angle(r, k, 0);
        const double offset = 0.02 * (k - 1) * r->config.current_limit;
        sample.current[k] = (float)(r->plant.id * cos(angle) - r->plant.iq * sin(angle) + offset);
    }
    const double turns = r->encoder_gain * (r->plant.position - r->encoder_zero) / (2 * TEST_PI);
    sample.shaft.encoder.counter = (uint32_t)lround((turns - floor(turns)) * COUNTS) % COUNTS;
    return sample;
}

static inline void control_fixed(rig *r, const sal_ac_drive_sample *sample)
{
    const sal_base *base = &r->base;
    sal_ac_drive_fixed_sample in = {.shaft.encoder = sample->shaft.encoder,
                                    .hardware_fault = sample->hardware_fault};
    for (int k = 0; k < 3; k++) {
        in.current[k] = sal_q15_from_float(sample->current[k], base->current);
    }
    in.bus_voltage = sal_q15_from_float(sample->bus_voltage, base->voltage);
    const sal_ac_drive_fixed_setpoint setpoint = {
        {.speed = sal_q31_from_float(r->setpoint.motion.speed, base->speed)},
        {sal_q15_from_float(r->setpoint.current.d, base->current),
         sal_q15_from_float(r->setpoint.current.q, base->current)}};
    sal_ac_drive_fixed_output out;
    sal_ac_drive_fixed_step(&r->twin, &in, &setpoint, &out);
    r->output =
        (sal_ac_drive_output){{sal_q15_to_float(out.duty.a, 1), sal_q15_to_float(out.duty.b, 1),
                               sal_q15_to_float(out.duty.c, 1)},
                              out.enable};
}

static inline void step_with(rig *r, sal_ac_drive_sample sample)
{
    const sal_ac_drive_output acting = r->output;
    const double period = r->config.sample_time;
    if (r->fixed) {
        control_fixed(r, &sample);
    } else {
        sal_ac_drive_step(&r->real, &sample, &r->setpoint, &r->output);
    }
    const double duty[3] = {acting.duty.a, acting.duty.b, acting.duty.c};
    double vd = 0;
    double vq = 0;
    for (int k = 0; k < 3; k++) {
        assert_between(duty[k], 0, acting.enable);
        vd += 2.0 / 3 * r->bus * duty[k] * cos(phase_angle(r, k, period / 2));
        vq -= 2.0 / 3 * r->bus * duty[k] * sin(phase_angle(r, k, period / 2));
    }
    if (acting.enable && r->output.enable) {
        dq_machine_apply(&r->plant, vd, vq, period);
    } else {
        r->plant.position += r->plant.speed * period;
        dq_machine_set_current(&r->plant, 0, 0);
    }
}

/* Returns the greatest speed on the way. */
static inline double run_for(rig *r, double seconds)
{
    double peak = -INFINITY;
    for (long k = 0; k < lround(seconds / r->config.sample_time); k++) {
        step_with(r, measure(r));
        peak = fmax(peak, r->plant.speed);
    }
    return peak;
}

static inline void run_at(rig *r, float speed)
{
    r->setpoint.motion.speed = speed;
    sal_supervisor_start(r->supervisor);
    run_for(r, 0.5);
    assert_int_equal(r->supervisor->state, SAL_DRIVE_RUNNING);
    assert_near(r->plant.speed, speed, 0.5);
}

#endif
