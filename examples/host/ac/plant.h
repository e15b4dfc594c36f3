/* The simulated half of an AC run: inverter, machine and shaft, integrated over one PWM period. */
#ifndef HOST_AC_PLANT_H
#define HOST_AC_PLANT_H

#include <salient/drive/ac_drive.h>

#include "ac/inverter.h"
#include "ac/machine.h"
#include "drive/setup.h"
#include "motion/motion.h"

extern const key_table inverter_keys;

typedef struct {
    double complex flux; /* In the rotor's frame. */
    double position, speed;
} ac_state;

typedef struct {
    ac_machine machine;
    inverter bridge;
    bool delayed;
    double ld_factor, ld_change_time;
    sal_ac_drive_output queued;

    ac_state state;
    double complex current; /* In the rotor's frame. These three follow from the state. */
    double complex stator_current;
    double torque;
    unsigned legs; /* As the inverter has them now. */
} ac_plant;

/* Sees the plant at the start of each integration step, which lasts `step` seconds. */
typedef void ac_plant_watcher(void *context, double t, double step);

/* Starts with no current, at rest at angle zero. */
bool ac_plant_read(settings *s, const drive_setup *setup, ac_plant *plant);

/* Call it after changing the state, and at the start of the sample at t. */
void ac_plant_settle(ac_plant *plant, double t);

/* Advances one period from t. Duties act after the delay, but `enable` going false acts at once. */
void ac_plant_advance(ac_plant *plant, const motion *shaft, const sal_ac_drive_output *output,
                      double bus_voltage, double t, ac_plant_watcher *watch, void *context);

#endif
