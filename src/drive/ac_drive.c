#include <salient/ac/transform.h>
#include <salient/drive/ac_drive.h>

#include "../core/guard.h"
#include "../core/memory.h"
#include "ac_sequence.h"

static const sal_dq zero = {0.0f, 0.0f};
static const sal_dq full_gains = {1.0f, 1.0f};

SAL_INLINE void set(sal_dq *to, const sal_dq *from)
{
    to->d = from->d;
    to->q = from->q;
}

/* Leaves every controller ready to start from no current. */
static void rest(sal_ac_drive *drive)
{
    set(&drive->current, &zero);
    set(&drive->target.current, &zero);
    drive->target.torque = 0.0f;
    drive->periods_on = 0;
    sal_ac_alignment_reset(&drive->alignment);
    sal_axis_reset(&drive->axis);
    sal_reference_reset(&drive->reference);
    sal_current_loop_reset(&drive->current_loop);
    sal_current_loop_scale_gains(&drive->current_loop, &full_gains);
    sal_estimator_reset(&drive->estimator);
    sal_ripple_reset(&drive->ripple);
    sal_vector_smc_reset(&drive->vector_smc);
}

void sal_ac_drive_reset(sal_ac_drive *drive)
{
    sal_supervisor_reset(&drive->supervisor);
    sal_protection_reset(&drive->protection);
    rest(drive);
}

static void turn_off(sal_ac_drive *drive, sal_ac_drive_output *output)
{
    output->duty.a = 0.0f;
    output->duty.b = 0.0f;
    output->duty.c = 0.0f;
    output->enable = false;
    rest(drive);
}

/* An idle step of the current loop, so that the references know the voltage limit when the outputs
 * come on. */
static void follow_bus(sal_ac_drive *drive, float bus_voltage)
{
    sal_current_loop_dq_input input;
    sal_abc unused;
    set(&input.current, &zero);
    set(&input.reference, &zero);
    set(&input.feed_forward, &zero);
    input.electrical_angle = 0;
    input.bus_voltage = bus_voltage;
    sal_current_loop_step_dq(&drive->current_loop, &input, &unused);
}

/* The speed comes from the angle really turned: an observer's lag would become current error. */
static void estimate(sal_ac_drive *drive, int32_t movement)
{
    const sal_dq *commanded = &drive->current_loop.voltage;
    const sal_dq *acted = drive->wiring.no_delay ? commanded : &drive->voltage_queued;
    if (sal_ac_voltage_has_acted(&drive->periods_on, &drive->wiring)) {
        sal_estimator_step(&drive->estimator, acted, (float)movement * drive->speed_per_count,
                           &drive->current);
    }
    set(&drive->voltage_queued, commanded);
}

/* Finds the dq current in the frame at `angle`, and the phase currents. */
SAL_INLINE void find_current(sal_ac_drive *drive, sal_angle angle, int32_t movement,
                             sal_abc *phases)
{
    sal_phasor phasor;
    sal_alphabeta stator;
    sal_sincos(angle, &phasor);
    if (SAL_UNLIKELY(drive->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS)) {
        estimate(drive, movement);
        sal_park_inverse(&drive->current, &phasor, &stator);
        sal_clarke_inverse(&stator, phases);
        return;
    }
    phases->a = drive->protection.current[0];
    phases->b = drive->protection.current[1];
    phases->c = drive->protection.current[2];
    sal_clarke(phases, &stator);
    sal_park(&stator, &phasor, &drive->current);
}

/* `input` comes with its angle and feed-forward. */
SAL_INLINE void regulate(sal_ac_drive *drive, sal_current_loop_dq_input *input,
                         const sal_abc *phases, sal_abc *duty)
{
    set(&input->current, &drive->current);
    set(&input->reference, &drive->target.current);
    sal_current_loop_step_dq(&drive->current_loop, input, duty);
    if (drive->wiring.dead_time) {
        sal_dead_time_step(&drive->dead_time, phases, duty);
    }
}

static void align(sal_ac_drive *drive, float bus_voltage, sal_ac_drive_output *output)
{
    sal_current_loop_dq_input input;
    sal_abc phases;
    input.electrical_angle =
        sal_ac_alignment_step(&drive->alignment, &drive->wiring, drive->axis.encoder.movement);
    input.bus_voltage = bus_voltage;
    set(&input.feed_forward, &zero);
    find_current(drive, input.electrical_angle, 0, &phases);
    drive->target.current.d = drive->alignment_current;
    sal_current_loop_scale_gains(&drive->current_loop, &drive->alignment_share);
    regulate(drive, &input, &phases, &output->duty);

    if (sal_ac_alignment_is_over(&drive->alignment, &drive->wiring)) {
        sal_angle angle;
        if (sal_ac_alignment_result(&drive->alignment, &drive->wiring, &angle)) {
            sal_axis_set_angle(&drive->axis, angle);
            sal_supervisor_finish(&drive->supervisor, 0);
            sal_ac_alignment_reset(&drive->alignment);
            sal_current_loop_scale_gains(&drive->current_loop, &full_gains);
        } else {
            sal_supervisor_finish(&drive->supervisor, SAL_FAULT_ALIGNMENT);
            turn_off(drive, output);
        }
    }
}

