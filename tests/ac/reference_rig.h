/* Runs the current references in either format, in SI units, and judges them by a search. */
#ifndef TESTS_AC_REFERENCE_RIG_H
#define TESTS_AC_REFERENCE_RIG_H

#include <salient/ac/reference.h>

#include "support/check.h"

static const sal_machine synrm_1kw1 = {2, 0.91f, 0.135f, 0.050f, 0.0f};
static const sal_machine ipm_2kw2 = {3, 3.6f, 0.036f, 0.051f, 0.545f};

typedef struct {
    bool is_fixed;
    sal_reference_config config;
    sal_base base;
    sal_reference floating;
    sal_reference_fixed fixed;
    sal_q15 storage[SAL_REFERENCE_STORAGE(33, 33)];
    sal_dq voltage; /* The last command, for the feedback. */
} rig;

typedef struct {
    double d, q, torque;
    sal_reference_mode mode;
    bool as_commanded; /* Bit for bit. */
} answer;

static inline void rig_start(rig *r, const sal_reference_config *config, const sal_base *base,
                             bool is_fixed)
{
    r->is_fixed = is_fixed;
    r->config = *config;
    r->base = *base;
    r->voltage = (sal_dq){0.0f, 0.0f};
    assert_int_equal(sal_reference_init(&r->floating, config), SAL_OK);
    if (is_fixed) {
        sal_reference_fixed_coeffs coeffs;
        assert_int_equal(sal_reference_fixed_design(&coeffs, config, base, r->storage), SAL_OK);
        assert_int_equal(sal_reference_fixed_init(&r->fixed, &coeffs), SAL_OK);
    }
}

static inline answer rig_step(rig *r, double torque, double speed, double voltage_limit)
{
    if (!r->is_fixed) {
        sal_reference_output out;
        sal_reference_step(&r->floating, (float)torque, (float)speed, (float)voltage_limit,
                           &r->voltage, &out);
        return (answer){out.current.d, out.current.q, out.torque, out.mode,
                        out.torque == (float)torque};
    }
    const sal_q31 command = sal_q31_from_float((float)torque, r->base.torque);
    const sal_dq_fixed voltage = {sal_q15_from_float(r->voltage.d, r->base.voltage),
                                  sal_q15_from_float(r->voltage.q, r->base.voltage)};
    sal_reference_fixed_output out;
    sal_reference_fixed_step(&r->fixed, command, sal_q31_from_float((float)speed, r->base.speed),
                             sal_q15_from_float((float)voltage_limit, r->base.voltage), &voltage,
                             &out);
    return (answer){sal_q15_to_float(out.current.d, r->base.current),
                    sal_q15_to_float(out.current.q, r->base.current),
                    sal_q31_to_float(out.torque, r->base.torque), out.mode, out.torque == command};
}

static inline double torque_of(const sal_machine *m, double d, double q)
{
    return 1.5 * m->pole_pairs * (m->magnet_flux + ((double)m->ld - m->lq) * d) * q;
}

static inline sal_dq voltage_of(const sal_machine *m, double speed, double d, double q)
{
    const double omega = m->pole_pairs * speed;
    return (sal_dq){(float)(m->resistance * d - omega * m->lq * q),
                    (float)(m->resistance * q + omega * (m->ld * d + m->magnet_flux))};
}

static inline double voltage_length(const sal_machine *m, double speed, double d, double q)
{
    const sal_dq v = voltage_of(m, speed, d, q);
    return sqrt((double)v.d * v.d + (double)v.q * v.q);
}

#endif
