#include "g4_port.h"
#include "g4_registers.h"
#include "g4_system.h"

#define SYSTEM_VECTORS 16

/* From the linker script. The top of the stack is declared as code only to fit in the table. */
extern const uint32_t data_image[];
extern uint32_t data_start[], data_end[], bss_start[], bss_end[];
void stack_top(void);

int main(void);

/* For a program with no drive, such as the benchmark. */
__attribute__((weak)) void g4_outputs_off(void)
{
}

__attribute__((weak)) void g4_control_interrupt(void)
{
    g4_halt();
}

void g4_halt(void)
{
    __asm__ volatile("cpsid i" ::: "memory");
    g4_outputs_off();
    for (;;) {
        __asm__ volatile("wfi");
    }
}

#define HALT_4 g4_halt, g4_halt, g4_halt, g4_halt
#define HALT_16 HALT_4, HALT_4, HALT_4, HALT_4

/* clang-format off */
__attribute__((section(".vectors"), used))
static void (*const vectors[SYSTEM_VECTORS + G4_FMAC_IRQn + 1])(void) = {
    stack_top, g4_reset, g4_halt, g4_halt, HALT_4, HALT_4, HALT_4,
    HALT_16, g4_halt, g4_halt,
    [SYSTEM_VECTORS + G4_ADC1_2_IRQn] = g4_control_interrupt,
    HALT_16, HALT_16, HALT_16, HALT_16, HALT_16, g4_halt, g4_halt, g4_halt};
/* clang-format on */

static uintptr_t words_between(const uint32_t *start, const uint32_t *end)
{
    return ((uintptr_t)end - (uintptr_t)start) / sizeof *start;
}

void g4_reset(void)
{
    G4_SCB_VTOR = (uint32_t)(uintptr_t)vectors;
    G4_SCB_CPACR |= G4_CPACR_FPU_FULL_ACCESS;
    __asm__ volatile("dsb\n\tisb" ::: "memory");

    /* The stores are volatile, or the compiler would call memcpy and memset. */
    for (uintptr_t i = 0u; i < words_between(data_start, data_end); i++) {
        ((volatile uint32_t *)data_start)[i] = data_image[i];
    }
    for (uintptr_t i = 0u; i < words_between(bss_start, bss_end); i++) {
        ((volatile uint32_t *)bss_start)[i] = 0u;
    }
    (void)main();
    g4_halt();
}
