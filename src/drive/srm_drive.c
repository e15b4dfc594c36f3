#include <salient/drive/srm_drive.h>

#include "../core/guard.h"
#include "../core/memory.h"
#include "index_jump.h"
#include "srm_course.h"

#define NO_CEILING 1e12f

static uint16_t sense(sal_srm_drive *drive, const sal_srm_drive_sample *sample,
                      const sal_srm_drive_setpoint *setpoint)
{
    bool finite = sal_axis_sense(&drive->axis, &sample->shaft) &&
                  sal_is_sane(setpoint->motion.speed) &&
                  sal_is_sane(setpoint->motion.acceleration) &&
                  sal_is_sane(setpoint->motion.torque) && sal_is_sane(setpoint->current);
    unsigned faults = sal_protection_step(
        &drive->protection, sample->current, sample->bus_voltage, drive->axis.state.speed,
        sal_longest_move(&drive->axis.encoder, &sample->shaft.encoder));
    if (drive->gating.logic.converter == SAL_GATING_C_DUMP) {
        finite = finite && sal_is_sane(sample->capacitor_voltage);
        if (finite && sample->capacitor_voltage > 1.0625f * drive->gating.capacitor_limit) {
            faults |= SAL_FAULT_OVERVOLTAGE;
        }
    }
    faults |= finite ? 0u : (unsigned)SAL_FAULT_NOT_FINITE;
    faults |= sample->hardware_fault ? (unsigned)SAL_FAULT_HARDWARE : 0u;
    return (uint16_t)faults;
}

/* What is left of a demand once the supply voltage has had its say: no more than the peak that the
 * last stroke delivered, if that stroke never reached it. */
static float within_reach(sal_srm_drive *drive, float demand, float delivered, bool at_ease)
{
    const bool negative = demand < 0.0f;
    const float size = negative ? -delivered : delivered;
    const sal_srm_reach reach = sal_srm_course_reach(
        &drive->course, at_ease || size >= sal_abs(demand), negative, drive->axis.encoder.movement);
    drive->stroke_peak = sal_max(drive->stroke_peak, size);
    if (reach != SAL_SRM_SHORT) {
        drive->ceiling = reach == SAL_SRM_REACHED ? NO_CEILING : drive->stroke_peak;
        drive->stroke_peak = 0.0f;
    }
    return sal_limit(demand, -drive->ceiling, drive->ceiling);
}

static sal_angle angle_ahead(const sal_srm_drive *drive)
{
    return sal_srm_angle_ahead(&drive->course, drive->axis.state.position,
                               drive->axis.encoder.movement);
}

static float follow_speed(sal_srm_drive *drive, float reference)
{
    const sal_torque_floor *curve = &drive->torque_floor;
    if (drive->course.taking_over) {
        drive->course.taking_over = false;
        sal_srm_speed_take_over(&drive->speed, sal_torque_floor_current(curve, drive->axis.torque),
                                reference, drive->axis.state.speed);
    }
    const float demand = sal_srm_speed_step(&drive->speed, reference, drive->axis.state.speed);

    /* The axis passes the torque through, so that another controller can take over from it. */
    sal_motion_setpoint command;
    command.position = 0;
    command.speed = 0.0f;
    command.acceleration = 0.0f;
    command.torque = sal_torque_floor_torque(curve, demand);
    (void)sal_axis_step(&drive->axis, &command);
    return demand;
}

static void run_angle(sal_srm_drive *drive, const sal_srm_drive_setpoint *setpoint,
                      sal_srm_request *request)
{
    const float *current = drive->protection.current;
    float demand = setpoint->current;
    if (drive->course.control == SAL_SRM_DRIVE_ANGLE_SPEED) {
        demand = follow_speed(drive, setpoint->motion.speed);
    } else if (drive->course.control == SAL_SRM_DRIVE_ANGLE) {
        demand = sal_torque_floor_current(&drive->torque_floor,
                                          sal_axis_step(&drive->axis, &setpoint->motion));
    }
    sal_commutation_step(&drive->commutation, angle_ahead(drive), drive->axis.state.speed, demand,
                         drive->reference);
    sal_hysteresis_step(&drive->hysteresis, drive->reference, current, request);

    float peak = 0.0f;
    for (unsigned k = 0; k < drive->course.geometry.phases; k++) {
        peak = drive->reference[k] > 0.0f ? sal_max(peak, current[k]) : peak;
    }
    const float applied =
        within_reach(drive, demand, demand < 0.0f ? -peak : peak, drive->commutation.single_pulse);
    if (applied != demand) {
        sal_srm_speed_track(&drive->speed, applied);
        sal_axis_track(&drive->axis, sal_torque_floor_torque(&drive->torque_floor, applied));
    }
}

static void run_sharing(sal_srm_drive *drive, const sal_srm_drive_setpoint *setpoint,
                        sal_srm_request *request)
{
    const sal_torque_sharing *sharing = &drive->predictive.sharing;
    const float *current = drive->protection.current;
    const float torque = sal_axis_step(&drive->axis, &setpoint->motion);
    (void)sal_torque_sharing_step(sharing, angle_ahead(drive), torque, drive->reference);
    sal_hysteresis_step(&drive->hysteresis, drive->reference, current, request);

    float delivered = 0.0f;
    sal_angle angle = (sal_angle)drive->axis.state.position * drive->course.geometry.rotor_poles;
    for (unsigned k = 0; k < drive->course.geometry.phases; k++) {
        if (drive->reference[k] > 0.0f) {
            delivered += sal_srm_map_torque(&sharing->map, angle, current[k]);
        }
        angle -= drive->course.stroke;
    }
    sal_axis_track(&drive->axis,
                   within_reach(drive, torque, delivered, !sal_srm_any_magnetises(request)));
}

