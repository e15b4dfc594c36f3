#include "srm/controller.h"

void srm_controller_start(srm_controller *controller, const srm_design *design, bool fixed)
{
    *controller = (srm_controller){.base = fixed ? &design->setup.base : NULL};
    if (fixed) {
        (void)sal_srm_drive_fixed_init(&controller->drive_fixed, &design->coeffs);
        controller->supervisor = &controller->drive_fixed.supervisor;
    } else {
        (void)sal_srm_drive_init(&controller->drive, &design->config);
        controller->supervisor = &controller->drive.supervisor;
    }
}

static void step_float(srm_controller *controller, const sal_srm_drive_sample *measured,
                       const motion_inputs *inputs, double current)
{
    sal_srm_drive *drive = &controller->drive;
    sal_srm_drive_sample sample = *measured;
    sample.shaft = inputs->sample;
    const sal_srm_drive_setpoint setpoint = {inputs->setpoint, (float)current};
    sal_srm_drive_step(drive, &sample, &setpoint, &controller->output);

    controller->torque = drive->axis.torque;
    controller->angle = (sal_angle)drive->axis.state.position;
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        controller->reference[k] = drive->reference[k];
    }
}

static float share(sal_q15 duty)
{
    return (float)duty / INT16_MAX;
}

static void step_fixed(srm_controller *controller, const sal_srm_drive_sample *measured,
                       const motion_inputs *inputs, double current)
{
    const sal_base *base = controller->base;
    sal_srm_drive_fixed *drive = &controller->drive_fixed;
    sal_srm_drive_fixed_sample sample = {
        .bus_voltage = sal_q15_from_float(measured->bus_voltage, base->voltage),
        .capacitor_voltage = sal_q15_from_float(measured->capacitor_voltage, base->voltage),
        .shaft = inputs->fixed_sample,
        .hardware_fault = measured->hardware_fault};
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        sample.current[k] = sal_q15_from_float(measured->current[k], base->current);
    }
    const sal_srm_drive_fixed_setpoint setpoint = {
        inputs->fixed_setpoint, sal_q15_from_float((float)current, base->current)};
    sal_srm_drive_fixed_output output;
    sal_srm_drive_fixed_step(drive, &sample, &setpoint, &output);

    controller->output.enable = output.enable;
    controller->output.switches.shared = share(output.switches.shared);
    controller->torque = sal_q31_to_float(drive->axis.torque, base->torque);
    controller->angle = (sal_angle)drive->axis.state.position;
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        controller->output.switches.low[k] = share(output.switches.low[k]);
        controller->output.switches.high[k] = share(output.switches.high[k]);
        controller->reference[k] = sal_q15_to_float(drive->reference[k], base->current);
    }
}

void srm_controller_step(srm_controller *controller, const sal_srm_drive_sample *sample,
                         const motion_inputs *inputs, double current)
{
    (controller->base ? step_fixed : step_float)(controller, sample, inputs, current);
}