static void switch_vectors(sal_ac_drive *drive, const sal_motion_setpoint *setpoint,
                           sal_angle angle, float bus_voltage, sal_abc *duty)
{
    const sal_motion_state *shaft = &drive->axis.state;
    sal_vector_smc_input input;
    set(&input.current, &drive->current);
    input.electrical_angle = angle;
    input.bus_voltage = bus_voltage;
    input.speed = shaft->speed;
    input.acceleration = shaft->acceleration;
    input.position_error = sal_position_difference(setpoint->position, shaft->position);
    input.target_speed = setpoint->speed;
    input.target_acceleration = setpoint->acceleration;
    input.target_torque = sal_axis_step(&drive->axis, setpoint);
    sal_axis_track(&drive->axis, input.target_torque);
    drive->target.torque = input.target_torque;

    const uint16_t legs = sal_vector_smc_step(&drive->vector_smc, &input);
    duty->a = (legs & 1u) != 0 ? 1.0f : 0.0f;
    duty->b = (legs & 2u) != 0 ? 1.0f : 0.0f;
    duty->c = (legs & 4u) != 0 ? 1.0f : 0.0f;
}

/* A cut voltage hides how much more the current loop wanted. While the machine brakes, a lack of
 * voltage raises its current, so the references hear of an eighth more and give up flux sooner. */
SAL_INLINE void command_torque(sal_ac_drive *drive, const sal_motion_setpoint *setpoint)
{
    const sal_current_loop *loop = &drive->current_loop;
    const float torque = sal_axis_step(&drive->axis, setpoint);
    const sal_dq *voltage = &loop->voltage;
    sal_dq wanted;
    if (loop->limited && torque * drive->axis.state.speed < 0.0f) {
        wanted.d = 1.125f * voltage->d;
        wanted.q = 1.125f * voltage->q;
        voltage = &wanted;
    }
    sal_reference_step(&drive->reference, torque, drive->axis.state.speed, loop->voltage_limit,
                       voltage, &drive->target);
}

static void command_current(sal_ac_drive *drive, const sal_dq *wanted)
{
    const float limit = drive->current_limit;
    const float d = sal_limit(wanted->d, -limit, limit);
    const float room = sal_root((limit - d) * (limit + d));
    drive->target.current.d = d;
    drive->target.current.q = sal_limit(wanted->q, -room, room);
}

static void compensate_ripple(sal_ac_drive *drive, sal_angle angle, sal_dq *feed_forward)
{
    sal_dq *reference = &drive->target.current;
    const float vd = feed_forward->d + drive->resistance * reference->d;
    const float vq = feed_forward->q + drive->resistance * reference->q;
    const float headroom = drive->current_loop.voltage_limit - sal_root(vd * vd + vq * vq);
    sal_dq voltage;
    sal_ripple_step(&drive->ripple, angle, drive->axis.state.speed, headroom, reference, &voltage);
    feed_forward->d += voltage.d;
    feed_forward->q += voltage.q;
}

static float torque_of_current(const sal_ac_drive *drive)
{
    if (drive->wiring.flux_map) {
        sal_flux_map_output machine;
        sal_flux_map_lookup(&drive->flux_map, &drive->current, 0.0f, &machine);
        return machine.torque;
    }
    return sal_decoupling_torque(&drive->decoupling, &drive->current);
}

