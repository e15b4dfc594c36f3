#include <salient/srm/gating.h>

#include "support/check.h"

#define PHASES SAL_SRM_MAX_PHASES
#define OFF SAL_SRM_DEMAGNETISE
#define IDLE SAL_SRM_FREEWHEEL
#define ON SAL_SRM_MAGNETISE

static const sal_base base = {.current = 32, .voltage = 256};

typedef struct {
    sal_gating single;
    sal_gating_fixed fixed;
    sal_gating_switches out;
} twins;

/* 10 A for two samples raise this capacitor by 20 V. */
static sal_gating_config converter(sal_gating_converter kind, unsigned phases)
{
    return (sal_gating_config){.converter = kind,
                               .phases = (uint16_t)phases,
                               .current_limit = 16,
                               .sample_time = 1e-4f,
                               .capacitance = 1e-4f,
                               .capacitor_target = 100,
                               .capacitor_limit = 160};
}

static twins make(sal_gating_config config)
{
    twins both = {.out.shared = 0};
    sal_gating_fixed_coeffs coeffs;
    assert_int_equal(sal_gating_init(&both.single, &config), SAL_OK);
    assert_int_equal(sal_gating_fixed_design(&coeffs, &config, &base), SAL_OK);
    assert_int_equal(sal_gating_fixed_init(&both.fixed, &coeffs), SAL_OK);
    return both;
}

static sal_gating_switches in_float(const sal_gating_fixed_switches *counts)
{
    sal_gating_switches shares = {.shared = (float)counts->shared / 32767.0f};
    for (int k = 0; k < PHASES; k++) {
        shares.low[k] = (float)counts->low[k] / 32767.0f;
        shares.high[k] = (float)counts->high[k] / 32767.0f;
    }
    return shares;
}

/* Steps the first two phases in both formats, which must agree. The others are off. */
static void step(twins *both, sal_srm_request first, sal_srm_request second, float first_current,
                 float second_current, float capacitor)
{
    const sal_srm_request request[PHASES] = {first, second};
    const float amperes[PHASES] = {first_current, second_current};
    const sal_q15 counts[PHASES] = {(sal_q15)(first_current * 1024),
                                    (sal_q15)(second_current * 1024)};
    sal_gating_fixed_switches fixed;
    sal_gating_step(&both->single, request, amperes, capacitor, &both->out);
    sal_gating_fixed_step(&both->fixed, request, counts, (sal_q15)(capacitor * 128), &fixed);
    const sal_gating_switches converted = in_float(&fixed);
    assert_memory_equal(&converted, &both->out, sizeof converted);
}

static void assert_switches(const twins *both, int first_low, int second_low, int shared)
{
    assert_near(both->out.low[0], first_low, 0);
    assert_near(both->out.low[1], second_low, 0);
    assert_near(both->out.shared, shared, 0);
}

TEST(a_half_bridge_alternates_the_freewheeling_switch)
{
    sal_gating_config config = converter(SAL_GATING_HALF_BRIDGE, 4);
    twins both = make(config);
    for (int chop = 0; chop < 10; chop++) {
        if (chop == 5) {
            config.freewheel = SAL_GATING_LOW_SIDE;
            const twins tuned = make(config);
            sal_gating_retune(&both.single, &tuned.single);
            sal_gating_fixed_retune(&both.fixed, &tuned.fixed);
        }
        step(&both, ON, OFF, 5, 5, 0);
        assert_switches(&both, 1, 0, 0);
        assert_true(both.out.high[0] == 1 && both.out.high[1] == 0);
        for (int sample = 0; sample < 3; sample++) {
            step(&both, IDLE, OFF, 5, 5, 0);
            assert_near(both.out.high[0], chop < 5 ? chop % 2 : 0, 0);
            assert_near(both.out.low[0] + both.out.high[0], 1, 0);
        }
    }
}

TEST(n_plus_1_lets_only_a_phase_over_the_limit_overrule_magnetising)
{
    twins both = make(converter(SAL_GATING_N_PLUS_1, 4));
    step(&both, ON, OFF, 5, 15, 0);
    assert_switches(&both, 1, 0, 1);
    step(&both, ON, IDLE, 5, 15, 0);
    assert_switches(&both, 1, 0, 1);
    step(&both, IDLE, OFF, 5, 15, 0);
    assert_switches(&both, 1, 0, 0);
    step(&both, ON, OFF, 5, 17, 0);
    assert_switches(&both, 1, 0, 0);
}

