/* The ePWMs, ADCs and eQEP of an F28004x, as far as the port uses them. It supplies the access
 * functions of f28_registers.h, and fails the test at any access or set-up that it does not know to
 * be right. Its numbers are its own, not the port's. */
#ifndef TESTS_PORTS_F28_MODEL_H
#define TESTS_PORTS_F28_MODEL_H

#include "f28_port.h"
#include "ports/target.h"

/* `wiring` says which peripherals and channels the board is wired to. */
void f28_model_reset(const f28_config *wiring);

/* The counters reach zero: compare values load, and the ADCs convert. */
void f28_model_begin_period(const target_pins *pins);

/* After the interrupt. Returns its number of register accesses. */
int f28_model_end_period(gate_duties *gates);

/* Whether the trip zones hold all six outputs low. */
bool f28_model_is_tripped(void);

/* A failed clock is trip zone 5, and a halted core 6. */
void f28_model_trip(int zone);

#endif
