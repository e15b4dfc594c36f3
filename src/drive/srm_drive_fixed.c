#include <salient/drive/srm_drive.h>

#include "../core/memory.h"
#include "index_jump.h"
#include "srm_course.h"

#define NO_CEILING INT32_MAX

static bool has_geometry(const sal_srm_drive_fixed_coeffs *coeffs, const sal_srm_geometry *part)
{
    return part->phases == coeffs->geometry.phases &&
           part->rotor_poles == coeffs->geometry.rotor_poles;
}

/* The parts check themselves. This checks that they belong together. */
static bool is_consistent(const sal_srm_drive_fixed_coeffs *coeffs)
{
    const uint16_t phases = coeffs->geometry.phases;
    return sal_srm_geometry_check(&coeffs->geometry) == SAL_OK &&
           sal_srm_control_fits(coeffs->control, coeffs->gating.converter, coeffs->no_delay) &&
           has_geometry(coeffs, sal_srm_uses_map(coeffs->control)
                                    ? &coeffs->predictive.sharing.window.geometry
                                    : &coeffs->commutation.windows.geometry) &&
           coeffs->protection.sensors == phases && coeffs->gating.phases == phases &&
           coeffs->hysteresis.phases == phases && coeffs->alignment_current >= 0 &&
           coeffs->alignment_samples >= SAL_SRM_ALIGN_LEAST_SAMPLES &&
           coeffs->alignment_samples <= SAL_SRM_ALIGN_MOST_SAMPLES;
}

static bool init_control(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_coeffs *coeffs)
{
    if (coeffs->control == SAL_SRM_DRIVE_PREDICTIVE) {
        return sal_predictive_fixed_init(&drive->predictive, &coeffs->predictive) == SAL_OK;
    }
    if (coeffs->control == SAL_SRM_DRIVE_SHARING) {
        return sal_torque_sharing_fixed_init(&drive->predictive.sharing,
                                             &coeffs->predictive.sharing) == SAL_OK;
    }
    if (coeffs->control != SAL_SRM_DRIVE_ANGLE_CURRENT) {
        if (sal_torque_floor_fixed_check(&coeffs->torque_floor) != SAL_OK) {
            return false;
        }
        sal_copy(&drive->torque_floor, &coeffs->torque_floor, sizeof drive->torque_floor);
    }
    return sal_commutation_fixed_init(&drive->commutation, &coeffs->commutation) == SAL_OK &&
           (coeffs->control != SAL_SRM_DRIVE_ANGLE_SPEED ||
            sal_srm_speed_fixed_init(&drive->speed, &coeffs->speed) == SAL_OK);
}

sal_status sal_srm_drive_fixed_init(sal_srm_drive_fixed *drive,
                                    const sal_srm_drive_fixed_coeffs *coeffs)
{
    if (drive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(drive, sizeof *drive);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_consistent(coeffs) || !init_control(drive, coeffs) ||
        sal_hysteresis_fixed_init(&drive->hysteresis, &coeffs->hysteresis) != SAL_OK ||
        sal_gating_fixed_init(&drive->gating, &coeffs->gating) != SAL_OK ||
        sal_axis_fixed_init(&drive->axis, &coeffs->axis) != SAL_OK ||
        sal_protection_fixed_init(&drive->protection, &coeffs->protection) != SAL_OK) {
        sal_zero(drive, sizeof *drive);
        return SAL_BAD_COEFFS;
    }
    sal_srm_course_prepare(&drive->course, coeffs->control, &coeffs->geometry, coeffs->no_delay,
                           coeffs->alignment_samples);
    drive->alignment_current = coeffs->alignment_current;
    sal_srm_drive_fixed_reset(drive);
    return SAL_OK;
}

static uint16_t sense(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_sample *sample)
{
    (void)sal_axis_fixed_sense(&drive->axis, &sample->shaft);
    unsigned faults = sal_protection_fixed_step(
        &drive->protection, sample->current, sample->bus_voltage, drive->axis.state.speed,
        sal_longest_move(&drive->axis.encoder, &sample->shaft.encoder));
    const int32_t limit = drive->gating.capacitor_limit;
    if (limit != 0 && sample->capacitor_voltage > limit + (limit >> 4)) {
        faults |= SAL_FAULT_OVERVOLTAGE;
    }
    faults |= sample->hardware_fault ? (unsigned)SAL_FAULT_HARDWARE : 0u;
    return (uint16_t)faults;
}

/* What is left of a demand once the supply voltage has had its say: no more than the peak that the
 * last stroke delivered, if that stroke never reached it. */
