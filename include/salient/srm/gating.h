/**
 * @file
 * @brief From what each switched reluctance phase asks for to the switches of its converter.
 *
 * Each switch gets the share of the period that it is on, to be centred in the period. Requests
 * give only 0 and 1. Whatever the input, a switch that the converter lacks stays at 0, and a phase
 * that did not ask to be magnetised gets no mean voltage above zero.
 */
#ifndef SALIENT_SRM_GATING_H
#define SALIENT_SRM_GATING_H

#include <salient/core/per_unit.h>
#include <salient/srm/geometry.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The power stage. */
typedef enum {
    /** Asymmetric half bridge: a high and a low switch for each phase. */
    SAL_GATING_HALF_BRIDGE = 0,
    /** A low switch for each phase and a shared high one. While one phase magnetises, the others
     * cannot demagnetise, and freewheel. */
    SAL_GATING_N_PLUS_1,
    /** A low switch for each phase and a shared dump switch: the modified and the cost-effective
     * C-dump. With the dump switch off, a phase that is off charges the capacitor. With it on, that
     * phase freewheels, and a phase that is on draws from the capacitor. */
    SAL_GATING_C_DUMP
} sal_gating_converter;

/** Which switch of a half bridge stays on while the phase freewheels. */
typedef enum {
    SAL_GATING_ALTERNATE = 0, /**< Each in turn, so that they share the losses. */
    SAL_GATING_LOW_SIDE       /**< The low one, for a bootstrap driver or a low-side shunt. */
} sal_gating_freewheel;

/** Settings of gating. The last four are for a C-dump only. */
typedef struct {
    sal_gating_converter converter; /**< Optional: the half bridge. */
    uint16_t phases;                /**< 2 to SAL_SRM_MAX_PHASES. */
    sal_gating_freewheel freewheel; /**< Optional: alternate. */
    /** A. Where phases share a switch, one above this current demagnetises although another asks to
     * magnetise, unless a dump capacitor is too full. One below a 64th of it counts as idle. Not
     * needed for a half bridge. */
    float current_limit;
    float sample_time; /**< Seconds between steps. */
    float capacitance; /**< F. */
    /** V. The capacitor is drawn on above this: about twice the bus voltage for the modified
     * C-dump, and a little over it for the cost-effective one. */
    float capacitor_target;
    /** V, above the target. Phases freewheel if their currents could charge the capacitor to this
     * within two samples. */
    float capacitor_limit;
} sal_gating_config;

/** The share of the period, 0 to 1, that each switch is on. */
typedef struct {
    float low[SAL_SRM_MAX_PHASES];  /**< Between each phase and the negative rail. */
    float high[SAL_SRM_MAX_PHASES]; /**< Between the positive rail and each phase: half bridge. */
    float shared;                   /**< The common switch of n + 1, or the dump switch. */
} sal_gating_switches;

/** @cond INTERNAL */
typedef struct {
    uint16_t converter;
    uint16_t phases;
    uint16_t alternating;
    uint16_t freewheeling;
    uint16_t on_high_side;
} sal_gating_logic;
/** @endcond */

/** Gating of one converter. */
typedef struct {
    float capacitor_limit; /**< V. 0 unless the converter is a C-dump. */
    /** @cond INTERNAL */
    sal_gating_logic logic;
    float current_limit;
    float capacitor_target;
    float rise_per_ampere;
    /** @endcond */
} sal_gating;

/**
 * Prepares @p gating. Returns SAL_BAD_POINTER, SAL_BAD_PHASES, SAL_BAD_MODE, SAL_BAD_SAMPLE_TIME,
 * or SAL_BAD_LIMIT for the current, the capacitance or its voltages; every switch then stays off.
 *
 * Cost: one division. Not for use in an interrupt.
 */
sal_status sal_gating_init(sal_gating *gating, const sal_gating_config *config);

/** Restarts the alternation of @p gating on the low side. Cost: two stores. */
void sal_gating_reset(sal_gating *gating);

/**
 * Writes the @p switches for each phase's @p request. An unknown request demagnetises. A half
 * bridge ignores @p current, in A, and only a C-dump reads @p capacitor_voltage, in V. If either is
 * not finite, no phase of such a converter magnetises, and a dump switch is on.
 *
 * Keep calling it with every phase demagnetising after a stop or a fault: the dump switch then
 * guards the capacitor while the currents die away.
 *
 * Cost: a few comparisons for each phase. Fit for an interrupt.
 */
