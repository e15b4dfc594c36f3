#include "support/check.h"
#include "support/srm_machine.h"

#define DEGREE ((float)TEST_PI / 180)

static srm_machine m;
static sal_torque_sharing sharing;
static sal_torque_sharing_fixed_coeffs coeffs;
static sal_torque_sharing_fixed fixed;

static const int machines[][2] = {{2, 2}, {3, 4}, {3, 8}, {4, 6}, {5, 8}, {6, 10}};

typedef struct {
    double current[SAL_SRM_MAX_PHASES];
    double torque[SAL_SRM_MAX_PHASES]; /* By the closed form. */
    double total;
    double shortfall; /* Of the returned torque. */
} result;

static void prepare(void)
{
    assert_int_equal(sal_torque_sharing_init(&sharing, &m.config), SAL_OK);
    assert_int_equal(sal_torque_sharing_fixed_design(&coeffs, &m.config, &m.base, m.storage),
                     SAL_OK);
    assert_int_equal(sal_torque_sharing_fixed_init(&fixed, &coeffs), SAL_OK);
}

static result share(bool in_fixed, double turns, float torque)
{
    result out = {.total = 0};
    float current[SAL_SRM_MAX_PHASES];
    sal_q15 counts[SAL_SRM_MAX_PHASES];
    const sal_q31 command = sal_q31_from_float(torque, m.base.torque);
    const float available = sal_torque_sharing_step(&sharing, srm_angle(turns), torque, current);
    const double available_counts =
        sal_torque_sharing_fixed_step(&fixed, srm_angle(turns), command, counts);
    out.shortfall =
        in_fixed ? (command - available_counts) / 2147483648.0 * m.base.torque : torque - available;
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        out.current[k] = in_fixed ? sal_q15_to_float(counts[k], m.base.current) : current[k];
        out.torque[k] = srm_torque(&m, srm_position(&m, turns, k), out.current[k]);
        out.total += out.torque[k];
        assert_true(k < m.phases || out.current[k] == 0);
    }
    return out;
}

static double rise(int shape, double x)
{
    x = fmin(fmax(x, 0), 1);
    const double shapes[] = {(1 - cos(TEST_PI * x)) / 2, x, x * x * (3 - 2 * x),
                             (1 - exp(-5 * x * x)) / (1 - exp(-5))};
    return shapes[shape];
}

TEST(each_shape_fills_the_published_window)
{
    srm_machine_make(&m, 4, 6, 33);
    m.config.turn_on = 3.5f * DEGREE;
    m.config.overlap = 7.5f * DEGREE;
    for (int shape = 0; shape < 4; shape++) {
        m.config.shape = (sal_torque_sharing_shape)shape;
        prepare();
        for (int n = 0; n < 1200; n++) {
            const double degrees = n * 0.05;
            const double expected =
                rise(shape, (degrees - 3.5) / 7.5) - rise(shape, (degrees - 18.5) / 7.5);
            assert_near(share(n % 2, degrees / 360, -3).torque[0], -3 * expected, 0.01);
            assert_near(share(n % 2, (degrees + 30) / 360, 3).torque[0], 3 * expected, 0.01);
        }
    }
}

TEST(shares_sum_to_one_for_any_machine_shape_and_window)
{
    rng r = {1};
    for (int n = 0; n < 200; n++) {
        srm_machine_make(&m, machines[1 + n % 5][0], machines[1 + n % 5][1], 33);
        const double stroke = 2 * TEST_PI / (m.rotor_poles * m.phases);
        const double room = TEST_PI / m.rotor_poles - stroke;
        m.config.overlap = (float)(rng_uniform(&r, 0, 0.6) * fmin(room, 1.6 * stroke));
        m.config.turn_on = (float)(rng_uniform(&r, 0.4, 0.6) * (room - m.config.overlap));
        m.config.shape = (sal_torque_sharing_shape)(n % 4);
        prepare();
        for (int k = 0; k < 400; k++) {
            const float torque = (float)rng_uniform(&r, -0.25, 0.25) * (float)m.rotor_poles;
            const result out = share(k % 2, rng_uniform(&r, 0, 1), torque);
            assert_near(out.total, torque, 0.002 * m.rotor_poles);
            assert_near(out.shortfall, 0, 0);
        }
    }
}

TEST(the_default_window_treats_both_directions_alike)
{
    for (size_t n = 0; n < LENGTH(machines); n++) {
        srm_machine_make(&m, machines[n][0], machines[n][1], 33);
        prepare();
        for (int k = 0; k < 1000; k++) {
            const double turns = (k + 0.37) / 1000;
            assert_near(share(k % 2, turns, 1).current[0], share(k % 2, -turns, -1).current[0],
                        0.02);
        }
    }
}

