/* The library's SRM drive in either format, behind inputs and outputs in SI units. */
#ifndef HOST_SRM_CONTROLLER_H
#define HOST_SRM_CONTROLLER_H

#include "motion/motion.h"
#include "srm/design.h"

typedef struct {
    const sal_base *base; /* NULL in float. */
    sal_srm_drive drive;
    sal_srm_drive_fixed drive_fixed;
    sal_supervisor *supervisor;

    /* After each step. */
    sal_srm_drive_output output;
    double torque, reference[SAL_SRM_MAX_PHASES];
    sal_angle angle;
} srm_controller;

/* The outputs are off until a request to `supervisor`. `design` must outlive the controller. */
void srm_controller_start(srm_controller *controller, const srm_design *design, bool fixed);

/* The shaft of `sample` comes from `motion`. `current` is the reference in A, if there is one. */
void srm_controller_step(srm_controller *controller, const sal_srm_drive_sample *sample,
                         const motion_inputs *inputs, double current);

#endif
