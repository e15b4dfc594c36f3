/* An STM32G431 on its reset clock. The DWT counts cycles, and USART2 prints on PA2, which a
 * NUCLEO-G431RB carries to its virtual COM port. No other pin is touched. */
#include "bare_metal.h"
#include "bench_target.h"
#include "cortex_m.h"

#define CLOCK_HZ 16000000u
#define BAUD 115200u

/* As in ST's stm32g431xx.h. */
#define RCC_AHB2ENR (*(volatile uint32_t *)0x4002104Cu)
#define RCC_APB1ENR1 (*(volatile uint32_t *)0x40021058u)
#define GPIOA_MODER (*(volatile uint32_t *)0x48000000u)
#define GPIOA_AFRL (*(volatile uint32_t *)0x48000020u)
#define USART2_CR1 (*(volatile uint32_t *)0x40004400u)
#define USART2_BRR (*(volatile uint32_t *)0x4000440Cu)
#define USART2_ISR (*(volatile uint32_t *)0x4000441Cu)
#define USART2_TDR (*(volatile uint32_t *)0x40004428u)
#define AHB2ENR_GPIOAEN (1u << 0)
#define APB1ENR1_USART2EN (1u << 17)
#define CR1_UE (1u << 0)
#define CR1_TE (1u << 3)
#define ISR_TXE (1u << 7)

#define TX_PIN 2u
#define MODE_ALTERNATE 2u
#define ALTERNATE_USART2 7u

uint32_t bench_counter(void)
{
    return DWT_CYCLES;
}

static void transmit(char character)
{
    while ((USART2_ISR & ISR_TXE) == 0u) {
    }
    USART2_TDR = (uint32_t)character;
}

void bench_put_char(char character)
{
    if (character == '\n') {
        transmit('\r');
    }
    transmit(character);
}

static void start_uart(void)
{
    RCC_AHB2ENR |= AHB2ENR_GPIOAEN;
    RCC_APB1ENR1 |= APB1ENR1_USART2EN;
    (void)RCC_APB1ENR1; /* The clocks need a moment. */
    GPIOA_AFRL = (GPIOA_AFRL & ~(0xFu << 4u * TX_PIN)) | ALTERNATE_USART2 << 4u * TX_PIN;
    GPIOA_MODER = (GPIOA_MODER & ~(3u << 2u * TX_PIN)) | MODE_ALTERNATE << 2u * TX_PIN;
    USART2_BRR = (CLOCK_HZ + BAUD / 2u) / BAUD;
    USART2_CR1 = CR1_UE | CR1_TE;
}

static void halt(void)
{
    for (;;) {
        __asm__ volatile("wfi");
    }
}

void reset(void)
{
    cortex_m_enable_fpu();
    bare_metal_load_memory();
    start_uart();
    DEBUG_MONITOR_CONTROL |= TRACE_ON;
    DWT_CONTROL |= CYCLE_COUNTER_ON;
    (void)bench_run("cycles");
    halt();
}

__attribute__((section(".start"), used)) static const cortex_m_vector vectors[] = {stack_top, reset,
                                                                                   halt, halt};
