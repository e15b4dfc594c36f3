#include "support/check.h"

#include <salient/motion/edge_speed.h>

#define COUNT (2 * TEST_PI / 2048)

static const sal_edge_speed_config config = {1e-4f, 1e7f, 2048, 0.8f};
static const sal_base base = {.speed = 400.0f};

/* Both formats behind an encoder and a 16-bit capture timer, which wraps every 6.5 ms. */
typedef struct {
    sal_edge_speed meter;
    sal_edge_speed_fixed fixed;
    double counts;
    uint16_t timer, capture;
} bench;

static bench start(void)
{
    bench b = {.counts = 0.3};
    sal_edge_speed_fixed_coeffs coeffs;
    assert_int_equal(sal_edge_speed_init(&b.meter, &config), SAL_OK);
    assert_int_equal(sal_edge_speed_fixed_design(&coeffs, &config, &base), SAL_OK);
    assert_int_equal(sal_edge_speed_fixed_init(&b.fixed, &coeffs), SAL_OK);
    return b;
}

/* Returns the float speed, which fixed point must match. */
static double turn(bench *b, double speed, int samples)
{
    for (; samples > 0; samples--) {
        const double step = speed * 1e-4 / COUNT, before = floor(b->counts);
        b->counts += step;
        b->timer += 1000;
        const double moved = floor(b->counts) - before;
        if (moved != 0) {
            const double edge = floor(b->counts) + (moved < 0);
            b->capture = (uint16_t)(b->timer - (int)(1000 * (b->counts - edge) / step));
        }
        const uint16_t age = (uint16_t)(b->timer - b->capture);
        const double measured = sal_edge_speed_step(&b->meter, (int32_t)moved * 0x200000, age);
        assert_near(sal_edge_speed_fixed_step(&b->fixed, (int32_t)moved * 0x200000, age) / 0x1p31 *
                        400,
                    measured, 1e-5 + 1e-4 * fabs(measured));
    }
    return b->meter.speed;
}

TEST(it_measures_from_a_crawl_to_full_speed_both_ways)
{
    for (int i = 0; i < 13; i++) {
        const double speed = 0.01 * pow(-2.3, i);
        bench b = start();
        turn(&b, speed, 7000);
        for (int k = 0; k < 3000; k++) {
            assert_near(turn(&b, speed, 1), speed, 2e-3 * fabs(speed));
        }
    }
}

TEST(after_a_stop_the_speed_falls_to_zero_and_stays_though_the_timer_wraps)
{
    bench b = start();
    double last = turn(&b, 50, 100);
    for (int k = 1; k < 100000; k++) {
        const double speed = turn(&b, 0, 1);
        assert_between(speed, 0, k < 8000 ? fmin(last, 1.001 * COUNT / (k * 1e-4)) : 0);
        last = speed;
    }
    assert_int_equal(b.fixed.speed, 0);
}

TEST(a_shaft_that_trembles_on_an_edge_has_no_speed)
{
    bench b = start();
    b.counts = 0.999;
    for (int k = 0; k < 100; k++) {
        assert_near(turn(&b, k % 2 == 0 ? 0.1 : -0.1, 1), 0, 0);
    }
}

TEST(a_retune_keeps_the_speed_and_takes_the_timeout)
{
    sal_edge_speed tuned;
    bench b = start();
    turn(&b, 3, 100);
    assert_int_equal(
        sal_edge_speed_init(&tuned, &(sal_edge_speed_config){1e-4f, 1e7f, 2048, 0.01f}), SAL_OK);
    sal_edge_speed_retune(&b.meter, &tuned);
    sal_edge_speed_fixed_retune(&b.fixed, &b.fixed);
    assert_near(turn(&b, 3, 1), 3, 0.01);
    for (int k = 0; k < 100; k++) {
        sal_edge_speed_step(&b.meter, 0, 0);
    }
    assert_near(b.meter.speed, 0, 0);
}

TEST(it_recovers_from_any_input)
{
    rng random = {6};
    bench b = start();
    for (int k = 0; k < 20000; k++) {
        const int32_t movement = rng_hostile_q31(&random);
        const uint32_t age = (uint32_t)rng_hostile_q31(&random);
        assert_between(sal_edge_speed_step(&b.meter, movement, age), -1e8, 1e8);
        const sal_q31 speed = sal_edge_speed_fixed_step(&b.fixed, movement, age);
        assert_at_least((double)speed * movement, 0);
    }
    for (int k = 0; k < 2; k++) {
        sal_edge_speed_step(&b.meter, 0x200000, 0);
        sal_edge_speed_fixed_step(&b.fixed, 0x200000, 0);
    }
    assert_near(turn(&b, 20, 100), 20, 0.04);
}

TEST(bad_settings_are_refused)
{
    sal_edge_speed meter;
    sal_edge_speed_fixed fixed;
    sal_edge_speed_fixed_coeffs coeffs;
    assert_int_equal(sal_edge_speed_init(&meter, &(sal_edge_speed_config){NAN, 1e7f, 2048, 0}),
                     SAL_BAD_SAMPLE_TIME);
    assert_int_equal(sal_edge_speed_init(&meter, &(sal_edge_speed_config){1e-4f, 1e7f, 0, 0}),
                     SAL_BAD_ENCODER);
    assert_int_equal(sal_edge_speed_init(&meter, &(sal_edge_speed_config){1e-4f, 1e3f, 2048, 0}),
                     SAL_BAD_TIME);
    assert_int_equal(sal_edge_speed_init(&meter, &(sal_edge_speed_config){1e-4f, 1e7f, 2048, 4}),
                     SAL_BAD_TIME);
    assert_int_equal(sal_edge_speed_fixed_design(&coeffs, &config, &(sal_base){0}), SAL_BAD_BASE);
    assert_int_equal(sal_edge_speed_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    for (int32_t k = 0; k < 8; k++) {
        assert_near(sal_edge_speed_step(&meter, k % 4 * 999, 5), 0, 0);
        assert_int_equal(sal_edge_speed_fixed_step(&fixed, k % 4 * 999, 5), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_measures_from_a_crawl_to_full_speed_both_ways),
        cmocka_unit_test(after_a_stop_the_speed_falls_to_zero_and_stays_though_the_timer_wraps),
        cmocka_unit_test(a_shaft_that_trembles_on_an_edge_has_no_speed),
        cmocka_unit_test(a_retune_keeps_the_speed_and_takes_the_timeout),
        cmocka_unit_test(it_recovers_from_any_input),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
