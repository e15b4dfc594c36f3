/* One step of the current loop: its arithmetic, its guards and its settings. */
#include "current_loop_rig.h"

/* Gains over the whole range of the fixed-point format, with any duty limits. */
static motor draw_motor(rng *r)
{
    motor m = {.config = reluctance.config, .base = {.current = 1, .voltage = 1}, .bus = 1};
    const double kp = rng_log(r, 0.05, 8000);
    m.config.kp = (sal_dq){(float)kp, (float)(kp * rng_uniform(r, 0.1, 1))};
    m.config.ki.d = (float)(m.config.kp.d * rng_log(r, 0.02, 0.999) / 1e-4);
    m.config.ki.q = (float)(m.config.kp.q * rng_log(r, 0.02, 0.999) / 1e-4);
    draw_duty_limits(r, &m.config.min_duty, &m.config.max_duty);
    return m;
}

TEST(the_duties_give_the_voltage_of_the_control_law)
{
    rng random = {1};
    double worst[2] = {0, 0};
    for (int i = 0; i < 100000; i++) {
        motor m = outrunner;
        m.config.kp = (sal_dq){0.25f, 0.125f};
        draw_duty_limits(&random, &m.config.min_duty, &m.config.max_duty);
        m.bus = rng_uniform(&random, 20, 39);
        rig r = rig_make(&m, i & 1);
        r.speed = i & 2 ? 1e-9 : 0;
        r.angle = i & 4 ? (rng_u32(&random) % 12) * TEST_PI / 6 : rng_uniform(&random, -4, 4);
        r.current = (pair){rng_uniform(&random, -40, 40), rng_uniform(&random, -40, 40)};
        r.reference = (pair){rng_uniform(&random, -40, 40), rng_uniform(&random, -40, 40)};
        r.feed_forward = (pair){rng_uniform(&random, -9, 9), rng_uniform(&random, -9, 9)};
        const duties duty = rig_control(&r);

        const double d = r.feed_forward.d + 0.25 * (r.reference.d - r.current.d);
        const double q = r.feed_forward.q + 0.125 * (r.reference.q - r.current.q);
        const double limit = m.bus * (m.config.max_duty - m.config.min_duty) / sqrt(3);
        const double share = fmin(1, limit / hypot(d, q));
        const double tolerance = !r.fixed ? 2e-4 : rig_limited(&r) ? 0.05 : 0.008;
        const pair told = rig_voltage(&r);
        assert_near(told.d, share * d, tolerance);
        assert_near(told.q, share * q, tolerance);
        assert_near(r.fixed ? r.loop_fixed.voltage_limit * 40 / 32768.0 : r.loop.voltage_limit,
                    limit, r.fixed ? 0.008 : 2e-4);
        assert_true(rig_limited(&r) == (share < 1) || fabs(hypot(d, q) - limit) < 0.02);

        const double alpha = told.d * cos(r.angle) - told.q * sin(r.angle);
        const double beta = told.d * sin(r.angle) + told.q * cos(r.angle);
        const double miss =
            hypot(alpha_of(duty, 1) - alpha / m.bus, beta_of(duty, 1) - beta / m.bus);
        worst[r.fixed] = fmax(worst[r.fixed], miss);
    }
    print_message("duty error: %.2g float, %.2g fixed\n", worst[0], worst[1]);
    assert_at_most(worst[0], 5e-7);
    assert_at_most(worst[1], 2.5e-4);
}

TEST(given_gains_replace_the_designed_ones)
{
    motor m = reluctance;
    m.config.kp = (sal_dq){320, 320};
    m.config.ki = (sal_dq){450, 450};
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r = rig_make(&m, fixed);
        r.reference = (pair){0.15625, -0.15625};
        for (int k = 0; k <= 10000; k++) {
            rig_control(&r);
        }
        const double tolerance = fixed ? 0.6 : 0.05; /* ki is 65.5 counts, so 0.8 % off. */
        assert_near(rig_voltage(&r).d, 0.15625 * (320 + 450), tolerance);
        assert_near(rig_voltage(&r).q, -0.15625 * (320 + 450), tolerance);

        sal_current_loop_reset(&r.loop);
        sal_current_loop_fixed_reset(&r.loop_fixed);
        assert_near(rig_voltage(&r).d, 0, 0);
        rig_control(&r);
        assert_near(rig_voltage(&r).d, 0.15625 * 320, 0.03);
    }
}

