#include <salient/core/saturate.h>

#include "../../src/core/design.h"
#include "../../src/core/gain.h"
#include "support/check.h"

static long double nearest(long double exact, long double max)
{
    return fminl(fmaxl(floorl(exact + 0.5L), -max - 1), max);
}

TEST(q15_arithmetic_rounds_and_saturates)
{
    rng r = {1};
    for (int i = 0; i < 100000; i++) {
        const sal_q15 a = rng_hostile_q15(&r);
        const sal_q15 b = rng_hostile_q15(&r);
        assert_near(sal_q15_add(a, b), nearest(a + b, INT16_MAX), 0);
        assert_near(sal_q15_subtract(a, b), nearest(a - b, INT16_MAX), 0);
        assert_near(sal_q15_multiply(a, b), nearest(a / 32768.0L * b, INT16_MAX), 0);
        assert_near(sal_q31_from_q15(a), a * 65536.0, 0);
    }
}

TEST(q31_arithmetic_rounds_and_saturates)
{
    rng r = {2};
    for (int i = 0; i < 100000; i++) {
        const sal_q31 a = rng_hostile_q31(&r);
        const sal_q31 b = rng_hostile_q31(&r);
        assert_near(sal_q31_add(a, b), nearest((long double)a + b, INT32_MAX), 0);
        assert_near(sal_q31_subtract(a, b), nearest((long double)a - b, INT32_MAX), 0);
        assert_near(sal_q31_multiply(a, b), nearest(a / 2147483648.0L * b, INT32_MAX), 0);
        assert_near(sal_q15_from_q31(a), nearest(a / 65536.0L, INT16_MAX), 0);
    }
}

TEST(clamp_takes_any_float)
{
    assert_near(sal_clamp(0.5f, -1.0f, 2.0f), 0.5, 0);
    assert_near(sal_clamp(INFINITY, -1.0f, 2.0f), 2, 0);
    assert_near(sal_clamp(-INFINITY, -1.0f, 2.0f), -1, 0);
    assert_near(sal_clamp(NAN, -1.0f, 2.0f), 0, 0);
    assert_near(sal_clamp(-NAN, 1.0f, 2.0f), 1, 0);
}

TEST(per_unit_conversion_rounds_and_saturates)
{
    assert_int_equal(sal_q15_from_float(10.0f, 20.0f), 16384);
    assert_int_equal(sal_q15_from_float(1.6f, 32768.0f), 2);
    assert_true(sal_q15_from_float(-1.6f, 32768.0f) == -2);
    assert_int_equal(sal_q15_from_float(20.0f, 20.0f), INT16_MAX);
    assert_true(sal_q15_from_float(-INFINITY, 20.0f) == INT16_MIN);
    assert_int_equal(sal_q31_from_float(1e30f, 20.0f), INT32_MAX);
    assert_true(sal_q31_from_float(-20.0f, 20.0f) == INT32_MIN);
    assert_int_equal(sal_q31_from_float(NAN, 20.0f), 0);
    assert_int_equal(sal_q31_from_float(1.0f, 0.0f), 0);
    assert_near(sal_q15_to_float(-16384, 20.0f), -10, 0);
    assert_near(sal_q31_to_float(INT32_MIN, 20.0f), -20, 0);
}

TEST(a_gain_of_any_size_rounds_and_saturates)
{
    rng r = {3};
    for (int i = 0; i < 200000; i++) {
        const float factor = (float)((i % 2 ? -1 : 1) * rng_log(&r, 1e-11, 1e9));
        const int32_t x = rng_hostile_q31(&r) >> (i % 31);
        sal_gain gain;
        assert_true(sal_gain_design(&gain, factor) && sal_gain_is_valid(&gain));
        assert_near(sal_gain_apply(&gain, x), nearest((long double)factor * x, INT32_MAX), 0);
    }
    sal_gain gain;
    assert_false(sal_gain_design(&gain, 2e9f));
    assert_false(sal_gain_design(&gain, 1e-20f));
    assert_false(sal_gain_design(&gain, NAN));
}

TEST(integrating_through_a_gain_loses_nothing)
{
    rng r = {4};
    for (int trial = 0; trial < 200; trial++) {
        const float factor = (float)rng_log(&r, 1e-9, 100);
        sal_gain gain;
        assert_true(sal_gain_design(&gain, factor));
        int64_t remainder = 0;
        double inputs = 0;
        double outputs = 0;
        for (int i = 0; i < 500; i++) {
            const int32_t x = (int32_t)rng_uniform(&r, -1e6, 2e6);
            inputs += x;
            outputs += sal_gain_integrate(&gain, x, &remainder);
        }
        assert_near(outputs, inputs * factor, 1.001);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(q15_arithmetic_rounds_and_saturates),
        cmocka_unit_test(q31_arithmetic_rounds_and_saturates),
        cmocka_unit_test(clamp_takes_any_float),
        cmocka_unit_test(per_unit_conversion_rounds_and_saturates),
        cmocka_unit_test(a_gain_of_any_size_rounds_and_saturates),
        cmocka_unit_test(integrating_through_a_gain_loses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
