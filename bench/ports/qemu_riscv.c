/* QEMU's 32-bit RISC-V "virt" board. With -icount shift=0, minstret counts instructions. */
#include "bare_metal.h"
#include "bench_target.h"

#define UART_DATA (*(volatile unsigned char *)0x10000000u)
#define FINISHER (*(volatile uint32_t *)0x100000u)
#define FINISH_PASS 0x5555u
#define FINISH_FAIL 0x13333u

uint32_t bench_counter(void)
{
    uint32_t count;
    __asm__ volatile("csrr %0, minstret" : "=r"(count));
    return count;
}

void bench_put_char(char character)
{
    UART_DATA = (unsigned char)character;
}

__attribute__((aligned(4))) void trap(void)
{
    FINISHER = FINISH_FAIL;
}

void run(void)
{
    bare_metal_load_memory();
    FINISHER = bench_run("instructions") == 0 ? FINISH_PASS : FINISH_FAIL;
}

__attribute__((naked, section(".start"))) void reset(void)
{
    __asm__("la sp, stack_top\n\t"
            "la t0, trap\n\t"
            "csrw mtvec, t0\n\t"
            "call run\n"
            "1: j 1b");
}
