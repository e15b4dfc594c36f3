/* The state of the register model, shared by its two halves: what an access does, and whether the
 * whole set-up is right. */
#ifndef TESTS_PORTS_G4_CHIP_H
#define TESTS_PORTS_G4_CHIP_H

#include "ports/stm32g4/g4_model.h"

typedef enum {
    TIM1,
    TIM8,
    TIM2,
    ADC1,
    ADC2,
    ADC12,
    GPIOA,
    GPIOB,
    GPIOC,
    GPIOD,
    RCC,
    PWR,
    FLASH,
    SYSCFG,
    IWDG,
    DBGMCU,
    NVIC,
    SCB,
    UNITS
} unit;

/* Offsets in bytes. */
enum {
    CR1 = 0x00,
    CR2 = 0x04,
    SMCR = 0x08,
    SR = 0x10,
    EGR = 0x14,
    CCMR1 = 0x18,
    CCMR2 = 0x1C,
    CCER = 0x20,
    CNT = 0x24,
    ARR = 0x2C,
    RCR = 0x30,
    CCR1 = 0x34,
    CCR2 = 0x38,
    CCR3 = 0x3C,
    BDTR = 0x44,
    ADC_ISR = 0x00,
    ADC_IER = 0x04,
    ADC_CR = 0x08,
    SMPR1 = 0x14,
    SMPR2 = 0x18,
    JSQR = 0x4C,
    JDR1 = 0x80,
    JDR2 = 0x84,
    ADC_CCR = 0x08,
    MODER = 0x00,
    OSPEEDR = 0x08,
    PUPDR = 0x0C,
    IDR = 0x10,
    AFRL = 0x20,
    AFRH = 0x24,
    RCC_CR = 0x00,
    CFGR = 0x08,
    PLLCFGR = 0x0C,
    AHB2ENR = 0x4C,
    APB1ENR1 = 0x58,
    APB2ENR = 0x60,
    PWR_CR5 = 0x80,
    ACR = 0x00,
    CFGR2 = 0x1C,
    KR = 0x00,
    PR = 0x04,
    RLR = 0x08,
    IWDG_SR = 0x0C,
    APB1FZR1 = 0x08,
    APB2FZ = 0x10,
    ISER = 0x00,
    VTOR = 0x08,
    CPACR = 0x88,
    UNIT_SIZE = 0x100
};

#define MOE 0x8000u
#define BIF 0x80u
#define JEOS 0x40u

typedef struct {
    uint32_t registers[UNITS][UNIT_SIZE / 4];
    uint32_t compare[2][3]; /* In force, in TIM1 and TIM8. */
    bool locked[2], repetition_loaded[2];
    bool calibrated[2];
    double regulator_on[2], calibration_ended[2]; /* s */
    double now, clock_switched;                   /* s */
    double core_hz;
    bool watchdog_on, watchdog_open, set_up_checked;
    long feeds;
    target_pins pins;
    int accesses;
    char objection[200];
} g4_chip;

extern g4_chip chip;

#define REG(unit, offset) chip.registers[unit][(offset) >> 2]
#define BITS(unit, offset, first, count) (REG(unit, offset) >> (first) & ((1u << (count)) - 1u))

/* At each change of a pin's mode: a gate must never be connected to anything that could be on. */
void g4_check_gate_pins(void);

/* Before the first period, and again after any change. */
void g4_check_set_up(void);

#endif
