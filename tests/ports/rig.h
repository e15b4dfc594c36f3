/* The host port's motor, load and encoder for one INI file, without its controller. */
#ifndef TESTS_PORTS_RIG_H
#define TESTS_PORTS_RIG_H

#include <salient/srm/geometry.h>

#include "drive/setup.h"
#include "motion/motion.h"

/* What the gates do in one period: the share of it that each switch is on. An inverter's low
 * switches do the opposite of its high ones. */
typedef struct {
    bool on;
    double high[SAL_SRM_MAX_PHASES], low[SAL_SRM_MAX_PHASES];
} gate_duties;

typedef struct {
    /* After rig_sample. */
    double t, position, speed, current[SAL_SRM_MAX_PHASES];
    const motion_inputs *inputs; /* The encoder's reading and the scenario's setpoint. */

    const drive_setup *setup;
    const void *design; /* The simulation's ac_setup or srm_design. */

    bool is_srm;
    long samples;
    arena memory;
    host_error error;
    motion *shaft;
    const sal_axis_config *axis;
    void *plant;
    double torque;
} rig;

/* `overrides` are "section.key=value" and end with NULL. `r` must be zeroed or have been started
 * before. A scenario that is refused fails the test. */
void rig_start(rig *r, const char *scenario_name, bool fixed, const char *const *overrides);
void rig_free(rig *r);

/* Call these in turn, once a period. */
void rig_sample(rig *r);
void rig_advance(rig *r, const gate_duties *gates);

/* Each family's part of the above. */
bool rig_start_ac(rig *r, settings *s, bool fixed);
bool rig_start_srm(rig *r, settings *s, bool fixed);
void rig_advance_ac(rig *r, const gate_duties *gates);
void rig_advance_srm(rig *r, const gate_duties *gates);

#endif