void sal_gating_step(sal_gating *gating, const sal_srm_request request[SAL_SRM_MAX_PHASES],
                     const float current[SAL_SRM_MAX_PHASES], float capacitor_voltage,
                     sal_gating_switches *switches);

/**
 * As sal_gating_step(), for a @p duty from −1 to 1 in each phase: its mean voltage as a share of
 * the bus. NaN demagnetises. On return, @p duty holds what the converter will apply, to 2^-15. A
 * C-dump has no fixed negative voltage to modulate, so there each duty becomes −1, 0 or 1.
 *
 * Cost: a few comparisons and conversions for each phase. Fit for an interrupt.
 */
void sal_gating_modulate(sal_gating *gating, float duty[SAL_SRM_MAX_PHASES],
                         const float current[SAL_SRM_MAX_PHASES], float capacitor_voltage,
                         sal_gating_switches *switches);

/**
 * Gives @p gating the settings of @p tuned, an instance fresh from sal_gating_init(). The converter
 * and its phases are hardware: if those of @p tuned differ, nothing changes.
 *
 * Cost: five stores. Fit for an interrupt; it must not overlap a step.
 */
void sal_gating_retune(sal_gating *gating, const sal_gating *tuned);

/** The fixed-point form of a sal_gating_config. */
typedef struct {
    sal_gating_converter converter; /**< As in the config. */
    uint16_t phases;                /**< As in the config. */
    sal_gating_freewheel freewheel; /**< As in the config. */
    sal_q15 current_limit;          /**< Per unit. */
    sal_q15 capacitor_target;       /**< Per unit of the base voltage. */
    sal_q15 capacitor_limit;        /**< Per unit of the base voltage. */
    sal_gain rise_per_count; /**< The capacitor's rise in two samples per count of current. */
} sal_gating_fixed_coeffs;

/** As sal_gating_switches, from 0 to 32767, which is the whole period. */
typedef struct {
    sal_q15 low[SAL_SRM_MAX_PHASES];  /**< Between each phase and the negative rail. */
    sal_q15 high[SAL_SRM_MAX_PHASES]; /**< Between the positive rail and each phase: half bridge. */
    sal_q15 shared;                   /**< The common switch of n + 1, or the dump switch. */
} sal_gating_fixed_switches;

/** Gating in fixed point. */
typedef struct {
    sal_q15 capacitor_limit; /**< 0 unless the converter is a C-dump. */
    /** @cond INTERNAL */
    sal_gating_logic logic;
    sal_q15 current_limit;
    sal_q15 capacitor_target;
    sal_gain rise_per_count;
    /** @endcond */
} sal_gating_fixed;

/**
 * Computes @p coeffs from @p config and the current and voltage of @p base. Fails as
 * sal_gating_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE if the current exceeds its base
 * or the capacitor's limit exceeds 7/8 of its base; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_gating_fixed_design(sal_gating_fixed_coeffs *coeffs, const sal_gating_config *config,
                                   const sal_base *base);

/**
 * Prepares @p gating. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; every switch then stays off.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_gating_fixed_init(sal_gating_fixed *gating, const sal_gating_fixed_coeffs *coeffs);

/** As sal_gating_reset(). Cost: two stores. */
void sal_gating_fixed_reset(sal_gating_fixed *gating);

/** As sal_gating_step(), per unit. Cost: a C-dump adds a 64-bit product. Fit for an interrupt. */
void sal_gating_fixed_step(sal_gating_fixed *gating,
                           const sal_srm_request request[SAL_SRM_MAX_PHASES],
                           const sal_q15 current[SAL_SRM_MAX_PHASES], sal_q15 capacitor_voltage,
                           sal_gating_fixed_switches *switches);

/** As sal_gating_modulate(), per unit; ±32767 is the whole bus. Cost: as the step. */
void sal_gating_fixed_modulate(sal_gating_fixed *gating, sal_q15 duty[SAL_SRM_MAX_PHASES],
                               const sal_q15 current[SAL_SRM_MAX_PHASES], sal_q15 capacitor_voltage,
                               sal_gating_fixed_switches *switches);

/** As sal_gating_retune(). Cost: six stores. */
void sal_gating_fixed_retune(sal_gating_fixed *gating, const sal_gating_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
