/* An STM32G431 with the firmware's start-up and 170 MHz clock. The DWT counts cycles, and USART2
 * prints on PA2, which a NUCLEO-G431RB carries to its virtual COM port. No other pin is touched. */
#include "bench_target.h"
#include "cortex_m.h"
#include "g4_registers.h"
#include "g4_system.h"

#define BAUD 115200u

/* As in ST's stm32g431xx.h. */
#define USART2_CR1 (*(volatile uint32_t *)0x40004400u)
#define USART2_BRR (*(volatile uint32_t *)0x4000440Cu)
#define USART2_ISR (*(volatile uint32_t *)0x4000441Cu)
#define USART2_TDR (*(volatile uint32_t *)0x40004428u)
#define APB1ENR1_USART2EN (1u << 17)
#define CR1_UE (1u << 0)
#define CR1_TE (1u << 3)
#define ISR_TXE (1u << 7)

#define TX_PIN 2u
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
    volatile uint32_t *function = &G4_GPIO_AFR(G4_GPIOA_BASE);
    volatile uint32_t *mode = &G4_GPIO_MODER(G4_GPIOA_BASE);
    g4_enable_clocks(&G4_RCC_AHB2ENR, G4_RCC_AHB2ENR_GPIOAEN);
    g4_enable_clocks(&G4_RCC_APB1ENR1, APB1ENR1_USART2EN);
    *function = (*function & ~(0xFu << 4u * TX_PIN)) | ALTERNATE_USART2 << 4u * TX_PIN;
    *mode = (*mode & ~(3u << 2u * TX_PIN)) | G4_LL_GPIO_MODE_ALTERNATE << 2u * TX_PIN;
    USART2_BRR = (G4_CLOCK_HZ + BAUD / 2u) / BAUD;
    USART2_CR1 = CR1_UE | CR1_TE;
}

int main(void)
{
    g4_clock_init();
    start_uart();
    DEBUG_MONITOR_CONTROL |= TRACE_ON;
    DWT_CONTROL |= CYCLE_COUNTER_ON;
    (void)bench_run("cycles");
    return 0;
}
