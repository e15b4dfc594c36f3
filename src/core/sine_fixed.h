/* The fixed-point sine look-up, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_CORE_SINE_FIXED_H
#define SALIENT_SRC_CORE_SINE_FIXED_H

#include <salient/core/trig.h>

#include "intrinsics.h"

/* A turn and a quarter, so that the cosine lies 64 entries on. The upper half of an entry is
 * 32768 sin(2 pi i / 256) within ±32767, and the lower half is the step from there to the next. */
extern const uint32_t sal_sine_table_fixed[320];

/* The lower half stays in the sum, where it rounds toward the entry's own value. */
SAL_INLINE int32_t sal_sine_between(uint32_t entry, int32_t fraction)
{
    return (int32_t)(entry + (uint32_t)((int16_t)entry * fraction)) >> 16;
}

/* In whole words, which spares a fused step the narrowing. */
SAL_INLINE void sal_sine_pair_fixed(sal_angle angle, int32_t *sine, int32_t *cosine)
{
    const uint32_t *entry = &sal_sine_table_fixed[angle >> 24];
    const int32_t fraction = (uint16_t)(angle >> 8);
    *sine = sal_sine_between(entry[0], fraction);
    *cosine = sal_sine_between(entry[64], fraction);
}

SAL_INLINE void sal_sine_lookup_fixed(sal_angle angle, sal_phasor_fixed *phasor)
{
    int32_t sine;
    int32_t cosine;
    sal_sine_pair_fixed(angle, &sine, &cosine);
    phasor->sine = (sal_q15)sine;
    phasor->cosine = (sal_q15)cosine;
}

#endif
