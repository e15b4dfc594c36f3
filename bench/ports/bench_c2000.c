#include "bench_c2000.h"

#include "bench_target.h"

/* Offsets in 16-bit words and bits, as in hw_cputimer.h and hw_sci.h of C2000Ware for F28004x. */
#define TIMER_TIM 0x0
#define TIMER_PRD 0x2
#define TIMER_TCR 0x4
#define TIMER_TPR 0x6
#define TIMER_TPRH 0x7
#define TCR_STOP 0x10u
#define TCR_RELOAD 0x20u
#define SCI_CTL2 0x4
#define SCI_TXBUF 0x9
#define CTL2_TXRDY 0x80u

static volatile uint16_t *timer_base;
static volatile uint16_t *sci_base;

/* One access, so that the halves of the running count belong together. */
static volatile uint32_t *timer_long(int offset)
{
    return (volatile uint32_t *)(volatile void *)&timer_base[offset];
}

/* The timer counts down. */
uint32_t bench_counter(void)
{
    return ~*timer_long(TIMER_TIM);
}

static void transmit(char character)
{
    while ((sci_base[SCI_CTL2] & CTL2_TXRDY) == 0u) {
    }
    sci_base[SCI_TXBUF] = (uint16_t)character;
}

void bench_put_char(char character)
{
    if (character == '\n') {
        transmit('\r');
    }
    transmit(character);
}

int bench_c2000_run(volatile uint16_t *timer, volatile uint16_t *sci)
{
    timer_base = timer;
    sci_base = sci;
    timer[TIMER_TCR] = TCR_STOP;
    *timer_long(TIMER_PRD) = UINT32_MAX;
    timer[TIMER_TPR] = 0u;
    timer[TIMER_TPRH] = 0u;
    timer[TIMER_TCR] = TCR_RELOAD;
    return bench_run("cycles");
}
