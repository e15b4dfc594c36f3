/* The fixed-point AC drive's step, in each state and with any wiring. */
#include <salient/ac/transform.h>
#include <salient/core/sqrt.h>
#include <salient/drive/ac_drive.h>

#include "../core/intrinsics.h"
#include "ac_sequence.h"
#include "index_jump.h"
#include "supervisor_steady.h"

static const sal_dq_fixed zero = {0, 0};
static const sal_dq_fixed full_gains = {INT16_MAX, INT16_MAX};

SAL_INLINE void set(sal_dq_fixed *to, const sal_dq_fixed *from)
{
    to->d = from->d;
    to->q = from->q;
}

/* Leaves every controller ready to start from no current. */
static void make_ready(sal_ac_drive_fixed *drive)
{
    set(&drive->current, &zero);
    set(&drive->target.current, &zero);
    drive->target.torque = 0;
    drive->periods_on = 0;
    sal_ac_alignment_reset(&drive->alignment);
    sal_axis_fixed_reset(&drive->axis);
    sal_reference_fixed_reset(&drive->reference);
    sal_current_loop_fixed_reset(&drive->current_loop);
    sal_current_loop_fixed_scale_gains(&drive->current_loop, &full_gains);
    sal_estimator_fixed_reset(&drive->estimator);
    sal_ripple_fixed_reset(&drive->ripple);
    sal_vector_smc_fixed_reset(&drive->vector_smc);
}

void sal_ac_drive_fixed_reset(sal_ac_drive_fixed *drive)
{
    sal_supervisor_reset(&drive->supervisor);
    sal_protection_fixed_reset(&drive->protection);
    make_ready(drive);
}

static void turn_off(sal_ac_drive_fixed *drive, sal_ac_drive_fixed_output *output)
{
    output->duty.a = 0;
    output->duty.b = 0;
    output->duty.c = 0;
    output->enable = false;
    make_ready(drive);
}

/* The speed comes from the angle really turned: an observer's lag would become current error. */
static void estimate(sal_ac_drive_fixed *drive, int32_t movement)
{
    const sal_dq_fixed *commanded = &drive->current_loop.voltage;
    const sal_dq_fixed *acted =
        drive->settings.wiring.no_delay ? commanded : &drive->voltage_queued;
    if (sal_ac_voltage_has_acted(&drive->periods_on, &drive->settings.wiring)) {
        sal_estimator_fixed_step(&drive->estimator, acted,
                                 sal_gain_apply(&drive->settings.speed_per_count, movement),
                                 &drive->current);
    }
    set(&drive->voltage_queued, commanded);
}

/* Finds the dq current in the frame at `angle`, and the phase currents. */
SAL_INLINE void find_current(sal_ac_drive_fixed *drive, sal_angle angle, int32_t movement,
                             sal_abc_fixed *phases)
{
    sal_phasor_fixed phasor;
    sal_alphabeta_fixed stator;
    sal_sincos_fixed(angle, &phasor);
    if (SAL_UNLIKELY(drive->settings.wiring.sensors == SAL_AC_DRIVE_NO_SENSORS)) {
        estimate(drive, movement);
        sal_park_fixed_inverse(&drive->current, &phasor, &stator);
        sal_clarke_fixed_inverse(&stator, phases);
        return;
    }
    phases->a = drive->protection.current[0];
    phases->b = drive->protection.current[1];
    phases->c = drive->protection.current[2];
    sal_clarke_fixed(phases, &stator);
    sal_park_fixed(&stator, &phasor, &drive->current);
}

/* `input` comes with its angle and feed-forward. */
SAL_INLINE void regulate(sal_ac_drive_fixed *drive, sal_current_loop_fixed_dq_input *input,
                         const sal_abc_fixed *phases, sal_abc_fixed *duty)
{
    set(&input->current, &drive->current);
    set(&input->reference, &drive->target.current);
    sal_current_loop_fixed_step_dq(&drive->current_loop, input, duty);
    if (drive->settings.wiring.dead_time) {
        sal_dead_time_fixed_step(&drive->dead_time, phases, duty);
    }
}

