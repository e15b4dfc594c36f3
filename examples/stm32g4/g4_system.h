/* Start-up and clock. A CubeMX project has its own, and needs neither. */
#ifndef STM32G4_SYSTEM_H
#define STM32G4_SYSTEM_H

#define G4_CLOCK_HZ 170000000L

/* From the reset clock to G4_CLOCK_HZ on the core and both buses, with no crystal. */
void g4_clock_init(void);

/* The reset handler: turns the FPU on, loads RAM and calls main. */
void g4_reset(void);

/* Handles every fault and unexpected interrupt: outputs off, then waits for the watchdog. */
void g4_halt(void);

#endif
