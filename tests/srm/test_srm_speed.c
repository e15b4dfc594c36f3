#include <salient/srm/srm_speed.h>

#include "support/check.h"

static const sal_base base = {.current = 64, .speed = 256};
static const sal_srm_speed_law laws[] = {SAL_SRM_SPEED_PI, SAL_SRM_SPEED_SLIDING,
                                         SAL_SRM_SPEED_SLIDING_INTEGRAL};

static sal_srm_speed_config sakurai(sal_srm_speed_law law)
{
    return (sal_srm_speed_config){.law = law,
                                  .sample_time = 1e-4f,
                                  .torque_floor = {0.0437f, 0.0135f},
                                  .viscous_friction = 0.01f,
                                  .gain = law == SAL_SRM_SPEED_PI ? 1.1f : 1.5f,
                                  .integral_time = 0.06f};
}

static double floor_current(double torque)
{
    const double a = 0.0437, b = 0.0135;
    return copysign((sqrt(b * b + 4 * a * fabs(torque)) - b) / (2 * a), torque);
}

/* Both formats side by side. Each step checks that they agree. */
typedef struct {
    sal_srm_speed single;
    sal_srm_speed_fixed fixed;
} twins;

static twins make(const sal_srm_speed_config *config)
{
    twins both;
    sal_srm_speed_fixed_coeffs coeffs;
    assert_int_equal(sal_srm_speed_init(&both.single, config), SAL_OK);
    assert_int_equal(sal_srm_speed_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_srm_speed_fixed_init(&both.fixed, &coeffs), SAL_OK);
    return both;
}

static double step(twins *both, float reference, float speed)
{
    const double current = sal_srm_speed_step(&both->single, reference, speed);
    const sal_q15 counts =
        sal_srm_speed_fixed_step(&both->fixed, sal_q31_from_float(reference, base.speed),
                                 sal_q31_from_float(speed, base.speed));
    assert_near(sal_q15_to_float(counts, base.current), current, 0.02);
    return current;
}

static double hold(twins *both, float reference, float speed, int samples)
{
    double current = 0;
    for (int i = 0; i < samples; i++) {
        current = step(both, reference, speed);
    }
    return current;
}

static void retune(twins *both, const sal_srm_speed_config *config)
{
    const twins tuned = make(config);
    sal_srm_speed_retune(&both->single, &tuned.single);
    sal_srm_speed_fixed_retune(&both->fixed, &tuned.fixed);
}

TEST(pi_doubles_its_current_in_one_integral_time)
{
    const sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_PI);
    for (int side = 0; side < 2; side++) {
        const float sign = side ? 1 : -1;
        twins both = make(&config);
        assert_near(hold(&both, sign * 60, sign * 50, 600), sign * 22, 1e-2);
        assert_near(step(&both, sign * 60, sign * 61), -sign * (11 - 1.1), 1e-2);
    }
}

TEST(sliding_mode_adds_friction_only_while_too_slow)
{
    const sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_SLIDING);
    twins both = make(&config);
    for (int side = 0; side < 2; side++) {
        const float sign = side ? 1 : -1;
        assert_near(hold(&both, sign * 60, sign * 58, 50), sign * floor_current(3.6), 1e-4);
        assert_near(hold(&both, sign * 60, sign * 62, 50), sign * floor_current(-3), 1e-4);
    }
}

TEST(load_rejection_integrates_a_bounded_error)
{
    sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_SLIDING_INTEGRAL);
    config.integral_band = 4;
    twins both = make(&config);
    assert_near(hold(&both, 60, 58, 600), floor_current(0.6 + 3 + 3), 1e-2);
    both = make(&config);
    assert_near(hold(&both, -60, -40, 600), -floor_current(0.6 + 30 + 6), 1e-2);
}

TEST(gains_follow_from_the_bandwidth)
{
    sal_srm_speed_config config = {.sample_time = 1e-4f,
                                   .torque_floor = {0.0437f, 0.0135f},
                                   .inertia = 0.002f,
                                   .bandwidth = 400,
                                   .current_limit = 20};
    twins both = make(&config);
    assert_near(hold(&both, 2, 0, 100), floor_current(2 * 0.8 * 2), 1e-2);
    config.law = SAL_SRM_SPEED_PI;
    both = make(&config);
    assert_near(hold(&both, 2, 0, 100), 2 * 0.8 / (2 * 0.0437 * 10 + 0.0135) * 2, 1e-2);
}

