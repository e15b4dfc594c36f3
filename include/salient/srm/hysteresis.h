/**
 * @file
 * @brief Sampled hysteresis control of switched reluctance phase currents.
 *
 * Hard chopping magnetises below the band and demagnetises above it. Soft chopping freewheels in
 * place of one of the two: it chops between magnetising and freewheeling until the current passes
 * the outer band above, as it does when generating, and from then between freewheeling and
 * demagnetising until it passes the outer band below.
 */
#ifndef SALIENT_SRM_HYSTERESIS_H
#define SALIENT_SRM_HYSTERESIS_H

#include <salient/core/per_unit.h>
#include <salient/srm/geometry.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The voltages between which a phase chops. */
typedef enum {
    SAL_HYSTERESIS_HARD = 0, /**< Positive and negative. */
    SAL_HYSTERESIS_SOFT      /**< Zero and one of those: less switching. */
} sal_hysteresis_chopping;

/** Settings of hysteresis control. */
typedef struct {
    uint16_t phases;                  /**< 2 to SAL_SRM_MAX_PHASES. */
    float band;                       /**< A on each side of the reference, 0 or more. */
    float current_limit;              /**< A. A phase above it is demagnetised. */
    sal_hysteresis_chopping chopping; /**< Optional: hard. */
    /**
     * A on each side, for soft chopping. A wider one switches less, and follows a moving reference
     * less closely. Optional: the band and 4 % of current_limit.
     */
    float outer_band;
} sal_hysteresis_config;

/** Hysteresis control of all phases. */
typedef struct {
    /** @cond INTERNAL */
    uint16_t state[SAL_SRM_MAX_PHASES];
    uint16_t phases;
    float band;
    float outer_band;
    float current_limit;
    /** @endcond */
} sal_hysteresis;

/**
 * Prepares @p hysteresis. Returns SAL_BAD_POINTER, SAL_BAD_PHASES, SAL_BAD_LIMIT, SAL_BAD_MODE, or
 * SAL_BAD_GAIN for a band that is negative, reaches current_limit or exceeds the outer band; the
 * step then demagnetises every phase.
 *
 * Cost: no division. Not for use in an interrupt.
 */
sal_status sal_hysteresis_init(sal_hysteresis *hysteresis, const sal_hysteresis_config *config);

/** Restarts @p hysteresis with every phase off. Cost: a few stores. Fit for an interrupt. */
void sal_hysteresis_reset(sal_hysteresis *hysteresis);

/**
 * Writes the @p request of each phase from its @p reference and measured @p current, in A. A phase
 * is demagnetised if its reference is not above zero, the size of its current is above the limit,
 * either is not finite, or the machine lacks it.
 *
 * The true current can pass the limit by its rise until the request takes effect.
 *
 * Cost: a few comparisons for each phase. Fit for an interrupt.
 */
void sal_hysteresis_step(sal_hysteresis *hysteresis, const float reference[SAL_SRM_MAX_PHASES],
                         const float current[SAL_SRM_MAX_PHASES],
                         sal_srm_request request[SAL_SRM_MAX_PHASES]);

/**
 * Gives @p hysteresis the settings of @p tuned, an instance fresh from sal_hysteresis_init(). Each
 * phase keeps its request.
 *
 * Cost: a few stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_hysteresis_retune(sal_hysteresis *hysteresis, const sal_hysteresis *tuned);

/** The fixed-point form of a sal_hysteresis_config. */
typedef struct {
    uint16_t phases;       /**< 2 to SAL_SRM_MAX_PHASES. */
    sal_q15 band;          /**< On each side of the reference. */
    sal_q15 outer_band;    /**< Equal to the band for hard chopping. */
    sal_q15 current_limit; /**< Below 32767, so that a saturated sensor counts as above it. */
} sal_hysteresis_fixed_coeffs;

/** Hysteresis control in fixed point. */
typedef struct {
    /** @cond INTERNAL */
    uint16_t state[SAL_SRM_MAX_PHASES];
    sal_hysteresis_fixed_coeffs coeffs;
    /** @endcond */
} sal_hysteresis_fixed;

/**
 * Computes @p coeffs from @p config and the current of @p base. Fails as sal_hysteresis_init()
 * does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if current_limit exceeds the base or is less than
 * a count; the coefficients are then zero.
 *
 * Cost: three float divisions. Run it on the host or at start-up.
 */
sal_status sal_hysteresis_fixed_design(sal_hysteresis_fixed_coeffs *coeffs,
                                       const sal_hysteresis_config *config, const sal_base *base);

/**
 * Prepares @p hysteresis. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step then demagnetises
 * every phase.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_hysteresis_fixed_init(sal_hysteresis_fixed *hysteresis,
                                     const sal_hysteresis_fixed_coeffs *coeffs);

/** As sal_hysteresis_reset(). Cost: a few stores. */
void sal_hysteresis_fixed_reset(sal_hysteresis_fixed *hysteresis);

/** As sal_hysteresis_step(), per unit. Cost: a few comparisons for each phase. */
void sal_hysteresis_fixed_step(sal_hysteresis_fixed *hysteresis,
                               const sal_q15 reference[SAL_SRM_MAX_PHASES],
                               const sal_q15 current[SAL_SRM_MAX_PHASES],
                               sal_srm_request request[SAL_SRM_MAX_PHASES]);

/** As sal_hysteresis_retune(). Cost: a few stores. */
void sal_hysteresis_fixed_retune(sal_hysteresis_fixed *hysteresis,
                                 const sal_hysteresis_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