static void run_predictive(sal_srm_drive *drive, const sal_srm_drive_sample *sample,
                           const sal_srm_drive_setpoint *setpoint, sal_gating_switches *switches)
{
    /* The volatile stores keep compilers from calling memcpy. */
    sal_predictive_input input;
    volatile float *current = input.current;
    volatile float *reference = drive->reference;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        current[k] = drive->protection.current[k];
    }
    input.bus_voltage = sample->bus_voltage;
    input.angle = (sal_angle)drive->axis.state.position;
    input.speed = drive->axis.state.speed;
    input.torque = sal_axis_step(&drive->axis, &setpoint->motion);

    float duty[SAL_SRM_MAX_PHASES];
    const float expected = sal_predictive_step(&drive->predictive, &input, duty);
    sal_gating_modulate(&drive->gating, duty, input.current, 0.0f, switches);
    if (drive->gating.logic.converter != SAL_GATING_HALF_BRIDGE) {
        sal_predictive_track(&drive->predictive, duty);
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = drive->predictive.reference[k];
    }
    sal_axis_track(&drive->axis, within_reach(drive, input.torque, expected, false));
}

static void align(sal_srm_drive *drive, sal_srm_request *request)
{
    uint16_t share[SAL_SRM_MAX_PHASES];
    sal_srm_align_shares(&drive->course, share);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        drive->reference[k] = drive->alignment_current * (float)share[k] * (1.0f / 32768.0f);
    }
    sal_hysteresis_step(&drive->hysteresis, drive->reference, drive->protection.current, request);

    sal_angle angle = 0;
    if (sal_srm_align_advance(&drive->course, drive->axis.encoder.movement, &drive->supervisor,
                              &angle)) {
        sal_axis_set_angle(&drive->axis, angle);
    }
}

static void reset_controllers(sal_srm_drive *drive)
{
    sal_srm_course_reset(&drive->course);
    sal_axis_reset(&drive->axis);
    sal_srm_speed_reset(&drive->speed, 0.0f);
    sal_commutation_reset(&drive->commutation);
    sal_hysteresis_reset(&drive->hysteresis);
    sal_predictive_reset(&drive->predictive);
    drive->stroke_peak = 0.0f;
    drive->ceiling = NO_CEILING;
}

void sal_srm_drive_reset(sal_srm_drive *drive)
{
    sal_supervisor_reset(&drive->supervisor);
    sal_protection_reset(&drive->protection);
    reset_controllers(drive);
}

/* The volatile stores keep compilers from calling memset. */
static void rest(sal_srm_drive *drive, volatile sal_srm_request *request)
{
    volatile float *reference = drive->reference;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = 0.0f;
        request[k] = SAL_SRM_DEMAGNETISE;
    }
    if (drive->course.active) {
        reset_controllers(drive);
    }
}

void sal_srm_drive_step(sal_srm_drive *drive, const sal_srm_drive_sample *sample,
                        const sal_srm_drive_setpoint *setpoint, sal_srm_drive_output *output)
{
    sal_drive_state state = sal_supervisor_step(&drive->supervisor, sense(drive, sample, setpoint),
                                                drive->protection.calibrated);
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    if (state == SAL_DRIVE_CALIBRATING) {
        sal_supervisor_finish(&drive->supervisor, sal_protection_calibrate(&drive->protection));
    } else if (state == SAL_DRIVE_ALIGNING) {
        align(drive, request);
        state = (sal_drive_state)drive->supervisor.state;
    }

    output->enable = state == SAL_DRIVE_RUNNING || state == SAL_DRIVE_ALIGNING;
    if (!output->enable) {
        rest(drive, request);
    }
    drive->course.active = output->enable;
    if (state == SAL_DRIVE_RUNNING) {
        if (drive->course.control == SAL_SRM_DRIVE_PREDICTIVE) {
            run_predictive(drive, sample, setpoint, &output->switches);
            return;
        }
        if (drive->course.control == SAL_SRM_DRIVE_SHARING) {
            run_sharing(drive, setpoint, request);
        } else {
            run_angle(drive, setpoint, request);
        }
    }
    sal_gating_step(&drive->gating, request, drive->protection.current, sample->capacitor_voltage,
                    &output->switches);
}

void sal_srm_drive_retune(sal_srm_drive *drive, const sal_srm_drive *tuned)
{
    if (!sal_srm_course_matches(&drive->course, &tuned->course) ||
        drive->gating.logic.converter != tuned->gating.logic.converter ||
        drive->protection.period != tuned->protection.period) {
        sal_supervisor_finish(&drive->supervisor, SAL_FAULT_SETTINGS);
        return;
    }
    sal_copy(&drive->torque_floor, &tuned->torque_floor, sizeof drive->torque_floor);
    sal_srm_speed_retune(&drive->speed, &tuned->speed);
    sal_predictive_retune(&drive->predictive, &tuned->predictive);
    if (drive->course.control != tuned->course.control) {
        sal_predictive_reset(&drive->predictive);
        drive->stroke_peak = 0.0f;
        drive->ceiling = NO_CEILING;
    }
    sal_srm_course_retune(&drive->course, &tuned->course);
    sal_commutation_retune(&drive->commutation, &tuned->commutation);
    sal_hysteresis_retune(&drive->hysteresis, &tuned->hysteresis);
    sal_gating_retune(&drive->gating, &tuned->gating);
    sal_axis_retune(&drive->axis, &tuned->axis);
    sal_protection_retune(&drive->protection, &tuned->protection);
    drive->alignment_current = tuned->alignment_current;
}
