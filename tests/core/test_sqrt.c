#include <salient/core/sqrt.h>

#include "support/check.h"

/* The fallbacks that cores with no such instruction get. */
#define SAL_PORTABLE
#include "../../src/core/intrinsics.h"

TEST(float_root_holds_over_the_whole_range)
{
    rng r = {1};
    for (int i = 0; i < 200000; i++) {
        const float x = (float)rng_log(&r, 1.2e-38, 3.4e38);
        assert_near(sal_sqrt(x) / sqrt((double)x), 1, 2e-7);
        assert_near(sal_root(x) / sqrt((double)x), 1, 2e-7);
    }
}

TEST(float_root_of_a_bad_number_is_zero)
{
    const float bad[] = {-1.0f, -0.0f, 0.0f, NAN, -NAN, INFINITY, -INFINITY, 1e-40f};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        assert_near(sal_sqrt(bad[i]), 0, 0);
    }
}

TEST(fixed_root_rounds_at_every_boundary)
{
    for (uint32_t root = 0; root < 65535; root++) {
        assert_int_equal(sal_sqrt_fixed(root * root), root);
        assert_int_equal(sal_sqrt_fixed(root * root + root), root);
        assert_int_equal(sal_sqrt_fixed(root * root + root + 1), root + 1);
    }
    assert_int_equal(sal_sqrt_fixed(UINT32_MAX), 65535);
}

TEST(portable_leading_zeros_counts_each_position)
{
    for (unsigned zeros = 0; zeros < 32; zeros++) {
        assert_int_equal(sal_leading_zeros(UINT32_MAX >> zeros), zeros);
        assert_int_equal(sal_leading_zeros(UINT32_C(0x80000000) >> zeros), zeros);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(float_root_holds_over_the_whole_range),
        cmocka_unit_test(float_root_of_a_bad_number_is_zero),
        cmocka_unit_test(fixed_root_rounds_at_every_boundary),
        cmocka_unit_test(portable_leading_zeros_counts_each_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
