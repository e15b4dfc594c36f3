/* The float AC drive's step. The usual sample is handled here, from the inline bodies of the
 * modules and with no call, so that values stay in registers. Each stage hands any other sample on
 * to a function that does the same and the rest in general.
 *
 * The sensing and the checks cover every drive with an observer and current sensors. The control
 * covers a plain drive: a reluctance machine with constant inductances under a speed PI. */
#include "../ac/decoupling_law.h"
#include "../ac/reference_plain.h"
#include "../core/sine.h"
#include "ac_drive_parts.h"
#include "axis_plain.h"
#include "index_jump.h"
#include "protection_limits.h"
#include "supervisor_steady.h"

SAL_INLINE bool is_finite(const sal_ac_drive_setpoint *setpoint)
{
    const sal_motion_setpoint *motion = &setpoint->motion;
    return sal_is_sane(setpoint->current.d + setpoint->current.q + motion->speed +
                       motion->acceleration + motion->torque);
}

SAL_OUT_OF_LINE void from_supervisor(sal_ac_drive *drive, uint16_t faults,
                                     const sal_ac_drive_setpoint *setpoint,
                                     sal_ac_drive_output *output, float bus_voltage)
{
    const sal_drive_state state =
        sal_supervisor_step(&drive->supervisor, faults, drive->protection.calibrated);
    sal_ac_drive_act(drive, state, setpoint, output, bus_voltage);
}

static uint16_t find_faults(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                            const sal_ac_drive_setpoint *setpoint)
{
    uint16_t faults = sal_protection_step(
        &drive->protection, sample->current, sample->bus_voltage, drive->axis.state.speed,
        sal_longest_move(&drive->axis.encoder, &sample->shaft.encoder));
    if (SAL_UNLIKELY(!is_finite(setpoint))) {
        faults |= SAL_FAULT_NOT_FINITE;
    }
    if (SAL_UNLIKELY(sample->hardware_fault)) {
        faults |= SAL_FAULT_HARDWARE;
    }
    return faults;
}

SAL_OUT_OF_LINE void from_protection(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                                     const sal_ac_drive_setpoint *setpoint,
                                     sal_ac_drive_output *output)
{
    from_supervisor(drive, find_faults(drive, sample, setpoint), setpoint, output,
                    sample->bus_voltage);
}

SAL_OUT_OF_LINE void from_shaft(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                                const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output)
{
    const uint16_t unsensed =
        sal_axis_sense(&drive->axis, &sample->shaft) ? 0 : SAL_FAULT_NOT_FINITE;
    from_supervisor(drive, unsensed | find_faults(drive, sample, setpoint), setpoint, output,
                    sample->bus_voltage);
}

/* Sets drive->target. A voltage that was cut is as long as its limit. */
SAL_INLINE void aim(sal_ac_drive *drive, float torque, float speed)
{
    const sal_current_loop *loop = &drive->current_loop;
    const float limit_squared = loop->voltage_limit * loop->voltage_limit;
    float allowance;
    if (loop->limited) {
        const float load =
            sal_is_braking(torque, speed) ? SAL_BRAKING_WEIGHT * SAL_BRAKING_WEIGHT : 1.0f;
        allowance = sal_reference_trim(&drive->reference, load);
    } else {
        allowance = sal_reference_trim_for(&drive->reference, &loop->voltage, limit_squared);
    }
    sal_reference_plain_step(&drive->reference, torque, speed, allowance * limit_squared,
                             &drive->target);
}

/* Protection has passed the currents, the speed and the bus, so they need no further guard. */
SAL_INLINE void run_plain(sal_ac_drive *drive, const sal_motion_setpoint *setpoint, float speed,
                          float bus_voltage, sal_abc *duty)
{
    sal_axis *axis = &drive->axis;
    sal_abc phases;
    sal_ac_drive_phases(drive, &phases);
    aim(drive, sal_axis_plain_step(axis, setpoint, speed), speed);

    const sal_angle angle = sal_encoder_electrical_angle(&axis->encoder, drive->wiring.pole_pairs);
    sal_alphabeta stator;
    sal_phasor phasor;
    sal_dq current;
    sal_to_stator(&phases, &stator);
    sal_sine_lookup(angle, &phasor);
    sal_to_rotor(&stator, &phasor, &current);
    sal_dq_set(&drive->current, &current);

    sal_dq feed_forward;
    float applied = drive->target.torque;
    sal_speed_voltage(&drive->decoupling, &current, speed, &feed_forward);
    sal_ac_drive_regulate(drive, &current, &feed_forward,
                          sal_current_loop_limit(&drive->current_loop, bus_voltage));
    if (drive->current_loop.limited) {
        applied = sal_ac_drive_applied_torque(sal_torque_of(&drive->decoupling, &current), applied);
    }
    sal_axis_track(axis, applied);

    sal_sine_lookup(sal_ac_drive_output_angle(drive, angle, speed), &phasor);
    sal_ac_drive_modulate(drive, &phases, &phasor, duty);
}

void sal_ac_drive_step(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                       const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output)
{
    sal_axis *axis = &drive->axis;
    if (SAL_UNLIKELY(!sal_axis_plain_sense(axis, &sample->shaft))) {
        from_shaft(drive, sample, setpoint, output);
        return;
    }
    const float speed = axis->state.speed;
    const float bus_voltage = sample->bus_voltage;
    if (SAL_UNLIKELY(!sal_unless(drive->protection.star, sample->hardware_fault)) ||
        SAL_UNLIKELY(!sal_protection_is_clear(&drive->protection, sample->current, bus_voltage,
                                              speed, axis->encoder.movement)) ||
        SAL_UNLIKELY(!is_finite(setpoint))) {
        from_protection(drive, sample, setpoint, output);
        return;
    }
    if (SAL_UNLIKELY(!sal_unless(drive->plain, axis->schedule.taking_over)) ||
        SAL_UNLIKELY(!sal_supervisor_runs(&drive->supervisor, drive->protection.calibrated))) {
        from_supervisor(drive, 0, setpoint, output, bus_voltage);
        return;
    }
    run_plain(drive, &setpoint->motion, speed, bus_voltage, &output->duty);
    output->enable = true;
}
