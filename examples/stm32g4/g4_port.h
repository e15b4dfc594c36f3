/* The peripherals of a drive on an STM32G431: TIM1, TIM8 for an SRM, TIM2, both ADCs and the
 * watchdog. It needs no other driver, and clashes with no name of ST's. */
#ifndef STM32G4_PORT_H
#define STM32G4_PORT_H

#include <stdbool.h>

/* Drives every gate to off, calibrates the ADCs, and starts the timers and the control interrupt.
 * The timers must have BOARD_TIMER_HZ, and control_init() must have run. */
void g4_port_init(void);

/* The handler of ADC1_2_IRQn. Give it the highest priority, as it has after reset. */
void g4_control_interrupt(void);

/* Turns every switch off at once. Call it first in each fault handler. */
void g4_outputs_off(void);

bool g4_run_switch_closed(void);

/* Once started, it resets the chip unless it is fed every BOARD_WATCHDOG_MS. */
void g4_watchdog_start(void);
void g4_watchdog_feed(void);

#endif