TEST(a_c_dump_draws_on_its_capacitor_above_the_target)
{
    twins both = make(converter(SAL_GATING_C_DUMP, 4));
    step(&both, ON, OFF, 5, 0, 99);
    assert_switches(&both, 1, 0, 0);
    step(&both, ON, OFF, 5, 0, 101);
    assert_switches(&both, 1, 0, 1);
    step(&both, IDLE, OFF, 5, 0, 101);
    assert_switches(&both, 0, 0, 1);
    step(&both, ON, OFF, 5, 5, 101);
    assert_switches(&both, 1, 0, 1);
    step(&both, IDLE, OFF, 5, 5, 139);
    assert_switches(&both, 0, 0, 0);
    step(&both, OFF, OFF, 0, 0, 159);
    assert_switches(&both, 0, 0, 0);
}

TEST(a_c_dump_demagnetises_a_phase_over_the_limit_if_its_capacitor_has_room)
{
    twins both = make(converter(SAL_GATING_C_DUMP, 4));
    step(&both, ON, OFF, 5, 15, 101);
    assert_switches(&both, 1, 0, 1);
    step(&both, ON, OFF, 5, 17, 101);
    assert_switches(&both, 1, 0, 0);
    step(&both, ON, OFF, 5, 17, 117);
    assert_switches(&both, 1, 0, 1);
}

TEST(a_c_dump_freewheels_before_its_capacitor_reaches_the_limit)
{
    twins both = make(converter(SAL_GATING_C_DUMP, 4));
    step(&both, OFF, OFF, 5, 5, 141);
    assert_switches(&both, 0, 0, 1);
    step(&both, OFF, OFF, -20, 0, 161);
    assert_switches(&both, 0, 0, 1);

    const sal_srm_request request[PHASES] = {ON};
    sal_gating_step(&both.single, request, (const float[PHASES]){0}, NAN, &both.out);
    assert_switches(&both, 0, 0, 1);
}

TEST(modulation_gives_the_mean_voltage_that_it_reports)
{
    rng r = {5};
    for (int i = 0; i < 5000; i++) {
        const bool is_bridge = i % 2 == 0;
        twins both = make(converter(is_bridge ? SAL_GATING_HALF_BRIDGE : SAL_GATING_N_PLUS_1, 6));
        float wanted[PHASES], duty[PHASES], highest = 0;
        sal_q15 counts[PHASES];
        for (int k = 0; k < PHASES; k++) {
            counts[k] = (sal_q15)rng_uniform(&r, -32767, 32767);
            duty[k] = wanted[k] = (float)counts[k] / 32767.0f;
            highest = fmaxf(highest, wanted[k]);
        }
        sal_gating_fixed_switches fixed;
        sal_gating_modulate(&both.single, duty, (const float[PHASES]){0}, 0, &both.out);
        sal_gating_fixed_modulate(&both.fixed, counts, (const sal_q15[PHASES]){0}, 0, &fixed);
        for (int k = 0; k < PHASES; k++) {
            const double expected = is_bridge ? wanted[k] : fmax(wanted[k], highest - 1);
            assert_near(both.out.low[k] + both.out.high[k] + both.out.shared - 1, expected, 1e-6);
            assert_near(fixed.low[k] + fixed.high[k] + fixed.shared - 32767, expected * 32767, 0.1);
            assert_near(duty[k], expected, 1e-6);
            assert_near(counts[k], expected * 32767, 0.1);
        }
    }
}

static void assert_possible(const sal_gating_config *config, const sal_gating_switches *out,
                            const bool *may_magnetise)
{
    const bool is_bridge = config->converter == SAL_GATING_HALF_BRIDGE;
    assert_between(out->shared, 0, is_bridge ? 0 : 1);
    for (int k = 0; k < PHASES; k++) {
        assert_between(out->low[k], 0, k < config->phases ? 1 : 0);
        assert_between(out->high[k], 0, k < config->phases && is_bridge ? 1 : 0);
        /* A C-dump's phase hangs on the supply; the others need an upper switch. */
        const double upper =
            config->converter == SAL_GATING_C_DUMP ? 1 : out->high[k] + out->shared;
        assert_at_most(out->low[k] + upper - 1, may_magnetise[k] ? 1 : 1e-6);
    }
}

