#include "support/check.h"
#include "support/srm_machine.h"

static srm_machine m;
static sal_srm_map map;
static sal_srm_map_fixed_coeffs coeffs;
static sal_srm_map_fixed fixed;

static void prepare(void)
{
    assert_int_equal(sal_srm_map_init(&map, &m.config.map), SAL_OK);
    assert_int_equal(sal_srm_map_fixed_design(&coeffs, &m.config.map, &m.base, m.storage), SAL_OK);
    assert_int_equal(sal_srm_map_fixed_init(&fixed, &coeffs), SAL_OK);
}

static double fixed_torque(sal_angle angle, double current)
{
    const sal_q15 counts = sal_q15_from_float((float)current, m.base.current);
    return sal_q31_to_float(sal_srm_map_fixed_torque(&fixed, angle, counts), m.base.torque);
}

static double fixed_flux(sal_angle angle, double current)
{
    const sal_q15 counts = sal_q15_from_float((float)current, m.base.current);
    return sal_srm_map_fixed_flux(&fixed, angle, counts) / 2147483648.0 *
           srm_flux(0, SRM_MAX_CURRENT);
}

static double fixed_current(sal_angle angle, double torque)
{
    const sal_q31 counts = sal_q31_from_float((float)torque, m.base.torque);
    return sal_q15_to_float(sal_srm_map_fixed_current(&fixed, angle, counts), m.base.current);
}

static void expect_closed_form(sal_angle angle, double current, double torque_error,
                               double flux_error)
{
    const double x = angle / 4294967296.0;
    assert_near(sal_srm_map_torque(&map, angle, (float)current), srm_torque(&m, x, current),
                torque_error);
    assert_near(sal_srm_map_flux(&map, angle, (float)current), srm_flux(x, current), flux_error);
    assert_near(fixed_torque(angle, current), srm_torque(&m, x, current), torque_error + 1e-3);
    assert_near(fixed_flux(angle, current), srm_flux(x, current), flux_error + 4e-5);
}

TEST(look_ups_follow_the_closed_form_over_the_whole_pitch)
{
    rng r = {1};
    srm_machine_make(&m, 4, 6, 33);
    prepare();
    for (int n = 0; n < 20000; n++) {
        const sal_angle angle = rng_u32(&r);
        expect_closed_form(angle, rng_uniform(&r, 0, SRM_MAX_CURRENT), 0.015, 4e-4);
    }
}

TEST(nodes_and_the_counts_beside_them_are_exact)
{
    srm_machine_make(&m, 4, 6, 19);
    prepare();
    for (int degrees = 0; degrees <= 60; degrees++) {
        for (int k = 0; k < 3 * 19; k++) {
            const int amperes = k / 3;
            expect_closed_form(srm_angle(degrees / 60.0) + (sal_angle)(k % 3 - 1), amperes, 1e-5,
                               1e-6);
        }
    }
}

TEST(the_search_inverts_the_look_up_for_every_table_width)
{
    rng r = {2};
    for (int currents = SAL_SRM_MAP_MIN_CURRENTS; currents <= SAL_SRM_MAP_ROW; currents++) {
        srm_machine_make(&m, 3, 8, currents);
        prepare();
        for (int n = 0; n < 2000; n++) {
            const sal_angle angle = srm_angle(rng_uniform(&r, 0.02, 0.48) + 0.5 * (n % 2));
            const float current = (float)rng_uniform(&r, 0.01, SRM_MAX_CURRENT);
            const float torque = sal_srm_map_torque(&map, angle, current);
            assert_near(sal_srm_map_current(&map, angle, torque), current, 1e-4);
            assert_near(sal_srm_map_torque(&map, angle, (float)fixed_current(angle, torque)),
                        torque, 3e-3);
        }
    }
}

TEST(a_flat_stretch_gives_its_least_current)
{
    srm_machine_make(&m, 4, 6, 19);
    for (int k = 0; k < SRM_VALUES; k++) {
        m.torque[k] =
            fminf((float)(k % SAL_SRM_MAP_ROW), 4.0f) + (k % SAL_SRM_MAP_ROW > 12 ? 1.0f : 0.0f);
    }
    prepare();
    assert_near(sal_srm_map_current(&map, 0, -4.0f), 4, 1e-5);
    assert_near(sal_srm_map_current(&map, 0, -4.5f), 12.5, 1e-5);
    assert_near(fixed_current(0, -3.999), 4, 3e-3);
    assert_near(fixed_current(0, -4.5), 12.5, 3e-3);
    assert_near(sal_srm_map_current(&map, 0, -5.1f), 18, 0);
}

