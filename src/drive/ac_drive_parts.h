/* What the source files of the float AC drive share. */
#ifndef SALIENT_SRC_DRIVE_AC_DRIVE_PARTS_H
#define SALIENT_SRC_DRIVE_AC_DRIVE_PARTS_H

#include <salient/drive/ac_drive.h>

#include "../ac/current_loop_law.h"
#include "../ac/dead_time_law.h"

SAL_INLINE void sal_dq_set(sal_dq *to, const sal_dq *from)
{
    to->d = from->d;
    to->q = from->q;
}

/* The rest of a step, once the supervisor has chosen `state`, for any wiring. */
void sal_ac_drive_act(sal_ac_drive *drive, sal_drive_state state,
                      const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output,
                      float bus_voltage);

/* Sets the fields that follow from the wiring and the modules' settings. */
void sal_ac_drive_derive(sal_ac_drive *drive);

SAL_INLINE void sal_ac_drive_phases(const sal_ac_drive *drive, sal_abc *phases)
{
    phases->a = drive->protection.current[0];
    phases->b = drive->protection.current[1];
    phases->c = drive->protection.current[2];
}

/* The duty for a phase's swing, with its dead time compensated. */
SAL_INLINE float sal_ac_drive_duty(const sal_ac_drive *drive, float swing, float current)
{
    const float corrected =
        swing + drive->swing.lost * sal_dead_time_share(&drive->dead_time, current);
    return drive->swing.centre + drive->swing.half_span * sal_saturate_unit(corrected);
}

/* From drive->target to the loop's voltage, within a usable limit. */
SAL_INLINE void sal_ac_drive_regulate(sal_ac_drive *drive, const sal_dq *current,
                                      const sal_dq *feed_forward, float limit)
{
    const sal_dq *reference = &drive->target.current;
    (void)sal_current_loop_regulate(&drive->current_loop, reference->d - current->d,
                                    reference->q - current->q, feed_forward, limit);
}

/* From that voltage to the duties, by way of swings, in which the duty limits are ±1 and cheap to
 * apply. The phase currents must be finite. */
SAL_INLINE void sal_ac_drive_modulate(const sal_ac_drive *drive, const sal_abc *phases,
                                      const sal_phasor *phasor, sal_abc *duty)
{
    const sal_current_loop *loop = &drive->current_loop;
    sal_alphabeta voltage;
    sal_abc swing;
    sal_from_rotor(&loop->voltage, phasor, &voltage);
    const float no_centre = -0.0f; /* Unlike +0, it costs nothing to add. */
    sal_centre_phases(voltage.alpha, voltage.beta, drive->swing.scale / loop->voltage_limit,
                      no_centre, &swing);
    const float a = sal_ac_drive_duty(drive, swing.a, phases->a);
    const float b = sal_ac_drive_duty(drive, swing.b, phases->b);
    const float c = sal_ac_drive_duty(drive, swing.c, phases->c);
    duty->a = a;
    duty->b = b;
    duty->c = c;
}

/* A cut voltage hides how much more the current loop wanted. While the machine brakes, a lack of
 * voltage raises its current, so the references hear of 3/8 more and give up flux sooner.
 */
#define SAL_BRAKING_WEIGHT 1.375f

/* No torque counts too: a magnet brakes by itself once the voltage runs short. */
SAL_INLINE bool sal_is_braking(float torque, float speed)
{
    return torque * speed <= 0.0f;
}

/* The angle while the duties act. Init keeps the lead within half a turn up to the overspeed limit.
 */
SAL_INLINE sal_angle sal_ac_drive_output_angle(const sal_ac_drive *drive, sal_angle angle,
                                               float speed)
{
    return angle + (sal_angle)(int32_t)(speed * drive->lead_per_speed);
}

/* While the voltage is cut, the current falls short of its reference, and the motion controller
 * must hear of that too. Returns `made`, kept between zero and `target`, even if it is NaN. */
SAL_INLINE float sal_ac_drive_applied_torque(float made, float target)
{
    const uint32_t bits = sal_float_bits(made);
    const uint32_t bound = sal_float_bits(target);
    if (((bits ^ bound) >> 31) != 0) {
        return 0.0f;
    }
    return sal_float_from_bits(bits < bound ? bits : bound);
}

#endif