static sal_q31 within_reach(sal_srm_drive_fixed *drive, sal_q31 demand, sal_q31 delivered,
                            bool at_ease)
{
    const bool negative = demand < 0;
    const sal_q31 size = negative ? sal_q31_subtract(0, delivered) : delivered;
    const sal_srm_reach reach =
        sal_srm_course_reach(&drive->course, at_ease || size >= sal_abs_fixed(demand), negative,
                             drive->axis.encoder.movement);
    drive->stroke_peak = sal_max_fixed(drive->stroke_peak, size);
    if (reach != SAL_SRM_SHORT) {
        drive->ceiling = reach == SAL_SRM_REACHED ? NO_CEILING : drive->stroke_peak;
        drive->stroke_peak = 0;
    }
    return sal_clamp_fixed(demand, -drive->ceiling, drive->ceiling);
}

static sal_angle angle_ahead(const sal_srm_drive_fixed *drive)
{
    return sal_srm_angle_ahead(&drive->course, drive->axis.state.position,
                               drive->axis.encoder.movement);
}

static sal_q15 follow_speed(sal_srm_drive_fixed *drive, sal_q31 reference)
{
    const sal_torque_floor_fixed *curve = &drive->torque_floor;
    if (drive->course.taking_over) {
        drive->course.taking_over = false;
        sal_srm_speed_fixed_take_over(&drive->speed,
                                      sal_torque_floor_fixed_current(curve, drive->axis.torque),
                                      reference, drive->axis.state.speed);
    }
    const sal_q15 demand =
        sal_srm_speed_fixed_step(&drive->speed, reference, drive->axis.state.speed);

    /* The axis passes the torque through, so that another controller can take over from it. */
    sal_motion_fixed_setpoint command;
    command.position = 0;
    command.speed = 0;
    command.acceleration = 0;
    command.torque = sal_torque_floor_fixed_torque(curve, demand);
    (void)sal_axis_fixed_step(&drive->axis, &command);
    return demand;
}

static void run_angle(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_setpoint *setpoint,
                      sal_srm_request *request)
{
    const sal_q15 *current = drive->protection.current;
    sal_q15 demand = setpoint->current;
    if (drive->course.control == SAL_SRM_DRIVE_ANGLE_SPEED) {
        demand = follow_speed(drive, setpoint->motion.speed);
    } else if (drive->course.control == SAL_SRM_DRIVE_ANGLE) {
        demand = sal_torque_floor_fixed_current(
            &drive->torque_floor, sal_axis_fixed_step(&drive->axis, &setpoint->motion));
    }
    sal_commutation_fixed_step(&drive->commutation, angle_ahead(drive), drive->axis.state.speed,
                               demand, drive->reference);
    sal_hysteresis_fixed_step(&drive->hysteresis, drive->reference, current, request);

    int32_t peak = 0;
    for (unsigned k = 0; k < drive->course.geometry.phases; k++) {
        peak = drive->reference[k] > 0 ? sal_max_fixed(peak, current[k]) : peak;
    }
    const sal_q15 applied = (sal_q15)within_reach(drive, demand, demand < 0 ? -peak : peak,
                                                  drive->commutation.single_pulse);
    if (applied != demand) {
        sal_srm_speed_fixed_track(&drive->speed, applied);
        sal_axis_fixed_track(&drive->axis,
                             sal_torque_floor_fixed_torque(&drive->torque_floor, applied));
    }
}

static void run_sharing(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_setpoint *setpoint,
                        sal_srm_request *request)
{
    const sal_torque_sharing_fixed *sharing = &drive->predictive.sharing;
    const sal_q15 *current = drive->protection.current;
    const sal_q31 torque = sal_axis_fixed_step(&drive->axis, &setpoint->motion);
    (void)sal_torque_sharing_fixed_step(sharing, angle_ahead(drive), torque, drive->reference);
    sal_hysteresis_fixed_step(&drive->hysteresis, drive->reference, current, request);

    sal_q31 delivered = 0;
    sal_angle angle = (sal_angle)drive->axis.state.position * drive->course.geometry.rotor_poles;
    for (unsigned k = 0; k < drive->course.geometry.phases; k++) {
        if (drive->reference[k] > 0) {
            delivered =
                sal_q31_add(delivered, sal_srm_map_fixed_torque(&sharing->map, angle, current[k]));
        }
        angle -= drive->course.stroke;
    }
    sal_axis_fixed_track(&drive->axis,
                         within_reach(drive, torque, delivered, !sal_srm_any_magnetises(request)));
}