TEST(torque_out_of_reach_gives_the_last_current_and_the_wrong_sign_none)
{
    srm_machine_make(&m, 4, 6, 33);
    prepare();
    const sal_angle pulling = srm_angle(0.75);
    assert_near(sal_srm_map_current(&map, pulling, 1e9f), 18, 0);
    assert_near(sal_srm_map_current(&map, pulling, -1.0f), 0, 0);
    assert_near(sal_srm_map_current(&map, pulling, 0.0f), 0, 0);
    assert_near(sal_srm_map_current(&map, pulling, NAN), 0, 0);
    assert_near(sal_srm_map_current(&map, pulling, INFINITY), 0, 0);
    assert_near(sal_srm_map_torque(&map, pulling, INFINITY), srm_torque(&m, 0.75, 18), 1e-4);
    assert_near(sal_srm_map_flux(&map, pulling, NAN), 0, 0);
    assert_near(fixed_current(pulling, 1e9), 18, 0);
    assert_near(fixed_current(0 - pulling, -1e9), 18, 0);
    assert_near(fixed_current(pulling, -1), 0, 0);
}

TEST(any_input_stays_within_the_map)
{
    rng r = {3};
    srm_machine_make(&m, 4, 6, 23);
    prepare();
    for (int n = 0; n < 50000; n++) {
        const sal_angle angle = (sal_angle)rng_hostile_q31(&r);
        assert_between(sal_srm_map_current(&map, angle, rng_hostile(&r, 12)), 0, 18);
        assert_between(sal_srm_map_flux(&map, angle, rng_hostile(&r, 25)), 0, 0.3);
        assert_between(sal_srm_map_torque(&map, angle, rng_hostile(&r, 25)), -8.8, 8.8);
        assert_between(sal_srm_map_fixed_current(&fixed, angle, rng_hostile_q31(&r)), 0, 24576);
        assert_at_least(sal_srm_map_fixed_flux(&fixed, angle, rng_hostile_q15(&r)), 0);
        assert_between(fixed_torque(angle, rng_uniform(&r, -30, 30)), -8.8, 8.8);
    }
}

static void expect_refusal(sal_status status)
{
    assert_int_equal(sal_srm_map_init(&map, &m.config.map), status);
    assert_int_equal(sal_srm_map_fixed_design(&coeffs, &m.config.map, &m.base, m.storage), status);
    assert_int_equal(sal_srm_map_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(sal_srm_map_current(&map, 1, -1) + sal_srm_map_flux(&map, 1, 1), 0, 0);
    assert_near(fixed_current(1, -1) + fixed_flux(1, 1), 0, 0);
    srm_machine_make(&m, 4, 6, 33);
}

TEST(bad_tables_are_refused_and_then_give_nothing)
{
    srm_machine_make(&m, 4, 6, 33);
    m.config.map.torque = NULL;
    expect_refusal(SAL_BAD_POINTER);
    m.torque[200] = NAN;
    expect_refusal(SAL_BAD_TABLE);
    m.torque[200] = m.torque[199] * 0.99f;
    expect_refusal(SAL_BAD_TABLE);
    m.flux[SAL_SRM_MAP_ROW] = 1e-4f;
    expect_refusal(SAL_BAD_TABLE);
    m.config.map.currents = SAL_SRM_MAP_MIN_CURRENTS - 1;
    expect_refusal(SAL_BAD_TABLE);
    m.config.map.currents = SAL_SRM_MAP_ROW + 1;
    expect_refusal(SAL_BAD_TABLE);
    m.config.map.angles = 1;
    expect_refusal(SAL_BAD_TABLE);
    m.config.map.max_current = 0;
    expect_refusal(SAL_BAD_TABLE);
}

TEST(bases_must_hold_the_map_and_may_equal_it)
{
    srm_machine_make(&m, 4, 6, 33);
    const sal_base bases[] = {{.current = 17, .torque = 36},
                              {.current = 24, .torque = 8},
                              {.current = 1e6f, .torque = 36}};
    for (size_t k = 0; k < LENGTH(bases); k++) {
        assert_int_equal(sal_srm_map_fixed_design(&coeffs, &m.config.map, &bases[k], m.storage),
                         SAL_BAD_SCALE);
    }
    assert_int_equal(
        sal_srm_map_fixed_design(&coeffs, &m.config.map, &(sal_base){.current = 24}, m.storage),
        SAL_BAD_BASE);
    m.base.current = 18;
    m.base.torque = m.torque[15 * SAL_SRM_MAP_ROW + 32];
    prepare();
    expect_closed_form(srm_angle(0.75), 18, 1e-4, 1e-5);
    m.storage[100] = 65535;
    assert_int_equal(sal_srm_map_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(look_ups_follow_the_closed_form_over_the_whole_pitch),
        cmocka_unit_test(nodes_and_the_counts_beside_them_are_exact),
        cmocka_unit_test(the_search_inverts_the_look_up_for_every_table_width),
        cmocka_unit_test(a_flat_stretch_gives_its_least_current),
        cmocka_unit_test(torque_out_of_reach_gives_the_last_current_and_the_wrong_sign_none),
        cmocka_unit_test(any_input_stays_within_the_map),
        cmocka_unit_test(bad_tables_are_refused_and_then_give_nothing),
        cmocka_unit_test(bases_must_hold_the_map_and_may_equal_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
