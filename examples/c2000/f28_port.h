/* The peripherals of a drive on an F28004x: three ePWMs with dead band and trip zone, three ADCs
 * and an eQEP. Clocks, pins, the ADC reference and the interrupt controller are left to main.c. */
#ifndef C2000_PORT_H
#define C2000_PORT_H

#include "f28_registers.h"

/* Base addresses and channels. The arrays are for phases a, b and c. */
typedef struct {
    uint32_t pwm[3];
    uint32_t adc[3];    /* One each, so that they sample together. The first has the bus too. */
    uint32_t result[3]; /* The result registers of those ADCs. */
    uint32_t encoder;
    uint32_t cpu_system;
    uint16_t trigger; /* The ADC trigger that is SOCA of pwm[0]. */
    uint16_t current_channel[3];
    uint16_t bus_channel;
} f28_config;

/* Trips the outputs low, sets the peripherals up and powers the ADCs. It stops the clock of every
 * ePWM. `config` must outlive the port. Connect the gate pins only after this call. */
void f28_port_init(const f28_config *config);

/* Starts the ePWMs together. The ADCs must have had their power-up time. */
void f28_port_start(void);

/* Call it from ADCINT1 of the first ADC. */
void f28_control_interrupt(void);

/* Turns every switch off at once. Call it first in each fault handler, at any time. */
void f28_outputs_off(void);

#endif
