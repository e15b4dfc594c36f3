/**
 * @file
 * @brief Current references: the dq current for a torque, within the current and voltage limits.
 *
 * Serves reluctance, surface PM and interior PM machines in four quadrants, from their inductances
 * or, for a machine that saturates, from tables. Every strategy weakens the field as far as maximum
 * torque per volt (MTPV) or the current limit. The voltage limit includes the resistance, and a
 * slow feedback on the commanded voltage corrects for wrong machine data.
 */
#ifndef SALIENT_AC_REFERENCE_H
#define SALIENT_AC_REFERENCE_H

#include <salient/ac/frames.h>
#include <salient/ac/machine.h>
#include <salient/core/per_unit.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * How to choose the current below the voltage limit; δ is its angle from d. With a magnet or with
 * tables, only MTPA and AUTO are accepted, and they are the same.
 */
typedef enum {
    SAL_REFERENCE_MTPA = 0, /**< Maximum torque per ampere. */
    SAL_REFERENCE_CCIAC,    /**< Constant current in the inductive axis: id = rated_id. */
    SAL_REFERENCE_MPFC,     /**< Best power factor: tan δ = √(Ld/Lq). */
    SAL_REFERENCE_MRCTC,    /**< Fastest change of torque: tan δ = Ld/Lq. */
    SAL_REFERENCE_AUTO      /**< MTPA up to rated_id, CCIAC up to the MPFC angle, then MPFC. */
} sal_reference_strategy;

/** What decided the current in one step. */
typedef enum {
    SAL_REFERENCE_MODE_MTPA = 0,  /**< Maximum torque per ampere. */
    SAL_REFERENCE_MODE_CCIAC,     /**< id is held at rated_id or min_id. */
    SAL_REFERENCE_MODE_MPFC,      /**< Best power factor. */
    SAL_REFERENCE_MODE_MRCTC,     /**< Fastest change of torque. */
    SAL_REFERENCE_MODE_WEAKENING, /**< The voltage limit, perhaps with the current limit. */
    SAL_REFERENCE_MODE_MTPV       /**< The most torque that the voltage allows at any current. */
} sal_reference_mode;

/**
 * The best currents of a saturating machine for positive torque; `salient gen` builds them from a
 * flux map. Each row belongs to one limit on the length of the flux. Column c of n holds the least
 * current for (c / (n - 1))² of the row's most torque. The values are not copied.
 */
typedef struct {
    const float *currents; /**< A: id and iq at [2·(row·columns + column)]. Null for no tables. */
    /**
     * N·m, two for each row. First the most torque, which never falls from row to row. Then the
     * torque from which the row's limit binds, below 0 if it always does.
     */
    const float *torques;
    float first_flux; /**< V·s, 0 or more: the limit of the first row. */
    float last_flux;  /**< V·s: the limit of the last row, which must not bind. */
    float mtpv_flux;  /**< V·s: below this limit, the most torque is at MTPV. */
    uint16_t rows;    /**< 2 to 256, evenly spaced in flux. */
    uint16_t columns; /**< 2 to 256. */
} sal_reference_tables;

/** Settings of the current references. */
typedef struct {
    sal_machine machine;             /**< With tables, its inductances and flux play no part. */
    float current_limit;             /**< A, peak. Tables must keep within it. */
    float sample_time;               /**< Seconds between steps. */
    sal_reference_strategy strategy; /**< Default MTPA. */
    /** A, below the current limit. CCIAC needs it, and so does AUTO with no magnet. */
    float rated_id;
    /**
     * A. With a magnet, the floor against demagnetising, below 0; default -current_limit. With
     * none, the magnetising current kept at light load, which gives way to weakening; default 0.
     */
    float min_id;
    /** The share of the voltage limit left to the current loop, up to 0.5. Default 0.05. */
    float voltage_margin;
    /**
     * rad/s, of the voltage feedback; at most 0.25 / sample_time. Default 100 with a magnet and 30
     * without, or that bound. Above about a fifth of the electrical base speed, the current can
     * oscillate near MTPV.
     */
    float feedback_bandwidth;
    sal_reference_tables tables; /**< Optional. */
} sal_reference_config;

/** The result of a step. */
typedef struct {
    sal_dq current;          /**< A. */
    float torque;            /**< N·m: the command, bit for bit, or as much as the limits allow. */
    sal_reference_mode mode; /**< What decided the current. */
} sal_reference_output;

/** @cond INTERNAL */
typedef struct {
    uint32_t start;
    float constant;
    float slope;
    sal_reference_mode mode;
} sal_reference_segment;

typedef struct {
    float unit;
    float per_torque;
    float torque_unit;
    float saliency;
    float squares_apart;
} sal_reference_model;

typedef struct {
    sal_reference_segment path[4];
    float glide_decay;
} sal_reference_reluctance;

typedef struct {
    float flux;
    float per_saliency;
    float knee;
    float knee_fourth;
    sal_dq floor;
    sal_dq peak;
    float arch[3];
} sal_reference_magnet;

typedef struct {
    const float *currents;
    const float *torques;
    float heat;
    float cross;
    float first_row;
    float last_row;
    float mtpv_row;
    float last_column;
    uint32_t row_length;
} sal_reference_lookup;

typedef struct {
    uint16_t solver;
    float target_load;
    float feedback_gain;
    float feedback_bias;
    float resistance;
    float reactance;
    sal_reference_model model;
    sal_reference_reluctance reluctance;
    sal_reference_magnet magnet;
    sal_reference_lookup lookup;
} sal_reference_settings;
/** @endcond */

