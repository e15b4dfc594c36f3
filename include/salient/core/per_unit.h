/**
 * @file
 * @brief The fixed-point formats, their bases, and conversion from and to SI units.
 *
 * A fixed-point number is a share of its base, from -1 to just under 1. The base is the full
 * scale, not the rating: choose it above the largest value that can occur.
 */
#ifndef SALIENT_CORE_PER_UNIT_H
#define SALIENT_CORE_PER_UNIT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Currents, voltages and duties: 32768 is one base. */
typedef int16_t sal_q15;

/** Speed, torque and states: 2^31 is one base. Acceleration is the change of speed in a sample. */
typedef int32_t sal_q31;

/** The full-scale values of a drive. A module checks only the ones that it uses. */
typedef struct {
    float current; /**< A, peak. Usually the range of the current sensors. */
    float voltage; /**< V. Usually the range of the bus-voltage sensor. */
    float speed;   /**< rad/s, mechanical. */
    float torque;  /**< N·m. */
} sal_base;

/** A factor inside a set of coefficients: mantissa / 2^shift. Design functions fill it. */
typedef struct {
    int32_t mantissa; /**< Within ±2^30. */
    uint16_t shift;   /**< 0 to 62. */
} sal_gain;

/**
 * Converts @p value to a share of @p base, in the same unit. Rounds and saturates. Gives 0 for NaN,
 * or if @p base is not above zero.
 *
 * Cost: one float division.
 */
sal_q15 sal_q15_from_float(float value, float base);

/** As sal_q15_from_float(), to 32 bits. Cost: one float division. */
sal_q31 sal_q31_from_float(float value, float base);

/** Converts @p value to the unit of @p base. Cost: two float multiplications. */
float sal_q15_to_float(sal_q15 value, float base);

/** Converts @p value to the unit of @p base. Cost: two float multiplications. */
float sal_q31_to_float(sal_q31 value, float base);

#ifdef __cplusplus
}
#endif

#endif
