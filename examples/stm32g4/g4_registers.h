/* The registers of an STM32G431 that this port uses. Each name is that of ST's stm32g431xx.h or of
 * its LL drivers behind G4_, so that both can be included at once. */
#ifndef STM32G4_REGISTERS_H
#define STM32G4_REGISTERS_H

#include <stdint.h>

#define G4_REGISTER(address) (*(volatile uint32_t *)(uintptr_t)(address))

#define G4_TIM2_BASE 0x40000000u
#define G4_IWDG_BASE 0x40003000u
#define G4_PWR_BASE 0x40007000u
#define G4_SYSCFG_BASE 0x40010000u
#define G4_TIM1_BASE 0x40012C00u
#define G4_TIM8_BASE 0x40013400u
#define G4_RCC_BASE 0x40021000u
#define G4_FLASH_R_BASE 0x40022000u
#define G4_GPIOA_BASE 0x48000000u
#define G4_GPIOB_BASE 0x48000400u
#define G4_ADC1_BASE 0x50000000u
#define G4_ADC2_BASE 0x50000100u
#define G4_ADC12_COMMON_BASE 0x50000300u
#define G4_DBGMCU_BASE 0xE0042000u

#define G4_ADC1_2_IRQn 18
#define G4_FMAC_IRQn 101 /* The last. */

/* The Cortex-M4's own. */
#define G4_NVIC_ISER G4_REGISTER(0xE000E100u)
#define G4_SCB_VTOR G4_REGISTER(0xE000ED08u)
#define G4_SCB_CPACR G4_REGISTER(0xE000ED88u)
#define G4_CPACR_FPU_FULL_ACCESS (0xFu << 20)

#define G4_RCC_CR G4_REGISTER(G4_RCC_BASE + 0x00u)
#define G4_RCC_CFGR G4_REGISTER(G4_RCC_BASE + 0x08u)
#define G4_RCC_PLLCFGR G4_REGISTER(G4_RCC_BASE + 0x0Cu)
#define G4_RCC_AHB2ENR G4_REGISTER(G4_RCC_BASE + 0x4Cu)
#define G4_RCC_APB1ENR1 G4_REGISTER(G4_RCC_BASE + 0x58u)
#define G4_RCC_APB2ENR G4_REGISTER(G4_RCC_BASE + 0x60u)
#define G4_RCC_CR_PLLON (1u << 24)
#define G4_RCC_CR_PLLRDY (1u << 25)
#define G4_RCC_CFGR_SW_PLL 0x3u
#define G4_RCC_CFGR_SWS 0xCu
#define G4_RCC_CFGR_SWS_PLL 0xCu
#define G4_RCC_CFGR_HPRE_DIV2 0x80u
#define G4_RCC_PLLCFGR_PLLSRC_HSI 0x2u
#define G4_RCC_PLLCFGR_PLLM_Pos 4u
#define G4_RCC_PLLCFGR_PLLN_Pos 8u
#define G4_RCC_PLLCFGR_PLLREN (1u << 24)
#define G4_RCC_AHB2ENR_GPIOAEN (1u << 0)
#define G4_RCC_AHB2ENR_ADC12EN (1u << 13)
#define G4_RCC_APB1ENR1_TIM2EN (1u << 0)
#define G4_RCC_APB1ENR1_PWREN (1u << 28)
#define G4_RCC_APB2ENR_SYSCFGEN (1u << 0)
#define G4_RCC_APB2ENR_TIM1EN (1u << 11)
#define G4_RCC_APB2ENR_TIM8EN (1u << 13)

#define G4_FLASH_ACR G4_REGISTER(G4_FLASH_R_BASE + 0x00u)
#define G4_FLASH_ACR_LATENCY 0xFu
#define G4_FLASH_ACR_LATENCY_4WS 0x4u
#define G4_FLASH_ACR_PRFTEN (1u << 8)
#define G4_FLASH_ACR_ICEN (1u << 9)
#define G4_FLASH_ACR_DCEN (1u << 10)

#define G4_PWR_CR5 G4_REGISTER(G4_PWR_BASE + 0x80u)
#define G4_PWR_CR5_R1MODE (1u << 8)

