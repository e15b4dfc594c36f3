/**
 * @file
 * @brief The rotational voltage and the torque of a machine with constant inductances.
 *
 * The voltage is the current loop's feed-forward. For a machine that saturates, see flux_map.h.
 */
#ifndef SALIENT_AC_DECOUPLING_H
#define SALIENT_AC_DECOUPLING_H

#include <salient/ac/frames.h>
#include <salient/ac/machine.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Settings of the decoupling. */
typedef struct {
    sal_machine machine; /**< Its resistance plays no part. */
} sal_decoupling_config;

/** A decoupling block. It holds settings only. */
typedef struct {
    /** @cond INTERNAL */
    float ld;
    float lq;
    float magnet_flux;
    /** @endcond */
} sal_decoupling;

/**
 * Prepares @p decoupling. Fails as sal_machine_check() does; voltage and torque are then 0.
 *
 * Cost: three multiplications.
 */
sal_status sal_decoupling_init(sal_decoupling *decoupling, const sal_decoupling_config *config);

/**
 * Writes -ω·ψq and ω·ψd to @p voltage (V) for @p current (A) and @p speed (rad/s), where ω is the
 * electrical speed. NaN, infinity and results from 2^40 give zero voltage.
 *
 * Cost: four multiplications. Fit for an interrupt.
 */
void sal_decoupling_step(const sal_decoupling *decoupling, const sal_dq *current, float speed,
                         sal_dq *voltage);

/** The torque in N·m at @p current (A). NaN and infinity give 0. Cost: three multiplications. */
float sal_decoupling_torque(const sal_decoupling *decoupling, const sal_dq *current);

/** Takes the settings of @p tuned, fresh from sal_decoupling_init(). Cost: three stores. */
void sal_decoupling_retune(sal_decoupling *decoupling, const sal_decoupling *tuned);

/** The fixed-point form of a sal_decoupling_config. */
typedef struct {
    sal_gain d_reactance;       /**< Q15 voltage per Q31 product of speed and id. */
    sal_gain q_reactance;       /**< Q15 voltage per Q31 product of speed and iq. */
    sal_gain back_emf;          /**< Q15 voltage per speed. */
    sal_gain reluctance_torque; /**< Half the torque, per Q30 product of id and iq. */
    sal_gain magnet_torque;     /**< Half the torque, per iq. */
} sal_decoupling_fixed_coeffs;

/** A decoupling block in fixed point. */
typedef struct {
    /** @cond INTERNAL */
    sal_decoupling_fixed_coeffs coeffs;
    /** @endcond */
} sal_decoupling_fixed;

/**
 * Computes @p coeffs from @p config and all four bases. Fails as sal_decoupling_init() does, with
 * SAL_BAD_BASE or with SAL_BAD_SCALE; the coefficients are then zero.
 *
 * Cost: float divisions. Run it on the host or at start-up.
 */
sal_status sal_decoupling_fixed_design(sal_decoupling_fixed_coeffs *coeffs,
                                       const sal_decoupling_config *config, const sal_base *base);

/**
 * Prepares @p decoupling with a copy of @p coeffs. Returns SAL_BAD_POINTER or SAL_BAD_COEFFS;
 * voltage and torque are then 0.
 *
 * Cost: no float. Not for use in an interrupt.
 */
sal_status sal_decoupling_fixed_init(sal_decoupling_fixed *decoupling,
                                     const sal_decoupling_fixed_coeffs *coeffs);

/** As sal_decoupling_step(), within two counts and saturating. Cost: five 64-bit products. */
void sal_decoupling_fixed_step(const sal_decoupling_fixed *decoupling, const sal_dq_fixed *current,
                               sal_q31 speed, sal_dq_fixed *voltage);

/** As sal_decoupling_torque(), per unit and saturating. Cost: two 64-bit products. */
sal_q31 sal_decoupling_fixed_torque(const sal_decoupling_fixed *decoupling,
                                    const sal_dq_fixed *current);

/** As sal_decoupling_retune(). Cost: a copy. */
void sal_decoupling_fixed_retune(sal_decoupling_fixed *decoupling,
                                 const sal_decoupling_fixed *tuned);

#ifdef __cplusplus
}
#endif

#endif
