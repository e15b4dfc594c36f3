/* A chip with its firmware, seen from its pins and from a debugger. Each port's test has one. */
#ifndef TESTS_PORTS_TARGET_H
#define TESTS_PORTS_TARGET_H

#include "ports/rig.h"

enum {
    SIGNAL_A,
    SIGNAL_B,
    SIGNAL_C,
    SIGNAL_BUS,
    SIGNALS
};

typedef struct {
    uint16_t analogue[SIGNALS]; /* As an ideal 12-bit ADC would convert them. */
    long counts, index_counts;  /* Encoder edges since reset: now, and at the index. */
    bool index;                 /* Whether the index has just passed. */
    bool fault, switch_closed;
    int glitch; /* If not 0, a short fault comes before this register access of the interrupt. */
} target_pins;

/* Resets the chip, and runs its firmware as far as the main loop. */
void target_reset(void);

/* One period: the timer's event, the interrupt, and some of the main loop. `gates` is what they do
 * from the end of the interrupt on. */
void target_period(const target_pins *pins, gate_duties *gates);

/* The number of register accesses in the last interrupt. */
int target_accesses(void);

typedef struct {
    sal_supervisor *supervisor;
    volatile int16_t *speed;
    volatile uint16_t *retune;
    void *overspeed;          /* In app_settings: a float, or a sal_q31. */
    uint32_t *encoder_counts; /* In app_settings. */
} target_variables;

target_variables target_debugger(void);
bool target_has_refused(void);

#endif
