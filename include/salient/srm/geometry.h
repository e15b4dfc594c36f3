/**
 * @file
 * @brief The phases and poles of a switched reluctance machine, the same in both formats.
 *
 * A pitch is one turn over the rotor poles, and a stroke is one pitch over the phases. Phase 0 is
 * aligned at rotor angle 0, and each further phase one stroke later.
 *
 * A phase angle is a sal_angle whose full turn is one pitch: 0 is aligned and 2^31 unaligned.
 * Current gives negative torque in the first half of the pitch and positive torque in the second.
 */
#ifndef SALIENT_SRM_GEOMETRY_H
#define SALIENT_SRM_GEOMETRY_H

#include <salient/core/angle.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most phases, and the length of every array that has an entry for each phase. */
#define SAL_SRM_MAX_PHASES 6

/** What the controllers need to know of a machine's build. An 8/6 machine is {4, 6}. */
typedef struct {
    uint16_t phases;      /**< 2 to SAL_SRM_MAX_PHASES. */
    uint16_t rotor_poles; /**< 2 or more. */
} sal_srm_geometry;

/** What a controller asks of the converter for one phase, in order of rising voltage. */
typedef enum {
    SAL_SRM_DEMAGNETISE = 0, /**< Switches off: negative voltage until the current is gone. */
    SAL_SRM_FREEWHEEL,       /**< No voltage. */
    SAL_SRM_MAGNETISE        /**< Positive voltage. */
} sal_srm_request;

/**
 * Returns SAL_OK, SAL_BAD_POINTER, SAL_BAD_PHASES or SAL_BAD_POLES.
 *
 * Cost: a few comparisons.
 */
sal_status sal_srm_geometry_check(const sal_srm_geometry *geometry);

/**
 * One stroke as a phase angle: 2^32 over the phases. 0 if their number is out of range.
 *
 * Cost: a look-up, no division. Fit for an interrupt.
 */
sal_angle sal_srm_geometry_stroke(const sal_srm_geometry *geometry);

/**
 * The phase angle of @p phase, counted from 0, at the mechanical @p rotor_angle.
 *
 * Cost: two 32-bit multiplications. Fit for an interrupt.
 */
sal_angle sal_srm_geometry_phase_angle(const sal_srm_geometry *geometry, sal_angle rotor_angle,
                                       uint16_t phase);

#ifdef __cplusplus
}
#endif

#endif
