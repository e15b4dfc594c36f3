/* The speed PI of the float cascade, inline so that fused steps need no call. */
#ifndef SALIENT_SRC_MOTION_CASCADE_LAW_H
#define SALIENT_SRC_MOTION_CASCADE_LAW_H

#include <salient/motion/cascade.h>

#include "law.h"

SAL_INLINE float sal_cascade_fed_torque(const sal_cascade *cascade)
{
    const sal_motion_inputs *inputs = &cascade->inputs;
    return inputs->torque + cascade->tuning.inertia * inputs->acceleration +
           cascade->tuning.friction * inputs->wanted_speed;
}

/* From the integral so far, the speed error and the inputs as read, to the torque. */
SAL_INLINE float sal_cascade_regulate(sal_cascade *cascade, float earlier, float error)
{
    const sal_cascade_tuning *tuning = &cascade->tuning;
    float integral = earlier + tuning->ki_per_sample * error;
    float torque = integral + sal_cascade_fed_torque(cascade) + tuning->kp * error +
                   sal_motion_fading(&cascade->fade, &tuning->motion);
    const sal_torque_verdict verdict = sal_motion_limit(&torque, &tuning->motion);
    if (verdict == SAL_TORQUE_INSANE) {
        sal_motion_forget(&cascade->inputs);
        integral = sal_within(earlier, tuning->motion.torque_limit);
    } else if (verdict == SAL_TORQUE_CUT) {
        const bool winding_up = sal_sign_bit(error) == sal_sign_bit(torque);
        integral = winding_up ? earlier : sal_within(integral, tuning->motion.torque_limit);
    }
    cascade->earlier_integral = earlier;
    cascade->integral = integral;
    cascade->torque = torque;
    return torque;
}

/* The integral, less as much of the last integration as the cut calls for. An integral beyond the
 * applied torque comes back too, but only for a cut toward zero: torque that lags a falling command
 * shows no limit. `applied` must be sane. */
SAL_INLINE float sal_cascade_unwound(const sal_cascade *cascade, float applied)
{
    const float integral = cascade->integral;
    const float cut = applied - cascade->torque;
    const float enough = integral + cut;
    /* With one of two floats on a known side of zero, their bits compare as integers. */
    const uint32_t earlier = sal_float_bits(cascade->earlier_integral);
    const int32_t given = (int32_t)sal_float_bits(applied);
    if (sal_sign_bit(cut)) {
        const int32_t forward = given < 0 ? 0 : given;
        const int32_t least = (int32_t)earlier < forward ? (int32_t)earlier : forward;
        return sal_limit(sal_float_from_bits((uint32_t)least), enough, integral);
    }
    const uint32_t backward = given < 0 ? (uint32_t)given : ~SAL_SIZE_BITS;
    return sal_limit(sal_float_from_bits(earlier < backward ? earlier : backward), integral,
                     enough);
}

#endif
