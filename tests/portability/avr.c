/* The test vectors on an ATmega1284P under simavr, where int has 16 bits. Nothing is timed. */
#include "bench_target.h"

/* Data addresses and bits, as in avr-libc's iom1284p.h. */
#define UCSR0A (*(volatile unsigned char *)0xC0u)
#define UCSR0B (*(volatile unsigned char *)0xC1u)
#define UDR0 (*(volatile unsigned char *)0xC6u)
#define DATA_EMPTY (1u << 5)
#define TRANSMIT_ON (1u << 3)

uint32_t bench_counter(void)
{
    return 0u;
}

void bench_put_char(char character)
{
    while ((UCSR0A & DATA_EMPTY) == 0u) {
    }
    UDR0 = (unsigned char)character;
}

int main(void)
{
    UCSR0B = TRANSMIT_ON;
    (void)bench_run("no counts");
    /* simavr ends when the processor sleeps with interrupts off. */
    __asm__ volatile("cli\n\tsleep");
    return 0;
}
