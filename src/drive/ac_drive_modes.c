/* The float AC drive in each state and with any wiring, through its modules' public functions. */
#include <salient/ac/transform.h>

#include "../core/sine.h"
#include "ac_drive_parts.h"
#include "ac_sequence.h"

static const sal_dq zero = {0.0f, 0.0f};
static const sal_dq full_gains = {1.0f, 1.0f};

/* Leaves every controller ready to start from no current. */
static void make_ready(sal_ac_drive *drive)
{
    sal_dq_set(&drive->current, &zero);
    sal_dq_set(&drive->target.current, &zero);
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
    make_ready(drive);
}

static void turn_off(sal_ac_drive *drive, sal_ac_drive_output *output)
{
    output->duty.a = 0.0f;
    output->duty.b = 0.0f;
    output->duty.c = 0.0f;
    output->enable = false;
    make_ready(drive);
}

/* So that the references know the voltage limit when the outputs come on. */
static void follow_bus(sal_current_loop *loop, float bus_voltage)
{
    const float limit = sal_current_loop_limit(loop, bus_voltage);
    loop->voltage_limit = sal_voltage_limit_is_usable(limit) ? limit : 0.0f;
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
    sal_dq_set(&drive->voltage_queued, commanded);
}

/* Finds the dq current in the frame of `phasor`, and the phase currents. */
SAL_INLINE void find_current(sal_ac_drive *drive, const sal_phasor *phasor, int32_t movement,
                             sal_abc *phases)
{
    sal_alphabeta stator;
    if (SAL_UNLIKELY(drive->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS)) {
        sal_alphabeta estimated;
        estimate(drive, movement);
        sal_from_rotor(&drive->current, phasor, &estimated);
        sal_clarke_inverse(&estimated, phases);
        return;
    }
    sal_ac_drive_phases(drive, phases);
    sal_to_stator(phases, &stator);
    sal_to_rotor(&stator, phasor, &drive->current);
}

SAL_OUT_OF_LINE void regulate(sal_ac_drive *drive, const sal_abc *phases,
                              const sal_dq *feed_forward, sal_abc *duty, float sine, float cosine,
                              float bus_voltage)
{
    sal_current_loop *loop = &drive->current_loop;
    const float limit = sal_current_loop_limit(loop, bus_voltage);
    const sal_phasor phasor = {.sine = sine, .cosine = cosine};
    if (sal_current_loop_accepts(loop, limit)) {
        sal_ac_drive_regulate(drive, &drive->current, feed_forward, limit);
        sal_ac_drive_modulate(drive, phases, &phasor, duty);
    } else {
        sal_equal_duties(loop->centre, duty);
    }
}

static void align(sal_ac_drive *drive, float bus_voltage, sal_ac_drive_output *output)
{
    sal_phasor phasor;
    sal_abc phases;
    if (drive->alignment.samples == 0) {
        sal_current_loop_scale_gains(&drive->current_loop, &drive->alignment_share);
    }
    sal_sine_lookup(
        sal_ac_alignment_step(&drive->alignment, &drive->wiring, drive->axis.encoder.movement),
        &phasor);
    find_current(drive, &phasor, 0, &phases);
    drive->target.current.d = drive->alignment_current;
    regulate(drive, &phases, &zero, &output->duty, phasor.sine, phasor.cosine, bus_voltage);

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
    sal_dq_set(&input.current, &drive->current);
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

SAL_INLINE void aim(sal_ac_drive *drive, float torque, float speed)
{
    const sal_current_loop *loop = &drive->current_loop;
    const float weight = loop->limited && sal_is_braking(torque, speed) ? SAL_BRAKING_WEIGHT : 1.0f;
    sal_dq voltage;
    voltage.d = weight * loop->voltage.d;
    voltage.q = weight * loop->voltage.q;
    sal_reference_step(&drive->reference, torque, speed, loop->voltage_limit, &voltage,
                       &drive->target);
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

SAL_OUT_OF_LINE void run(sal_ac_drive *drive, const sal_ac_drive_setpoint *setpoint,
                         float bus_voltage, sal_abc *duty)
{
    const sal_angle angle =
        sal_encoder_electrical_angle(&drive->axis.encoder, drive->wiring.pole_pairs);
    const float speed = drive->axis.state.speed;
    sal_current_loop *loop = &drive->current_loop;
    sal_phasor phasor;
    sal_abc phases;
    sal_sine_lookup(angle, &phasor);
    find_current(drive, &phasor, drive->axis.encoder.movement, &phases);

    if (drive->wiring.control == SAL_AC_DRIVE_MOTION) {
        aim(drive, sal_axis_step(&drive->axis, &setpoint->motion), speed);
    } else if (drive->wiring.control == SAL_AC_DRIVE_CURRENT) {
        command_current(drive, &setpoint->current);
        drive->target.torque = torque_of_current(drive);
    } else {
        switch_vectors(drive, &setpoint->motion, angle, bus_voltage, duty);
        return;
    }

    sal_dq feed_forward;
    if (drive->wiring.flux_map) {
        sal_flux_map_output machine;
        sal_flux_map_lookup(&drive->flux_map, &drive->current, speed, &machine);
        sal_current_loop_scale_gains(loop, &machine.inductance_share);
        sal_dq_set(&feed_forward, &machine.voltage);
    } else {
        sal_decoupling_step(&drive->decoupling, &drive->current, speed, &feed_forward);
    }
    if (drive->wiring.ripple) {
        compensate_ripple(drive, angle, &feed_forward);
    }
    sal_sine_lookup(sal_ac_drive_output_angle(drive, angle, speed), &phasor);
    regulate(drive, &phases, &feed_forward, duty, phasor.sine, phasor.cosine, bus_voltage);

    float applied = drive->target.torque;
    if (loop->limited) {
        applied = sal_ac_drive_applied_torque(torque_of_current(drive), applied);
    }
    sal_axis_track(&drive->axis, applied);
}

void sal_ac_drive_act(sal_ac_drive *drive, sal_drive_state state,
                      const sal_ac_drive_setpoint *setpoint, sal_ac_drive_output *output,
                      float bus_voltage)
{
    output->enable = true;
    if (state == SAL_DRIVE_RUNNING) {
        run(drive, setpoint, bus_voltage, &output->duty);
    } else if (state == SAL_DRIVE_ALIGNING) {
        align(drive, bus_voltage, output);
    } else {
        follow_bus(&drive->current_loop, bus_voltage);
        turn_off(drive, output);
        if (state == SAL_DRIVE_CALIBRATING) {
            sal_supervisor_finish(&drive->supervisor, sal_protection_calibrate(&drive->protection));
        }
    }
}
