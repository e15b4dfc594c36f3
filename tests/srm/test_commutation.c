#include <salient/srm/commutation.h>

#include "support/check.h"

#define DEG ((float)TEST_PI / 180)

static const sal_base base = {.current = 32, .speed = 1024};

typedef struct {
    sal_commutation single;
    sal_commutation_fixed fixed;
} twins;

static twins make(const sal_commutation_config *config)
{
    twins both;
    sal_commutation_fixed_coeffs coeffs;
    assert_int_equal(sal_commutation_init(&both.single, config), SAL_OK);
    assert_int_equal(sal_commutation_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_commutation_fixed_init(&both.fixed, &coeffs), SAL_OK);
    return both;
}

/* The reference of one phase, on which both formats must agree. */
static double reference(twins *both, unsigned phase, double degrees, float speed, float demand)
{
    float amperes[SAL_SRM_MAX_PHASES];
    sal_q15 counts[SAL_SRM_MAX_PHASES];
    const sal_angle angle = sal_angle_from_degrees((float)degrees);
    sal_commutation_step(&both->single, angle, speed, demand, amperes);
    sal_commutation_fixed_step(&both->fixed, angle, sal_q31_from_float(speed, base.speed),
                               sal_q15_from_float(demand, base.current), counts);
    assert_near(counts[phase] / 1024.0, amperes[phase], 1e-3);
    return amperes[phase];
}

/* The first phase carries `current` from `low` to `high` degrees, and none just outside. */
static void assert_window(twins *both, float speed, float demand, double low, double high,
                          double current)
{
    assert_near(reference(both, 0, low - 0.01, speed, demand), 0, 0);
    assert_near(reference(both, 0, low + 0.01, speed, demand), current, 0);
    assert_near(reference(both, 0, high - 0.01, speed, demand), current, 0);
    assert_near(reference(both, 0, high + 0.01, speed, demand), 0, 0);
}

TEST(the_default_windows_of_an_8_6_machine_are_sakurais)
{
    twins both = make(&(sal_commutation_config){.geometry = {4, 6}, .current_limit = 20});
    assert_window(&both, 50, 5, -26.25, -3.75, 5);
    assert_window(&both, 50, -5, 3.75, 26.25, 5);
    assert_window(&both, 0, -25, 3.75, 26.25, 20);
}

TEST(sakurais_6_4_windows_serve_all_four_quadrants)
{
    twins both = make(&(sal_commutation_config){.geometry = {3, 4},
                                                .current_limit = 20,
                                                .turn_on = 52.5f * DEG,
                                                .turn_off = 82.5f * DEG,
                                                .brake_on = 82.5f * DEG,
                                                .brake_off = 112.5f * DEG});
    assert_window(&both, 50, 5, 52.5, 82.5, 5);
    assert_window(&both, 50, -5, 82.5, 112.5, 5);
    assert_window(&both, -50, -5, -82.5, -52.5, 5);
    assert_window(&both, -50, 5, -112.5, -82.5, 5);
}

/* 15° at 500 rad/s turns the normal window into the boost window, or the long dwell. */
TEST(edges_advance_with_speed_up_to_the_most)
{
    sal_commutation_config config = {.geometry = {3, 4},
                                     .current_limit = 20,
                                     .turn_on = 52.5f * DEG,
                                     .turn_off = 82.5f * DEG,
                                     .turn_on_advance = 15 * DEG / 500,
                                     .max_advance = 15 * DEG};
    twins both = make(&config);
    assert_window(&both, 250, 5, 45, 82.5, 5);
    assert_window(&both, 500, 5, 37.5, 82.5, 5);

    config.turn_off_advance = config.turn_on_advance;
    const twins tuned = make(&config);
    sal_commutation_retune(&both.single, &tuned.single);
    sal_commutation_fixed_retune(&both.fixed, &tuned.fixed);
    assert_window(&both, 900, 5, 37.5, 67.5, 5);
    assert_window(&both, -900, -5, -67.5, -37.5, 5);
    assert_window(&both, 900, -5, 82.5, 112.5, 5);
}

TEST(above_base_speed_the_demand_sets_the_pulse_length)
{
    twins both = make(&(sal_commutation_config){
        .geometry = {4, 6}, .current_limit = 20, .single_pulse_speed = 320});
    assert_window(&both, 319, 10, -26.25, -3.75, 10);
    assert_window(&both, 321, 10, -15 - 5.625, -15 + 5.625, 20);
    assert_window(&both, 301, 30, -26.25, -3.75, 20);
    assert_true(both.single.single_pulse && both.fixed.single_pulse);
    assert_near(reference(&both, 0, -15, 400, 0), 0, 0);
    assert_window(&both, 299, 10, -26.25, -3.75, 10);
}

