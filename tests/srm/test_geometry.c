#include <salient/srm/geometry.h>

#include "support/check.h"

TEST(each_phase_is_aligned_one_stroke_after_the_last)
{
    for (uint16_t phases = 2; phases <= SAL_SRM_MAX_PHASES; phases++) {
        const sal_srm_geometry geometry = {phases, (uint16_t)(2 * phases - 2)};
        assert_int_equal(sal_srm_geometry_check(&geometry), SAL_OK);
        for (uint16_t k = 0; k < phases; k++) {
            const float aligned = 360.0f * (float)k / (float)(phases * geometry.rotor_poles);
            const float beyond = aligned - 90.0f / (float)geometry.rotor_poles;
            const sal_angle at =
                sal_srm_geometry_phase_angle(&geometry, sal_angle_from_degrees(aligned), k);
            const sal_angle before =
                sal_srm_geometry_phase_angle(&geometry, sal_angle_from_degrees(beyond), k);
            assert_near(sal_angle_to_degrees(at), 0, 1e-3);
            assert_near(sal_angle_to_degrees(before), -90, 1e-3);
        }
    }
}

TEST(impossible_machines_are_refused)
{
    assert_int_equal(sal_srm_geometry_check(NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_srm_geometry_check(&(sal_srm_geometry){1, 6}), SAL_BAD_PHASES);
    assert_int_equal(sal_srm_geometry_check(&(sal_srm_geometry){7, 6}), SAL_BAD_PHASES);
    assert_int_equal(sal_srm_geometry_check(&(sal_srm_geometry){4, 1}), SAL_BAD_POLES);
    assert_int_equal(sal_srm_geometry_stroke(&(sal_srm_geometry){7, 6}), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_phase_is_aligned_one_stroke_after_the_last),
        cmocka_unit_test(impossible_machines_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
