/* From a scenario's keys to the settings of the library's AC drive. */
#ifndef HOST_AC_CONFIG_H
#define HOST_AC_CONFIG_H

#include <salient/drive/ac_drive.h>

#include "ac/machine.h"
#include "drive/setup.h"

extern const key_table ac_control_keys;
extern const key_table vector_smc_keys;

typedef struct {
    bool fixed;
    drive_setup drive;
    ac_machine motor;  /* As the controller believes it. */
    double base_speed; /* rad/s: up to here the voltage allows the peak torque. */
    sal_ac_drive_config config;
    sal_ac_drive_fixed_coeffs coeffs; /* In fixed point only. */
} ac_setup;

/* Fails, at the key most likely to blame, unless the library accepts the result. */
bool ac_setup_read(settings *s, bool fixed, ac_setup *setup);

#endif