TEST(no_input_gives_a_state_that_the_converter_cannot_take)
{
    rng r = {6};
    for (unsigned kind = 0; kind < 15; kind++) {
        const sal_gating_config config = converter((sal_gating_converter)(kind % 3), 2 + kind / 3);
        twins both = make(config);
        for (int i = 0; i < 2000; i++) {
            sal_srm_request request[PHASES];
            float amperes[PHASES], duty[PHASES];
            sal_q15 counts[PHASES], fixed_duty[PHASES];
            bool requested[PHASES], positive[PHASES], fixed_positive[PHASES];
            for (int k = 0; k < PHASES; k++) {
                request[k] = (sal_srm_request)(rng_u32(&r) % 5 - 1);
                amperes[k] = i % 2 ? rng_hostile(&r, 20) : (float)rng_uniform(&r, 0, 17);
                counts[k] = rng_hostile_q15(&r);
                duty[k] = rng_hostile(&r, 1.5);
                fixed_duty[k] = rng_hostile_q15(&r);
                requested[k] = request[k] == ON;
                positive[k] = isfinite(duty[k]) && duty[k] > 0;
                fixed_positive[k] = fixed_duty[k] > 0;
            }
            sal_gating_step(&both.single, request, amperes, rng_hostile(&r, 200), &both.out);
            assert_possible(&config, &both.out, requested);
            sal_gating_modulate(&both.single, duty, amperes, rng_hostile(&r, 200), &both.out);
            assert_possible(&config, &both.out, positive);

            sal_gating_fixed_switches fixed;
            sal_gating_fixed_step(&both.fixed, request, counts, rng_hostile_q15(&r), &fixed);
            both.out = in_float(&fixed);
            assert_possible(&config, &both.out, requested);
            sal_gating_fixed_modulate(&both.fixed, fixed_duty, counts, rng_hostile_q15(&r), &fixed);
            both.out = in_float(&fixed);
            assert_possible(&config, &both.out, fixed_positive);
        }
    }
}

static void assert_refused(const sal_gating_config *config, sal_status status)
{
    twins both;
    sal_gating_fixed_coeffs coeffs;
    assert_int_equal(sal_gating_init(&both.single, config), status);
    assert_int_equal(sal_gating_fixed_design(&coeffs, config, &base), status);
    assert_int_equal(sal_gating_fixed_init(&both.fixed, &coeffs), SAL_BAD_COEFFS);
    step(&both, ON, ON, 0, 0, 0);
    assert_switches(&both, 0, 0, 0);
}

TEST(bad_settings_are_refused)
{
    assert_refused(NULL, SAL_BAD_POINTER);
    sal_gating_config config = converter(SAL_GATING_C_DUMP, 7);
    assert_refused(&config, SAL_BAD_PHASES);
    config = converter((sal_gating_converter)3, 4);
    assert_refused(&config, SAL_BAD_MODE);
    config = converter(SAL_GATING_C_DUMP, 4);
    config.capacitor_limit = config.capacitor_target;
    assert_refused(&config, SAL_BAD_LIMIT);
    config.capacitor_limit = 250;
    sal_gating_fixed_coeffs coeffs;
    assert_int_equal(sal_gating_fixed_design(&coeffs, &config, &base), SAL_BAD_SCALE);
    config.capacitance = 0;
    assert_refused(&config, SAL_BAD_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_half_bridge_alternates_the_freewheeling_switch),
        cmocka_unit_test(n_plus_1_lets_only_a_phase_over_the_limit_overrule_magnetising),
        cmocka_unit_test(a_c_dump_draws_on_its_capacitor_above_the_target),
        cmocka_unit_test(a_c_dump_demagnetises_a_phase_over_the_limit_if_its_capacitor_has_room),
        cmocka_unit_test(a_c_dump_freewheels_before_its_capacitor_reaches_the_limit),
        cmocka_unit_test(modulation_gives_the_mean_voltage_that_it_reports),
        cmocka_unit_test(no_input_gives_a_state_that_the_converter_cannot_take),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
