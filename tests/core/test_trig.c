#include <salient/core/trig.h>

#include "support/check.h"

static double radians_of(sal_angle angle)
{
    return angle * (TEST_PI / 2147483648.0);
}

static void check_sincos(sal_angle angle)
{
    const double sine = sin(radians_of(angle));
    const double cosine = cos(radians_of(angle));
    sal_phasor phasor;
    sal_sincos(angle, &phasor);
    assert_near(phasor.sine, sine, 5e-7);
    assert_near(phasor.cosine, cosine, 5e-7);
    sal_phasor_fixed fixed;
    sal_sincos_fixed(angle, &fixed);
    assert_near(fixed.sine / 32768.0, sine, 1.5e-4);
    assert_near(fixed.cosine / 32768.0, cosine, 1.5e-4);
}

TEST(sine_and_cosine_hold_all_round_the_circle)
{
    for (uint64_t angle = 0; angle <= UINT32_MAX; angle += 4099) {
        check_sincos((sal_angle)angle);
    }
}

TEST(sine_and_cosine_hold_beside_every_node_and_midpoint)
{
    for (uint32_t node = 0; node < 4096; node++) {
        check_sincos((node << 20) - 1);
        check_sincos(node << 20);
        check_sincos((node << 20) + 1);
    }
}

static double angle_error(sal_angle angle, double y, double x)
{
    return remainder(radians_of(angle) - atan2(y, x), 2 * TEST_PI);
}

TEST(atan2_holds_at_every_length)
{
    rng r = {1};
    for (int i = 0; i < 200000; i++) {
        const double length = rng_log(&r, 1e-20, 1e20);
        const double angle = i < 800 ? i * TEST_PI / 8 : rng_uniform(&r, -TEST_PI, TEST_PI);
        const float x = (float)(length * cos(angle));
        const float y = (float)(length * sin(angle));
        assert_near(angle_error(sal_atan2(y, x), y, x), 0, 3e-7);
    }
}

TEST(fixed_atan2_holds_at_every_length_and_at_full_scale)
{
    rng r = {2};
    for (int i = 0; i < 200000; i++) {
        const sal_q15 x = (sal_q15)(rng_hostile_q15(&r) >> (i % 15));
        const sal_q15 y = (sal_q15)(rng_hostile_q15(&r) >> (i % 15));
        assert_near(angle_error(sal_atan2_fixed(y, x), y, x), 0, 4e-5);
    }
}

TEST(atan2_of_nothing_is_zero)
{
    assert_int_equal(sal_atan2(0.0f, 0.0f), 0);
    assert_int_equal(sal_atan2(NAN, 1.0f), 0);
    assert_int_equal(sal_atan2(1.0f, -INFINITY), 0);
    assert_int_equal(sal_atan2_fixed(0, 0), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sine_and_cosine_hold_all_round_the_circle),
        cmocka_unit_test(sine_and_cosine_hold_beside_every_node_and_midpoint),
        cmocka_unit_test(atan2_holds_at_every_length),
        cmocka_unit_test(fixed_atan2_holds_at_every_length_and_at_full_scale),
        cmocka_unit_test(atan2_of_nothing_is_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
