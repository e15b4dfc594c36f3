#include "motion/profile_points.h"

#include <salient/motion/sine_profile.h>

typedef struct {
    bool is_fixed;
    sal_sine_profile single;
    sal_sine_profile_fixed fixed;
} profile;

static profile start(const sal_sine_profile_config *config, bool is_fixed, sal_position position)
{
    profile p = {.is_fixed = is_fixed};
    sal_sine_profile_fixed_coeffs coeffs;
    assert_int_equal(sal_sine_profile_init(&p.single, config), SAL_OK);
    assert_int_equal(sal_sine_profile_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_sine_profile_fixed_init(&p.fixed, &coeffs), SAL_OK);
    sal_sine_profile_reset(&p.single, position);
    sal_sine_profile_fixed_reset(&p.fixed, position);
    return p;
}

static void retune(profile *p, profile tuned)
{
    sal_sine_profile_retune(&p->single, &tuned.single);
    sal_sine_profile_fixed_retune(&p->fixed, &tuned.fixed);
}

static point next(profile *p)
{
    if (p->is_fixed) {
        sal_motion_fixed_setpoint setpoint;
        sal_sine_profile_fixed_step(&p->fixed, &setpoint);
        return from_fixed(&setpoint);
    }
    sal_motion_setpoint setpoint;
    sal_sine_profile_step(&p->single, &setpoint);
    return from_float(&setpoint);
}

/* `expected` is what the design returns. If the init fails too, both formats must stay at rest. */
static void assert_refuses(sal_sine_profile_config config, sal_status expected)
{
    profile p;
    sal_sine_profile_fixed_coeffs coeffs;
    assert_int_equal(sal_sine_profile_init(&p.single, &config),
                     expected == SAL_BAD_SCALE ? SAL_OK : expected);
    assert_int_equal(sal_sine_profile_fixed_design(&coeffs, &config, &base), expected);
    assert_int_equal(sal_sine_profile_fixed_init(&p.fixed, &coeffs), SAL_BAD_COEFFS);
    for (int k = 0; k < 4; k++) {
        p.is_fixed = k < 2 || expected == SAL_BAD_SCALE;
        assert_at_rest(next(&p), 0);
    }
}

TEST(it_is_the_closed_form_also_after_ten_million_turns)
{
    for (int i = 0; i < 4; i++) {
        const sal_position origin = i < 2 ? 0 : 10000000 * SAL_TURN;
        profile p = start(&(sal_sine_profile_config){DT, -20, 0.25f}, i % 2, origin);
        point last = next(&p);
        for (int k = 1; k < 80000; k++) {
            const double phase = TEST_PI / 2 * k * DT;
            const point now = next(&p);
            assert_near(radians_between(now.position, origin), -40 / TEST_PI * (1 - cos(phase)),
                        5e-4);
            assert_near(now.speed, -20 * sin(phase), 1e-3);
            assert_near(now.acceleration, -10 * TEST_PI * cos(phase), 3e-3);
            assert_follows(&now, &last, p.is_fixed ? 2e-7 : 1.3e-5, 2e-5);
            last = now;
        }
    }
}

TEST(the_position_does_not_drift)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        profile p = start(&(sal_sine_profile_config){DT, 100, 156.25f}, fixed, 5);
        for (int k = 0; k < 64 * 3000; k++) {
            next(&p);
        }
        assert_near(radians_between(next(&p).position, 5), 0, 1e-6);
    }
}

TEST(a_retune_takes_effect_with_no_jump)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        profile p = start(&(sal_sine_profile_config){DT, 20, 1}, fixed, 0);
        point last = next(&p);
        double peak = 0;
        for (int k = 1; k < 20000; k++) {
            if (k == 2000) {
                retune(&p, start(&(sal_sine_profile_config){DT, 5, 3}, fixed, 0));
            }
            const point now = next(&p);
            assert_follows(&now, &last, 1e-5, 0.013);
            peak = k > 5001 ? fmax(peak, now.speed) : 0;
            last = now;
        }
        assert_near(peak, 5, 1e-3);
    }
}

TEST(bad_settings_are_refused)
{
    assert_refuses((sal_sine_profile_config){0, 1, 1}, SAL_BAD_SAMPLE_TIME);
    assert_refuses((sal_sine_profile_config){DT, NAN, 1}, SAL_BAD_LIMIT);
    assert_refuses((sal_sine_profile_config){DT, 1, 0}, SAL_BAD_TIME);
    assert_refuses((sal_sine_profile_config){DT, 1, 3000}, SAL_BAD_TIME);
    assert_refuses((sal_sine_profile_config){DT, 500, 1}, SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_the_closed_form_also_after_ten_million_turns),
        cmocka_unit_test(the_position_does_not_drift),
        cmocka_unit_test(a_retune_takes_effect_with_no_jump),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
