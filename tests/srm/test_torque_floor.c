#include <salient/srm/torque_floor.h>

#include "support/check.h"

static const sal_torque_floor sakurai = {.quadratic = 0.0437f, .linear = 0.0135f};
static const sal_base base = {.current = 64, .torque = 100};

/* The current for a torque, by bisection. */
static double solve(const sal_torque_floor *curve, double torque)
{
    double low = 0, high = 1e7;
    for (int i = 0; i < 80; i++) {
        const double middle = (low + high) / 2;
        *((curve->quadratic * middle + curve->linear) * middle < fabs(torque) ? &low : &high) =
            middle;
    }
    return copysign(low, torque);
}

TEST(ten_amperes_give_the_closed_form)
{
    assert_near(sal_torque_floor_torque(&sakurai, 10), 4.505, 1e-5);
    assert_near(sal_torque_floor_torque(&sakurai, -10), -4.505, 1e-5);
    assert_near(sal_torque_floor_current(&sakurai, -4.505f), -10, 1e-5);
}

TEST(both_formats_match_a_bisection)
{
    rng r = {1};
    for (int i = 0; i < 3000; i++) {
        const sal_torque_floor curve = {i % 3 == 0 ? 0 : (float)rng_log(&r, 1e-4, 1),
                                        i % 3 == 1 ? 0 : (float)rng_log(&r, 1e-4, 1)};
        const float torque = (float)(rng_log(&r, 1e-3, 99) * (i % 2 ? 1 : -1));
        const double current = solve(&curve, torque);
        assert_near(sal_torque_floor_current(&curve, torque), current, 1e-5 * fabs(current));

        sal_torque_floor_fixed fixed;
        assert_int_equal(sal_torque_floor_fixed_design(&fixed, &curve, &base), SAL_OK);
        assert_int_equal(sal_torque_floor_fixed_check(&fixed), SAL_OK);
        const sal_q15 counts =
            sal_torque_floor_fixed_current(&fixed, sal_q31_from_float(torque, base.torque));
        const double expected = fmax(-32767, fmin(32767, current * 512));
        assert_near(counts, expected, 2 + 0.005 * fabs(expected));
        if (fabs(expected) > 1000 && fabs(expected) < 32767) {
            const sal_q31 back = sal_torque_floor_fixed_torque(&fixed, counts);
            assert_near(sal_q31_to_float(back, base.torque), torque, 0.003 * fabs(torque));
        }
    }
}

TEST(no_torque_asks_for_no_current)
{
    const sal_torque_floor square = {.quadratic = 0.05f};
    sal_torque_floor_fixed fixed;
    assert_int_equal(sal_torque_floor_fixed_design(&fixed, &square, &base), SAL_OK);
    assert_near(sal_torque_floor_current(&square, 0), 0, 0);
    assert_int_equal(sal_torque_floor_fixed_current(&fixed, 0), 0);
}

TEST(extremes_are_safe)
{
    assert_near(sal_torque_floor_current(&sakurai, NAN), 0, 0);
    assert_near(sal_torque_floor_current(&sakurai, -INFINITY), 0, 0);
    assert_near(sal_torque_floor_torque(&sakurai, NAN), 0, 0);
    assert_near(sal_torque_floor_current(&(sal_torque_floor){0, 0}, 5), 0, 0);

    const sal_base small_current = {.current = 8, .torque = 100};
    const sal_base small_torque = {.current = 64, .torque = 1};
    sal_torque_floor_fixed fixed;
    assert_int_equal(sal_torque_floor_fixed_design(&fixed, &sakurai, &small_current), SAL_OK);
    assert_int_equal(sal_torque_floor_fixed_current(&fixed, INT32_MIN), -32767);
    assert_int_equal(sal_torque_floor_fixed_design(&fixed, &sakurai, &small_torque), SAL_OK);
    assert_int_equal(sal_torque_floor_fixed_torque(&fixed, INT16_MIN), -INT32_MAX);
}

TEST(bad_settings_are_refused)
{
    assert_int_equal(sal_torque_floor_check(NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_torque_floor_check(&(sal_torque_floor){0, 0}), SAL_BAD_GAIN);
    assert_int_equal(sal_torque_floor_check(&(sal_torque_floor){-1, 1}), SAL_BAD_GAIN);
    assert_int_equal(sal_torque_floor_check(&(sal_torque_floor){1, NAN}), SAL_BAD_GAIN);

    sal_torque_floor_fixed fixed;
    assert_int_equal(sal_torque_floor_fixed_design(&fixed, &sakurai, &(sal_base){.current = 1}),
                     SAL_BAD_BASE);
    assert_int_equal(sal_torque_floor_fixed_check(&fixed), SAL_BAD_COEFFS);
    assert_int_equal(sal_torque_floor_fixed_current(&fixed, INT32_MAX), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ten_amperes_give_the_closed_form),
        cmocka_unit_test(both_formats_match_a_bisection),
        cmocka_unit_test(no_torque_asks_for_no_current),
        cmocka_unit_test(extremes_are_safe),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
