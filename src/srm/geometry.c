#include <salient/srm/geometry.h>

#include <stddef.h>

sal_status sal_srm_geometry_check(const sal_srm_geometry *geometry)
{
    if (geometry == NULL) {
        return SAL_BAD_POINTER;
    }
    if (geometry->phases < 2 || geometry->phases > SAL_SRM_MAX_PHASES) {
        return SAL_BAD_PHASES;
    }
    return geometry->rotor_poles < 2 ? SAL_BAD_POLES : SAL_OK;
}

sal_angle sal_srm_geometry_stroke(const sal_srm_geometry *geometry)
{
    static const sal_angle strokes[SAL_SRM_MAX_PHASES + 1] = {
        0, 0, SAL_TURN / 2, SAL_TURN / 3, SAL_TURN / 4, SAL_TURN / 5, SAL_TURN / 6};
    return geometry->phases <= SAL_SRM_MAX_PHASES ? strokes[geometry->phases] : 0;
}

sal_angle sal_srm_geometry_phase_angle(const sal_srm_geometry *geometry, sal_angle rotor_angle,
                                       uint16_t phase)
{
    return rotor_angle * geometry->rotor_poles - phase * sal_srm_geometry_stroke(geometry);
}
