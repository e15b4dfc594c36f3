/* The fixed-point sine look-up, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_CORE_SINE_FIXED_H
#define SALIENT_SRC_CORE_SINE_FIXED_H

#include <salient/core/trig.h>

#include "intrinsics.h"

/* 32768 sin(2 pi i / 256) within ±32767, for a turn and a quarter and one entry. */
extern const sal_q15 sal_sine_table_fixed[321];

SAL_INLINE int32_t sal_sine_between(const sal_q15 *entry, int32_t fraction)
{
    return entry[0] + ((((int32_t)entry[1] - entry[0]) * fraction + INT32_C(0x4000)) >> 15);
}

/* In whole words, which spares a fused step the narrowing. */
SAL_INLINE void sal_sine_pair_fixed(sal_angle angle, int32_t *sine, int32_t *cosine)
{
    const sal_q15 *entry = &sal_sine_table_fixed[angle >> 24];
    const int32_t fraction = (int32_t)(angle << 8 >> 17);
    *sine = sal_sine_between(entry, fraction);
    *cosine = sal_sine_between(entry + 64, fraction);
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
