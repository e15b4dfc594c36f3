#include <salient/core/angle.h>

#include "support/check.h"

static const long double turn = 4294967296.0L;
static const long double two_pi = 6.283185307179586476925286766559L;

TEST(converts_known_angles)
{
    assert_int_equal(sal_angle_from_degrees(90.0f), 0x40000000u);
    assert_int_equal(sal_angle_from_degrees(-90.0f), 0xc0000000u);
    assert_int_equal(sal_angle_from_degrees(720.0f), 0);
    assert_true(sal_position_from_degrees(-720.0f) == -2 * SAL_TURN);
    assert_near(sal_angle_to_degrees(0xc0000000u), -90.0, 1e-5);
    assert_near(sal_angle_to_radians(0x40000000u), TEST_PI / 2, 2e-7);
}

static void check_radians(float radians)
{
    const long double counts = radians / two_pi * turn;
    assert_near(sal_position_from_radians(radians) - counts, 0, 1.01);
    assert_near(sal_angle_difference(sal_angle_from_radians(radians), (sal_angle)llroundl(counts)),
                0, 1);
}

TEST(converts_negative_tiny_and_large_radians)
{
    check_radians(-1e-9f);
    check_radians((float)(-TEST_PI / 2));
    check_radians(1e6f);
    rng r = {1};
    for (int i = 0; i < 100000; i++) {
        check_radians((float)((i % 2 ? -1 : 1) * rng_log(&r, 1e-30, 6e6)));
    }
}

TEST(saturates_and_ignores_nan)
{
    assert_true(sal_position_from_radians(NAN) == 0);
    assert_true(sal_position_from_radians(INFINITY) == INT64_MAX);
    assert_true(sal_position_from_radians(-1.4e10f) == -INT64_MAX);
    assert_near(sal_position_from_radians(1.3e10f) / turn, 1.3e10f / two_pi, 1e-6);
}

TEST(a_move_of_nearly_half_a_turn_keeps_its_direction)
{
    const sal_angle move = (sal_angle)(0.49 * 4294967296.0);
    assert_int_equal(sal_angle_difference(0xf0000000u + move, 0xf0000000u), move);
    assert_true(sal_angle_difference(0x10000000u - move, 0x10000000u) == -(int32_t)move);
    assert_true(sal_position_difference(INT64_MIN + 4, INT64_MAX) == 5);
}

TEST(positions_convert_to_float_precision)
{
    rng r = {2};
    for (int i = 0; i < 100000; i++) {
        const sal_position position = (i % 2 ? -1 : 1) * (sal_position)rng_log(&r, 1, 9e18);
        const long double radians = position / turn * two_pi;
        assert_near(sal_position_to_radians(position) / radians, 1, 4e-7);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converts_known_angles),
        cmocka_unit_test(converts_negative_tiny_and_large_radians),
        cmocka_unit_test(saturates_and_ignores_nan),
        cmocka_unit_test(a_move_of_nearly_half_a_turn_keeps_its_direction),
        cmocka_unit_test(positions_convert_to_float_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