#define G4_SYSCFG_CFGR2 G4_REGISTER(G4_SYSCFG_BASE + 0x1Cu)
#define G4_SYSCFG_CFGR2_CLL (1u << 0)

#define G4_DBGMCU_APB1FZR1 G4_REGISTER(G4_DBGMCU_BASE + 0x08u)
#define G4_DBGMCU_APB2FZ G4_REGISTER(G4_DBGMCU_BASE + 0x10u)
#define G4_DBGMCU_APB1FZR1_DBG_IWDG_STOP (1u << 12)
#define G4_DBGMCU_APB2FZ_DBG_TIM1_STOP (1u << 11)
#define G4_DBGMCU_APB2FZ_DBG_TIM8_STOP (1u << 13)

#define G4_IWDG_KR G4_REGISTER(G4_IWDG_BASE + 0x00u)
#define G4_IWDG_PR G4_REGISTER(G4_IWDG_BASE + 0x04u)
#define G4_IWDG_RLR G4_REGISTER(G4_IWDG_BASE + 0x08u)
#define G4_IWDG_SR G4_REGISTER(G4_IWDG_BASE + 0x0Cu)
#define G4_LL_IWDG_KEY_RELOAD 0xAAAAu
#define G4_LL_IWDG_KEY_ENABLE 0xCCCCu
#define G4_LL_IWDG_KEY_WR_ACCESS_ENABLE 0x5555u
#define G4_LL_IWDG_PRESCALER_32 0x3u

#define G4_GPIO_MODER(base) G4_REGISTER((base) + 0x00u)
#define G4_GPIO_OSPEEDR(base) G4_REGISTER((base) + 0x08u)
#define G4_GPIO_PUPDR(base) G4_REGISTER((base) + 0x0Cu)
#define G4_GPIO_IDR(base) G4_REGISTER((base) + 0x10u)
#define G4_GPIO_AFR(base) G4_REGISTER((base) + 0x20u) /* Two words. */
#define G4_LL_GPIO_MODE_INPUT 0u
#define G4_LL_GPIO_MODE_ALTERNATE 2u
#define G4_LL_GPIO_SPEED_FREQ_MEDIUM 1u
#define G4_LL_GPIO_PULL_UP 1u
#define G4_LL_GPIO_PULL_DOWN 2u

#define G4_TIM_CR1(base) G4_REGISTER((base) + 0x00u)
#define G4_TIM_CR2(base) G4_REGISTER((base) + 0x04u)
#define G4_TIM_SMCR(base) G4_REGISTER((base) + 0x08u)
#define G4_TIM_SR(base) G4_REGISTER((base) + 0x10u)
#define G4_TIM_EGR(base) G4_REGISTER((base) + 0x14u)
#define G4_TIM_CCMR1(base) G4_REGISTER((base) + 0x18u)
#define G4_TIM_CCMR2(base) G4_REGISTER((base) + 0x1Cu)
#define G4_TIM_CCER(base) G4_REGISTER((base) + 0x20u)
#define G4_TIM_CNT(base) G4_REGISTER((base) + 0x24u)
#define G4_TIM_ARR(base) G4_REGISTER((base) + 0x2Cu)
#define G4_TIM_RCR(base) G4_REGISTER((base) + 0x30u)
#define G4_TIM_CCR1(base) G4_REGISTER((base) + 0x34u)
#define G4_TIM_CCR2(base) G4_REGISTER((base) + 0x38u)
#define G4_TIM_CCR3(base) G4_REGISTER((base) + 0x3Cu)
#define G4_TIM_BDTR(base) G4_REGISTER((base) + 0x44u)
#define G4_TIM_CR1_CEN (1u << 0)
#define G4_LL_TIM_COUNTERMODE_CENTER_DOWN (1u << 5)
#define G4_LL_TIM_TRGO_UPDATE (2u << 4)
#define G4_TIM_CR2_OIS1 (1u << 8)
#define G4_TIM_CR2_OIS1N (1u << 9)
#define G4_TIM_CR2_OIS2 (1u << 10)
#define G4_TIM_CR2_OIS2N (1u << 11)
#define G4_TIM_CR2_OIS3 (1u << 12)
#define G4_TIM_CR2_OIS3N (1u << 13)
#define G4_LL_TIM_ENCODERMODE_X4_TI12 0x3u
#define G4_TIM_SR_CC3IF (1u << 3)
#define G4_TIM_SR_BIF (1u << 7)
#define G4_TIM_EGR_UG (1u << 0)
#define G4_TIM_CCMR1_CC1S_0 (1u << 0)
#define G4_TIM_CCMR1_IC1F_Pos 4u
#define G4_TIM_CCMR1_OC1PE (1u << 3)
#define G4_TIM_CCMR1_CC2S_Pos 8u /* Channel 2 is as channel 1, this far up. CCMR2 is as CCMR1. */
#define G4_LL_TIM_OCMODE_PWM2 (7u << 4)
#define G4_TIM_CCER_CC1E (1u << 0)
#define G4_TIM_CCER_CC1P (1u << 1)
#define G4_TIM_CCER_CC1NE (1u << 2)
#define G4_TIM_CCER_CC1NP (1u << 3)
#define G4_TIM_CCER_CC2E_Pos 4u
#define G4_TIM_CCER_CC3E_Pos 8u
#define G4_LL_TIM_LOCKLEVEL_2 (2u << 8)
#define G4_TIM_BDTR_OSSI (1u << 10)
#define G4_TIM_BDTR_OSSR (1u << 11)
#define G4_TIM_BDTR_BKE (1u << 12)
#define G4_TIM_BDTR_BKP (1u << 13)
#define G4_TIM_BDTR_MOE (1u << 15)
#define G4_LL_TIM_BREAK_FILTER_FDIV1_N8 (3u << 16)