SAL_INLINE void run(sal_ac_drive *drive, const sal_ac_drive_setpoint *setpoint, float bus_voltage,
                    sal_abc *duty)
{
    const sal_angle angle =
        sal_encoder_electrical_angle(&drive->axis.encoder, drive->wiring.pole_pairs);
    const float speed = drive->axis.state.speed;
    sal_current_loop *loop = &drive->current_loop;
    sal_abc phases;
    find_current(drive, angle, drive->axis.encoder.movement, &phases);

    if (drive->wiring.control == SAL_AC_DRIVE_MOTION) {
        command_torque(drive, &setpoint->motion);
    } else if (drive->wiring.control == SAL_AC_DRIVE_CURRENT) {
        command_current(drive, &setpoint->current);
        drive->target.torque = torque_of_current(drive);
    } else {
        switch_vectors(drive, &setpoint->motion, angle, bus_voltage, duty);
        return;
    }

    sal_current_loop_dq_input input;
    if (drive->wiring.flux_map) {
        sal_flux_map_output machine;
        sal_flux_map_lookup(&drive->flux_map, &drive->current, speed, &machine);
        sal_current_loop_scale_gains(loop, &machine.inductance_share);
        set(&input.feed_forward, &machine.voltage);
    } else {
        sal_decoupling_step(&drive->decoupling, &drive->current, speed, &input.feed_forward);
    }
    if (drive->wiring.ripple) {
        compensate_ripple(drive, angle, &input.feed_forward);
    }
    /* Init keeps the lead within half a turn up to the overspeed limit. */
    input.electrical_angle = angle + (sal_angle)(int32_t)(speed * drive->lead_per_speed);
    input.bus_voltage = bus_voltage;
    regulate(drive, &input, &phases, duty);

    /* While the voltage is cut, the current falls short of its reference, and the motion
     * controller must hear of that too. */
    float applied = drive->target.torque;
    if (loop->limited) {
        applied =
            sal_limit(torque_of_current(drive), sal_min(applied, 0.0f), sal_max(applied, 0.0f));
    }
    sal_axis_track(&drive->axis, applied);
}

void sal_ac_drive_step(sal_ac_drive *drive, const sal_ac_drive_sample *sample,
                       const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output)
{
    const bool sensed = sal_axis_sense(&drive->axis, &sample->shaft);
    uint16_t faults = sal_protection_step(&drive->protection, sample->current, sample->bus_voltage,
                                          drive->axis.state.speed, drive->axis.encoder.movement);
    const sal_motion_setpoint *motion = &setpoint->motion;
    const float all = motion->speed + motion->acceleration + motion->torque + setpoint->current.d +
                      setpoint->current.q;
    if (SAL_UNLIKELY(!sal_is_finite(all) || !sensed)) {
        faults |= SAL_FAULT_NOT_FINITE;
    }
    if (SAL_UNLIKELY(sample->hardware_fault)) {
        faults |= SAL_FAULT_HARDWARE;
    }

    const sal_drive_state state =
        sal_supervisor_step(&drive->supervisor, faults, drive->protection.calibrated);
    output->enable = true;
    if (state == SAL_DRIVE_RUNNING) {
        run(drive, setpoint, sample->bus_voltage, &output->duty);
    } else if (state == SAL_DRIVE_ALIGNING) {
        align(drive, sample->bus_voltage, output);
    } else {
        follow_bus(drive, sample->bus_voltage);
        turn_off(drive, output);
        if (state == SAL_DRIVE_CALIBRATING) {
            sal_supervisor_finish(&drive->supervisor, sal_protection_calibrate(&drive->protection));
        }
    }
}

void sal_ac_drive_retune(sal_ac_drive *drive, const sal_ac_drive *tuned)
{
    if (!sal_ac_wiring_matches(&drive->wiring, &tuned->wiring)) {
        sal_supervisor_finish(&drive->supervisor, SAL_FAULT_SETTINGS);
        return;
    }
    if (drive->wiring.control != tuned->wiring.control) {
        sal_vector_smc_reset(&drive->vector_smc);
        if (drive->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
            sal_current_loop_reset(&drive->current_loop);
        }
    }
    if (drive->wiring.flux_map && !tuned->wiring.flux_map) {
        sal_current_loop_scale_gains(&drive->current_loop, &full_gains);
    }
    const uint16_t alignment_shift = drive->wiring.alignment_shift;
    sal_copy(&drive->wiring, &tuned->wiring, sizeof drive->wiring);
    if (drive->alignment.samples != 0) {
        drive->wiring.alignment_shift = alignment_shift;
    }
    drive->resistance = tuned->resistance;
    drive->current_limit = tuned->current_limit;
    drive->alignment_current = tuned->alignment_current;
    set(&drive->alignment_share, &tuned->alignment_share);

    sal_protection_retune(&drive->protection, &tuned->protection);
    sal_axis_retune(&drive->axis, &tuned->axis);
    sal_reference_retune(&drive->reference, &tuned->reference);
    sal_current_loop_retune(&drive->current_loop, &tuned->current_loop);
    sal_decoupling_retune(&drive->decoupling, &tuned->decoupling);
    sal_dead_time_retune(&drive->dead_time, &tuned->dead_time);
    if (drive->wiring.flux_map) {
        sal_flux_map_retune(&drive->flux_map, &tuned->flux_map);
    }
    if (drive->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS) {
        sal_estimator_retune(&drive->estimator, &tuned->estimator);
    }
    if (drive->wiring.ripple) {
        sal_ripple_retune(&drive->ripple, &tuned->ripple);
    } else {
        sal_ripple_reset(&drive->ripple);
    }
    if (drive->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
        sal_vector_smc_retune(&drive->vector_smc, &tuned->vector_smc);
    }
}