TEST(one_count_integrates_and_alternating_counts_do_not_drift)
{
    motor m = outrunner;
    m.config.kp = (sal_dq){0.05f, 0.05f};
    m.config.ki = (sal_dq){10.0f / 1.024f, 10.0f / 1.024f}; /* 2^-10 per unit and sample. */
    rig r = rig_make(&m, true);
    sal_current_loop_fixed_set_bus(&r.loop_fixed, 20000);
    sal_abc_fixed duty;
    sal_current_loop_fixed_input input = {.reference = {1, -1}};
    for (int k = 0; k < 1024 * 100; k++) {
        input.electrical_angle += 12345677u;
        sal_current_loop_fixed_step(&r.loop_fixed, &input, &duty);
    }
    assert_near(r.loop_fixed.voltage.d, 100, 2);
    assert_near(r.loop_fixed.voltage.q, -100, 2);

    /* Here the counts pass through Clarke and Park, whose rounding must have no bias either. */
    sal_current_loop_fixed_reset(&r.loop_fixed);
    input.reference = (sal_dq_fixed){0, 0};
    for (int k = 0; k < 1000000; k++) {
        input.current_a = k & 1 ? 1 : -1;
        input.current_b = k & 2 ? 1 : -1;
        input.electrical_angle += k % 4 == 0 ? 12345677u : 0;
        sal_current_loop_fixed_step(&r.loop_fixed, &input, &duty);
    }
    assert_near(r.loop_fixed.voltage.d, 0, 2);
    assert_near(r.loop_fixed.voltage.q, 0, 2);
}

static sal_dq hostile_dq(rng *r, double scale)
{
    return (sal_dq){rng_hostile(r, scale), rng_hostile(r, scale)};
}

static sal_dq_fixed hostile_dq_fixed(rng *r)
{
    return (sal_dq_fixed){rng_hostile_q15(r), rng_hostile_q15(r)};
}

/* One step on any input, often held so that the state winds up. Most float inputs are left plain,
 * or nearly every step would be dropped. */
static void abuse(rig *r, rng *random)
{
    const sal_current_loop_config *config = &r->machine.config;
    const double amps = r->machine.base.current;
    const double volts = r->machine.base.voltage;
    const uint32_t choice = rng_u32(random);
    const sal_dq plain = {0.01f, -0.02f};
    const sal_dq current = choice & 1 ? hostile_dq(random, amps) : plain;
    const sal_dq reference = choice & 2 ? hostile_dq(random, amps) : plain;
    const sal_dq forward = choice & 4 ? hostile_dq(random, volts) : plain;
    const float bus = choice & 8 ? rng_hostile(random, volts) : (float)rng_log(random, 1e-12, 1e12);
    const sal_angle angle = choice & 16 ? rng_u32(random) : rng_u32(random) << 29;
    const sal_current_loop_input input = {current.d, current.q, angle, reference, forward, bus};
    const sal_current_loop_dq_input dq = {current, angle, reference, forward, bus};
    const sal_current_loop_fixed_dq_input dq_fixed = {
        hostile_dq_fixed(random), angle, hostile_dq_fixed(random), hostile_dq_fixed(random)};
    const sal_current_loop_fixed_input input_fixed = {dq_fixed.current.d, dq_fixed.current.q, angle,
                                                      dq_fixed.reference, dq_fixed.feed_forward};
    sal_current_loop_fixed_set_bus(&r->loop_fixed, rng_hostile_q15(random));

    for (int k = choice & 32 ? 8 : 1; k > 0; k--) {
        sal_abc duty;
        sal_abc_fixed duty_fixed;
        if (choice & 64) {
            sal_current_loop_step(&r->loop, &input, &duty);
            sal_current_loop_fixed_step(&r->loop_fixed, &input_fixed, &duty_fixed);
        } else {
            sal_current_loop_step_dq(&r->loop, &dq, &duty);
            sal_current_loop_fixed_step_dq(&r->loop_fixed, &dq_fixed, &duty_fixed);
        }
        assert_duties(duties_of(&duty), config->min_duty, config->max_duty);
        assert_duties(duties_of_fixed(&duty_fixed), config->min_duty, config->max_duty);
        assert_at_most(hypotf(r->loop.voltage.d, r->loop.voltage.q),
                       1.000001 * r->loop.voltage_limit);
        assert_at_most(hypot(r->loop_fixed.voltage.d, r->loop_fixed.voltage.q),
                       r->loop_fixed.voltage_limit);
        /* A wrapped integral would pass through this band, which is never reached otherwise. */
        assert_between(r->loop_fixed.integral_d / 1073741824.0, -1.6, 1.6);
        assert_between(r->loop_fixed.integral_q / 1073741824.0, -1.6, 1.6);
    }
}

