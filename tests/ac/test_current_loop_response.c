/* The current loop on a machine: bandwidth, disturbances and the voltage limit. */
#include "current_loop_rig.h"

static const motor *const motors[] = {&outrunner, &reluctance};

typedef struct {
    double bandwidth; /* ln 9 over the time from 10 % to 90 %, as for a first-order lag. */
    double overshoot;
} response;

/* A step on one axis that stays inside the voltage limit. */
static response step_response(rig *r, bool q_axis, double size)
{
    *(q_axis ? &r->reference.q : &r->reference.d) = size;
    double rise = 0;
    double peak = 0;
    double before = 0;
    for (int k = 0; k < 3000; k++) {
        rig_run(r, 1);
        assert_false(rig_limited(r));
        const double after = (q_axis ? r->current.q : r->current.d) / size;
        if (peak < 0.9 && after > before) {
            rise += fmax(0, fmin(after, 0.9) - fmax(before, 0.1)) / (after - before);
        }
        peak = fmax(peak, after);
        before = after;
    }
    assert_near(before, 1, 0.01);
    return (response){log(9) / (rise * r->machine.config.sample_time), peak - 1};
}

static double small_step(const motor *m)
{
    return 0.5 * m->bus * m->config.sample_time / m->config.ld;
}

TEST(a_step_meets_the_designed_bandwidth)
{
    const double per_sample[] = {0, 0.03, 0.1, 0.2, 0.5, 0.8};
    double worst = 0;
    for (int variant = 0; variant < 16; variant++) {
        for (size_t i = 0; i < LENGTH(per_sample); i++) {
            motor m = *motors[variant & 1];
            m.config.bandwidth = (float)(per_sample[i] / m.config.sample_time);
            m.config.resistance *= variant & 8 ? 0.0f : 1.0f;
            const double designed = (i == 0 ? TEST_PI / 10 : per_sample[i]) / m.config.sample_time;
            if ((variant & 11) == 10 && i == 1) {
                /* So slow, and with no resistance, the outrunner's ki is under one count. */
                sal_current_loop_fixed_coeffs coeffs;
                assert_int_equal(sal_current_loop_fixed_design(&coeffs, &m.config, &m.base),
                                 SAL_BAD_SCALE);
                continue;
            }
            rig r = rig_make(&m, variant & 2);
            const response got = step_response(&r, variant & 4, small_step(&m));
            worst = fmax(worst, fabs(got.bandwidth / designed - 1));
            assert_near(got.bandwidth / designed, 1, 0.15);
            assert_at_most(got.overshoot, per_sample[i] > 0.4 ? 0.09 : 0.04);
        }
    }
    print_message("bandwidth from the rise time: within %.1f %%\n", 100 * worst);
}

TEST(a_sine_at_the_bandwidth_is_3_db_down)
{
    for (int variant = 0; variant < 4; variant++) {
        rig r = rig_make(motors[variant & 1], variant & 2);
        const double size = small_step(&r.machine);
        double square = 0;
        for (int k = 0; k < 2000; k++) {
            r.reference.d = size * sin(2 * TEST_PI * k / 20);
            rig_run(&r, 1);
            square += k >= 1000 ? r.current.d * r.current.d / 1000 : 0;
        }
        assert_near(sqrt(2 * square) / size, sqrt(0.5), 0.005);
    }
}

TEST(scaled_gains_keep_the_bandwidth_of_a_saturated_machine)
{
    for (int variant = 0; variant < 4; variant++) {
        rig r = rig_make(&reluctance, variant & 1);
        r.machine.config.ld *= 0.125f;
        r.machine.config.lq *= 0.5f;
        sal_current_loop_scale_gains(&r.loop, &(sal_dq){0.125f, 0.5f});
        sal_current_loop_fixed_scale_gains(&r.loop_fixed, &(sal_dq_fixed){4096, 16384});
        const response got = step_response(&r, variant & 2, 1);
        assert_near(got.bandwidth, 1000 * TEST_PI, 0.15 * 1000 * TEST_PI);
        assert_at_most(got.overshoot, 0.04);
    }
}

TEST(a_wrong_feed_forward_dies_out_well_before_the_machines_time_constant)
{
    for (int variant = 0; variant < 4; variant++) {
        motor m = reluctance;
        m.config.resistance *= variant & 2 ? 0.0f : 1.0f;
        rig r = rig_make(&m, variant & 1);
        r.feed_forward = (pair){50, -50};
        rig_run(&r, 30);
        const double early = rig_error(&r);
        rig_run(&r, 570);
        assert_at_most(rig_error(&r), 0.01 * early);
    }
}

/* A low bus holds the current far from its reference; then it recovers. */
static double overshoot_after_hold(const motor *m, bool fixed, int samples)
{
    rig r = rig_make(m, fixed);
    r.reference = (pair){0.5 * m->rated_current, m->rated_current};
    r.machine.bus = 0.8 * m->config.resistance * m->rated_current;
    rig_run(&r, samples);
    assert_true(rig_limited(&r));
    r.machine.bus = m->bus;
    r.pending = (duties){0, 0, 0}; /* They were meant for the low bus. */
    double peak = 0;
    for (int k = 0; k < 1000; k++) {
        rig_run(&r, 1);
        peak = fmax(peak, r.current.q / r.reference.q - 1);
    }
    assert_at_most(rig_error(&r), 1e-3 * m->rated_current);
    return peak;
}

