/**
 * @file
 * @brief Currents, voltages and duties in the three reference frames.
 *
 * Transforms keep amplitude, so every value is a peak value. Phase a lies on alpha, and positive
 * speed turns from a to b to c. The electrical angle runs from alpha to d.
 */
#ifndef SALIENT_AC_FRAMES_H
#define SALIENT_AC_FRAMES_H

#include <salient/core/per_unit.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One value for each phase. */
typedef struct {
    float a; /**< Phase a. */
    float b; /**< Phase b, 120° after a. */
    float c; /**< Phase c, 240° after a. */
} sal_abc;

/** A vector in the stator's frame. */
typedef struct {
    float alpha; /**< Along phase a. */
    float beta;  /**< 90° ahead of alpha. */
} sal_alphabeta;

/** A vector in the rotor's frame. */
typedef struct {
    float d; /**< Along the magnet or, with no magnet, along the high inductance. */
    float q; /**< 90° ahead of d. */
} sal_dq;

/** A sal_abc, per unit. */
typedef struct {
    sal_q15 a; /**< Phase a. */
    sal_q15 b; /**< Phase b. */
    sal_q15 c; /**< Phase c. */
} sal_abc_fixed;

/** A sal_alphabeta, per unit. */
typedef struct {
    sal_q15 alpha; /**< Along phase a. */
    sal_q15 beta;  /**< 90° ahead of alpha. */
} sal_alphabeta_fixed;

/** A sal_dq, per unit. */
typedef struct {
    sal_q15 d; /**< Along the magnet or, with no magnet, along the high inductance. */
    sal_q15 q; /**< 90° ahead of d. */
} sal_dq_fixed;

#ifdef __cplusplus
}
#endif

#endif