TEST(duties_stay_within_their_limits_for_any_input_and_gain)
{
    rng random = {2};
    for (int trial = 0; trial < 1000; trial++) {
        const motor first = draw_motor(&random);
        rig r = rig_make(&first, true);
        for (int k = 0; k < 100; k++) {
            abuse(&r, &random);
            if (k % 20 == 10) {
                const sal_dq share = hostile_dq(&random, 1);
                const sal_dq_fixed share_fixed = hostile_dq_fixed(&random);
                sal_current_loop_scale_gains(&r.loop, &share);
                sal_current_loop_fixed_scale_gains(&r.loop_fixed, &share_fixed);
            } else if (k % 20 == 19) {
                r.machine = draw_motor(&random);
                const rig tuned = rig_make(&r.machine, true);
                sal_current_loop_retune(&r.loop, &tuned.loop);
                sal_current_loop_fixed_retune(&r.loop_fixed, &tuned.loop_fixed);
            }
        }
    }
}

/* The duties have no clamp, so their margin is tried where it is thinnest: on the circle, toward
 * the middle of the hexagon's sides, at every bus voltage. */
TEST(fixed_duties_stay_within_their_limits_on_the_circle)
{
    rng random = {3};
    rig r = rig_make(&outrunner, true);
    for (int i = 0; i < 20 * 32768; i++) {
        sal_current_loop_fixed_reset(&r.loop_fixed);
        sal_current_loop_fixed_set_bus(&r.loop_fixed, (sal_q15)(i % 32768));
        const double direction = rng_uniform(&random, -TEST_PI, TEST_PI);
        const double length = r.loop_fixed.voltage_limit;
        const double side = (2 * (rng_u32(&random) % 6) + 1) * TEST_PI / 6;
        const sal_current_loop_fixed_input input = {
            .electrical_angle = angle_of(side - direction),
            .feed_forward =
                pair_counts((pair){length * cos(direction), length * sin(direction)}, 32768)};
        sal_abc_fixed duty;
        sal_current_loop_fixed_step(&r.loop_fixed, &input, &duty);
        assert_duties(duties_of_fixed(&duty), 0, 1);
    }
}

TEST(the_loop_recovers_from_any_input)
{
    rng random = {4};
    for (int trial = 0; trial < 400; trial++) {
        rig r = rig_make(trial & 1 ? &reluctance : &outrunner, true);
        r.fixed = trial & 2;
        r.machine.config.max_duty = 1;
        r.reference = (pair){0.3 * r.machine.rated_current, -r.machine.rated_current};
        for (int k = 0; k < 20; k++) {
            abuse(&r, &random);
        }
        rig_run(&r, 1200);
        assert_at_most(rig_error(&r), 2e-3 * r.machine.rated_current);
    }
}

TEST(a_bad_sample_gives_no_voltage_and_leaves_the_integral)
{
    const float bad[] = {NAN, -NAN, INFINITY, -INFINITY, 0, -24};
    rig r = rig_make(&outrunner, false);
    r.reference = (pair){10, 20};
    rig_run(&r, 200);
    const sal_dq integral = r.loop.integral;
    assert_near(integral.q, 20 * 0.03, 1e-3);
    for (size_t i = 0; i < LENGTH(bad); i++) {
        for (size_t field = isfinite(bad[i]) ? 6 : 0; field < 7; field++) {
            float x[7] = {1, 2, 3, 4, 5, 6, 24};
            x[field] = bad[i];
            const sal_current_loop_input input = {x[0], x[1], 0, {x[2], x[3]}, {x[4], x[5]}, x[6]};
            sal_abc duty;
            sal_current_loop_step(&r.loop, &input, &duty);
            assert_duties(duties_of(&duty), 0.5, 0.5);
            assert_true(r.loop.limited && r.loop.voltage.d == 0 && r.loop.voltage.q == 0);
            assert_memory_equal(&r.loop.integral, &integral, sizeof integral);
        }
    }

    rig fixed = rig_make(&outrunner, true);
    fixed.reference = r.reference;
    rig_run(&fixed, 200);
    fixed.machine.bus = 0;
    for (int k = 0; k < 1000; k++) {
        assert_duties(rig_control(&fixed), 0.5, 0.5);
    }
    fixed.machine.bus = 24;
    rig_control(&fixed);
    assert_near(rig_voltage(&fixed).q, 20 * 0.03, 0.01);
}

