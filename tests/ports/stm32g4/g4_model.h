/* The registers of an STM32G431, as far as the port uses them. It objects to any access or set-up
 * that it does not know to be right. Its numbers are its own, not the port's. */
#ifndef TESTS_PORTS_G4_MODEL_H
#define TESTS_PORTS_G4_MODEL_H

#include "ports/target.h"

void g4_model_reset(void);

/* The first objection since reset, or NULL. */
const char *g4_model_objection(void);
void g4_model_require(bool condition, const char *objection);

uint32_t g4_model_read(uint32_t address);
void g4_model_write(uint32_t address, uint32_t value);

/* Time passes as if each instruction took one cycle, the least that it can. */
void g4_model_execute(uint32_t instructions, bool uses_fpu);

/* Whether the firmware has started its timer and its watchdog. */
bool g4_model_is_started(void);
long g4_model_watchdog_feeds(void);

/* The update event: compare values load, and the ADCs convert. It checks the whole set-up. */
void g4_model_begin_period(const target_pins *pins);

/* After the interrupt. Returns its number of register accesses. */
int g4_model_end_period(gate_duties *gates);

/* Whether MOE is set in a timer. */
bool g4_model_outputs_on(void);

#endif
