/* The encoder's usual step, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_MOTION_ENCODER_MOVE_H
#define SALIENT_SRC_MOTION_ENCODER_MOVE_H

#include <salient/motion/encoder.h>

#include "../core/intrinsics.h"
#include "movement.h"

/* The shorter way between two values of a counter that wraps after max. */
SAL_INLINE int32_t sal_shorter_way(uint32_t to, uint32_t from, uint32_t max)
{
    const uint32_t range = (uint32_t)sal_settle((int32_t)(max + 1));
    uint32_t ahead = to - from;
    if (to < from) {
        ahead += range;
    }
    return (int32_t)(ahead > max / 2 ? ahead - range : ahead);
}

/* Counts that the rotor turned forward between two values of the counter. */
SAL_INLINE int32_t sal_encoder_forward_counts(const sal_encoder *encoder, uint32_t to,
                                              uint32_t from)
{
    return (int32_t)((uint32_t)sal_shorter_way(to, from, encoder->counter_max) *
                     (uint32_t)encoder->direction);
}

/* The angle comes afresh from the count within the turn, so no rounding adds up. */
SAL_INLINE sal_angle sal_encoder_angle_of(const sal_encoder *encoder, uint32_t count)
{
    return count * encoder->angle_per_count +
           (uint32_t)(((uint64_t)count * encoder->angle_fraction) >> 32);
}

/* Follows the counter through less than a quarter turn. False, with nothing changed, for a longer
 * move, a counter out of range or the first sample. */
SAL_INLINE bool sal_encoder_move(sal_encoder *encoder, uint32_t counter)
{
    const int32_t counts = sal_encoder_forward_counts(encoder, counter, encoder->counter);
    if (SAL_UNLIKELY(counter > encoder->counter_max ||
                     (uint32_t)counts + encoder->short_move >= 2 * encoder->short_move)) {
        return false;
    }
    uint32_t count = encoder->count + (uint32_t)counts;
    if ((count >> 31) != 0) {
        count += encoder->counts_per_turn;
    }
    if (count >= encoder->counts_per_turn) {
        count -= encoder->counts_per_turn;
    }
    const sal_angle angle = sal_encoder_angle_of(encoder, count);
    encoder->movement = sal_angle_difference(angle, encoder->counted_angle);
    encoder->position = sal_position_moved(encoder->position, encoder->movement);
    encoder->counter = counter;
    encoder->count = count;
    encoder->counted_angle = angle;
    return true;
}

#endif
