#include "ac/controller.h"

#include <math.h>

void ac_controller_init(ac_controller *controller, const ac_setup *setup)
{
    *controller = (ac_controller){.setup = setup};
    if (setup->fixed) {
        sal_ac_drive_fixed_init(&controller->fixed, &setup->coeffs);
        controller->supervisor = &controller->fixed.supervisor;
    } else {
        sal_ac_drive_init(&controller->real, &setup->config);
        controller->supervisor = &controller->real.supervisor;
    }
}

static ac_readings step_float(sal_ac_drive *drive, bool smc, sal_ac_drive_sample sample,
                              const motion_inputs *shaft, const sal_dq *current,
                              sal_ac_drive_output *output)
{
    const sal_ac_drive_setpoint setpoint = {shaft->setpoint, *current};
    sample.shaft = shaft->sample;
    sal_ac_drive_step(drive, &sample, &setpoint, output);

    const sal_dq *voltage = smc ? &drive->vector_smc.voltage : &drive->current_loop.voltage;
    return (ac_readings){
        .torque_command = drive->axis.torque,
        .torque_available = drive->target.torque,
        .id = drive->current.d,
        .iq = drive->current.q,
        .id_ref = drive->target.current.d,
        .iq_ref = drive->target.current.q,
        .vd = voltage->d,
        .vq = voltage->q,
        .voltage_limit = drive->current_loop.voltage_limit,
        .mode = drive->target.mode,
        .ripple_share = drive->ripple.share,
        .load_torque = drive->vector_smc.load_torque,
        .encoder_offset = sal_angle_to_radians(drive->axis.encoder.offset),
    };
}

/* 32767 stands for the whole period. */
static float duty_of(sal_q15 duty)
{
    return duty == INT16_MAX ? 1.0f : sal_q15_to_float(duty, 1);
}

static ac_readings step_fixed(sal_ac_drive_fixed *drive, bool smc, const sal_base *base,
                              const sal_ac_drive_sample *measured, const motion_inputs *shaft,
                              const sal_dq *current, sal_ac_drive_output *output)
{
    sal_ac_drive_fixed_sample sample = {
        .bus_voltage = sal_q15_from_float(measured->bus_voltage, base->voltage),
        .shaft = shaft->fixed_sample,
        .hardware_fault = measured->hardware_fault};
    for (int k = 0; k < 3; k++) {
        sample.current[k] = sal_q15_from_float(measured->current[k], base->current);
    }
    const sal_ac_drive_fixed_setpoint setpoint = {shaft->fixed_setpoint,
                                                  {sal_q15_from_float(current->d, base->current),
                                                   sal_q15_from_float(current->q, base->current)}};
    sal_ac_drive_fixed_output out;
    sal_ac_drive_fixed_step(drive, &sample, &setpoint, &out);
    *output = (sal_ac_drive_output){{duty_of(out.duty.a), duty_of(out.duty.b), duty_of(out.duty.c)},
                                    out.enable};

    const sal_dq_fixed *voltage = smc ? &drive->vector_smc.voltage : &drive->current_loop.voltage;
    return (ac_readings){
        .torque_command = sal_q31_to_float(drive->axis.torque, base->torque),
        .torque_available = sal_q31_to_float(drive->target.torque, base->torque),
        .id = sal_q15_to_float(drive->current.d, base->current),
        .iq = sal_q15_to_float(drive->current.q, base->current),
        .id_ref = sal_q15_to_float(drive->target.current.d, base->current),
        .iq_ref = sal_q15_to_float(drive->target.current.q, base->current),
        .vd = sal_q15_to_float(voltage->d, base->voltage),
        .vq = sal_q15_to_float(voltage->q, base->voltage),
        .voltage_limit = sal_q15_to_float(drive->current_loop.voltage_limit, base->voltage),
        .mode = drive->target.mode,
        .ripple_share = sal_q31_to_float(drive->ripple.share, 1),
        .load_torque = sal_q31_to_float(drive->vector_smc.load_torque, base->torque),
        .encoder_offset = sal_angle_to_radians(drive->axis.encoder.offset),
    };
}

void ac_controller_step(ac_controller *controller, const sal_ac_drive_sample *sample,
                        const motion_inputs *shaft, const sal_dq *current_setpoint,
                        sal_ac_drive_output *output)
{
    const ac_setup *setup = controller->setup;
    const bool smc = setup->config.control == SAL_AC_DRIVE_VECTOR_SMC;
    ac_readings *readings = &controller->readings;
    *readings = setup->fixed
                    ? step_fixed(&controller->fixed, smc, &setup->drive.base, sample, shaft,
                                 current_setpoint, output)
                    : step_float(&controller->real, smc, *sample, shaft, current_setpoint, output);
    readings->voltage = hypot(readings->vd, readings->vq);
    if (setup->config.control == SAL_AC_DRIVE_CURRENT) {
        const double complex current = current_setpoint->d + current_setpoint->q * I;
        const double complex flux = ac_machine_flux(&setup->motor, current);
        readings->torque_command = 1.5 * setup->motor.pole_pairs * cimag(conj(flux) * current);
    }
}