static void run_predictive(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_sample *sample,
                           const sal_srm_drive_fixed_setpoint *setpoint,
                           sal_gating_fixed_switches *switches)
{
    /* The volatile stores keep compilers from calling memcpy. */
    sal_predictive_fixed_input input;
    volatile sal_q15 *current = input.current;
    volatile sal_q15 *reference = drive->reference;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        current[k] = drive->protection.current[k];
    }
    input.bus_voltage = sample->bus_voltage;
    input.angle = (sal_angle)drive->axis.state.position;
    input.speed = drive->axis.state.speed;
    input.torque = sal_axis_fixed_step(&drive->axis, &setpoint->motion);

    sal_q15 duty[SAL_SRM_MAX_PHASES];
    const sal_q31 expected = sal_predictive_fixed_step(&drive->predictive, &input, duty);
    sal_gating_fixed_modulate(&drive->gating, duty, input.current, 0, switches);
    if (drive->gating.logic.converter != SAL_GATING_HALF_BRIDGE) {
        sal_predictive_fixed_track(&drive->predictive, duty);
    }
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = drive->predictive.reference[k];
    }
    sal_axis_fixed_track(&drive->axis, within_reach(drive, input.torque, expected, false));
}

static void align(sal_srm_drive_fixed *drive, sal_srm_request *request)
{
    uint16_t share[SAL_SRM_MAX_PHASES];
    sal_srm_align_shares(&drive->course, share);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        drive->reference[k] =
            (sal_q15)(((int32_t)drive->alignment_current * (int32_t)share[k]) >> 15);
    }
    sal_hysteresis_fixed_step(&drive->hysteresis, drive->reference, drive->protection.current,
                              request);

    sal_angle angle = 0;
    if (sal_srm_align_advance(&drive->course, drive->axis.encoder.movement, &drive->supervisor,
                              &angle)) {
        sal_axis_fixed_set_angle(&drive->axis, angle);
    }
}

static void reset_controllers(sal_srm_drive_fixed *drive)
{
    sal_srm_course_reset(&drive->course);
    sal_axis_fixed_reset(&drive->axis);
    sal_srm_speed_fixed_reset(&drive->speed, 0);
    sal_commutation_fixed_reset(&drive->commutation);
    sal_hysteresis_fixed_reset(&drive->hysteresis);
    sal_predictive_fixed_reset(&drive->predictive);
    drive->stroke_peak = 0;
    drive->ceiling = NO_CEILING;
}

void sal_srm_drive_fixed_reset(sal_srm_drive_fixed *drive)
{
    sal_supervisor_reset(&drive->supervisor);
    sal_protection_fixed_reset(&drive->protection);
    reset_controllers(drive);
}

/* The volatile stores keep compilers from calling memset. */
static void rest(sal_srm_drive_fixed *drive, volatile sal_srm_request *request)
{
    volatile sal_q15 *reference = drive->reference;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        reference[k] = 0;
        request[k] = SAL_SRM_DEMAGNETISE;
    }
    if (drive->course.active) {
        reset_controllers(drive);
    }
}

void sal_srm_drive_fixed_step(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed_sample *sample,
                              const sal_srm_drive_fixed_setpoint *setpoint,
                              sal_srm_drive_fixed_output *output)
{
    sal_drive_state state =
        sal_supervisor_step(&drive->supervisor, sense(drive, sample), drive->protection.calibrated);
    sal_srm_request request[SAL_SRM_MAX_PHASES];
    if (state == SAL_DRIVE_CALIBRATING) {
        sal_supervisor_finish(&drive->supervisor,
                              sal_protection_fixed_calibrate(&drive->protection));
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
    sal_gating_fixed_step(&drive->gating, request, drive->protection.current,
                          sample->capacitor_voltage, &output->switches);
}

void sal_srm_drive_fixed_retune(sal_srm_drive_fixed *drive, const sal_srm_drive_fixed *tuned)
{
    if (!sal_srm_course_matches(&drive->course, &tuned->course) ||
        drive->gating.logic.converter != tuned->gating.logic.converter ||
        drive->protection.coeffs.period != tuned->protection.coeffs.period) {
        sal_supervisor_finish(&drive->supervisor, SAL_FAULT_SETTINGS);
        return;
    }
    sal_copy(&drive->torque_floor, &tuned->torque_floor, sizeof drive->torque_floor);
    sal_srm_speed_fixed_retune(&drive->speed, &tuned->speed);
    sal_predictive_fixed_retune(&drive->predictive, &tuned->predictive);
    if (drive->course.control != tuned->course.control) {
        sal_predictive_fixed_reset(&drive->predictive);
        drive->stroke_peak = 0;
        drive->ceiling = NO_CEILING;
    }
    sal_srm_course_retune(&drive->course, &tuned->course);
    sal_commutation_fixed_retune(&drive->commutation, &tuned->commutation);
    sal_hysteresis_fixed_retune(&drive->hysteresis, &tuned->hysteresis);
    sal_gating_fixed_retune(&drive->gating, &tuned->gating);
    sal_axis_fixed_retune(&drive->axis, &tuned->axis);
    sal_protection_fixed_retune(&drive->protection, &tuned->protection);
    drive->alignment_current = tuned->alignment_current;
}