#define G4_ADC_ISR(base) G4_REGISTER((base) + 0x00u)
#define G4_ADC_IER(base) G4_REGISTER((base) + 0x04u)
#define G4_ADC_CR(base) G4_REGISTER((base) + 0x08u)
#define G4_ADC_SMPR1(base) G4_REGISTER((base) + 0x14u)
#define G4_ADC_SMPR2(base) G4_REGISTER((base) + 0x18u)
#define G4_ADC_JSQR(base) G4_REGISTER((base) + 0x4Cu)
#define G4_ADC_JDR1(base) G4_REGISTER((base) + 0x80u)
#define G4_ADC_JDR2(base) G4_REGISTER((base) + 0x84u)
#define G4_ADC_CCR G4_REGISTER(G4_ADC12_COMMON_BASE + 0x08u)
#define G4_ADC_ISR_ADRDY (1u << 0)
#define G4_ADC_ISR_JEOS (1u << 6)
#define G4_ADC_IER_JEOSIE (1u << 6)
#define G4_ADC_CR_ADEN (1u << 0)
#define G4_ADC_CR_JADSTART (1u << 3)
#define G4_ADC_CR_ADVREGEN (1u << 28)
#define G4_ADC_CR_ADCAL (1u << 31)
#define G4_ADC_JSQR_JL_Pos 0u
#define G4_LL_ADC_INJ_TRIG_EXT_TIM1_TRGO (1u << 7) /* On its rising edge. */
#define G4_ADC_JSQR_JSQ1_Pos 9u
#define G4_ADC_JSQR_JSQ2_Pos 15u
#define G4_LL_ADC_SAMPLINGTIME_12CYCLES_5 2u
#define G4_LL_ADC_CLOCK_SYNC_PCLK_DIV4 (3u << 16)
#define G4_LL_ADC_DELAY_INTERNAL_REGUL_STAB_US 20u

/* Turns clocks on. Reading back gives them the time that they need. */
static inline void g4_enable_clocks(volatile uint32_t *enable_register, uint32_t bits)
{
    *enable_register |= bits;
    (void)*enable_register;
}

/* At least this long at 170 MHz, and longer on a slower clock. */
static inline void g4_wait_microseconds(uint32_t microseconds)
{
    for (uint32_t cycles = 170u * microseconds; cycles > 0u; cycles--) {
        __asm__ volatile("nop");
    }
}

#endif
