/* The library's AC drive in either number format, behind one interface in SI units. */
#ifndef HOST_AC_CONTROLLER_H
#define HOST_AC_CONTROLLER_H

#include "ac/config.h"
#include "motion/motion.h"

/* What the drive holds after a step. */
typedef struct {
    double torque_command, torque_available;
    double id, iq, id_ref, iq_ref;
    double vd, vq, voltage, voltage_limit;
    double mode, ripple_share, load_torque;
    double encoder_offset;
} ac_readings;

typedef struct {
    const ac_setup *setup;
    sal_supervisor *supervisor;
    sal_ac_drive real;
    sal_ac_drive_fixed fixed;
    ac_readings readings;
} ac_controller;

/* `setup` has passed ac_setup_read, and must outlive the controller. */
void ac_controller_init(ac_controller *controller, const ac_setup *setup);

/* `sample` gives the currents, the bus and the hardware fault; `shaft` gives the rest. */
void ac_controller_step(ac_controller *controller, const sal_ac_drive_sample *sample,
                        const motion_inputs *shaft, const sal_dq *current_setpoint,
                        sal_ac_drive_output *output);

#endif