/** Current references. */
typedef struct {
    float peak_torque; /**< N·m: the most that the strategy gives at the current limit. */
    /** @cond INTERNAL */
    float allowance;
    uint32_t allowance_range;
    float last_torque;
    float glide;
    sal_reference_settings settings;
    /** @endcond */
} sal_reference;

/**
 * Prepares @p reference. Fails as sal_machine_check() does, or with SAL_BAD_SAMPLE_TIME,
 * SAL_BAD_LIMIT (current_limit, rated_id, min_id, or tables beyond them), SAL_BAD_MODE (strategy),
 * SAL_BAD_RANGE (voltage_margin), SAL_BAD_BANDWIDTH or SAL_BAD_TABLE; the step then outputs 0.
 *
 * Cost: divisions, roots and a pass over the tables. Not for use in an interrupt.
 */
sal_status sal_reference_init(sal_reference *reference, const sal_reference_config *config);

/** Clears the voltage feedback. Cost: a few stores. Fit for an interrupt. */
void sal_reference_reset(sal_reference *reference);

/**
 * Finds the current for @p torque (N·m) at @p speed (rad/s). @p voltage_limit (V) is the longest
 * voltage vector that the inverter can make now, and @p voltage the one last commanded; while that
 * is exactly zero, the feedback rests.
 *
 * For any input, the current is within current_limit and a magnet's min_id, and the torque lies
 * between zero and the command. NaN, infinity and sizes from 2^40 count as 0, and so does a
 * negative voltage limit.
 *
 * Cost: up to 6 divisions and 5 roots for a reluctance machine, 3 and 2 from tables, and about 20
 * and 12 with a magnet. Fit for an interrupt.
 */
void sal_reference_step(sal_reference *reference, float torque, float speed, float voltage_limit,
                        const sal_dq *voltage, sal_reference_output *output);

/**
 * Gives @p reference the settings of @p tuned, an instance fresh from sal_reference_init(). The
 * torque moves only as far as a new limit forces it. After a change of strategy the current glides
 * along the curve of constant torque, at half of feedback_bandwidth.
 *
 * Cost: a copy of the settings. Fit for an interrupt; it must not overlap a step.
 */
void sal_reference_retune(sal_reference *reference, const sal_reference *tuned);

/** The fixed-point form of a sal_reference_config. Only the design function should fill it. */
typedef struct {
    sal_q31 peak_torque; /**< The most that the strategy gives at the current limit. */
    /** @cond INTERNAL */
    uint16_t solver;
    int32_t target_load;
    int32_t feedback_gain;
    int32_t resistance;
    int32_t reactance;
    int32_t voltage;
    int32_t unit;
    sal_gain per_torque;
    sal_gain torque_unit;
    /* Closed form */
    int32_t saliency;
    int32_t least_d;
    /* Reluctance */
    int32_t rated_d;
    int32_t least_slope;
    int32_t most_slope;
    sal_reference_mode steep_mode;
    /* Magnet */
    int32_t magnet;
    int32_t limit;
    int32_t peak_d;
    int32_t peak_q;
    /* Tables */
    const sal_q15 *tables;
    int32_t first_flux;
    int32_t mtpv_flux;
    int32_t peak_share;
    uint16_t rows;
    uint16_t columns;
    /** @endcond */
} sal_reference_fixed_coeffs;

/** A sal_reference_output, per unit. */
typedef struct {
    sal_dq_fixed current;    /**< Of base.current. */
    sal_q31 torque;          /**< The command, bit for bit, or as much as the limits allow. */
    sal_reference_mode mode; /**< What decided the current. */
} sal_reference_fixed_output;

/** Current references in fixed point. */
typedef struct {
    sal_q31 peak_torque; /**< The most that the strategy gives at the current limit. */
    /** @cond INTERNAL */
    int32_t allowance;
    int32_t glide;
    sal_reference_fixed_output last;
    sal_reference_fixed_coeffs coeffs;
    /** @endcond */
} sal_reference_fixed;

/** The number of sal_q15 that sal_reference_fixed_design() stores for tables of this size. */
#define SAL_REFERENCE_STORAGE(rows, columns) (2ul * (rows) * ((columns) + 1ul))

/**
 * Computes @p coeffs from @p config and all four bases. Tables are converted into @p storage, which
 * must hold SAL_REFERENCE_STORAGE() values and outlive the instance; with no tables it may be null.
 * Fails as sal_reference_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the current limit
 * or the peak torque exceeds its base, if that limit is under 1/256 of its base or of ψf/Ld, or if
 * Lq/Ld lies outside 1/30 to 30; the coefficients are then zero.
 *
 * Cost: float divisions and roots. Run it on the host or at start-up.
 */
sal_status sal_reference_fixed_design(sal_reference_fixed_coeffs *coeffs,
                                      const sal_reference_config *config, const sal_base *base,
                                      sal_q15 *storage);

/**
 * Prepares @p reference with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the
 * step then outputs 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_reference_fixed_init(sal_reference_fixed *reference,
                                    const sal_reference_fixed_coeffs *coeffs);

/** As sal_reference_reset(). Cost: a few stores. */
void sal_reference_fixed_reset(sal_reference_fixed *reference);

/**
 * As sal_reference_step(), per unit. From tables, rounding can pass the limits by one count.
 *
 * Cost: 64-bit products and 32-bit divisions. Fit for an interrupt.
 */
void sal_reference_fixed_step(sal_reference_fixed *reference, sal_q31 torque, sal_q31 speed,
                              sal_q15 voltage_limit, const sal_dq_fixed *voltage,
                              sal_reference_fixed_output *output);

/** As sal_reference_retune(). Both must share their bases. Cost: a copy of the coefficients. */
void sal_reference_fixed_retune(sal_reference_fixed *reference, const sal_reference_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