TEST(a_long_hold_leaves_the_state_of_a_short_one)
{
    for (size_t i = 0; i < LENGTH(laws); i++) {
        sal_srm_speed_config config = sakurai(laws[i]);
        config.current_limit = 20;
        twins brief = make(&config), lasting = make(&config);
        assert_near(hold(&brief, 30, 0, 10), 20, 1e-4);
        assert_near(hold(&lasting, 30, 0, 100000), 20, 1e-4);
        assert_near(step(&lasting, 30, 31), step(&brief, 30, 31), 1e-4);
    }
}

TEST(a_later_limit_stops_the_integral)
{
    const sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_PI);
    twins both = make(&config);
    for (int i = 0; i < 20000; i++) {
        const float applied = fminf((float)step(&both, 60, 55), 8);
        sal_srm_speed_track(&both.single, applied);
        sal_srm_speed_fixed_track(&both.fixed, (sal_q15)fmin(both.fixed.output, 4096));
    }
    assert_near(step(&both, 60, 55), 8, 0.03);
}

TEST(retuning_causes_no_jump)
{
    for (size_t from = 0; from < LENGTH(laws); from++) {
        for (size_t to = 0; to < LENGTH(laws); to++) {
            sal_srm_speed_config config = sakurai(laws[from]);
            twins both = make(&config);
            const double before = hold(&both, 60, 57, 200);
            config = sakurai(laws[to]);
            config.gain *= 2;
            retune(&both, &config);
            /* One sample of integration moves it by up to 0.04 A. */
            assert_near(step(&both, 60, 57), before, 0.04);
            if (laws[to] == SAL_SRM_SPEED_SLIDING) {
                assert_near(hold(&both, 60, 57, 15000), floor_current(0.6 + 9), 1e-3);
            }
        }
    }
}

TEST(taking_over_starts_from_the_given_current)
{
    for (size_t i = 0; i < LENGTH(laws); i++) {
        const sal_srm_speed_config config = sakurai(laws[i]);
        twins both = make(&config);
        sal_srm_speed_take_over(&both.single, 12, 64, 60);
        sal_srm_speed_fixed_take_over(&both.fixed, 12 * 512, 64 << 23, 60 << 23);
        assert_near(step(&both, 64, 60), 12, 0.02);
    }
}

TEST(retuning_at_the_limit_keeps_the_integral)
{
    sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_SLIDING_INTEGRAL);
    config.current_limit = 20;
    twins both = make(&config);
    sal_srm_speed_reset(&both.single, 5);
    sal_srm_speed_fixed_reset(&both.fixed, 5 * 512);
    hold(&both, 60, 0, 10);
    config.gain = 1;
    retune(&both, &config);
    assert_near(step(&both, 60, 60), 5, 1e-3);
}

TEST(a_limit_raised_in_deep_saturation_leaves_no_windup)
{
    for (size_t i = 0; i < 2 * LENGTH(laws); i++) {
        const float sign = i % 2 ? 1 : -1;
        sal_srm_speed_config config = sakurai(laws[i / 2]);
        config.current_limit = 10;
        twins both = make(&config);
        assert_near(step(&both, sign * 50, 0), sign * 10, 0.01);
        config.current_limit = 12;
        retune(&both, &config);
        assert_near(step(&both, sign * 50, 0), sign * 10, 0.2);

        /* The step is called off. A smaller one must then drive forward at once. */
        step(&both, 0, 0);
        const bool is_pi = config.law == SAL_SRM_SPEED_PI;
        assert_at_most(fabs(both.single.integral), is_pi ? 12 : (0.0437 * 12 + 0.0135) * 12 + 1e-5);
        assert_near(step(&both, sign * 25, 0), sign * 12, 0.01);
    }
}

TEST(one_count_integrates_with_no_bias)
{
    const sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_PI);
    twins both = make(&config);
    for (int i = 0; i < 100000; i++) {
        sal_srm_speed_fixed_step(&both.fixed, 1, 0);
    }
    assert_near(both.fixed.integral, 1.1 * 4 * 10 / 0.06, 1);
    const sal_q31 before = both.fixed.integral;
    for (int i = 0; i < 1000000; i++) {
        sal_srm_speed_fixed_step(&both.fixed, i % 2 ? 1 : -1, 0);
    }
    assert_near(both.fixed.integral, before, 1);
}

