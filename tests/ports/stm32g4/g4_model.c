/* What each register access does, and in which order they may come. */
#include <stdio.h>
#include <string.h>

#include "board.h"
#include "ports/stm32g4/g4_chip.h"

#define require g4_model_require
#define HSI_HZ 16e6

g4_chip chip;

/* Each list of offsets ends with -1. */
static const int pwm_timer[] = {CR1, CR2, SR,   EGR,  CCMR1, CCMR2, CCER,
                                ARR, RCR, CCR1, CCR2, CCR3,  BDTR,  -1};
static const int encoder_timer[] = {CR1, SMCR, SR, CCMR1, CCMR2, CCER, CNT, ARR, CCR3, -1};
static const int adc[] = {ADC_ISR, ADC_IER, ADC_CR, SMPR1, SMPR2, JSQR, JDR1, JDR2, -1};
static const int gpio[] = {MODER, OSPEEDR, PUPDR, IDR, AFRL, AFRH, -1};

static const struct {
    uint32_t base;
    const int *offsets;
    int clock_register, clock_bit; /* In RCC. 0 if it always has a clock. */
} units[UNITS] = {
    [TIM1] = {0x40012C00, pwm_timer, APB2ENR, 11},
    [TIM8] = {0x40013400, pwm_timer, APB2ENR, 13},
    [TIM2] = {0x40000000, encoder_timer, APB1ENR1, 0},
    [ADC1] = {0x50000000, adc, AHB2ENR, 13},
    [ADC2] = {0x50000100, adc, AHB2ENR, 13},
    [ADC12] = {0x50000300, (const int[]){ADC_CCR, -1}, AHB2ENR, 13},
    [GPIOA] = {0x48000000, gpio, AHB2ENR, 0},
    [GPIOB] = {0x48000400, gpio, AHB2ENR, 1},
    [GPIOC] = {0x48000800, gpio, AHB2ENR, 2},
    [GPIOD] = {0x48000C00, gpio, AHB2ENR, 3},
    [RCC] = {0x40021000, (const int[]){RCC_CR, CFGR, PLLCFGR, AHB2ENR, APB1ENR1, APB2ENR, -1}, 0,
             0},
    [PWR] = {0x40007000, (const int[]){PWR_CR5, -1}, APB1ENR1, 28},
    [FLASH] = {0x40022000, (const int[]){ACR, -1}, 0, 0},
    [SYSCFG] = {0x40010000, (const int[]){CFGR2, -1}, APB2ENR, 0},
    [IWDG] = {0x40003000, (const int[]){KR, PR, RLR, IWDG_SR, -1}, 0, 0},
    [DBGMCU] = {0xE0042000, (const int[]){APB1FZR1, APB2FZ, -1}, 0, 0},
    [NVIC] = {0xE000E100, (const int[]){ISER, -1}, 0, 0},
    [SCB] = {0xE000ED00, (const int[]){VTOR, CPACR, -1}, 0, 0},
};

void g4_model_reset(void)
{
    memset(&chip, 0, sizeof chip);
    chip.core_hz = HSI_HZ;
    REG(RCC, RCC_CR) = 0x500;
    REG(RCC, CFGR) = 0x5;
    REG(RCC, PLLCFGR) = 0x1000;
    REG(PWR, PWR_CR5) = 0x100;
    REG(FLASH, ACR) = 0x40600;
    REG(GPIOA, MODER) = 0xABFFFFFF;
    REG(GPIOB, MODER) = 0xFFFFFEBF;
    REG(GPIOC, MODER) = REG(GPIOD, MODER) = 0xFFFFFFFF;
    REG(ADC1, ADC_CR) = REG(ADC2, ADC_CR) = 1u << 29;
    REG(IWDG, RLR) = 0xFFF;
}

const char *g4_model_objection(void)
{
    return chip.objection[0] != '\0' ? chip.objection : NULL;
}

void g4_model_require(bool condition, const char *objection)
{
    if (!condition && chip.objection[0] == '\0') {
        snprintf(chip.objection, sizeof chip.objection, "%s", objection);
    }
}

void g4_model_execute(uint32_t instructions, bool uses_fpu)
{
    chip.now += instructions / chip.core_hz;
    require(!uses_fpu || BITS(SCB, CPACR, 20, 4) == 0xF, "the FPU is off");
}

static void fire_break(void)
{
    for (unit timer = TIM1; timer <= TIM8; timer++) {
        if (BITS(timer, BDTR, 12, 1)) {
            REG(timer, BDTR) &= ~MOE;
            REG(timer, SR) |= BIF;
        }
    }
}

static bool decode(uint32_t address, unit *found, int *offset)
{
    if (++chip.accesses == chip.pins.glitch || chip.pins.fault) {
        fire_break();
    }
    for (unit u = 0; u < UNITS; u++) {
        for (const int *o = units[u].offsets; address - units[u].base < UNIT_SIZE && *o >= 0; o++) {
            if (address == units[u].base + (uint32_t)*o) {
                const int clock = units[u].clock_register;
                require(clock == 0 || BITS(RCC, clock, units[u].clock_bit, 1),
                        "a peripheral is used without its clock");
                *found = u;
                *offset = *o;
                return true;
            }
        }
    }
    char text[50];
    snprintf(text, sizeof text, "unknown register 0x%08X", (unsigned)address);
    require(false, text);
    return false;
}

