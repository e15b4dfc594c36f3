/* Which two phases share the torque at an angle, and how. Integer code that both formats use. */
#ifndef SALIENT_SRC_SRM_SHARING_WINDOW_H
#define SALIENT_SRC_SRM_SHARING_WINDOW_H

#include <stdbool.h>

#include <salient/srm/torque_sharing.h>

#include "../core/intrinsics.h"

#define SAL_HALF_PITCH UINT32_C(0x80000000)
#define SAL_WHOLE_SHARE UINT32_C(32768)
#define SAL_WHOLE_STROKE UINT32_C(65536)
#define SAL_SHARING_SHAPES 4

/* Each sal_torque_sharing_shape at x = i/64, times 32768. */
extern const uint16_t sal_torque_sharing_rise[SAL_SHARING_SHAPES][65];

typedef struct {
    unsigned leading;  /* The phase that is less than a stroke past its turn-on. */
    unsigned trailing; /* The one before it, whose phase angle is a stroke greater. */
    sal_angle leading_angle;
    uint32_t progress;      /* Past that turn-on; SAL_WHOLE_STROKE is one stroke. */
    uint32_t leading_share; /* Of SAL_WHOLE_SHARE. The trailing phase has the rest. */
} sal_sharing_pair;

SAL_INLINE uint32_t sal_sharing_rise(const sal_torque_sharing_window *window, uint32_t progress)
{
    if (progress >= window->overlap) {
        return SAL_WHOLE_SHARE;
    }
    const uint32_t x = progress * window->per_overlap;
    const uint16_t *entry = &sal_torque_sharing_rise[window->shape][x >> 25];
    return entry[0] + (((uint32_t)(entry[1] - entry[0]) * ((x << 7) >> 16)) >> 16);
}

/* first_angle is the phase angle of phase 0. */
SAL_INLINE void sal_sharing_locate(const sal_torque_sharing_window *window, sal_angle first_angle,
                                   bool negative, sal_sharing_pair *pair)
{
    const unsigned phases = window->geometry.phases;
    const sal_angle past_turn_on = first_angle - window->turn_on + (negative ? 0 : SAL_HALF_PITCH);
    const uint32_t strokes = (past_turn_on >> 16) * phases;
    pair->leading = (unsigned)(strokes >> 16);
    pair->trailing = (pair->leading == 0 ? phases : pair->leading) - 1;
    pair->leading_angle = first_angle - pair->leading * window->stroke;
    pair->progress = strokes & (SAL_WHOLE_STROKE - 1);
    pair->leading_share = sal_sharing_rise(window, pair->progress);
}

/* Whether current at this phase angle gives torque of the command's sign. */
SAL_INLINE bool sal_sharing_in_zone(sal_angle phase_angle, bool negative)
{
    return (phase_angle < SAL_HALF_PITCH) == negative;
}

/* The phase that makes up for what the leading one misses: the trailing one while it has a share
 * or is the nearer to its window, and then the next to turn on. */
SAL_INLINE unsigned sal_sharing_partner(const sal_torque_sharing_window *window,
                                        const sal_sharing_pair *pair)
{
    if (2 * pair->progress < SAL_WHOLE_STROKE + window->overlap) {
        return pair->trailing;
    }
    return pair->leading + 1 == window->geometry.phases ? 0 : pair->leading + 1;
}

/* Allows for the rounding of angles that were given in float. */
static inline bool sal_sharing_window_fits(const sal_torque_sharing_window *window)
{
    const uint32_t room = SAL_HALF_PITCH - window->stroke + UINT32_C(0x10000);
    return window->overlap <= SAL_WHOLE_STROKE && window->turn_on <= room &&
           window->overlap * (window->stroke >> 16) <= room - window->turn_on;
}

static inline uint32_t sal_sharing_per_overlap(uint32_t overlap)
{
    return overlap == 0 ? 0 : UINT32_C(0x80000000) / overlap;
}

#endif
