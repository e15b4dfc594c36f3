/* What both formats of the vector sliding mode share. */
#ifndef SALIENT_SRC_AC_VECTOR_CHOICE_H
#define SALIENT_SRC_AC_VECTOR_CHOICE_H

#include <salient/core/angle.h>
#include <salient/core/saturate.h>

#include "../core/intrinsics.h"

/* The vector of the lowest rank wins. Inside the wanted quadrant the rank is the 31-bit square of
 * its distance from the counter voltage, XORed with one of the first two masks. Outside, it is the
 * square of its distance from the quadrant, with the top bit set. */
#define SAL_NEAREST UINT32_C(0)
#define SAL_FARTHEST UINT32_C(0x7fffffff)
#define SAL_OUTSIDE UINT32_C(0x80000000)

/* On q, a vector must clear the counter voltage by this part of the bus. A vector on the border
 * does not move iq, and at standstill would be chosen for ever. */
#define SAL_MARGIN_DIVISOR 2048

/* The zero state that is one switching away at most: all high if two or three legs are high. */
SAL_INLINE uint16_t sal_zero_vector(uint16_t legs)
{
    return (legs & (legs - 1u)) != 0 ? 7 : 0;
}

/* A position in steps of 256 counts, saturating at ±128 turns. */
SAL_INLINE int32_t sal_coarse_position(sal_position position)
{
    return sal_q31_saturate(position >> 8);
}

#endif
