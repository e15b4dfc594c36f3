/**
 * @file
 * @brief Turns a wrapping counter into an exact multi-turn position, with index and offset.
 *
 * It uses integers only, so float and fixed-point firmware share it. An absolute sensor is a
 * counter that wraps once a turn.
 */
#ifndef SALIENT_MOTION_ENCODER_H
#define SALIENT_MOTION_ENCODER_H

#include <stdbool.h>

#include <salient/core/angle.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of an encoder. */
typedef struct {
    uint32_t counts_per_turn; /**< After quadrature decoding; 4 to 2^30, any number. */
    uint32_t counter_max; /**< The counter's last value, 3 or more. Default counts_per_turn − 1. */
    sal_angle offset;     /**< The rotor's angle at count zero or, with use_index, the index. */
    bool reversed;        /**< The counter falls as the rotor turns forward. */
    bool use_index;       /**< Index events set the angle, and mend lost counts. */
} sal_encoder_config;

/** What the hardware read. */
typedef struct {
    uint32_t counter;       /**< 0 to counter_max. Larger values wrap. */
    uint32_t index_counter; /**< The counter, latched at the index. Read only if index is set. */
    bool index;             /**< The index passed since the last sample. */
} sal_encoder_sample;

/** An encoder. */
typedef struct {
    sal_position position; /**< Mechanical, offset included. */
    int32_t movement;      /**< Angle turned in the last sample, free of corrections. Saturates. */
    sal_angle offset;      /**< As in the config, or as sal_encoder_set_angle() found it. */
    int32_t index_error;   /**< Counts that were missing at the last index after the first. */
    bool indexed;          /**< An index has been seen. */
    /** @cond INTERNAL */
    bool aligned;
    bool started;
    bool use_index;
    int32_t direction;
    uint32_t short_move;
    uint32_t counter;
    uint32_t counter_max;
    uint32_t count;
    uint32_t counts_per_turn;
    uint32_t angle_per_count;
    uint32_t angle_fraction;
    sal_angle counted_angle;
    /** @endcond */
} sal_encoder;

/**
 * Prepares @p encoder. Returns SAL_BAD_POINTER or SAL_BAD_ENCODER; the position then stays 0.
 *
 * Cost: a 64-bit division. Not for use in an interrupt.
 */
sal_status sal_encoder_init(sal_encoder *encoder, const sal_encoder_config *config);

/**
 * Forgets the turns and the index of @p encoder, and keeps its offset.
 *
 * Cost: a few stores. Fit for an interrupt.
 */
void sal_encoder_reset(sal_encoder *encoder);

/**
 * Takes @p sample and returns the position. The counter must move less than half its range between
 * samples. The first sample counts from zero the shorter way, and reports no movement. An index
 * moves the position by at most half a turn.
 *
 * Cost: a 64-bit multiplication; a division at an index, for a counter past counter_max, or for
 * more than a turn in a sample. Fit for an interrupt.
 */
sal_position sal_encoder_step(sal_encoder *encoder, const sal_encoder_sample *sample);

/**
 * Declares that the rotor was at the mechanical @p angle at the last sample, and changes the offset
 * to match. If the first index is still to come, it will change the offset and not the position;
 * store the offset once `indexed` is set.
 *
 * Cost: a few additions. Fit for an interrupt.
 */
void sal_encoder_set_angle(sal_encoder *encoder, sal_angle angle);

/** The electrical angle of a rotor with @p pole_pairs. Cost: a multiplication, inline. */
static inline sal_angle sal_encoder_electrical_angle(const sal_encoder *encoder,
                                                     uint16_t pole_pairs)
{
    return (sal_angle)encoder->position * pole_pairs;
}

#ifdef __cplusplus
}
#endif

#endif
