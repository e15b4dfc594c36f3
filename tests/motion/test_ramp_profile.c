#include "motion/profile_points.h"

#include <salient/motion/ramp_profile.h>

typedef struct {
    bool is_fixed;
    sal_ramp_profile single;
    sal_ramp_profile_fixed fixed;
} profile;

static profile start(const sal_ramp_profile_config *config, bool is_fixed, sal_position position,
                     sal_ramp_profile_fixed_segment *storage)
{
    profile p = {.is_fixed = is_fixed};
    sal_ramp_profile_fixed_coeffs coeffs;
    assert_int_equal(sal_ramp_profile_init(&p.single, config), SAL_OK);
    assert_int_equal(sal_ramp_profile_fixed_design(&coeffs, config, &base, storage), SAL_OK);
    assert_int_equal(sal_ramp_profile_fixed_init(&p.fixed, &coeffs), SAL_OK);
    sal_ramp_profile_reset(&p.single, position);
    sal_ramp_profile_fixed_reset(&p.fixed, position);
    return p;
}

static void retune(profile *p, profile tuned)
{
    sal_ramp_profile_retune(&p->single, &tuned.single);
    sal_ramp_profile_fixed_retune(&p->fixed, &tuned.fixed);
}

static point next(profile *p)
{
    if (p->is_fixed) {
        sal_motion_fixed_setpoint setpoint;
        sal_ramp_profile_fixed_step(&p->fixed, &setpoint);
        return from_fixed(&setpoint);
    }
    sal_motion_setpoint setpoint;
    sal_ramp_profile_step(&p->single, &setpoint);
    return from_float(&setpoint);
}

/* `expected` is what the design returns. If the init fails too, both formats must stay at rest. */
static void assert_refuses(sal_ramp_profile_config config, sal_status expected)
{
    profile p;
    sal_ramp_profile_fixed_coeffs coeffs;
    sal_ramp_profile_fixed_segment storage[1];
    assert_int_equal(sal_ramp_profile_init(&p.single, &config),
                     expected == SAL_BAD_SCALE ? SAL_OK : expected);
    assert_int_equal(sal_ramp_profile_fixed_design(&coeffs, &config, &base, storage), expected);
    assert_int_equal(sal_ramp_profile_fixed_init(&p.fixed, &coeffs), SAL_BAD_COEFFS);
    for (int k = 0; k < 4; k++) {
        p.is_fixed = k < 2 || expected == SAL_BAD_SCALE;
        assert_at_rest(next(&p), 0);
    }
}

TEST(it_runs_through_its_segments_and_holds_or_repeats)
{
    const sal_ramp_profile_segment segments[] = {{3, 100}, {3, 100}, {5, 0}};
    sal_ramp_profile_fixed_segment storage[3];
    for (int i = 0; i < 4; i++) {
        const bool repeat = i >= 2;
        profile p = start(&(sal_ramp_profile_config){DT, segments, 3, repeat}, i % 2, 0, storage);
        point last = next(&p);
        for (int k = 1; k <= 140000; k++) {
            const double t = (repeat ? k % 110000 : k) * 1e-4;
            const point now = next(&p);
            assert_near(now.speed, fmax(fmin(fmin(t / 3, 1), (11 - t) / 5), 0) * 100, 2e-5);
            assert_follows(&now, &last, 5e-9, 2e-5);
            last = now;
        }
        assert_near(radians_between(last.position, 0), repeat ? 850 : 700, 2e-4);
        assert_int_equal(p.is_fixed ? p.fixed.segment : p.single.segment, repeat ? 1 : 3);
    }
}

TEST(a_creep_is_as_fine_after_ten_million_turns_and_across_the_wrap)
{
    const sal_ramp_profile_segment creep = {DT, 0.01f};
    const sal_position origins[] = {0, 10000000 * SAL_TURN, INT64_MAX - 1000};
    sal_ramp_profile_fixed_segment storage[1];
    for (int i = 0; i < 6; i++) {
        profile p =
            start(&(sal_ramp_profile_config){DT, &creep, 1, false}, i % 2, origins[i / 2], storage);
        for (int k = 0; k < 100000; k++) {
            next(&p);
        }
        assert_near(radians_between(next(&p).position, origins[i / 2]), 0.1 - 0.5e-6, 1e-6);
    }
}

TEST(a_retune_starts_from_the_present_speed)
{
    const sal_ramp_profile_segment up = {1, 400}, down = {0.5f, -400};
    sal_ramp_profile_fixed_segment storage[2];
    for (int fixed = 0; fixed < 2; fixed++) {
        profile p = start(&(sal_ramp_profile_config){DT, &up, 1, false}, fixed, 0, storage);
        point last = next(&p);
        for (int k = 1; k <= 7500; k++) {
            if (k == 2500) {
                retune(&p, start(&(sal_ramp_profile_config){DT, &down, 1, false}, fixed, 0,
                                 storage + 1));
            }
            const point now = next(&p);
            assert_follows(&now, &last, 2e-8, 1e-4);
            assert_near(now.acceleration, k < 2500 ? 400 : k < 7500 ? -1000 : 0, 0.01);
            last = now;
        }
        assert_near(last.speed, -400, 0);
    }
}

TEST(bad_settings_are_refused)
{
    const sal_ramp_profile_segment segments[] = {{1, 1},        {0, 1},     {NAN, 1},
                                                 {1, INFINITY}, {1, 40000}, {1, 500}};
    assert_refuses((sal_ramp_profile_config){DT, NULL, 1, false}, SAL_BAD_POINTER);
    assert_refuses((sal_ramp_profile_config){-1, segments, 1, false}, SAL_BAD_SAMPLE_TIME);
    assert_refuses((sal_ramp_profile_config){DT, segments, 0, false}, SAL_BAD_TABLE);
    assert_refuses((sal_ramp_profile_config){DT, segments + 1, 1, false}, SAL_BAD_TIME);
    assert_refuses((sal_ramp_profile_config){DT, segments + 2, 1, false}, SAL_BAD_TIME);
    assert_refuses((sal_ramp_profile_config){DT, segments + 3, 1, false}, SAL_BAD_LIMIT);
    assert_refuses((sal_ramp_profile_config){DT, segments + 4, 1, false}, SAL_BAD_LIMIT);
    assert_refuses((sal_ramp_profile_config){DT, segments + 5, 1, false}, SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_runs_through_its_segments_and_holds_or_repeats),
        cmocka_unit_test(a_creep_is_as_fine_after_ten_million_turns_and_across_the_wrap),
        cmocka_unit_test(a_retune_starts_from_the_present_speed),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
