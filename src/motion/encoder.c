#include <salient/motion/encoder.h>

#include "../core/memory.h"
#include "encoder_move.h"

sal_status sal_encoder_init(sal_encoder *encoder, const sal_encoder_config *config)
{
    if (encoder == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(encoder, sizeof *encoder);
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    const uint32_t counts = config->counts_per_turn;
    const uint32_t counter_max = config->counter_max != 0 ? config->counter_max : counts - 1;
    if (counts < 4 || counts > UINT32_C(0x40000000) || counter_max < 3) {
        return SAL_BAD_ENCODER;
    }
    /* 2^64 / counts, rounded up: the angle of a count with 32 bits of fraction. */
    const uint64_t angle_per_count = UINT64_MAX / counts + 1;
    encoder->angle_per_count = (uint32_t)(angle_per_count >> 32);
    encoder->angle_fraction = (uint32_t)angle_per_count;
    encoder->counts_per_turn = counts;
    encoder->counter_max = counter_max;
    encoder->offset = config->offset;
    encoder->direction = config->reversed ? -1 : 1;
    encoder->use_index = config->use_index;
    sal_encoder_reset(encoder);
    return SAL_OK;
}

void sal_encoder_reset(sal_encoder *encoder)
{
    encoder->position = (int32_t)encoder->offset;
    encoder->movement = 0;
    encoder->index_error = 0;
    encoder->indexed = false;
    encoder->aligned = false;
    encoder->started = false;
    encoder->short_move = 0;
    encoder->counter = 0;
    encoder->count = 0;
    encoder->counted_angle = 0;
}

SAL_INLINE uint32_t wrapped(const sal_encoder *encoder, uint32_t counter)
{
    return SAL_UNLIKELY(counter > encoder->counter_max) ? counter % (encoder->counter_max + 1)
                                                        : counter;
}

/* Moves the position by any number of counts, and returns how far. */
static sal_position advance(sal_encoder *encoder, int32_t counts)
{
    const int32_t turn = (int32_t)encoder->counts_per_turn;
    uint32_t count = encoder->count + (uint32_t)counts;
    int32_t turns = 0;
    if (SAL_UNLIKELY(count >= (uint32_t)turn) && turn != 0) {
        if (counts > turn || counts < -turn) {
            turns = counts / turn;
            counts %= turn;
        }
        const int32_t passed = (int32_t)encoder->count + counts;
        const int32_t wraps = passed < 0 ? -1 : (int32_t)(passed >= turn);
        turns += wraps;
        count = (uint32_t)(passed - wraps * turn);
    }
    const sal_angle angle = sal_encoder_angle_of(encoder, count);
    const sal_position distance = turns * SAL_TURN + angle - encoder->counted_angle;
    encoder->count = count;
    encoder->counted_angle = angle;
    encoder->position = sal_position_moved(encoder->position, distance);
    return distance;
}

/* Makes the index count zero of the turn. */
static void take_index(sal_encoder *encoder, uint32_t index_counter)
{
    const int32_t turn = (int32_t)encoder->counts_per_turn;
    const int32_t since =
        sal_encoder_forward_counts(encoder, encoder->counter, wrapped(encoder, index_counter)) %
        turn;
    const int32_t missing = sal_shorter_way((uint32_t)(since < 0 ? since + turn : since),
                                            encoder->count, (uint32_t)turn - 1);
    const sal_position before = encoder->position;
    const sal_position correction = advance(encoder, missing);
    if (encoder->indexed) {
        encoder->index_error = missing;
    } else if (encoder->aligned) {
        encoder->position = before;
        encoder->offset -= (sal_angle)correction;
    }
    encoder->indexed = true;
}

/* The first sample, a counter out of range, or a move of a quarter turn or more. */
static void take_any_counter(sal_encoder *encoder, uint32_t raw_counter)
{
    const uint32_t counter = wrapped(encoder, raw_counter);
    const sal_position distance =
        advance(encoder, sal_encoder_forward_counts(encoder, counter, encoder->counter));
    encoder->movement = encoder->started ? sal_q31_saturate(distance) : 0;
    encoder->counter = counter;
    encoder->started = true;
    encoder->short_move = encoder->counts_per_turn / 4;
}

SAL_OUT_OF_LINE sal_position finish_step(sal_encoder *encoder, const sal_encoder_sample *sample,
                                         bool counted)
{
    if (!counted) {
        take_any_counter(encoder, sample->counter);
    }
    if (sample->index && encoder->use_index) {
        take_index(encoder, sample->index_counter);
    }
    return encoder->position;
}

sal_position sal_encoder_step(sal_encoder *encoder, const sal_encoder_sample *sample)
{
    if (SAL_UNLIKELY(!sal_encoder_move(encoder, sample->counter))) {
        return finish_step(encoder, sample, false);
    }
    return SAL_UNLIKELY(sample->index) ? finish_step(encoder, sample, true) : encoder->position;
}

void sal_encoder_set_angle(sal_encoder *encoder, sal_angle angle)
{
    const int32_t correction = sal_angle_difference(angle, (sal_angle)encoder->position);
    encoder->position = sal_position_moved(encoder->position, correction);
    encoder->offset += (sal_angle)correction;
    encoder->aligned = true;
}
