#include <salient/ac/modulation.h>

#include "inverter_check.h"

typedef struct {
    sal_modulation_config config;
    sal_modulation floating;
    sal_modulation_fixed fixed;
    double reach;
} modulators;

static modulators prepare(sal_modulation_config config)
{
    modulators m = {.config = config};
    sal_modulation_fixed_coeffs coeffs;
    assert_int_equal(sal_modulation_init(&m.floating, &config), SAL_OK);
    assert_int_equal(sal_modulation_fixed_design(&coeffs, &config), SAL_OK);
    assert_int_equal(sal_modulation_fixed_init(&m.fixed, &coeffs), SAL_OK);
    m.reach = (config.max_duty - config.min_duty) / (config.mode ? 2 : sqrt(3));
    return m;
}

static modulators draw(rng *r)
{
    sal_modulation_config config = {.mode = (sal_modulation_mode)(rng_u32(r) % 2)};
    draw_duty_limits(r, &config.min_duty, &config.max_duty);
    return prepare(config);
}

/* The duties give the vector, cut to the circle, and have the common part of their mode. */
static void assert_modulated(const modulators *m, duties duty, double alpha, double beta,
                             double bus, double tolerance)
{
    const double share = fmin(1, m->reach * bus / hypot(alpha, beta));
    assert_duties(duty, m->config.min_duty, m->config.max_duty);
    assert_near(alpha_of(duty, 1), share * alpha / bus, tolerance);
    assert_near(beta_of(duty, 1), share * beta / bus, tolerance);
    const double common =
        m->config.mode == SAL_MODULATION_SINE
            ? (duty.a + duty.b + duty.c) / 3
            : (fmax(duty.a, fmax(duty.b, duty.c)) + fmin(duty.a, fmin(duty.b, duty.c))) / 2;
    assert_near(common, (m->config.min_duty + m->config.max_duty) / 2, fmin(tolerance, 6e-5));
}

TEST(duties_give_the_vector_also_on_and_beside_sector_edges)
{
    rng r = {1};
    for (int i = 0; i < 200000; i++) {
        const modulators m = draw(&r);
        const double edge = (rng_u32(&r) % 12) * TEST_PI / 6;
        const double angle = edge + (i % 3 == 0   ? 0
                                     : i % 3 == 1 ? 1e-4
                                                  : 1) *
                                        rng_uniform(&r, -1, 1);
        const sal_q15 bus = (sal_q15)rng_log(&r, 20, 32767);
        const double depth = i % 2 ? rng_uniform(&r, 0.99, 1.01) : rng_uniform(&r, 0, 1.7);
        const double length = depth * m.reach * bus;
        const sal_alphabeta_fixed counts = {(sal_q15)lround(length * cos(angle)),
                                            (sal_q15)lround(length * sin(angle))};
        const sal_alphabeta volts = {(float)(length * cos(angle)), (float)(length * sin(angle))};

        sal_abc duty;
        const bool limited = sal_modulation_step(&m.floating, &volts, bus, &duty);
        assert_modulated(&m, duties_of(&duty), volts.alpha, volts.beta, bus, 3e-6);
        assert_true(limited == (depth > 1) || fabs(depth - 1) < 1e-4);

        sal_abc_fixed duty_fixed;
        const bool cut = sal_modulation_fixed_step(&m.fixed, &counts, bus, &duty_fixed);
        assert_modulated(&m, duties_of_fixed(&duty_fixed), counts.alpha, counts.beta, bus,
                         cut ? 1.2e-3 + 4.0 / bus : 1.2e-4);
    }
}

TEST(duties_stay_within_their_limits_for_any_input)
{
    rng r = {2};
    for (int i = 0; i < 300000; i++) {
        const modulators m = draw(&r);
        const sal_alphabeta volts = {rng_hostile(&r, 100), rng_hostile(&r, 100)};
        const float bus = rng_hostile(&r, 100);
        sal_abc duty;
        const bool limited = sal_modulation_step(&m.floating, &volts, bus, &duty);
        assert_duties(duties_of(&duty), m.config.min_duty, m.config.max_duty);
        if (!isfinite(volts.alpha) || !isfinite(volts.beta) || !isfinite(bus) || bus <= 0) {
            assert_true(limited && duty.a == duty.b && duty.b == duty.c);
        }

        const sal_alphabeta_fixed counts = {rng_hostile_q15(&r), rng_hostile_q15(&r)};
        const sal_q15 bus_fixed = rng_hostile_q15(&r);
        sal_abc_fixed fixed;
        sal_modulation_fixed_step(&m.fixed, &counts, bus_fixed, &fixed);
        assert_duties(duties_of_fixed(&fixed), m.config.min_duty, m.config.max_duty);
        assert_true(bus_fixed > 0 || (fixed.a == fixed.b && fixed.b == fixed.c));
    }
}

TEST(retuning_takes_the_mode_and_the_limits)
{
    modulators m = prepare((sal_modulation_config){.max_duty = 1});
    const modulators tuned = prepare((sal_modulation_config){SAL_MODULATION_SINE, 0.1f, 0.7f});
    sal_modulation_retune(&m.floating, &tuned.floating);
    sal_modulation_fixed_retune(&m.fixed, &tuned.fixed);
    sal_abc duty;
    sal_abc_fixed fixed;
    sal_modulation_step(&m.floating, &(sal_alphabeta){10000, 0}, 20000, &duty);
    sal_modulation_fixed_step(&m.fixed, &(sal_alphabeta_fixed){10000, 0}, 20000, &fixed);
    assert_modulated(&tuned, duties_of(&duty), 10000, 0, 20000, 3e-6);
    assert_modulated(&tuned, duties_of_fixed(&fixed), 10000, 0, 20000, 1e-3);
}

TEST(bad_settings_are_refused_and_give_no_duty)
{
    const struct {
        sal_modulation_config config;
        sal_status status;
    } cases[] = {
        {{.mode = (sal_modulation_mode)2}, SAL_BAD_MODE},
        {{.min_duty = -0.1f}, SAL_BAD_RANGE},
        {{.max_duty = 1.1f}, SAL_BAD_RANGE},
        {{.max_duty = NAN}, SAL_BAD_RANGE},
        {{.min_duty = 0.5f, .max_duty = 0.55f}, SAL_BAD_RANGE},
    };
    modulators m;
    sal_modulation_fixed_coeffs coeffs;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_int_equal(sal_modulation_init(&m.floating, &cases[i].config), cases[i].status);
        assert_int_equal(sal_modulation_fixed_design(&coeffs, &cases[i].config), cases[i].status);
        assert_int_equal(sal_modulation_fixed_init(&m.fixed, &coeffs), SAL_BAD_COEFFS);
        sal_abc duty;
        sal_abc_fixed fixed;
        sal_modulation_step(&m.floating, &(sal_alphabeta){3, 4}, 24, &duty);
        sal_modulation_fixed_step(&m.fixed, &(sal_alphabeta_fixed){300, 400}, 2400, &fixed);
        assert_duties(duties_of(&duty), 0, 0);
        assert_duties(duties_of_fixed(&fixed), 0, 0);
    }
    assert_int_equal(sal_modulation_init(NULL, &cases[0].config), SAL_BAD_POINTER);
    assert_int_equal(sal_modulation_init(&m.floating, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_modulation_fixed_design(&coeffs, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_modulation_fixed_init(&m.fixed, NULL), SAL_BAD_POINTER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(duties_give_the_vector_also_on_and_beside_sector_edges),
        cmocka_unit_test(duties_stay_within_their_limits_for_any_input),
        cmocka_unit_test(retuning_takes_the_mode_and_the_limits),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_duty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
