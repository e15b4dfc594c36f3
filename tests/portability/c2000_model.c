/* Runs bench/ports/bench_c2000.c on the host against a model of its timer and SCI. The port is
 * compiled with its two functions renamed, so that the model can act between it and the harness. */
#include "bench_target.h"
#include "ports/bench_c2000.h"

#include <stdio.h>
#include <stdlib.h>

uint32_t port_counter(void);
void port_put_char(char character);

/* Large, so that the count wraps many times in a run. */
#define CYCLES_A_READING UINT32_C(1000003)

static volatile struct {
    uint32_t tim, prd;
    uint16_t tcr, reserved, tpr, tprh;
} timer = {.tim = 5u, .prd = 1000u, .tcr = 0x10u, .tpr = 3u, .tprh = 1u};

enum {
    SCI_CTL2 = 4,
    SCI_TXBUF = 9,
    SCI_WORDS = 16
};
static volatile uint16_t sci[SCI_WORDS] = {[SCI_CTL2] = 0xC0u};

static void advance_timer(void)
{
    if ((timer.tcr & 0x20u) != 0u) {
        timer.tim = timer.prd;
        timer.tcr &= (uint16_t)~0x20u;
    }
    if ((timer.tcr & 0x10u) == 0u) {
        const uint32_t divider = (timer.tpr & 0xFFu) + (timer.tprh & 0xFFu) * 256u + 1u;
        const uint64_t period = (uint64_t)timer.prd + 1u;
        timer.tim = (uint32_t)((timer.tim + period - CYCLES_A_READING / divider % period) % period);
    }
}

uint32_t bench_counter(void)
{
    static uint32_t earlier;
    static int started;

    advance_timer();
    const uint32_t count = port_counter();
    if (started && count - earlier != CYCLES_A_READING) {
        fprintf(stderr, "the C2000 port's counter does not follow the clock\n");
        exit(EXIT_FAILURE);
    }
    started = 1;
    earlier = count;
    return count;
}

void bench_put_char(char character)
{
    sci[SCI_TXBUF] = '?';
    port_put_char(character);
    putchar(sci[SCI_TXBUF]);
}

int main(void)
{
    return bench_c2000_run((volatile uint16_t *)&timer, sci) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
