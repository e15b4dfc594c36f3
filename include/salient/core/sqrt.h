/**
 * @file
 * @brief Square roots with no libm.
 */
#ifndef SALIENT_CORE_SQRT_H
#define SALIENT_CORE_SQRT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The square root of @p x, within a relative 2e-7. Negative numbers, denormals, NaN and infinity
 * give 0.
 *
 * Cost: one instruction where the FPU has a root, else three divisions. Fit for an interrupt.
 */
float sal_sqrt(float x);

/**
 * The nearest integer to the square root of @p x, saturating at 65535. The sum of the squares of
 * two sal_q15 gives their length in Q15.
 *
 * Cost: 16 rounds of shifts and additions, no multiplication or division. Fit for an interrupt.
 */
uint16_t sal_sqrt_fixed(uint32_t x);

#ifdef __cplusplus
}
#endif

#endif