TEST(at_the_limit_it_returns_what_the_currents_give)
{
    rng r = {2};
    for (int n = 0; n < 60; n++) {
        srm_machine_make(&m, machines[n % 6][0], machines[n % 6][1], 33);
        m.config.current_limit = n < 6 ? 18 : (float)rng_uniform(&r, 0.3, 18);
        prepare();
        for (int k = 0; k < 500; k++) {
            const float torque = (float)rng_uniform(&r, -3, 3) * (float)m.rotor_poles;
            const result out = share(k % 2, rng_uniform(&r, 0, 1), torque);
            assert_near(torque - out.shortfall, out.total, 0.005 * m.rotor_poles);
            assert_between(out.shortfall / torque, -1e-6, 1);
        }
    }
}

TEST(max_torque_is_the_mean_at_a_command_beyond_the_map)
{
    for (size_t n = 0; n < LENGTH(machines); n++) {
        srm_machine_make(&m, machines[n][0], machines[n][1], 33);
        m.config.current_limit = 11;
        prepare();
        double mean = 0;
        for (int k = 0; k < 3001; k++) {
            mean += share(false, k / 3001.0, 1e9f).total / 3001;
        }
        assert_near(sharing.max_torque, mean, 0.005 * mean);
        assert_near(sal_q31_to_float(fixed.max_torque, m.base.torque), mean, 0.005 * mean);
    }
}

TEST(no_input_asks_for_more_than_the_limit)
{
    rng r = {3};
    for (size_t n = 0; n < LENGTH(machines); n++) {
        srm_machine_make(&m, machines[n][0], machines[n][1], 19);
        m.config.current_limit = n % 2 ? 12 : 18;
        prepare();
        for (int k = 0; k < 10000; k++) {
            const double turns = rng_hostile_q31(&r) / 4294967296.0;
            const float torque = rng_hostile(&r, 20);
            const result out = share(k % 2, turns, torque);
            for (int phase = 0; phase < m.phases; phase++) {
                assert_between(out.current[phase], 0,
                               k % 2 || isfinite(torque) ? m.config.current_limit : 0);
            }
        }
    }
}

TEST(a_retune_keeps_the_torque)
{
    srm_machine_make(&m, 4, 6, 33);
    m.config.shape = SAL_TORQUE_SHARING_EXPONENTIAL;
    prepare();
    const sal_torque_sharing tuned = sharing;
    const sal_torque_sharing_fixed tuned_fixed = fixed;
    for (int in_fixed = 0; in_fixed < 2; in_fixed++) {
        m.config.shape = SAL_TORQUE_SHARING_LINEAR;
        prepare();
        const result before = share(in_fixed, 7.5 / 360, -3);
        sal_torque_sharing_retune(&sharing, &tuned);
        sal_torque_sharing_fixed_retune(&fixed, &tuned_fixed);
        const result after = share(in_fixed, 7.5 / 360, -3);
        assert_near(after.total, before.total, 0.01);
        assert_near(after.torque[0], -3 * rise(3, 0.5), 0.01);
    }
}

static void expect_refusal(sal_status status)
{
    assert_int_equal(sal_torque_sharing_init(&sharing, &m.config), status);
    assert_int_equal(sal_torque_sharing_fixed_design(&coeffs, &m.config, &m.base, m.storage),
                     status);
    assert_int_equal(sal_torque_sharing_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(share(false, 0.1, 2).total, 0, 0);
    assert_near(share(true, 0.1, 2).total, 0, 0);
    srm_machine_make(&m, 4, 6, 33);
}

TEST(bad_settings_are_refused_and_then_give_no_current)
{
    srm_machine_make(&m, 4, 6, 33);
    m.config.geometry.phases = 7;
    expect_refusal(SAL_BAD_PHASES);
    m.config.current_limit = 18.1f;
    expect_refusal(SAL_BAD_LIMIT);
    m.config.current_limit = NAN;
    expect_refusal(SAL_BAD_LIMIT);
    m.config.shape = (sal_torque_sharing_shape)4;
    expect_refusal(SAL_BAD_MODE);
    const float windows[][2] = {{7.6f, 7.5f}, {0, 15.1f}, {-1, 5},  {1, NAN},
                                {60, 1},      {1e9f, 0},  {1, 1e9f}};
    for (size_t k = 0; k < LENGTH(windows); k++) {
        m.config.turn_on = windows[k][0] * DEGREE;
        m.config.overlap = windows[k][1] * DEGREE;
        expect_refusal(SAL_BAD_ANGLE);
    }
    m.config.overlap = 15 * DEGREE;
    prepare();
    coeffs.window.per_overlap++;
    assert_int_equal(sal_torque_sharing_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_shape_fills_the_published_window),
        cmocka_unit_test(shares_sum_to_one_for_any_machine_shape_and_window),
        cmocka_unit_test(the_default_window_treats_both_directions_alike),
        cmocka_unit_test(at_the_limit_it_returns_what_the_currents_give),
        cmocka_unit_test(max_torque_is_the_mean_at_a_command_beyond_the_map),
        cmocka_unit_test(no_input_asks_for_more_than_the_limit),
        cmocka_unit_test(a_retune_keeps_the_torque),
        cmocka_unit_test(bad_settings_are_refused_and_then_give_no_current),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