uint32_t g4_model_read(uint32_t address)
{
    unit u = TIM1;
    int offset = 0;
    if (!decode(address, &u, &offset)) {
        return 0;
    }
    uint32_t value = REG(u, offset);
    if (u == TIM2 && offset == CCR3) {
        REG(TIM2, SR) = 0;
    } else if (u == GPIOA + BOARD_RUN_SWITCH_PORT - 'A' && offset == IDR) {
        value = (uint32_t)chip.pins.switch_closed << BOARD_RUN_SWITCH_NUMBER;
    } else if (u == RCC && offset == RCC_CR) {
        /* Whatever takes time is done only after it has been seen unfinished. */
        REG(u, offset) |= BITS(u, offset, 24, 1) << 25;
    } else if ((u == ADC1 || u == ADC2) && offset == ADC_CR && value >> 31) {
        REG(u, offset) &= ~(1u << 31);
        chip.calibrated[u - ADC1] = true;
        chip.calibration_ended[u - ADC1] = chip.now;
    } else if ((u == ADC1 || u == ADC2) && offset == ADC_ISR) {
        REG(u, offset) |= BITS(u, ADC_CR, 0, 1);
    } else if (u == IWDG && offset == IWDG_SR) {
        REG(u, offset) = 0;
    }
    return value;
}

static double pll_hz(void)
{
    const double input = HSI_HZ / (BITS(RCC, PLLCFGR, 4, 4) + 1);
    const double oscillator = input * BITS(RCC, PLLCFGR, 8, 7);
    require(BITS(RCC, PLLCFGR, 0, 2) == 2 && BITS(RCC, PLLCFGR, 24, 1), "the PLL is not connected");
    require(input >= 2.66e6 && oscillator >= 96e6 && oscillator <= 344e6,
            "the PLL is out of range");
    return oscillator / (2 * BITS(RCC, PLLCFGR, 25, 2) + 2);
}

static void switch_clock(uint32_t configuration)
{
    const bool from_pll = (configuration & 3u) == 3u, halved = (configuration >> 4) == 8u;
    require(halved || configuration >> 4 == 0u, "a bus clock is divided");
    if (from_pll && BITS(RCC, CFGR, 0, 2) != 3u) {
        require(BITS(RCC, RCC_CR, 25, 1), "the PLL has not locked");
        require(halved, "the clock steps to full speed at once");
        chip.clock_switched = chip.now;
    }
    require(!from_pll || halved || chip.now - chip.clock_switched >= 1e-6,
            "the clock is at half speed for under a microsecond");
    chip.core_hz = (from_pll ? pll_hz() : HSI_HZ) / (halved ? 2 : 1);
    require(chip.core_hz <= (BITS(PWR, PWR_CR5, 8, 1) ? 150e6 : 170e6), "the regulator is too low");
    require(chip.core_hz <= 34e6 * (BITS(FLASH, ACR, 0, 4) + 1), "too few flash wait states");
    REG(RCC, CFGR) = (configuration & ~0xCu) | (configuration & 3u) << 2;
}

static void write_pwm_timer(unit timer, int offset, uint32_t value)
{
    if (offset == SR) {
        REG(timer, SR) &= value;
    } else if (offset == BDTR) {
        require(!chip.locked[timer] || ((value ^ REG(timer, BDTR)) & ~MOE) == 0, "BDTR is locked");
        require(!(value & MOE) || chip.set_up_checked, "the outputs come on during set-up");
        chip.locked[timer] = true;
        REG(timer, BDTR) = value;
    } else {
        require(!BITS(timer, BDTR, 8, 2) || (offset != CR2 && offset != CCER),
                "polarities and idle levels are locked");
        require(!BITS(timer, CR1, 0, 1) || offset >= CCR1, "a running timer is set up");
        if (offset == EGR || offset == RCR) {
            chip.repetition_loaded[timer] = offset == EGR && value == 1u;
        }
        REG(timer, offset) = value;
    }
}

static void write_adc_control(unit u, uint32_t value)
{
    const int k = (int)u - ADC1;
    const bool enabled = BITS(u, ADC_CR, 0, 1);
    if (value >> 28 & 1u && !BITS(u, ADC_CR, 28, 1)) {
        require(!BITS(u, ADC_CR, 29, 1), "the ADC is in deep power-down");
        chip.regulator_on[k] = chip.now;
    }
    if (value >> 31) {
        require(BITS(u, ADC_CR, 28, 1) && chip.now - chip.regulator_on[k] >= 20e-6,
                "the ADC's regulator has not started");
        require(!enabled && BITS(ADC12, ADC_CCR, 16, 2) != 0, "the ADC cannot calibrate now");
    }
    require(!(value & 1u) || (chip.calibrated[k] && chip.now - chip.calibration_ended[k] >= 1e-7),
            "the ADC is enabled before its calibration has ended");
    require(!(value & 8u) || (BITS(u, ADC_ISR, 0, 1) && REG(u, JSQR) != 0), "the ADC is not ready");
    REG(u, ADC_CR) = value | (REG(u, ADC_CR) & 9u);
}