TEST(any_machine_matches_a_model_in_degrees)
{
    rng r = {3};
    for (int i = 0; i < 20000; i++) {
        const unsigned phases = 2 + rng_u32(&r) % 5, poles = 2 + rng_u32(&r) % 30;
        const double pitch = 360.0 / poles;
        const double on = rng_uniform(&r, -1, 1) * pitch, dwell = rng_uniform(&r, 0.3, 0.7) * pitch;
        const double early = rng_uniform(&r, 0, 5e-4) * pitch, late = early * rng_uniform(&r, 0, 2);
        twins both = make(&(sal_commutation_config){.geometry = {phases, poles},
                                                    .current_limit = 20,
                                                    .turn_on = (float)on * DEG,
                                                    .turn_off = (float)(on + dwell) * DEG,
                                                    .turn_on_advance = (float)early * DEG,
                                                    .turn_off_advance = (float)late * DEG});
        const double angle = rng_uniform(&r, 0, 360), speed = rng_uniform(&r, -1000, 1000);
        const float demand = i % 2 ? 8 : -8;
        const unsigned phase = rng_u32(&r) % SAL_SRM_MAX_PHASES;

        const double shift = speed * demand < 0 ? pitch / 2 : 0;
        const double start = on + shift - fmin(early * fabs(speed), pitch / 4);
        const double end = on + dwell + shift - fmin(late * fabs(speed), pitch / 4);
        const double own = copysign(1, speed) * (angle - phase * pitch / phases);
        const double past = fmod(own - start + 100 * pitch, pitch);
        if (fmin(fmin(past, pitch - past), fabs(past - (end - start))) > 1e-3) {
            const double expected = phase < phases && past < end - start ? 8 : 0;
            assert_near(reference(&both, phase, angle, (float)speed, demand), expected, 0);
        }
    }
}

TEST(any_input_keeps_the_current_limit)
{
    twins both = make(&(sal_commutation_config){.geometry = {6, 10},
                                                .current_limit = 20,
                                                .turn_on = -35 * DEG,
                                                .turn_off = -1 * DEG,
                                                .turn_on_advance = 1,
                                                .max_advance = 17.99f * DEG,
                                                .single_pulse_speed = 300});
    rng r = {4};
    for (int i = 0; i < 50000; i++) {
        float amperes[SAL_SRM_MAX_PHASES];
        sal_q15 counts[SAL_SRM_MAX_PHASES];
        const float speed = rng_hostile(&r, 1000), demand = rng_hostile(&r, 40);
        const sal_q31 fixed_speed = rng_hostile_q31(&r);
        const sal_angle angle = rng_u32(&r);
        sal_commutation_step(&both.single, angle, speed, demand, amperes);
        sal_commutation_fixed_step(&both.fixed, angle, fixed_speed, rng_hostile_q15(&r), counts);
        for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
            assert_between(amperes[k], 0, isfinite(speed) && isfinite(demand) ? 20 : 0);
            assert_between(counts[k], 0, 20 * 1024);
        }
    }
}

static void assert_refused(sal_commutation_config config, sal_status status)
{
    twins both;
    sal_commutation_fixed_coeffs coeffs;
    assert_int_equal(sal_commutation_init(&both.single, &config), status);
    assert_int_equal(sal_commutation_fixed_design(&coeffs, &config, &base), status);
    assert_int_equal(sal_commutation_fixed_init(&both.fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(reference(&both, 0, -15, 10, 10), 0, 0);
}

TEST(bad_settings_are_refused)
{
    typedef sal_commutation_config config;
    assert_refused((config){.geometry = {7, 6}, .current_limit = 1}, SAL_BAD_PHASES);
    assert_refused((config){.geometry = {4, 6}}, SAL_BAD_LIMIT);
    assert_refused((config){.geometry = {4, 6}, .current_limit = 1, .turn_on = 0.1f},
                   SAL_BAD_ANGLE);
    assert_refused((config){.geometry = {4, 6}, .current_limit = 1, .brake_off = 61 * DEG},
                   SAL_BAD_ANGLE);
    assert_refused(
        (config){.geometry = {4, 6}, .current_limit = 1, .turn_on = 27, .turn_off = 27.5f},
        SAL_BAD_ANGLE);
    assert_refused((config){.geometry = {4, 6}, .current_limit = 1, .turn_off = NAN},
                   SAL_BAD_ANGLE);
    assert_refused((config){.geometry = {4, 6}, .current_limit = 1, .max_advance = 30 * DEG},
                   SAL_BAD_ANGLE);
    assert_refused((config){.geometry = {4, 6}, .current_limit = 1, .turn_on_advance = -1},
                   SAL_BAD_TIME);

    sal_commutation_fixed_coeffs coeffs;
    const config beyond = {.geometry = {4, 6}, .current_limit = 33};
    assert_int_equal(sal_commutation_fixed_design(&coeffs, &beyond, &base), SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_windows_of_an_8_6_machine_are_sakurais),
        cmocka_unit_test(sakurais_6_4_windows_serve_all_four_quadrants),
        cmocka_unit_test(edges_advance_with_speed_up_to_the_most),
        cmocka_unit_test(above_base_speed_the_demand_sets_the_pulse_length),
        cmocka_unit_test(any_machine_matches_a_model_in_degrees),
        cmocka_unit_test(any_input_keeps_the_current_limit),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
