/* The float sine look-up, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_CORE_SINE_H
#define SALIENT_SRC_CORE_SINE_H

#include <salient/core/trig.h>

#include "intrinsics.h"

/* sin(2 pi i / 256) for a turn and a quarter, so that the cosine lies 64 entries on. */
extern const float sal_sine_table[320];

/* Turns the nearest table entry through the remaining angle by three shears, which is exact to
 * second order and needs no copies. */
SAL_INLINE void sal_sine_lookup(sal_angle angle, sal_phasor *phasor)
{
    const float rest = (float)(int32_t)(angle << 8) * (1.46291808e-9f / 256.0f);
    const float *entry = &sal_sine_table[(angle + UINT32_C(0x00800000)) >> 24];
    const float half_rest = 0.5f * rest;
    const float midway = entry[64] - half_rest * entry[0];
    const float sine = entry[0] + rest * midway;
    phasor->sine = sine;
    phasor->cosine = midway - half_rest * sine;
}

#endif
