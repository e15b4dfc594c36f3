/**
 * @file
 * @brief Sine, cosine and arctangent of integer angles.
 */
#ifndef SALIENT_CORE_TRIG_H
#define SALIENT_CORE_TRIG_H

#include <salient/core/angle.h>
#include <salient/core/per_unit.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The sine and cosine of one angle. */
typedef struct {
    float sine;   /**< -1 to 1. */
    float cosine; /**< -1 to 1. */
} sal_phasor;

/** The sine and cosine of one angle, in fixed point. */
typedef struct {
    sal_q15 sine;   /**< -32767 to 32767. */
    sal_q15 cosine; /**< -32767 to 32767. */
} sal_phasor_fixed;

/**
 * Writes the sine and cosine of @p angle to @p phasor, each within 5e-7.
 *
 * Cost: two table reads, no division. Fit for an interrupt.
 */
void sal_sincos(sal_angle angle, sal_phasor *phasor);

/**
 * The angle of the vector (@p x, @p y), within 3e-7 rad. The zero vector, NaN and infinity give 0.
 *
 * Cost: two divisions at most. Fit for an interrupt.
 */
sal_angle sal_atan2(float y, float x);

/**
 * Writes the sine and cosine of @p angle to @p phasor, each within 1.5e-4.
 *
 * Cost: two 32-bit multiplications. Fit for an interrupt.
 */
void sal_sincos_fixed(sal_angle angle, sal_phasor_fixed *phasor);

/**
 * The angle of the vector (@p x, @p y), within 4e-5 rad at any length. The zero vector gives 0.
 *
 * Cost: 16 rounds of shifts and additions, no multiplication or division. Fit for an interrupt.
 */
sal_angle sal_atan2_fixed(sal_q15 y, sal_q15 x);

#ifdef __cplusplus
}
#endif

#endif
