/* The system registers of a Cortex-M that the ports use. */
#ifndef CORTEX_M_H
#define CORTEX_M_H

#include <stdint.h>

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010u)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014u)
#define SYSTICK_VALUE (*(volatile uint32_t *)0xE000E018u)
#define SYSTICK_ON_CORE_CLOCK 5u
#define SYSTICK_MASK 0xFFFFFFu

#define DEBUG_MONITOR_CONTROL (*(volatile uint32_t *)0xE000EDFCu)
#define TRACE_ON (1u << 24)
#define DWT_CONTROL (*(volatile uint32_t *)0xE0001000u)
#define CYCLE_COUNTER_ON 1u
#define DWT_CYCLES (*(volatile uint32_t *)0xE0001004u)

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88u)
#define FPU_FULL_ACCESS (0xFu << 20)

/* The table starts with the stack, then reset, NMI and hard fault. */
typedef void (*cortex_m_vector)(void);

/* The linker script gives this address. It is declared as code only to fit in the table. */
void stack_top(void);

static inline void cortex_m_enable_fpu(void)
{
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
    __asm__ volatile("dsb\n\tisb" ::: "memory");
#endif
}

#endif
