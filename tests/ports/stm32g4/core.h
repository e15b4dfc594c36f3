/* A Cortex-M4F in Unicorn, with the memory of an STM32G431 and g4_model behind its registers. An
 * objection of the model fails the test. */
#ifndef TESTS_PORTS_CORE_H
#define TESTS_PORTS_CORE_H

#include <stddef.h>
#include <stdint.h>

#define CORE_FLASH 0x08000000u
#define CORE_RAM 0x20000000u

/* `image` goes to the start of flash. RAM is filled with CORE_RAM_FILL. */
#define CORE_RAM_FILL 0xA5
void core_reset(const void *image, size_t size);
void core_close(void);

/* Runs the interrupted program for about this many instructions. */
void core_run(long instructions);

/* Unicorn has no interrupt controller, so this stacks the registers and calls entry `number` of the
 * vector table. Returns the instructions executed until it returned or slept, skipped conditional
 * ones included. */
long core_exception(int number);

void *core_ram(uint32_t address);

/* If set, it sees each block of instructions that an exception executes. */
extern void (*core_profiler)(uint32_t address, uint32_t instructions);

#endif
