/* A current loop of either format on a machine at a held speed, with one sample of delay. */
#ifndef TESTS_AC_CURRENT_LOOP_RIG_H
#define TESTS_AC_CURRENT_LOOP_RIG_H

#include <salient/ac/current_loop.h>

#include "inverter_check.h"

typedef struct {
    sal_current_loop_config config;
    sal_base base;
    double flux, bus, rated_current;
} motor;

static const motor outrunner = {
    {.resistance = 0.03f, .ld = 20e-6f, .lq = 20e-6f, .sample_time = 50e-6f},
    {.current = 80, .voltage = 40},
    0.002,
    24,
    30};
static const motor reluctance = {
    {.resistance = 0.91f, .ld = 0.135f, .lq = 0.05f, .sample_time = 1e-4f},
    {.current = 20, .voltage = 450},
    0,
    325,
    6.6};

typedef struct {
    double d, q;
} pair;

typedef struct {
    motor machine;
    bool fixed;
    sal_current_loop loop;
    sal_current_loop_fixed loop_fixed;
    double speed, angle; /* Electrical. */
    pair current, reference, feed_forward;
    duties pending;
} rig;

static inline rig rig_make(const motor *machine, bool fixed)
{
    rig r = {.machine = *machine, .fixed = fixed, .angle = 0.7};
    assert_int_equal(sal_current_loop_init(&r.loop, &machine->config), SAL_OK);
    if (fixed) {
        sal_current_loop_fixed_coeffs coeffs;
        assert_int_equal(sal_current_loop_fixed_design(&coeffs, &machine->config, &machine->base),
                         SAL_OK);
        assert_int_equal(sal_current_loop_fixed_init(&r.loop_fixed, &coeffs), SAL_OK);
    }
    return r;
}

static inline sal_q15 counts_of(double value, double base)
{
    return (sal_q15)lround(fmin(fmax(value / base * 32768, -32768), 32767));
}

static inline sal_dq_fixed pair_counts(pair value, double base)
{
    return (sal_dq_fixed){counts_of(value.d, base), counts_of(value.q, base)};
}

static inline sal_dq pair_floats(pair value)
{
    return (sal_dq){(float)value.d, (float)value.q};
}

static inline sal_angle angle_of(double radians)
{
    return (sal_angle)llround(radians / (2 * TEST_PI) * 4294967296.0);
}

static inline pair rig_voltage(const rig *r)
{
    const double volt = r->machine.base.voltage / 32768.0;
    return r->fixed ? (pair){r->loop_fixed.voltage.d * volt, r->loop_fixed.voltage.q * volt}
                    : (pair){r->loop.voltage.d, r->loop.voltage.q};
}

static inline bool rig_limited(const rig *r)
{
    return r->fixed ? r->loop_fixed.limited : r->loop.limited;
}

/* The fused step at standstill; at speed, the dq step with its angle advanced. */
static inline duties rig_control(rig *r)
{
    const sal_base *base = &r->machine.base;
    const double lagging = r->angle - 2 * TEST_PI / 3;
    const double a = r->current.d * cos(r->angle) - r->current.q * sin(r->angle);
    const double b = r->current.d * cos(lagging) - r->current.q * sin(lagging);
    const sal_angle angle = angle_of(r->angle + 1.5 * r->speed * r->machine.config.sample_time);
    if (r->fixed) {
        const sal_dq_fixed reference = pair_counts(r->reference, base->current);
        const sal_dq_fixed forward = pair_counts(r->feed_forward, base->voltage);
        const sal_current_loop_fixed_input input = {
            counts_of(a, base->current), counts_of(b, base->current), angle, reference, forward};
        const sal_current_loop_fixed_dq_input dq = {pair_counts(r->current, base->current), angle,
                                                    reference, forward};
        sal_abc_fixed duty;
        sal_current_loop_fixed_set_bus(&r->loop_fixed, counts_of(r->machine.bus, base->voltage));
        if (r->speed == 0) {
            sal_current_loop_fixed_step(&r->loop_fixed, &input, &duty);
        } else {
            sal_current_loop_fixed_step_dq(&r->loop_fixed, &dq, &duty);
        }
        return duties_of_fixed(&duty);
    }
    const sal_dq reference = pair_floats(r->reference);
    const sal_dq forward = pair_floats(r->feed_forward);
    const float bus = (float)r->machine.bus;
    const sal_current_loop_input input = {(float)a, (float)b, angle, reference, forward, bus};
    const sal_current_loop_dq_input dq = {pair_floats(r->current), angle, reference, forward, bus};
    sal_abc duty;
    if (r->speed == 0) {
        sal_current_loop_step(&r->loop, &input, &duty);
    } else {
        sal_current_loop_step_dq(&r->loop, &dq, &duty);
    }
    return duties_of(&duty);
}

/* The voltage that rotation induces at this current. */
static inline pair rig_induced(const rig *r, pair current)
{
    const sal_current_loop_config *c = &r->machine.config;
    return (pair){-r->speed * c->lq * current.q, r->speed * (c->ld * current.d + r->machine.flux)};
}

static inline pair rig_slope(const rig *r, pair current, pair voltage)
{
    const sal_current_loop_config *c = &r->machine.config;
    const pair induced = rig_induced(r, current);
    return (pair){(voltage.d - c->resistance * current.d - induced.d) / c->ld,
                  (voltage.q - c->resistance * current.q - induced.q) / c->lq};
}

/* Runs the loop with decoupling, and the machine by the midpoint rule. */
static inline void rig_run(rig *r, int samples)
{
    const double h = r->machine.config.sample_time / 4.0;
    for (int k = 0; k < samples; k++) {
        const double alpha = alpha_of(r->pending, r->machine.bus);
        const double beta = beta_of(r->pending, r->machine.bus);
        if (r->speed != 0) {
            r->feed_forward = rig_induced(r, r->current);
        }
        r->pending = rig_control(r);
        for (int part = 0; part < 4; part++) {
            const double angle = r->angle + 0.5 * h * r->speed;
            const pair voltage = {alpha * cos(angle) + beta * sin(angle),
                                  beta * cos(angle) - alpha * sin(angle)};
            const pair first = rig_slope(r, r->current, voltage);
            const pair midway = {r->current.d + 0.5 * h * first.d,
                                 r->current.q + 0.5 * h * first.q};
            const pair slope = rig_slope(r, midway, voltage);
            r->current.d += h * slope.d;
            r->current.q += h * slope.q;
            r->angle += h * r->speed;
        }
    }
}

static inline double rig_error(const rig *r)
{
    return hypot(r->current.d - r->reference.d, r->current.q - r->reference.q);
}

#endif
