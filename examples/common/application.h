/* The main loop of both ports: a run switch, a speed, and settings that a debugger can edit. */
#ifndef COMMON_APPLICATION_H
#define COMMON_APPLICATION_H

#include "drive.h"

extern volatile int16_t app_speed;       /* rad/s. It starts at a twentieth of base.speed. */
extern drive_settings app_settings;      /* A copy of motor.h's. Edit it... */
extern volatile uint16_t app_retune;     /* ...and then set this. It clears when they are taken. */
extern const char *volatile app_refusal; /* Why the last settings were refused, or NULL. */

/* False if the settings were refused; leave the power stage alone then. */
bool app_init(void);

/* Call it whenever control_has_stepped(). Closing the switch clears any fault, aligns the encoder
 * if that is needed, and starts. Opening it lets the motor coast. A switch that is closed at reset,
 * or stays closed after a fault, starts nothing. */
void app_poll(bool switch_closed);

#endif
