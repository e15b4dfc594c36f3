/**
 * @file
 * @brief Checks each sample against the trip limits, and removes the current offsets.
 *
 * A drive calls sal_protection_step(), hands its result to sal_supervisor_step(), and calls
 * sal_protection_calibrate() while the state is SAL_DRIVE_CALIBRATING. These checks act once a
 * sample. They add to a hardware overcurrent trip and do not replace it.
 */
#ifndef SALIENT_DRIVE_PROTECTION_H
#define SALIENT_DRIVE_PROTECTION_H

#include <salient/core/per_unit.h>
#include <salient/core/status.h>
#include <salient/drive/supervisor.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most current sensors that one drive can have. */
#define SAL_PROTECTION_MAX_SENSORS 6

/** The number of samples that calibration averages. */
#define SAL_PROTECTION_CALIBRATION_SAMPLES 128

/** The trip limits. The first four are required: they belong to the power stage and the load. */
typedef struct {
    float overcurrent;  /**< A, peak, in any phase. */
    float overvoltage;  /**< V, on the bus. */
    float undervoltage; /**< V, on the bus; above zero and below overvoltage. */
    float overspeed;    /**< rad/s, either way. */
    /** rad in one sample, below π. Default 1.5·overspeed·sample_time + 0.05. An encoder of fewer
     * than 128 counts needs more: add one count. */
    float position_jump;
    float current_sum;    /**< A, with three sensors in star. Default overcurrent / 5. */
    float current_offset; /**< A, the most that calibration accepts. Default overcurrent / 10. */
    float sample_time;    /**< Seconds between steps. A drive fills this in. */
    uint16_t sensors;     /**< Measured currents, 0 to 6. A drive fills this in. */
    /**
     * Whether the machine is three-phase in star. Then a third current follows from two sensors,
     * and three sensors must sum to zero. A drive fills this in.
     */
    bool star;
} sal_protection_config;

/** A protection block. */
typedef struct {
    float current[SAL_PROTECTION_MAX_SENSORS]; /**< A, the last sample less the offsets. */
    float offset[SAL_PROTECTION_MAX_SENSORS];  /**< A, as calibration found them. */
    bool calibrated;                           /**< Whether the offsets are known. */
    /** @cond INTERNAL */
    bool star;
    uint16_t sensors;
    uint16_t samples;
    uint32_t overcurrent;
    uint32_t current_sum;
    uint32_t overspeed;
    uint32_t undervoltage;
    uint32_t voltage_span;
    uint32_t position_jump;
    uint32_t period;
    float current_offset;
    float total[SAL_PROTECTION_MAX_SENSORS];
    /** @endcond */
} sal_protection;

/**
 * Prepares @p protection. Returns SAL_BAD_POINTER, SAL_BAD_SAMPLE_TIME, SAL_BAD_PHASES or
 * SAL_BAD_LIMIT; every step then reports SAL_FAULT_SETTINGS.
 *
 * Cost: no division. Not for use in an interrupt.
 */
sal_status sal_protection_init(sal_protection *protection, const sal_protection_config *config);

/** Forgets the offsets, so that they are calibrated again. Cost: a few stores. */
void sal_protection_reset(sal_protection *protection);

/**
 * Returns the sal_fault bits that this sample shows, and updates `current`. @p measured holds one
 * current in A for each sensor, @p bus_voltage is in V, @p speed in rad/s, and @p movement is the
 * change of position since the last sample, with 2^32 to the turn.
 *
 * Cost: a subtraction and a comparison for each sensor. Fit for an interrupt.
 */
uint16_t sal_protection_step(sal_protection *protection, const float *measured, float bus_voltage,
                             float speed, int32_t movement);

/**
 * Adds the last step's currents to the calibration; the outputs must be off. After
 * SAL_PROTECTION_CALIBRATION_SAMPLES calls it sets `calibrated`, or returns
 * SAL_FAULT_CURRENT_OFFSET and starts again. Otherwise it returns 0.
 *
 * Cost: an addition for each sensor. Fit for an interrupt.
 */
uint16_t sal_protection_calibrate(sal_protection *protection);

/** Gives @p protection the limits of @p tuned; sensors and offsets stay. Cost: seven stores. */
void sal_protection_retune(sal_protection *protection, const sal_protection *tuned);

/** The fixed-point form of a sal_protection_config. */
typedef struct {
    sal_q31 overspeed;     /**< Per unit. */
    int32_t position_jump; /**< 2^32 to the turn. */
    uint32_t
        period; /**< The sample time in units of 10 ns, by which a drive knows a wrong retune. */
    sal_q15 overcurrent;    /**< Per unit. */
    sal_q15 overvoltage;    /**< Per unit. */
    sal_q15 undervoltage;   /**< Per unit. */
    sal_q15 current_sum;    /**< Per unit. */
    sal_q15 current_offset; /**< Per unit. */
    uint16_t sensors;       /**< As in the config. */
    bool star;              /**< As in the config. */
} sal_protection_fixed_coeffs;

/** A protection block in fixed point. */
typedef struct {
    sal_q15 current[SAL_PROTECTION_MAX_SENSORS]; /**< The last sample less the offsets. */
    sal_q15 offset[SAL_PROTECTION_MAX_SENSORS];  /**< As calibration found them. */
    bool calibrated;                             /**< Whether the offsets are known. */
    /** @cond INTERNAL */
    uint16_t samples;
    sal_protection_fixed_coeffs coeffs;
    int32_t total[SAL_PROTECTION_MAX_SENSORS];
    /** @endcond */
} sal_protection_fixed;

/**
 * Computes @p coeffs. Fails as sal_protection_init() does, with SAL_BAD_BASE, or with SAL_BAD_SCALE
 * if a limit could never be seen: overvoltage, overspeed, and overcurrent plus current_offset must
 * each stay below 99 % of their base.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_protection_fixed_design(sal_protection_fixed_coeffs *coeffs,
                                       const sal_protection_config *config, const sal_base *base);

/**
 * Prepares @p protection with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; every
 * step then reports SAL_FAULT_SETTINGS.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_protection_fixed_init(sal_protection_fixed *protection,
                                     const sal_protection_fixed_coeffs *coeffs);

/** As sal_protection_reset(). Cost: a few stores. */
void sal_protection_fixed_reset(sal_protection_fixed *protection);

/** As sal_protection_step(), per unit. Cost: no multiplication. Fit for an interrupt. */
uint16_t sal_protection_fixed_step(sal_protection_fixed *protection, const sal_q15 *measured,
                                   sal_q15 bus_voltage, sal_q31 speed, int32_t movement);

/** As sal_protection_calibrate(). Cost: an addition for each sensor. Fit for an interrupt. */
uint16_t sal_protection_fixed_calibrate(sal_protection_fixed *protection);

/** As sal_protection_retune(). Cost: seven stores. */
void sal_protection_fixed_retune(sal_protection_fixed *protection,
                                 const sal_protection_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
