/* The symbols of the firmware and of layout.c, as `nm -P` lists them, and a profile by function. */
#ifndef TESTS_PORTS_SYMBOLS_H
#define TESTS_PORTS_SYMBOLS_H

#include <stdint.h>

void symbols_load(const char *path);

/* A name that is missing fails the test. */
uint32_t symbol_address(const char *name);
uint32_t symbol_size(const char *name);

void profile_add(uint32_t address, uint32_t instructions);

/* Starts a new profile. If `keep`, the last one becomes that which profile_print prints. */
void profile_restart(int keep);
void profile_print(void);

#endif
