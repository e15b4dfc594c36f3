/**
 * @file
 * @brief Speed from the time between encoder edges, which stays fine at a crawl.
 *
 * The speed is the angle between the latest edges of two samples, over the time between them. While
 * no edge comes, it is at most one count over the time waited, and zero after a timeout. The
 * capture timer is read only when the shaft has moved, so its wrapping at rest does no harm.
 */
#ifndef SALIENT_MOTION_EDGE_SPEED_H
#define SALIENT_MOTION_EDGE_SPEED_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of an edge-period speed meter. */
typedef struct {
    float sample_time;        /**< Seconds between steps, which must not vary. */
    float timer_frequency;    /**< Hz of the capture timer, from 1 / sample_time. */
    uint32_t counts_per_turn; /**< Edges in a turn; 4 to 2^30. */
    float timeout; /**< Seconds with no edge that mean rest; 2 to 30000 samples. Default 5000. */
} sal_edge_speed_config;

/** An edge-period speed meter. */
typedef struct {
    float speed; /**< rad/s. */
    /** @cond INTERNAL */
    float waited;
    int16_t direction;
    float samples_per_tick;
    float count;
    float timeout;
    float speed_scale;
    /** @endcond */
} sal_edge_speed;

/**
 * Prepares @p meter at rest. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_ENCODER, or
 * SAL_BAD_TIME for the timer or the timeout; the step then outputs 0.
 *
 * Cost: a few divisions. Not for use in an interrupt.
 */
sal_status sal_edge_speed_init(sal_edge_speed *meter, const sal_edge_speed_config *config);

/** Restarts @p meter at rest. Cost: a few stores. Fit for an interrupt. */
void sal_edge_speed_reset(sal_edge_speed *meter);

/**
 * Advances one sample and returns the speed in rad/s. @p movement is sal_encoder::movement.
 * @p edge_age is the timer's ticks from the latest edge to the sampling instant, such as
 * `(uint16_t)(timer - capture)`; it counts up to one sample. The first edge after rest gives 0.
 *
 * Cost: one division. Fit for an interrupt.
 */
float sal_edge_speed_step(sal_edge_speed *meter, int32_t movement, uint32_t edge_age);

/**
 * Gives @p meter the settings of @p tuned, fresh from sal_edge_speed_init(), and keeps its speed.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_edge_speed_retune(sal_edge_speed *meter, const sal_edge_speed *tuned);

/** The fixed-point form of a sal_edge_speed_config. */
typedef struct {
    sal_gain samples_per_tick; /**< In 2^-16 samples. */
    sal_gain speed_scale;      /**< Speed per movement in a sample. */
    int32_t count;             /**< The angle of one count. */
    int32_t timeout;           /**< In 2^-16 samples. */
} sal_edge_speed_fixed_coeffs;

/** An edge-period speed meter in fixed point. */
typedef struct {
    sal_q31 speed; /**< Per unit. */
    /** @cond INTERNAL */
    int32_t rate;
    int32_t waited;
    int16_t direction;
    sal_edge_speed_fixed_coeffs coeffs;
    /** @endcond */
} sal_edge_speed_fixed;

/**
 * Computes @p coeffs from @p config and the speed of @p base. Fails as sal_edge_speed_init() does,
 * or with SAL_BAD_BASE or SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_edge_speed_fixed_design(sal_edge_speed_fixed_coeffs *coeffs,
                                       const sal_edge_speed_config *config, const sal_base *base);

/**
 * Prepares @p meter with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_edge_speed_fixed_init(sal_edge_speed_fixed *meter,
                                     const sal_edge_speed_fixed_coeffs *coeffs);

/** As sal_edge_speed_reset(). Cost: a few stores. */
void sal_edge_speed_fixed_reset(sal_edge_speed_fixed *meter);

/** As sal_edge_speed_step(), per unit and saturating. Cost: one 64-bit division. */
sal_q31 sal_edge_speed_fixed_step(sal_edge_speed_fixed *meter, int32_t movement, uint32_t edge_age);

/** As sal_edge_speed_retune(). Cost: a few stores. */
void sal_edge_speed_fixed_retune(sal_edge_speed_fixed *meter, const sal_edge_speed_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
