#include "motion/profile_points.h"

#include <salient/motion/trapezoid_profile.h>

typedef struct {
    bool is_fixed;
    sal_trapezoid_profile single;
    sal_trapezoid_profile_fixed fixed;
} profile;

static profile start(const sal_trapezoid_profile_config *config, bool is_fixed,
                     sal_position position)
{
    profile p = {.is_fixed = is_fixed};
    sal_trapezoid_profile_fixed_coeffs coeffs;
    assert_int_equal(sal_trapezoid_profile_init(&p.single, config), SAL_OK);
    assert_int_equal(sal_trapezoid_profile_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_trapezoid_profile_fixed_init(&p.fixed, &coeffs), SAL_OK);
    sal_trapezoid_profile_reset(&p.single, position);
    sal_trapezoid_profile_fixed_reset(&p.fixed, position);
    return p;
}

static void retune(profile *p, profile tuned)
{
    sal_trapezoid_profile_retune(&p->single, &tuned.single);
    sal_trapezoid_profile_fixed_retune(&p->fixed, &tuned.fixed);
}

static point next(profile *p)
{
    if (p->is_fixed) {
        sal_motion_fixed_setpoint setpoint;
        sal_trapezoid_profile_fixed_step(&p->fixed, &setpoint);
        return from_fixed(&setpoint);
    }
    sal_motion_setpoint setpoint;
    sal_trapezoid_profile_step(&p->single, &setpoint);
    return from_float(&setpoint);
}

/* `expected` is what the design returns. If the init fails too, both formats must stay at rest. */
static void assert_refuses(sal_trapezoid_profile_config config, sal_status expected)
{
    profile p;
    sal_trapezoid_profile_fixed_coeffs coeffs;
    assert_int_equal(sal_trapezoid_profile_init(&p.single, &config),
                     expected == SAL_BAD_SCALE ? SAL_OK : expected);
    assert_int_equal(sal_trapezoid_profile_fixed_design(&coeffs, &config, &base), expected);
    assert_int_equal(sal_trapezoid_profile_fixed_init(&p.fixed, &coeffs), SAL_BAD_COEFFS);
    for (int k = 0; k < 4; k++) {
        p.is_fixed = k < 2 || expected == SAL_BAD_SCALE;
        assert_at_rest(next(&p), 0);
    }
}

static void move_to(profile *p, sal_position target)
{
    sal_trapezoid_profile_move_to(&p->single, target);
    sal_trapezoid_profile_fixed_move_to(&p->fixed, target);
}

static bool arrived(const profile *p)
{
    return p->is_fixed ? p->fixed.arrived : p->single.arrived;
}

/* The next point, which must agree with the last and keep the limits. */
static void advance(profile *p, point *last, const sal_trapezoid_profile_config *limits)
{
    const point now = next(p);
    assert_follows(&now, last, 1e-8, 1e-4);
    assert_at_most(fabs(now.speed), fmax(1.000001 * limits->speed + 1e-6, fabs(last->speed)));
    assert_at_most(fabs(now.acceleration), 1.000001 * limits->acceleration + 2e-3);
    *last = now;
}

TEST(it_lands_on_the_count_in_the_least_time_with_no_overshoot)
{
    rng random = {8};
    for (int i = 0; i < 120; i++) {
        const sal_trapezoid_profile_config config = {DT, (float)rng_log(&random, 10, 300),
                                                     (float)rng_log(&random, 50, 1e6)};
        const sal_position origin = i % 3 == 0   ? 10000000 * SAL_TURN
                                    : i % 3 == 1 ? 0
                                                 : INT64_MAX - 5;
        const double distance = i < 8 ? 1 / RADIAN : rng_log(&random, 1e-6, 10),
                     sign = i % 4 < 2 ? 1 : -1;
        const sal_position target =
            sal_position_difference(origin, -llround(sign * distance * RADIAN));
        const double peak = fmin(config.speed, sqrt(distance * config.acceleration));
        const double least_time = distance / peak + peak / config.acceleration;
        profile p = start(&config, i % 2, origin);
        move_to(&p, target);
        assert_false(arrived(&p));
        point last = next(&p);
        double t = 0;
        while (!arrived(&p)) {
            advance(&p, &last, &config);
            t += DT;
            assert_at_least(sign * radians_between(target, last.position), 0);
            assert_at_most(t, 1.00001 * least_time + 3 * DT);
        }
        assert_at_rest(last, target);
        assert_at_rest(next(&p), target);
    }
}

TEST(target_and_limits_may_change_at_any_time)
{
    rng random = {9};
    for (int i = 0; i < 30; i++) {
        sal_trapezoid_profile_config config = {DT, 100, 2000};
        profile p = start(&config, i % 2, 0);
        point last = next(&p);
        sal_position target = 0;
        for (int change = 0; change < 20; change++) {
            config = (sal_trapezoid_profile_config){DT, (float)rng_log(&random, 20, 300),
                                                    (float)rng_log(&random, 500, 1e5)};
            retune(&p, start(&config, i % 2, 0));
            target = last.position +
                     llround(rng_uniform(&random, -1, 1) * rng_log(&random, 1e-3, 10) * RADIAN);
            move_to(&p, target);
            /* This point's speed was planned within the old limits. */
            const point planned = next(&p);
            assert_follows(&planned, &last, 1e-8, 1e-4);
            last = planned;
            for (int k = (int)rng_log(&random, 1, 1000); k > 0; k--) {
                advance(&p, &last, &config);
            }
        }
        for (int k = 0; k < 100000 && !arrived(&p); k++) {
            advance(&p, &last, &config);
        }
        assert_at_rest(last, target);
    }
}

TEST(the_farthest_target_and_the_gentlest_limits_do_not_overflow)
{
    const sal_trapezoid_profile_config fast = {DT, 400, 1e9f}, gentle = {DT, 400, 7e-4f};
    for (int fixed = 0; fixed < 2; fixed++) {
        profile p = start(&fast, fixed, 0);
        move_to(&p, INT64_MIN);
        point last = next(&p);
        advance(&p, &last, &fast);
        assert_near(last.speed, -400, 1e-3);
        retune(&p, start(&gentle, fixed, 0));
        last = next(&p);
        for (int k = 0; k < 100; k++) {
            move_to(&p, k % 2 == 0 ? 0 : INT64_MIN / 2);
            advance(&p, &last, &gentle);
        }
        assert_near(last.speed, -400, 1e-3);
    }
}

TEST(bad_settings_are_refused)
{
    assert_refuses((sal_trapezoid_profile_config){NAN, 1, 1}, SAL_BAD_SAMPLE_TIME);
    assert_refuses((sal_trapezoid_profile_config){DT, 0, 1}, SAL_BAD_LIMIT);
    assert_refuses((sal_trapezoid_profile_config){DT, 40000, 1}, SAL_BAD_LIMIT);
    assert_refuses((sal_trapezoid_profile_config){DT, 1, -1}, SAL_BAD_LIMIT);
    assert_refuses((sal_trapezoid_profile_config){DT, 1, 5e-4f}, SAL_BAD_LIMIT);
    assert_refuses((sal_trapezoid_profile_config){DT, 500, 1}, SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_lands_on_the_count_in_the_least_time_with_no_overshoot),
        cmocka_unit_test(target_and_limits_may_change_at_any_time),
        cmocka_unit_test(the_farthest_target_and_the_gentlest_limits_do_not_overflow),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
