/* The drive, and the hand-over of setpoints and settings from the main loop to the interrupt.
 *
 * Neither side waits or masks interrupts. Each flag is one 16-bit word, so this holds on a 16-bit
 * core too. It assumes one core, and one caller of the main-loop functions. */
#ifndef COMMON_CONTROL_H
#define COMMON_CONTROL_H

#include "drive.h"

typedef struct {
    drive_setpoint setpoints[2];      /* The main loop writes the one that is not in use. */
    volatile uint16_t setpoint_index; /* The one in use. */
    volatile uint16_t retune_waiting; /* While set, `tuned` belongs to the interrupt. */
    volatile uint16_t stepped;        /* The interrupt sets it, and the main loop clears it. */
    drive_sample sample;
    drive_output output;
    drive_instance drive;
    drive_instance tuned;
} control_state;

extern control_state control;

/* For the main loop. Those that return text return NULL, or why they refused. */

/* Call it before the interrupt is enabled. After a refusal the drive never turns on. */
const char *control_init(const drive_settings *settings);

/* The next step sees all of `setpoint`. */
void control_set_setpoint(const drive_setpoint *setpoint);

/* New gains and limits, from the second step on at the latest. A refusal changes nothing. */
const char *control_retune(const drive_settings *settings);

/* Whether the interrupt has run since the last call. Feed the watchdog only if it has. */
bool control_has_stepped(void);

/* For the interrupt: fill control.sample, call control_step, write control.output to the timer,
 * and then call control_finish, which is not urgent. */

static inline void control_step(void)
{
    drive_step(&control.drive, &control.sample, &control.setpoints[control.setpoint_index],
               &control.output);
}

static inline void control_finish(void)
{
    if (control.retune_waiting != 0u) {
        drive_retune(&control.drive, &control.tuned);
        control.retune_waiting = 0u;
    }
    control.stepped = 1u;
}

#endif