static void write_watchdog(int offset, uint32_t value)
{
    if (offset == KR) {
        require(value != 0xAAAA || REG(IWDG, IWDG_SR) == 0, "the watchdog is still updating");
        chip.watchdog_on |= value == 0xCCCC;
        chip.watchdog_open = value == 0x5555;
        chip.feeds += value == 0xAAAA;
    } else {
        require(chip.watchdog_open, "the watchdog is write-protected");
        REG(IWDG, offset) = value;
        REG(IWDG, IWDG_SR) = 1;
    }
}

void g4_model_write(uint32_t address, uint32_t value)
{
    unit u = TIM1;
    int offset = 0;
    if (!decode(address, &u, &offset)) {
        return;
    }
    const bool is_adc = u == ADC1 || u == ADC2;
    if (u == TIM1 || u == TIM8) {
        write_pwm_timer(u, offset, value);
    } else if (is_adc && offset == ADC_ISR) {
        REG(u, offset) &= ~value;
    } else if (is_adc && offset == ADC_CR) {
        write_adc_control(u, value);
    } else if (u == IWDG) {
        write_watchdog(offset, value);
    } else if (u == RCC && offset == CFGR) {
        switch_clock(value);
    } else {
        require(!chip.set_up_checked, "the set-up changes while the drive runs");
        require(u != RCC || offset != PLLCFGR || !BITS(RCC, RCC_CR, 24, 1), "the PLL is running");
        require(u != FLASH || (value >> 18 & 1u), "the debugger is locked out");
        require(u != ADC12 || !BITS(ADC1, ADC_CR, 0, 1), "the clock of an enabled ADC changes");
        require(!is_adc || offset == ADC_IER || !BITS(u, ADC_CR, 3, 1), "a started ADC is set up");
        REG(u, offset) = value;
        g4_check_gate_pins();
    }
}

bool g4_model_is_started(void)
{
    return BITS(TIM1, CR1, 0, 1) && chip.watchdog_on && chip.feeds > 0;
}

long g4_model_watchdog_feeds(void)
{
    return chip.feeds;
}

bool g4_model_outputs_on(void)
{
    return ((REG(TIM1, BDTR) | REG(TIM8, BDTR)) & MOE) != 0;
}

static uint32_t convert(unit u, int rank)
{
    static const uint32_t channels[SIGNALS] = {BOARD_CHANNEL_A, BOARD_CHANNEL_B, BOARD_CHANNEL_C,
                                               BOARD_CHANNEL_BUS};
    for (int signal = 0; signal < SIGNALS; signal++) {
        if (BITS(u, JSQR, 9 + 6 * rank, 5) == channels[signal]) {
            return chip.pins.analogue[signal];
        }
    }
    require(false, "an ADC converts a channel that has no signal");
    return 0;
}

static uint32_t encoder_counter(long counts)
{
    const long range = (long)REG(TIM2, ARR) + 1;
    return (uint32_t)((counts % range + range) % range);
}

void g4_model_begin_period(const target_pins *pins)
{
    if (!chip.set_up_checked) {
        g4_check_set_up();
        chip.set_up_checked = true;
    }
    chip.pins = *pins;
    chip.accesses = 0;
    for (unit timer = TIM1; timer <= TIM8; timer++) {
        memcpy(chip.compare[timer], &REG(timer, CCR1), sizeof chip.compare[timer]);
    }
    for (unit u = ADC1; u <= ADC2; u++) {
        REG(u, JDR1) = convert(u, 0);
        REG(u, JDR2) = convert(u, 1);
        REG(u, ADC_ISR) |= JEOS;
    }
    REG(TIM2, CNT) = encoder_counter(pins->counts);
    if (pins->index) {
        REG(TIM2, CCR3) = encoder_counter(pins->index_counts);
        REG(TIM2, SR) = 8;
    }
}

int g4_model_end_period(gate_duties *gates)
{
    const double top = REG(TIM1, ARR);
    require(
        !((REG(ADC1, ADC_ISR) & REG(ADC1, ADC_IER)) | (REG(ADC2, ADC_ISR) & REG(ADC2, ADC_IER))),
        "the interrupt is still pending");
    require(REG(TIM2, SR) == 0, "the index was not read");
    require(!DRIVE_IS_SRM || ((REG(TIM1, BDTR) ^ REG(TIM8, BDTR)) & MOE) == 0,
            "only one timer has its outputs on");
    *gates = (gate_duties){.on = g4_model_outputs_on()};
    for (int k = 0; k < 3; k++) {
        require(chip.compare[TIM1][k] <= top && chip.compare[TIM8][k] <= top, "a duty is below 0");
        gates->high[k] = 1 - chip.compare[TIM1][k] / top;
        gates->low[k] = DRIVE_IS_SRM ? 1 - chip.compare[TIM8][k] / top : 0;
    }
    chip.pins.glitch = 0;
    return chip.accesses;
}
