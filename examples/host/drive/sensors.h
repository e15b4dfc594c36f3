/* The supply, the current and voltage sensors, and the faults that a scenario can inject. */
#ifndef HOST_DRIVE_SENSORS_H
#define HOST_DRIVE_SENSORS_H

#include "drive/setup.h"

extern const key_table sensor_keys; /* [sensors] and [fault] */

typedef enum {
    INJECT_NONE,
    INJECT_BUS,
    INJECT_CURRENT,
    INJECT_SENSOR_LOST,
    INJECT_NAN,
    INJECT_POSITION,
    INJECT_HARDWARE
} injected_fault;

typedef struct {
    double bus_voltage;
    double current_range, voltage_range;
    int bits;
    double offset[SAL_PROTECTION_MAX_SENSORS];
    injected_fault fault;
    double fault_from, fault_to, fault_value;
} sensors;

/* Call it after drive_setup_limits. */
bool sensors_read(settings *s, const drive_setup *setup, sensors *model);

/* The true voltage of the supply at time t. */
double sensors_supply(const sensors *model, double t);

/* What the controller sees at time t. Injected faults hit phase 0. */
float sensors_current(const sensors *model, int phase, double current, double t);
float sensors_bus(const sensors *model, double t);
bool sensors_hardware_fault(const sensors *model, double t);

/* Radians to add to the shaft's position before the encoder reads it. */
double sensors_position_slip(const sensors *model, double t);

#endif
