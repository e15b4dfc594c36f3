/* The power stage of board.h, between a target and the host port's motor. */
#ifndef TESTS_PORTS_STAGE_H
#define TESTS_PORTS_STAGE_H

#include "ports/target.h"

typedef struct {
    rig motor;
    target_pins pins;     /* A test sets fault, switch_closed and glitch. */
    gate_duties gates;    /* Of the last period. */
    double extra_current; /* A, through the sensor of phase a. */
    double start_position;
    long periods_on;
    void (*watch)(void); /* If set, it is called after each period. */
} power_stage;

extern power_stage stage;

/* The shaft is at rest at an angle that the firmware does not know. The switch is closed. */
void stage_power_up(void);

void stage_period(void);
void stage_run(double seconds);

/* Opens the run switch and closes it again. Returns after the period whose step first asks for the
 * outputs. */
void stage_switch_on(void);

/* Returns with the motor running at `speed`, from power-up if it is not running already. */
void stage_run_at(int16_t speed);

int stage_teardown(void **fixture);

#endif
