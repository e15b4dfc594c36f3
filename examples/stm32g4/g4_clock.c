#include "g4_registers.h"
#include "g4_system.h"

/* 16 MHz / 4 × 85 / 2. The last divider is the register's default. */
#define PLL_INPUT_DIVIDER 4u
#define PLL_MULTIPLIER 85u

void g4_clock_init(void)
{
    /* Above 150 MHz the regulator must boost. The core gets there by way of half its speed. */
    g4_enable_clocks(&G4_RCC_APB1ENR1, G4_RCC_APB1ENR1_PWREN);
    G4_RCC_CFGR |= G4_RCC_CFGR_HPRE_DIV2;
    G4_PWR_CR5 &= ~G4_PWR_CR5_R1MODE;

    /* The other bits stay: one of them lets the debugger in. */
    G4_FLASH_ACR = (G4_FLASH_ACR & ~G4_FLASH_ACR_LATENCY) | G4_FLASH_ACR_LATENCY_4WS |
                   G4_FLASH_ACR_PRFTEN | G4_FLASH_ACR_ICEN | G4_FLASH_ACR_DCEN;
    while ((G4_FLASH_ACR & G4_FLASH_ACR_LATENCY) != G4_FLASH_ACR_LATENCY_4WS) {
    }

    G4_RCC_PLLCFGR = G4_RCC_PLLCFGR_PLLSRC_HSI | G4_RCC_PLLCFGR_PLLREN |
                     (PLL_INPUT_DIVIDER - 1u) << G4_RCC_PLLCFGR_PLLM_Pos |
                     PLL_MULTIPLIER << G4_RCC_PLLCFGR_PLLN_Pos;
    G4_RCC_CR |= G4_RCC_CR_PLLON;
    while ((G4_RCC_CR & G4_RCC_CR_PLLRDY) == 0u) {
    }

    G4_RCC_CFGR |= G4_RCC_CFGR_SW_PLL;
    while ((G4_RCC_CFGR & G4_RCC_CFGR_SWS) != G4_RCC_CFGR_SWS_PLL) {
    }
    g4_wait_microseconds(1u);
    G4_RCC_CFGR &= ~G4_RCC_CFGR_HPRE_DIV2;
}
