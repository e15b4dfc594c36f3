/**
 * @file
 * @brief Inductance ripple from the stator's slots: its model, identification and compensation.
 *
 * With n slots a pole pair, p pole pairs and electrical angle θ:
 *
 *     Ld(θ) = Ld - ΔLd·cos nθ     Lq(θ) = Lq + ΔLq·cos nθ     Ldq(θ) = -ΔLdq·sin nθ
 *     T = 1.5·p·[ψf·iq + (Ld - Lq - c·cos nθ)·id·iq + (a·id² - b·iq²)·sin nθ]
 *     a = n·ΔLd/2 + ΔLdq          b = n·ΔLq/2 + ΔLdq          c = ΔLd + ΔLq + n·ΔLdq
 *
 * The compensation holds id, moves iq so that the torque stays at its mean, and feeds forward the
 * voltage that this takes. It fades out where current, voltage or sample rate runs short.
 */
#ifndef SALIENT_AC_RIPPLE_H
#define SALIENT_AC_RIPPLE_H

#include <stdbool.h>

#include <salient/ac/frames.h>
#include <salient/ac/machine.h>
#include <salient/core/angle.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How a machine's inductances vary with angle. */
typedef struct {
    uint16_t slots;  /**< n: stator slots a pole pair, 3 to 256. */
    float delta_ld;  /**< ΔLd, H. Either sign. */
    float delta_lq;  /**< ΔLq, H. Either sign. */
    float delta_ldq; /**< ΔLdq, H. Either sign. */
} sal_ripple_model;

/** The inductances at one angle. */
typedef struct {
    float ld;  /**< H. */
    float lq;  /**< H. */
    float ldq; /**< H, between the axes. */
} sal_ripple_inductances;

/** The torque ripple at one constant current. */
typedef struct {
    sal_dq current;  /**< A. */
    float amplitude; /**< N·m at the slot harmonic: half of peak to peak. */
} sal_ripple_point;

/** Three measurements that identify a sal_ripple_model. */
typedef struct {
    uint16_t pole_pairs;     /**< 1 to 256. */
    uint16_t slots;          /**< Stator slots a pole pair, 3 to 256. */
    sal_ripple_point d_only; /**< With iq = 0. */
    sal_ripple_point q_only; /**< With id = 0. */
    sal_ripple_point both;   /**< With current on both axes. */
} sal_ripple_measurements;

/**
 * Finds the @p model that gives the three @p measured amplitudes. Amplitudes carry no sign, so a, b
 * and c are taken as positive. Returns SAL_BAD_POINTER, SAL_BAD_POLES, or SAL_BAD_RANGE if a
 * current is on the wrong axis, an amplitude is negative, or the third is smaller than the first
 * two allow; the model is then zero.
 *
 * Cost: float divisions and a root. Run it on the host or at start-up.
 */
sal_status sal_ripple_identify(sal_ripple_model *model, const sal_ripple_measurements *measured);

/**
 * Sets Ld and Lq of @p machine to 1.5·(@p mean ± @p amplitude) - @p leakage/2, from one phase's
 * inductance against angle, all in H. Returns SAL_BAD_POINTER, or SAL_BAD_INDUCTANCE if an input is
 * negative or Lq would not be above zero; @p machine is then unchanged.
 *
 * Cost: three multiplications.
 */
sal_status sal_ripple_identify_axes(sal_machine *machine, float mean, float amplitude,
                                    float leakage);

/**
 * Writes the @p inductances of @p machine with the ripple of @p model at @p electrical_angle.
 *
 * Cost: a sine look-up. Fit for an interrupt.
 */
void sal_ripple_inductances_at(const sal_ripple_model *model, const sal_machine *machine,
                               sal_angle electrical_angle, sal_ripple_inductances *inductances);

/** Settings of a ripple compensator. */
typedef struct {
    sal_machine machine;    /**< With the mean inductances. */
    sal_ripple_model model; /**< Its ripple. */
    float current_limit;    /**< A, peak. The correction never takes the reference past it. */
    float sample_time;      /**< Seconds between steps. */
    bool no_delay;          /**< Set if a voltage acts from its own sample on, not from the next. */
} sal_ripple_config;

/** A ripple compensator. */
typedef struct {
    float share; /**< How much of the full compensation is applied, 0 to 1. */
    /** @cond INTERNAL */
    uint32_t slots;
    float lead_per_speed;
    float a;
    float b;
    float c;
    float saliency;
    float magnet_flux;
    float half_limit;
    float room_per_square;
    float resistance;
    float vd_per_id;
    float vd_per_iq;

    float vq_per_slope;
    float release;
    float pole_pairs;
    /** @endcond */
} sal_ripple;

/**
 * Prepares @p ripple. Fails as sal_machine_check() does, with SAL_BAD_POLES for the slots,
 * SAL_BAD_INDUCTANCE if the ripple is as large as the inductance, SAL_BAD_LIMIT or
 * SAL_BAD_SAMPLE_TIME; the step then corrects nothing.
 *
 * Cost: float divisions. Not for use in an interrupt.
 */
