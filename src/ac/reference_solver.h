/* What the float and the fixed-point current references share.
 *
 * The solvers work on positive torque; negative torque mirrors iq and the speed. Currents d and q
 * are shares of a unit current U, and fluxes are shares of Ld·U. With the magnet f = ψf/(Ld·U) and
 * the saliency δ = 1 - Lq/Ld, the torque is
 *
 *     τ = q·ψ,   ψ = f + δ·d
 *
 * Let φ be the angle of the impedance Z = R + jωLd. Then the voltage limit |v| <= V is, exactly,
 *
 *     (d + shift)² + k·q² + 2·tilt·τ <= room
 *
 *     shift = f·sin²φ        k    = cos²φ + (Lq/Ld)²·sin²φ
 *     tilt  = sin φ·cos φ    room = (V/(|Z|·U))² - (f·tilt)²
 *
 * For a given torque this is an upright ellipse, which is what makes closed forms possible.
 *
 * The voltage feedback works on squares. The load is the commanded voltage over the limit, squared,
 * and the solvers plan with V² = allowance·limit². The allowance integrates the load's distance
 * from its target. It rises above that target only during weakening, so it cannot wind up. */
#ifndef SALIENT_SRC_AC_REFERENCE_SOLVER_H
#define SALIENT_SRC_AC_REFERENCE_SOLVER_H

enum {
    SOLVER_NONE,
    SOLVER_RELUCTANCE,
    SOLVER_MAGNET,
    SOLVER_TABLES
};

#define MOST_TABLE_POINTS 256

/* The fixed-point solvers work in Q24, and saturate at ±32 so that three numbers can be added. */
#define ONE INT32_C(0x01000000)
#define MOST INT32_C(0x20000000)

/* One in the Q28 of the voltage feedback. */
#define LOAD_ONE INT32_C(0x10000000)

#endif
