/**
 * @file
 * @brief Clarke and Park transforms and their inverses.
 *
 * They keep amplitude and work in any unit. The float ones are plain arithmetic, so NaN passes
 * through. The fixed-point ones round, and saturate each component. All are fit for an interrupt.
 */
#ifndef SALIENT_AC_TRANSFORM_H
#define SALIENT_AC_TRANSFORM_H

#include <salient/ac/frames.h>
#include <salient/core/trig.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The vector of three @p phases. What they have in common is dropped. Cost: two products. */
void sal_clarke(const sal_abc *phases, sal_alphabeta *stator);

/** The vector of phases @p a and @p b, given that all three sum to zero. Cost: one product. */
void sal_clarke_two(float a, float b, sal_alphabeta *stator);

/** The three phases of @p stator, which sum to zero. Cost: two products. */
void sal_clarke_inverse(const sal_alphabeta *stator, sal_abc *phases);

/** @p stator as a rotor sees it, whose electrical angle gave @p phasor. Cost: four products. */
void sal_park(const sal_alphabeta *stator, const sal_phasor *phasor, sal_dq *rotor);

/** Undoes sal_park(). Cost: four products. */
void sal_park_inverse(const sal_dq *rotor, const sal_phasor *phasor, sal_alphabeta *stator);

/** As sal_clarke(), within two counts. Cost: two 32-bit products. */
void sal_clarke_fixed(const sal_abc_fixed *phases, sal_alphabeta_fixed *stator);

/** As sal_clarke_two(), within two counts. Cost: one 32-bit product. */
void sal_clarke_fixed_two(sal_q15 a, sal_q15 b, sal_alphabeta_fixed *stator);

/** As sal_clarke_inverse(), within a count. Cost: one 32-bit product. */
void sal_clarke_fixed_inverse(const sal_alphabeta_fixed *stator, sal_abc_fixed *phases);

/** As sal_park(), within a count. Cost: four 32-bit products. */
void sal_park_fixed(const sal_alphabeta_fixed *stator, const sal_phasor_fixed *phasor,
                    sal_dq_fixed *rotor);

/** As sal_park_inverse(), within a count. Cost: four 32-bit products. */
void sal_park_fixed_inverse(const sal_dq_fixed *rotor, const sal_phasor_fixed *phasor,
                            sal_alphabeta_fixed *stator);

#ifdef __cplusplus
}
#endif

#endif