TEST(a_long_hold_at_the_limit_overshoots_no_more_than_a_short_one)
{
    for (int variant = 0; variant < 4; variant++) {
        const motor *m = motors[variant & 1];
        const double after_short = overshoot_after_hold(m, variant & 2, 100);
        assert_at_most(after_short, 0.06);
        const int ten_seconds = (int)(10 / m->config.sample_time);
        assert_at_most(overshoot_after_hold(m, variant & 2, ten_seconds), after_short + 1e-3);
    }
}

/* From deep in the limit, to references that need 97 % of the voltage, in every quadrant. */
TEST(the_loop_does_not_lock_up_in_field_weakening)
{
    rng random = {5};
    for (int trial = 0; trial < 200; trial++) {
        rig r = rig_make(motors[trial & 1], trial & 2);
        const sal_current_loop_config *c = &r.machine.config;
        r.speed = (trial & 4 ? -1 : 1) * (trial & 1 ? 750 : 7500);
        r.reference.d = rng_uniform(&random, -2, 2) * r.machine.rated_current;
        r.reference.q = rng_uniform(&random, -2, 2) * r.machine.rated_current;
        rig_run(&r, 500);

        /* With a magnet, only voltages near its own keep the current in range. */
        const double spread = r.machine.flux > 0 ? 0.3 : TEST_PI;
        const double direction =
            copysign(TEST_PI / 2, r.speed) + rng_uniform(&random, -spread, spread);
        const double length = 0.97 * r.machine.bus / sqrt(3);
        const double vd = length * cos(direction);
        const double vq = length * sin(direction) - r.speed * r.machine.flux;
        const double determinant =
            c->resistance * c->resistance + r.speed * r.speed * c->ld * c->lq;
        r.reference.d = (c->resistance * vd + r.speed * c->lq * vq) / determinant;
        r.reference.q = (c->resistance * vq - r.speed * c->ld * vd) / determinant;
        rig_run(&r, 1000);
        assert_false(rig_limited(&r));
        assert_at_most(rig_error(&r), 2e-3 * r.machine.rated_current);
    }
}

TEST(fixed_point_follows_float_through_steps_and_the_limit)
{
    for (int variant = 0; variant < 4; variant++) {
        const motor *m = motors[variant & 1];
        rig both[2] = {rig_make(m, false), rig_make(m, true)};
        rng random = {7};
        for (int k = 0; k < 4000; k++) {
            if (k % 200 == 0) {
                both[0].reference.d = rng_uniform(&random, -1, 1) * m->rated_current;
                both[0].reference.q = rng_uniform(&random, -1, 1) * m->rated_current;
                both[1].reference = both[0].reference;
            }
            for (int i = 0; i < 2; i++) {
                both[i].speed = variant & 2 ? (variant & 1 ? 150 : 3000) : 0;
                rig_run(&both[i], 1);
            }
            assert_near(both[1].current.d, both[0].current.d, 0.005 * m->rated_current);
            assert_near(both[1].current.q, both[0].current.q, 0.005 * m->rated_current);
        }
    }
}

TEST(retuning_does_not_move_the_voltage_and_gives_the_new_bandwidth)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        motor slow = reluctance;
        slow.config.bandwidth = 500;
        rig r = rig_make(&slow, fixed);
        const rig tuned = rig_make(&reluctance, fixed);
        sal_current_loop_scale_gains(&r.loop, &(sal_dq){1, 0.5f});
        sal_current_loop_fixed_scale_gains(&r.loop_fixed, &(sal_dq_fixed){32767, 16384});
        r.reference = (pair){0.2, -0.4};
        rig_control(&r);
        rig unchanged = r;
        sal_current_loop_retune(&r.loop, &tuned.loop);
        sal_current_loop_fixed_retune(&r.loop_fixed, &tuned.loop_fixed);
        rig_control(&r);
        rig_control(&unchanged);
        assert_near(rig_voltage(&r).d, rig_voltage(&unchanged).d, 0.03);
        assert_near(rig_voltage(&r).q, rig_voltage(&unchanged).q, 0.03);

        r.reference = (pair){0, 0};
        rig_run(&r, 2000);
        assert_near(step_response(&r, false, 0.2).bandwidth / (1000 * TEST_PI), 1, 0.15);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_meets_the_designed_bandwidth),
        cmocka_unit_test(a_sine_at_the_bandwidth_is_3_db_down),
        cmocka_unit_test(scaled_gains_keep_the_bandwidth_of_a_saturated_machine),
        cmocka_unit_test(a_wrong_feed_forward_dies_out_well_before_the_machines_time_constant),
        cmocka_unit_test(a_long_hold_at_the_limit_overshoots_no_more_than_a_short_one),
        cmocka_unit_test(the_loop_does_not_lock_up_in_field_weakening),
        cmocka_unit_test(fixed_point_follows_float_through_steps_and_the_limit),
        cmocka_unit_test(retuning_does_not_move_the_voltage_and_gives_the_new_bandwidth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
