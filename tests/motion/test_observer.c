#include "support/check.h"

#include <salient/core/angle.h>
#include <salient/motion/observer.h>

#define RADIAN (0x1p32 / (2 * TEST_PI))

static const sal_base base = {.speed = 400.0f};

/* Both formats side by side. Each of the results is [float, fixed]. */
typedef struct {
    sal_observer observer;
    sal_observer_fixed fixed;
    sal_angle angle;
    double speed[2], acceleration[2];
} pair;

static pair start(float bandwidth)
{
    const sal_observer_config config = {1e-4f, bandwidth};
    pair p = {.angle = 0};
    sal_observer_fixed_coeffs coeffs;
    assert_int_equal(sal_observer_init(&p.observer, &config), SAL_OK);
    assert_int_equal(sal_observer_fixed_design(&coeffs, &config, &base), SAL_OK);
    assert_int_equal(sal_observer_fixed_init(&p.fixed, &coeffs), SAL_OK);
    return p;
}

static void observe(pair *p, double position)
{
    const sal_angle angle = (sal_angle)llround(position * RADIAN);
    const int32_t movement = (int32_t)(angle - p->angle);
    p->angle = angle;
    p->speed[0] = sal_observer_step(&p->observer, movement);
    p->speed[1] = sal_observer_fixed_step(&p->fixed, movement) / 0x1p31 * 400;
    p->acceleration[0] = p->observer.acceleration;
    p->acceleration[1] = p->fixed.acceleration / 0x1p31 * 400 / 1e-4;
}

TEST(a_constant_acceleration_is_followed_with_no_error)
{
    for (int bandwidth = 20; bandwidth < 6000; bandwidth *= 4) {
        pair p = start((float)bandwidth);
        for (int k = 0; k <= 10000; k++) {
            observe(&p, -0.5 * 150 * k * k * 1e-8);
        }
        for (int f = 0; f < 2; f++) {
            assert_near(p.speed[f], -150, 5e-3);
            assert_near(p.acceleration[f], -150, 0.2);
        }
    }
}

/* With three poles at w, a step of speed leaves the error (1 + wt - (wt)²)·exp(-wt). */
TEST(the_poles_lie_at_the_bandwidth)
{
    pair p = start(100);
    for (int k = 0; k < 1500; k++) {
        const double wt = 100 * k * 1e-4;
        observe(&p, 10 * k * 1e-4);
        assert_near(p.speed[0], 10 - 10 * (1 + wt - wt * wt) * exp(-wt), 0.06);
        assert_near(p.speed[1], p.speed[0], 1e-4);
    }
}

TEST(a_creep_is_measured_and_rest_is_rest)
{
    pair p = start(200);
    for (int k = 0; k < 6000; k++) {
        observe(&p, 0.01 * (k < 3000 ? k : 3000) * 1e-4);
        if (k == 2999 || k == 5999) {
            assert_near(p.speed[0], k < 3000 ? 0.01 : 0, 1e-6);
            assert_near(p.speed[1], k < 3000 ? 0.01 : 0, 1e-6);
        }
    }
}

TEST(a_reset_or_a_retune_keeps_a_steady_speed)
{
    pair p = start(200);
    const pair faster = start(900);
    sal_observer_reset(&p.observer, (int32_t)(0.03 * RADIAN));
    sal_observer_fixed_reset(&p.fixed, (int32_t)(0.03 * RADIAN));
    for (int k = 1; k < 200; k++) {
        if (k == 100) {
            sal_observer_retune(&p.observer, &faster.observer);
            sal_observer_fixed_retune(&p.fixed, &faster.fixed);
        }
        observe(&p, 0.03 * k);
        assert_near(p.speed[0], 300, 1e-3);
        assert_near(p.speed[1], 300, 1e-3);
    }
    for (int k = 200; k < 400; k++) {
        observe(&p, 6);
    }
    assert_near(fabs(p.speed[0]) + fabs(p.speed[1]), 0, 0.01);
}

TEST(it_recovers_from_any_movement)
{
    rng random = {5};
    for (int bandwidth = 50; bandwidth <= 20000; bandwidth *= 20) {
        pair p = start((float)bandwidth);
        for (int k = 0; k < 20000; k++) {
            const int32_t movement = k < 10000   ? rng_hostile_q31(&random)
                                     : k < 15000 ? INT32_MIN
                                                 : INT32_MAX;
            sal_observer_step(&p.observer, movement);
            sal_observer_fixed_step(&p.fixed, movement);
        }
        assert_int_equal(p.fixed.speed, INT32_MAX);
        for (int k = 0; k < 8000; k++) {
            observe(&p, 5e-4 * k);
        }
        assert_near(p.speed[0], 5, 1e-3);
        assert_near(p.speed[1], 5, 1e-3);
    }
}

TEST(bad_settings_are_refused)
{
    sal_observer observer;
    sal_observer_fixed fixed;
    sal_observer_fixed_coeffs coeffs;
    assert_int_equal(sal_observer_init(&observer, &(sal_observer_config){0, 100}),
                     SAL_BAD_SAMPLE_TIME);
    assert_int_equal(sal_observer_init(&observer, &(sal_observer_config){1e-4f, NAN}),
                     SAL_BAD_BANDWIDTH);
    assert_int_equal(sal_observer_init(&observer, &(sal_observer_config){1e-4f, 1}),
                     SAL_BAD_BANDWIDTH);
    assert_int_equal(
        sal_observer_fixed_design(&coeffs, &(sal_observer_config){1e-4f, 100}, &(sal_base){0}),
        SAL_BAD_BASE);
    assert_int_equal(sal_observer_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    for (int k = 0; k < 5; k++) {
        assert_near(sal_observer_step(&observer, INT32_MAX), 0, 0);
        assert_int_equal(sal_observer_fixed_step(&fixed, INT32_MAX), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_constant_acceleration_is_followed_with_no_error),
        cmocka_unit_test(the_poles_lie_at_the_bandwidth),
        cmocka_unit_test(a_creep_is_measured_and_rest_is_rest),
        cmocka_unit_test(a_reset_or_a_retune_keeps_a_steady_speed),
        cmocka_unit_test(it_recovers_from_any_movement),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
