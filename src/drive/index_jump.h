/* A false index pulse moves the rotor's angle, though not sal_encoder::movement. The drives hold
 * both moves to the same trip limit. */
#ifndef SALIENT_SRC_DRIVE_INDEX_JUMP_H
#define SALIENT_SRC_DRIVE_INDEX_JUMP_H

#include <salient/motion/encoder.h>

#include "../core/gain.h"
#include "../core/intrinsics.h"

/* The longer of the last movement and the correction by that sample's index, if it had one. */
SAL_INLINE int32_t sal_longest_move(const sal_encoder *encoder, const sal_encoder_sample *sample)
{
    if (SAL_UNLIKELY(sample->index)) {
        /* It is half a turn at most. */
        const uint32_t size =
            (uint32_t)sal_abs_fixed(encoder->index_error) * encoder->angle_per_count;
        if (size > (uint32_t)sal_abs_fixed(encoder->movement)) {
            return size > INT32_MAX ? INT32_MAX : (int32_t)size;
        }
    }
    return encoder->movement;
}

#endif
