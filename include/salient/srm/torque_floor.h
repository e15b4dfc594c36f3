/**
 * @file
 * @brief Current from torque for a switched reluctance machine that has no map.
 *
 * The floor h(i) = quadratic·i² + linear·i is the least torque that a flat current i gives anywhere
 * in the conduction window (Sakurai, 2001). Torque and current carry the same sign, which is the
 * direction of the torque. The floor has no state, so its description is also its instance.
 */
#ifndef SALIENT_SRM_TORQUE_FLOOR_H
#define SALIENT_SRM_TORQUE_FLOOR_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A torque floor. At least one of its coefficients is above zero. */
typedef struct {
    float quadratic; /**< N·m/A², 0 or more. Half the least slope of the inductance, in H/rad. */
    float linear;    /**< N·m/A, 0 or more. */
} sal_torque_floor;

/**
 * Returns SAL_OK, SAL_BAD_POINTER, or SAL_BAD_GAIN if a coefficient is negative or both are zero.
 *
 * Cost: a few comparisons.
 */
sal_status sal_torque_floor_check(const sal_torque_floor *curve);

/**
 * The current in A at which a checked @p curve gives @p torque in N·m. NaN, infinity, sizes from
 * 2^40 and a zeroed @p curve give 0.
 *
 * Cost: one root and one division. Fit for an interrupt.
 */
float sal_torque_floor_current(const sal_torque_floor *curve, float torque);

/**
 * The torque in N·m of a checked @p curve at @p current in A. NaN, infinity and sizes from 2^40
 * give 0.
 *
 * Cost: two multiplications. Fit for an interrupt.
 */
float sal_torque_floor_torque(const sal_torque_floor *curve, float current);

/** A torque floor in fixed point. Its own unit of torque is h(base current). */
typedef struct {
    uint16_t quadratic; /**< The quadratic part of h(base current); 32768 is all of it. */
    sal_gain to_own;    /**< From Q31 torque to its own unit in Q30. */
    sal_gain from_own;  /**< The inverse. */
} sal_torque_floor_fixed;

/**
 * Computes @p fixed from @p curve and the current and torque of @p base. Fails as
 * sal_torque_floor_check() does, with SAL_BAD_BASE or with SAL_BAD_SCALE; @p fixed is then zeroed.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_torque_floor_fixed_design(sal_torque_floor_fixed *fixed,
                                         const sal_torque_floor *curve, const sal_base *base);

/** Returns SAL_OK, SAL_BAD_POINTER or SAL_BAD_COEFFS. Cost: a few comparisons. */
sal_status sal_torque_floor_fixed_check(const sal_torque_floor_fixed *curve);

/**
 * As sal_torque_floor_current(), per unit, rounded toward zero. Saturates at ±32767.
 *
 * Cost: one 64-bit multiplication and 15 rounds of two 32-bit ones. Fit for an interrupt.
 */
sal_q15 sal_torque_floor_fixed_current(const sal_torque_floor_fixed *curve, sal_q31 torque);

/**
 * As sal_torque_floor_torque(), per unit, saturating.
 *
 * Cost: one 64-bit multiplication. Fit for an interrupt.
 */
sal_q31 sal_torque_floor_fixed_torque(const sal_torque_floor_fixed *curve, sal_q15 current);

#ifdef __cplusplus
}
#endif

#endif