static void assert_refused(sal_current_loop_config config, sal_status status)
{
    rig r = {.machine = outrunner, .reference = {5, 5}, .feed_forward = {3, 3}};
    sal_current_loop_fixed_coeffs coeffs;
    assert_int_equal(sal_current_loop_init(&r.loop, &config), status);
    assert_int_equal(sal_current_loop_fixed_design(&coeffs, &config, &outrunner.base), status);
    assert_int_equal(sal_current_loop_fixed_init(&r.loop_fixed, &coeffs), SAL_BAD_COEFFS);
    for (int fixed = 0; fixed < 2; fixed++) {
        r.fixed = fixed;
        assert_duties(rig_control(&r), 0, 0);
        assert_near(rig_voltage(&r).d, 0, 0);
    }
}

#define REFUSED(field, value, status)                                                              \
    do {                                                                                           \
        sal_current_loop_config config = outrunner.config;                                         \
        config.field = (value);                                                                    \
        assert_refused(config, status);                                                            \
    } while (0)

TEST(bad_settings_are_refused_and_give_no_duty)
{
    const float bad[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        REFUSED(sample_time, bad[i], SAL_BAD_SAMPLE_TIME);
        REFUSED(resistance, bad[i], SAL_BAD_RESISTANCE);
        REFUSED(ld, bad[i], SAL_BAD_INDUCTANCE);
        REFUSED(lq, bad[i], SAL_BAD_INDUCTANCE);
        REFUSED(bandwidth, bad[i], SAL_BAD_BANDWIDTH);
        REFUSED(kp.q, bad[i], SAL_BAD_GAIN);
        REFUSED(ki.d, bad[i], SAL_BAD_GAIN);
        REFUSED(min_duty, bad[i], SAL_BAD_RANGE);
        REFUSED(max_duty, bad[i], SAL_BAD_RANGE);
    }
    REFUSED(ld, 0, SAL_BAD_INDUCTANCE);
    REFUSED(bandwidth, 17000, SAL_BAD_BANDWIDTH);
    REFUSED(ki.q, 1e4f, SAL_BAD_GAIN);
    REFUSED(min_duty, 0.95f, SAL_BAD_RANGE);

    sal_current_loop loop;
    assert_int_equal(sal_current_loop_init(NULL, &outrunner.config), SAL_BAD_POINTER);
    assert_int_equal(sal_current_loop_init(&loop, NULL), SAL_BAD_POINTER);
}

TEST(gains_that_do_not_fit_and_altered_coefficients_are_refused)
{
    const sal_current_loop_config *config = &reluctance.config;
    sal_current_loop_fixed loop;
    sal_current_loop_fixed_coeffs good;
    assert_int_equal(sal_current_loop_fixed_design(&good, config, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_current_loop_fixed_design(&good, config, &(sal_base){0}), SAL_BAD_BASE);
    const sal_base misfits[] = {{.current = 1000, .voltage = 1}, {.current = 1, .voltage = 1e6f}};
    for (size_t i = 0; i < LENGTH(misfits); i++) {
        assert_int_equal(sal_current_loop_fixed_design(&good, config, &misfits[i]), SAL_BAD_SCALE);
        assert_int_equal(sal_current_loop_fixed_init(&loop, &good), SAL_BAD_COEFFS);
    }

    assert_int_equal(sal_current_loop_fixed_design(&good, config, &reluctance.base), SAL_OK);
    sal_current_loop_fixed_coeffs altered[] = {good, good, good, good, good};
    altered[0].shift = 16;
    altered[1].d.kp = 16384;
    altered[2].q.ki = INT32_MAX;
    altered[3].d.corner = 32769;
    altered[4].min_duty = -1;
    for (size_t i = 0; i < LENGTH(altered); i++) {
        assert_int_equal(sal_current_loop_fixed_init(&loop, &altered[i]), SAL_BAD_COEFFS);
    }
    assert_int_equal(sal_current_loop_fixed_init(&loop, NULL), SAL_BAD_POINTER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_duties_give_the_voltage_of_the_control_law),
        cmocka_unit_test(given_gains_replace_the_designed_ones),
        cmocka_unit_test(one_count_integrates_and_alternating_counts_do_not_drift),
        cmocka_unit_test(duties_stay_within_their_limits_for_any_input_and_gain),
        cmocka_unit_test(fixed_duties_stay_within_their_limits_on_the_circle),
        cmocka_unit_test(the_loop_recovers_from_any_input),
        cmocka_unit_test(a_bad_sample_gives_no_voltage_and_leaves_the_integral),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_duty),
        cmocka_unit_test(gains_that_do_not_fit_and_altered_coefficients_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
