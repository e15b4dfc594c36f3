#include <salient/srm/hysteresis.h>

#include "support/check.h"

#define DOWN SAL_SRM_DEMAGNETISE
#define COAST SAL_SRM_FREEWHEEL
#define UP SAL_SRM_MAGNETISE

static const sal_base base = {.current = 32};
static const sal_hysteresis_config hard = {.phases = 3, .band = 0.5f, .current_limit = 20};
static const sal_hysteresis_config soft = {.phases = 3,
                                           .band = 0.5f,
                                           .current_limit = 20,
                                           .chopping = SAL_HYSTERESIS_SOFT,
                                           .outer_band = 2};

static sal_hysteresis hysteresis;
static sal_hysteresis_fixed_coeffs coeffs;
static sal_hysteresis_fixed fixed;

static void prepare(const sal_hysteresis_config *config)
{
    assert_int_equal(sal_hysteresis_init(&hysteresis, config), SAL_OK);
    assert_int_equal(sal_hysteresis_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_hysteresis_fixed_init(&fixed, &coeffs), SAL_OK);
}

/* Feeds all phases but the first, and checks that the formats agree. */
static sal_srm_request step(float reference, float current)
{
    float references[SAL_SRM_MAX_PHASES] = {0};
    float currents[SAL_SRM_MAX_PHASES] = {0};
    sal_q15 reference_counts[SAL_SRM_MAX_PHASES] = {0};
    sal_q15 current_counts[SAL_SRM_MAX_PHASES] = {0};
    for (int k = 1; k < SAL_SRM_MAX_PHASES; k++) {
        references[k] = reference;
        currents[k] = current;
        reference_counts[k] = sal_q15_from_float(reference, base.current);
        current_counts[k] = sal_q15_from_float(current, base.current);
    }
    sal_srm_request request[SAL_SRM_MAX_PHASES] = {UP, UP, UP, UP, UP, UP};
    sal_srm_request request_fixed[SAL_SRM_MAX_PHASES] = {UP, UP, UP, UP, UP, UP};
    sal_hysteresis_step(&hysteresis, references, currents, request);
    sal_hysteresis_fixed_step(&fixed, reference_counts, current_counts, request_fixed);
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        assert_int_equal(request[k], k == 1 || k == 2 ? request_fixed[1] : DOWN);
        assert_int_equal(request_fixed[k], request[k]);
    }
    return request[1];
}

static void expect_sequence(const float *currents, const sal_srm_request *requests, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        assert_int_equal(step(10, currents[k]), requests[k]);
    }
}

TEST(hard_chopping_holds_its_request_inside_the_band)
{
    const float currents[] = {0, 9.5f, 10.5f, 10.6f, 10, 9.5f, 9.4f, 15};
    const sal_srm_request requests[] = {UP, UP, UP, DOWN, DOWN, DOWN, UP, DOWN};
    prepare(&hard);
    expect_sequence(currents, requests, LENGTH(currents));
}

TEST(soft_chopping_changes_sides_at_the_outer_band)
{
    const float currents[] = {0, 10.6f, 10, 9.4f, 11.9f, 12.1f, 10, 9.4f, 10.6f, 8.1f, 7.9f, 10.6f};
    const sal_srm_request requests[] = {UP,   COAST, COAST, UP,    COAST, DOWN,
                                        DOWN, COAST, DOWN,  COAST, UP,    COAST};
    prepare(&soft);
    expect_sequence(currents, requests, LENGTH(currents));
}

/* A 10 mH phase on 100 V, sampled at 50 kHz. Returns how often the request changed. */
static int regulate(const sal_hysteresis_config *config, double back_emf)
{
    int changes = 0;
    double current = 0;
    sal_srm_request last = DOWN;
    prepare(config);
    for (int n = 0; n < 3000; n++) {
        const sal_srm_request request = step(10, roundf((float)current * 1024) / 1024);
        current += (100.0 * ((int)request - 1) - back_emf) * 2e-5 / 0.01;
        changes += request != last;
        last = request;
        assert_true(n < 500 || fabs(current - 10) < 0.5 + 0.25);
    }
    return changes;
}

