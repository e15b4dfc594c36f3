/**
 * @file
 * @brief Turns a voltage vector into the three duties of a two-level inverter.
 *
 * A duty is the share of the period for which a leg's upper switch is on. The duties are centred
 * between their limits. A vector that is too long is shortened and keeps its direction, so the
 * line voltages stay sinusoidal. The current loop has a modulator of its own; this one is for
 * open-loop drives and other controllers.
 */
#ifndef SALIENT_AC_MODULATION_H
#define SALIENT_AC_MODULATION_H

#include <stdbool.h>

#include <salient/ac/frames.h>
#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How the voltage common to all three phases is chosen. */
typedef enum {
    SAL_MODULATION_SPACE_VECTOR, /**< Reaches bus·(max_duty - min_duty)/√3. */
    SAL_MODULATION_SINE          /**< No common voltage. Reaches bus·(max_duty - min_duty)/2. */
} sal_modulation_mode;

/** Settings of a modulator. */
typedef struct {
    sal_modulation_mode mode; /**< Default: space vector. */
    float min_duty;           /**< Least duty, 0 or more. */
    float max_duty; /**< Greatest duty, from min_duty + 0.1 to 1, the default. Low-side shunts need
                         less than 1. */
} sal_modulation_config;

/** A modulator. It holds settings only. */
typedef struct {
    /** @cond INTERNAL */
    sal_modulation_mode mode;
    float centre;
    float reach;
    /** @endcond */
} sal_modulation;

/**
 * Prepares @p modulation. Returns SAL_BAD_POINTER, SAL_BAD_MODE, or SAL_BAD_RANGE for the duty
 * limits; all duties are then 0.
 *
 * Cost: no division. Not for use in an interrupt.
 */
sal_status sal_modulation_init(sal_modulation *modulation, const sal_modulation_config *config);

/**
 * Writes the duties that give @p voltage from @p bus_voltage, both in V. They are within their
 * limits for any input. NaN, infinity, or a bus that is not above zero gives three equal duties.
 * Returns whether the vector was shortened or dropped.
 *
 * Cost: one division; a root and another division when it shortens. Fit for an interrupt.
 */
bool sal_modulation_step(const sal_modulation *modulation, const sal_alphabeta *voltage,
                         float bus_voltage, sal_abc *duty);

/** Takes the settings of @p tuned, fresh from sal_modulation_init(). Cost: three stores. */
void sal_modulation_retune(sal_modulation *modulation, const sal_modulation *tuned);

/** The fixed-point form of a sal_modulation_config. */
typedef struct {
    sal_modulation_mode mode; /**< As in the config. */
    sal_q15 min_duty;         /**< Least duty. */
    sal_q15 max_duty;         /**< Greatest duty. */
} sal_modulation_fixed_coeffs;

/** A modulator in fixed point. */
typedef struct {
    /** @cond INTERNAL */
    sal_modulation_mode mode;
    int32_t centre;
    int32_t reach;
    /** @endcond */
} sal_modulation_fixed;

/**
 * Computes @p coeffs from @p config; no base is needed. Fails as sal_modulation_init() does; the
 * coefficients are then zero.
 *
 * Cost: float arithmetic. Run it on the host or at start-up.
 */
sal_status sal_modulation_fixed_design(sal_modulation_fixed_coeffs *coeffs,
                                       const sal_modulation_config *config);

/**
 * Prepares @p modulation. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; all duties are then 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_modulation_fixed_init(sal_modulation_fixed *modulation,
                                     const sal_modulation_fixed_coeffs *coeffs);

/**
 * As sal_modulation_step(), with both voltages on one base.
 *
 * Cost: 32-bit products only, no division. Fit for an interrupt.
 */
bool sal_modulation_fixed_step(const sal_modulation_fixed *modulation,
                               const sal_alphabeta_fixed *voltage, sal_q15 bus_voltage,
                               sal_abc_fixed *duty);

/** As sal_modulation_retune(). Cost: three stores. */
void sal_modulation_fixed_retune(sal_modulation_fixed *modulation,
                                 const sal_modulation_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