TEST(any_input_keeps_the_limit_and_the_state_recovers)
{
    rng r = {7};
    for (size_t law = 0; law < LENGTH(laws); law++) {
        sal_srm_speed_config config = sakurai(laws[law]);
        config.current_limit = 20;
        twins both = make(&config);
        assert_near(sal_srm_speed_step(&both.single, 60, NAN), 0, 0);
        assert_int_equal(sal_srm_speed_fixed_step(&both.fixed, INT32_MIN, INT32_MAX), -20 * 512);
        for (int i = 0; i < 20000; i++) {
            const float reference = rng_hostile(&r, 100);
            assert_near(sal_srm_speed_step(&both.single, reference, rng_hostile(&r, 100)), 0, 20);
            sal_srm_speed_track(&both.single, rng_hostile(&r, 30));
            const sal_q31 counts = rng_hostile_q31(&r);
            assert_near(sal_srm_speed_fixed_step(&both.fixed, counts, rng_hostile_q31(&r)), 0,
                        20 * 512);
            sal_srm_speed_fixed_track(&both.fixed, rng_hostile_q15(&r));
        }
        assert_near(step(&both, -60, 0), -20, 1e-4);
        assert_near(step(&both, 60, 0), 20, 1e-4);
    }
}

static void assert_refused(const sal_srm_speed_config *config, sal_status status)
{
    twins both;
    sal_srm_speed_fixed_coeffs coeffs;
    assert_int_equal(sal_srm_speed_init(&both.single, config), status);
    assert_int_equal(sal_srm_speed_fixed_design(&coeffs, config, &base), status);
    assert_int_equal(sal_srm_speed_fixed_init(&both.fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(step(&both, 60, 0), 0, 0);
}

#define ASSERT_REFUSED(change, status)                                                             \
    do {                                                                                           \
        sal_srm_speed_config config = sakurai(SAL_SRM_SPEED_SLIDING_INTEGRAL);                     \
        change;                                                                                    \
        assert_refused(&config, status);                                                           \
    } while (0)

TEST(bad_settings_are_refused)
{
    assert_refused(NULL, SAL_BAD_POINTER);
    ASSERT_REFUSED(config.law = (sal_srm_speed_law)3, SAL_BAD_MODE);
    ASSERT_REFUSED(config.sample_time = 0, SAL_BAD_SAMPLE_TIME);
    ASSERT_REFUSED(config.current_limit = -1, SAL_BAD_LIMIT);
    ASSERT_REFUSED(config.viscous_friction = NAN, SAL_BAD_FRICTION);
    ASSERT_REFUSED(config.torque_floor.quadratic = -1, SAL_BAD_GAIN);
    ASSERT_REFUSED(config.integral_time = 1e-5f, SAL_BAD_TIME);
    ASSERT_REFUSED(config.gain = 0, SAL_BAD_BANDWIDTH);
    ASSERT_REFUSED((config.gain = 0, config.bandwidth = 100), SAL_BAD_INERTIA);

    sal_srm_speed_config beyond = sakurai(SAL_SRM_SPEED_PI);
    beyond.current_limit = 65;
    sal_srm_speed_fixed_coeffs coeffs;
    assert_int_equal(sal_srm_speed_fixed_design(&coeffs, &beyond, &base), SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pi_doubles_its_current_in_one_integral_time),
        cmocka_unit_test(sliding_mode_adds_friction_only_while_too_slow),
        cmocka_unit_test(load_rejection_integrates_a_bounded_error),
        cmocka_unit_test(gains_follow_from_the_bandwidth),
        cmocka_unit_test(a_long_hold_leaves_the_state_of_a_short_one),
        cmocka_unit_test(a_later_limit_stops_the_integral),
        cmocka_unit_test(retuning_causes_no_jump),
        cmocka_unit_test(taking_over_starts_from_the_given_current),
        cmocka_unit_test(retuning_at_the_limit_keeps_the_integral),
        cmocka_unit_test(a_limit_raised_in_deep_saturation_leaves_no_windup),
        cmocka_unit_test(one_count_integrates_with_no_bias),
        cmocka_unit_test(any_input_keeps_the_limit_and_the_state_recovers),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