sal_status sal_ripple_init(sal_ripple *ripple, const sal_ripple_config *config);

/** Restarts @p ripple, which then fades in. Cost: a store. Fit for an interrupt. */
void sal_ripple_reset(sal_ripple *ripple);

/**
 * Corrects the current @p reference (A) in place, and writes the @p voltage (V) to add to the
 * current loop's decoupling. Give it a fresh reference each sample.
 *
 * @p electrical_angle is that of the sampling instant, and @p speed is in rad/s. @p headroom (V) is
 * the voltage limit less the size of the steady voltage that the reference takes; |vd| + |vq| of
 * the result stays within it. The share drops at once to keep that and the current limit, and
 * returns with a time constant of 50 ms. It is zero from 9.4 samples a ripple period down, or 3.1
 * with no delay. With NaN or infinity the reference is left alone and the voltage is zero.
 *
 * Cost: a sine look-up and up to three divisions. Fit for an interrupt.
 */
void sal_ripple_step(sal_ripple *ripple, sal_angle electrical_angle, float speed, float headroom,
                     sal_dq *reference, sal_dq *voltage);

/**
 * The model's torque in N·m for @p current (A) at @p electrical_angle. NaN and infinity give 0.
 *
 * Cost: a sine look-up, no division. Fit for an interrupt.
 */
float sal_ripple_torque(const sal_ripple *ripple, const sal_dq *current,
                        sal_angle electrical_angle);

/**
 * Gives @p ripple the settings of @p tuned, an instance fresh from sal_ripple_init(). The share
 * stays, so the output moves only as far as the model does.
 *
 * Cost: a copy. Fit for an interrupt; it must not overlap a step.
 */
void sal_ripple_retune(sal_ripple *ripple, const sal_ripple *tuned);

/** The fixed-point form of a sal_ripple_config. The design picks the bases of flux. */
typedef struct {
    uint16_t slots; /**< Stator slots a pole pair. */

    sal_q15 current_limit;   /**< As in the config. */
    sal_q31 a;               /**< a, flux per current. */
    sal_q31 b;               /**< b, flux per current. */
    sal_q31 c;               /**< c, flux per current. */
    sal_q31 saliency;        /**< Ld - Lq, flux per current. */
    sal_q31 magnet_flux;     /**< ψf. */
    sal_q31 release;         /**< How far the share returns in a sample. */
    sal_q31 vd_per_id;       /**< Ripple flux per current: n·ΔLd + ΔLdq. */
    sal_q31 vd_per_iq;       /**< n·ΔLdq + ΔLq. */
    sal_q31 vq_per_swing;    /**< Ripple flux per flux of the torque equation. */
    sal_q31 vq_per_slope;    /**< n·Lq. */
    sal_gain lead_per_speed; /**< Slot angle to the middle of the acting period, per speed. */
    sal_gain voltage;        /**< Voltage per ripple flux and speed. */
    sal_gain resistance;     /**< Voltage per current. */
    sal_gain torque;         /**< Torque per flux and current. */
} sal_ripple_fixed_coeffs;

/** A ripple compensator in fixed point. */
typedef struct {
    sal_q31 share; /**< How much of the full compensation is applied, 0 to 1. */
    /** @cond INTERNAL */
    sal_ripple_fixed_coeffs coeffs;
    /** @endcond */
} sal_ripple_fixed;

/**
 * Computes @p coeffs from @p config and all four values of @p base. Fails as sal_ripple_init()
 * does, with SAL_BAD_BASE or with SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_ripple_fixed_design(sal_ripple_fixed_coeffs *coeffs, const sal_ripple_config *config,
                                   const sal_base *base);

/**
 * Prepares @p ripple with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS; the step
 * then corrects nothing.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_ripple_fixed_init(sal_ripple_fixed *ripple, const sal_ripple_fixed_coeffs *coeffs);

/** As sal_ripple_reset(). Cost: a store. */
void sal_ripple_fixed_reset(sal_ripple_fixed *ripple);

/**
 * As sal_ripple_step(), per unit.
 *
 * Cost: 64-bit multiplications, and up to four 32-bit divisions. Fit for an interrupt.
 */
void sal_ripple_fixed_step(sal_ripple_fixed *ripple, sal_angle electrical_angle, sal_q31 speed,
                           sal_q15 headroom, sal_dq_fixed *reference, sal_dq_fixed *voltage);

/** As sal_ripple_torque(), per unit and saturating. Cost: 64-bit multiplications, no division. */
sal_q31 sal_ripple_fixed_torque(const sal_ripple_fixed *ripple, const sal_dq_fixed *current,
                                sal_angle electrical_angle);

/** As sal_ripple_retune(). Cost: a copy. */
void sal_ripple_fixed_retune(sal_ripple_fixed *ripple, const sal_ripple_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