static void align(sal_ac_drive_fixed *drive, sal_ac_drive_fixed_output *output)
{
    sal_current_loop_fixed_dq_input input;
    sal_abc_fixed phases;
    input.electrical_angle = sal_ac_alignment_step(&drive->alignment, &drive->settings.wiring,
                                                   drive->axis.encoder.movement);
    set(&input.feed_forward, &zero);
    find_current(drive, input.electrical_angle, 0, &phases);
    drive->target.current.d = drive->settings.alignment_current;
    sal_current_loop_fixed_scale_gains(&drive->current_loop, &drive->settings.alignment_share);
    regulate(drive, &input, &phases, &output->duty);

    if (sal_ac_alignment_is_over(&drive->alignment, &drive->settings.wiring)) {
        sal_angle angle;
        if (sal_ac_alignment_result(&drive->alignment, &drive->settings.wiring, &angle)) {
            sal_axis_fixed_set_angle(&drive->axis, angle);
            sal_supervisor_finish(&drive->supervisor, 0);
            sal_ac_alignment_reset(&drive->alignment);
            sal_current_loop_fixed_scale_gains(&drive->current_loop, &full_gains);
        } else {
            sal_supervisor_finish(&drive->supervisor, SAL_FAULT_ALIGNMENT);
            turn_off(drive, output);
        }
    }
}

static void switch_vectors(sal_ac_drive_fixed *drive, const sal_motion_fixed_setpoint *setpoint,
                           sal_angle angle, sal_q15 bus_voltage, sal_abc_fixed *duty)
{
    const sal_motion_fixed_state *shaft = &drive->axis.state;
    sal_vector_smc_fixed_input input;
    set(&input.current, &drive->current);
    input.electrical_angle = angle;
    input.bus_voltage = bus_voltage;
    input.speed = shaft->speed;
    input.acceleration = shaft->acceleration;
    input.position_error = sal_position_difference(setpoint->position, shaft->position);
    input.target_speed = setpoint->speed;
    input.target_acceleration = setpoint->acceleration;
    input.target_torque = sal_axis_fixed_step(&drive->axis, setpoint);
    sal_axis_fixed_track(&drive->axis, input.target_torque);
    drive->target.torque = input.target_torque;

    const uint16_t legs = sal_vector_smc_fixed_step(&drive->vector_smc, &input);
    duty->a = (legs & 1u) != 0 ? INT16_MAX : 0;
    duty->b = (legs & 2u) != 0 ? INT16_MAX : 0;
    duty->c = (legs & 4u) != 0 ? INT16_MAX : 0;
}

/* A cut voltage hides how much more the current loop wanted. While the machine brakes, a lack of
 * voltage raises its current, so the references hear of 3/8 more and give up flux sooner.
 */
SAL_INLINE void command_torque(sal_ac_drive_fixed *drive, const sal_motion_fixed_setpoint *setpoint)
{
    const sal_current_loop_fixed *loop = &drive->current_loop;
    const sal_q31 torque = sal_axis_fixed_step(&drive->axis, setpoint);
    const sal_dq_fixed *voltage = &loop->voltage;
    sal_dq_fixed wanted;
    if (loop->limited && (torque == 0 || (torque ^ drive->axis.state.speed) < 0)) {
        wanted.d = sal_q15_add(voltage->d, (sal_q15)((3 * (int32_t)voltage->d) >> 3));
        wanted.q = sal_q15_add(voltage->q, (sal_q15)((3 * (int32_t)voltage->q) >> 3));
        voltage = &wanted;
    }
    sal_reference_fixed_step(&drive->reference, torque, drive->axis.state.speed,
                             loop->voltage_limit, voltage, &drive->target);
}

static void command_current(sal_ac_drive_fixed *drive, const sal_dq_fixed *wanted)
{
    const int32_t limit = drive->settings.current_limit;
    const int32_t d = sal_clamp_fixed(wanted->d, -limit, limit);
    const int32_t room = (int32_t)sal_sqrt_fixed((uint32_t)((limit - d) * (limit + d)));
    drive->target.current.d = (sal_q15)d;
    drive->target.current.q = (sal_q15)sal_clamp_fixed(wanted->q, -room, room);
}

static void compensate_ripple(sal_ac_drive_fixed *drive, sal_angle angle,
                              sal_dq_fixed *feed_forward)
{
    sal_dq_fixed *reference = &drive->target.current;
    const sal_gain *resistance = &drive->settings.resistance;
    const int32_t vd =
        sal_q15_add(feed_forward->d, sal_q15_saturate(sal_gain_apply(resistance, reference->d)));
    const int32_t vq =
        sal_q15_add(feed_forward->q, sal_q15_saturate(sal_gain_apply(resistance, reference->q)));
    const int32_t steady = (int32_t)sal_sqrt_fixed((uint32_t)(vd * vd) + (uint32_t)(vq * vq));
    const sal_q15 headroom = sal_q15_saturate(drive->current_loop.voltage_limit - steady);
    sal_dq_fixed voltage;
    sal_ripple_fixed_step(&drive->ripple, angle, drive->axis.state.speed, headroom, reference,
                          &voltage);
    feed_forward->d = sal_q15_add(feed_forward->d, voltage.d);
    feed_forward->q = sal_q15_add(feed_forward->q, voltage.q);
}