TEST(soft_chopping_switches_less_motoring_and_generating)
{
    assert_at_most(regulate(&soft, 20), 0.5 * regulate(&hard, 20));
    assert_at_most(regulate(&soft, -20), 0.5 * regulate(&hard, -20));
}

TEST(the_limit_and_a_zero_reference_demagnetise)
{
    prepare(&soft);
    assert_int_equal(step(30, 20), UP);
    assert_int_equal(step(30, 20.1f), DOWN);
    assert_int_equal(step(10, -32), DOWN);
    assert_int_equal(step(0, -1), DOWN);
    assert_int_equal(step(-32, 0), DOWN);
    assert_int_equal(step(1, -0.1f), UP);

    sal_hysteresis_config full_scale = hard;
    full_scale.current_limit = base.current;
    prepare(&full_scale);
    assert_int_equal(step(31.9f, 0), UP);
    assert_int_equal(step(32.0f, 32.2f), DOWN);
}

TEST(non_finite_inputs_demagnetise_and_leave_no_trace)
{
    const float bad[] = {NAN, -NAN, INFINITY, -INFINITY};
    for (size_t n = 0; n < LENGTH(bad); n++) {
        const float references[SAL_SRM_MAX_PHASES] = {bad[n], 10, 10};
        const float currents[SAL_SRM_MAX_PHASES] = {1, bad[n], 1};
        sal_srm_request request[SAL_SRM_MAX_PHASES];
        prepare(&soft);
        step(10, 0);
        sal_hysteresis_step(&hysteresis, references, currents, request);
        assert_true(request[0] == DOWN && request[1] == DOWN && request[2] == UP);
        assert_int_equal(step(10, 9), UP);
    }
}

TEST(retune_keeps_the_request_and_reset_drops_it)
{
    prepare(&soft);
    const sal_hysteresis tuned = hysteresis;
    const sal_hysteresis_fixed tuned_fixed = fixed;
    prepare(&hard);
    step(10, 0);
    sal_hysteresis_retune(&hysteresis, &tuned);
    sal_hysteresis_fixed_retune(&fixed, &tuned_fixed);
    assert_int_equal(step(10, 10), UP);
    assert_int_equal(step(10, 11), COAST);
    sal_hysteresis_reset(&hysteresis);
    sal_hysteresis_fixed_reset(&fixed);
    assert_int_equal(step(10, 10), DOWN);
}

TEST(bad_settings_are_refused_and_then_demagnetise)
{
    const struct {
        sal_hysteresis_config config;
        sal_status status;
    } cases[] = {
        {{.phases = 7, .current_limit = 20}, SAL_BAD_PHASES},
        {{.phases = 3}, SAL_BAD_LIMIT},
        {{.phases = 3, .current_limit = 20, .band = NAN}, SAL_BAD_GAIN},
        {{.phases = 3, .current_limit = 20, .band = 20}, SAL_BAD_GAIN},
        {{3, 2, 20, SAL_HYSTERESIS_SOFT, 1}, SAL_BAD_GAIN},
        {{3, 2, 20, (sal_hysteresis_chopping)2, 0}, SAL_BAD_MODE},
    };
    for (size_t k = 0; k < LENGTH(cases); k++) {
        assert_int_equal(sal_hysteresis_init(&hysteresis, &cases[k].config), cases[k].status);
        assert_int_equal(sal_hysteresis_fixed_design(&coeffs, &cases[k].config, &base),
                         cases[k].status);
        assert_int_equal(sal_hysteresis_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
        assert_int_equal(step(10, 0), DOWN);
    }
    assert_int_equal(sal_hysteresis_fixed_design(&coeffs, &hard, &(sal_base){.current = 19}),
                     SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_chopping_holds_its_request_inside_the_band),
        cmocka_unit_test(soft_chopping_changes_sides_at_the_outer_band),
        cmocka_unit_test(soft_chopping_switches_less_motoring_and_generating),
        cmocka_unit_test(the_limit_and_a_zero_reference_demagnetise),
        cmocka_unit_test(non_finite_inputs_demagnetise_and_leave_no_trace),
        cmocka_unit_test(retune_keeps_the_request_and_reset_drops_it),
        cmocka_unit_test(bad_settings_are_refused_and_then_demagnetise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