static sal_q31 torque_of_current(const sal_ac_drive_fixed *drive)
{
    if (drive->settings.wiring.flux_map) {
        sal_flux_map_fixed_output machine;
        sal_flux_map_fixed_lookup(&drive->flux_map, &drive->current, 0, &machine);
        return machine.torque;
    }
    return sal_decoupling_fixed_torque(&drive->decoupling, &drive->current);
}

SAL_INLINE void run(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed_setpoint *setpoint,
                    sal_q15 bus_voltage, sal_abc_fixed *duty)
{
    const sal_angle angle =
        sal_encoder_electrical_angle(&drive->axis.encoder, drive->settings.wiring.pole_pairs);
    const sal_q31 speed = drive->axis.state.speed;
    sal_current_loop_fixed *loop = &drive->current_loop;
    sal_abc_fixed phases;
    find_current(drive, angle, drive->axis.encoder.movement, &phases);

    if (drive->settings.wiring.control == SAL_AC_DRIVE_MOTION) {
        command_torque(drive, &setpoint->motion);
    } else if (drive->settings.wiring.control == SAL_AC_DRIVE_CURRENT) {
        command_current(drive, &setpoint->current);
        drive->target.torque = torque_of_current(drive);
    } else {
        switch_vectors(drive, &setpoint->motion, angle, bus_voltage, duty);
        return;
    }

    sal_current_loop_fixed_dq_input input;
    if (drive->settings.wiring.flux_map) {
        sal_flux_map_fixed_output machine;
        sal_flux_map_fixed_lookup(&drive->flux_map, &drive->current, speed, &machine);
        sal_current_loop_fixed_scale_gains(loop, &machine.inductance_share);
        set(&input.feed_forward, &machine.voltage);
    } else {
        sal_decoupling_fixed_step(&drive->decoupling, &drive->current, speed, &input.feed_forward);
    }
    if (drive->settings.wiring.ripple) {
        compensate_ripple(drive, angle, &input.feed_forward);
    }
    input.electrical_angle =
        angle + (sal_angle)sal_gain_apply(&drive->settings.lead_per_speed, speed);
    regulate(drive, &input, &phases, duty);

    /* While the voltage is cut, the current falls short of its reference, and the motion
     * controller must hear of that too. */
    sal_q31 applied = drive->target.torque;
    if (loop->limited) {
        applied = sal_clamp_fixed(torque_of_current(drive), sal_min_fixed(applied, 0),
                                  sal_max_fixed(applied, 0));
    }
    sal_axis_fixed_track(&drive->axis, applied);
}

void sal_ac_drive_fixed_step(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed_sample *sample,
                             const sal_ac_drive_fixed_setpoint *setpoint,
                             sal_ac_drive_fixed_output *output)
{
    sal_axis_fixed_sense(&drive->axis, &sample->shaft);
    uint16_t faults = sal_protection_fixed_step(
        &drive->protection, sample->current, sample->bus_voltage, drive->axis.state.speed,
        sal_longest_move(&drive->axis.encoder, &sample->shaft.encoder));
    if (SAL_UNLIKELY(sample->hardware_fault)) {
        faults |= SAL_FAULT_HARDWARE;
    }

    const bool calibrated = drive->protection.calibrated;
    const sal_drive_state state = faults == 0 && sal_supervisor_runs(&drive->supervisor, calibrated)
                                      ? SAL_DRIVE_RUNNING
                                      : sal_supervisor_step(&drive->supervisor, faults, calibrated);
    sal_current_loop_fixed_set_bus(&drive->current_loop, sample->bus_voltage);
    output->enable = true;
    if (state == SAL_DRIVE_RUNNING) {
        run(drive, setpoint, sample->bus_voltage, &output->duty);
    } else if (state == SAL_DRIVE_ALIGNING) {
        align(drive, output);
    } else {
        turn_off(drive, output);
        if (state == SAL_DRIVE_CALIBRATING) {
            sal_supervisor_finish(&drive->supervisor,
                                  sal_protection_fixed_calibrate(&drive->protection));
        }
    }
}
