/* Whether the registers, as the firmware has set them, suit the board and the model's behaviour. */
#include "board.h"
#include "ports/stm32g4/g4_chip.h"
#include "support/check.h"

#define require g4_model_require

typedef struct {
    char port;
    unsigned number, function;
} pin;

static const pin high_gates[] = {BOARD_HIGH_GATE_PINS}, low_gates[] = {BOARD_LOW_GATE_PINS};
static const pin breaks[] = {BOARD_BREAK_PINS}, encoder[] = {BOARD_ENCODER_PINS};

static unsigned pin_setting(pin p, int offset)
{
    return BITS(GPIOA + p.port - 'A', offset, 2 * p.number, 2);
}

static bool is_connected(pin p)
{
    const int offset = p.number < 8 ? AFRL : AFRH;
    return pin_setting(p, MODER) == 2 &&
           BITS(GPIOA + p.port - 'A', offset, 4 * (p.number % 8), 4) == p.function;
}

static void check_gate(pin p, unit timer, int channel, bool complementary, unsigned on_level)
{
    if (pin_setting(p, MODER) == 3) {
        return;
    }
    const int output = 2 * channel + complementary;
    require(is_connected(p), "a gate pin is driven by something other than its timer");
    require(BITS(timer, CCER, 2 * output, 1) && BITS(timer, BDTR, 10, 2) == 3,
            "a gate is connected to an output that floats");
    require(BITS(timer, CR2, 8 + output, 1) != on_level, "a gate is on when idle");
    require(BITS(timer, CCER, 2 * output + 1, 1) != on_level, "a gate has the wrong polarity");
}

void g4_check_gate_pins(void)
{
    for (int k = 0; k < 3; k++) {
        check_gate(high_gates[k], TIM1, k, false, BOARD_HIGH_GATE_ON);
        check_gate(low_gates[k], DRIVE_IS_SRM ? TIM8 : TIM1, k, !DRIVE_IS_SRM, BOARD_LOW_GATE_ON);
    }
}

static void check_pins(void)
{
    g4_check_gate_pins();
    for (int k = 0; k < 3; k++) {
        require(is_connected(high_gates[k]) && is_connected(low_gates[k]),
                "a gate is not connected");
        require(is_connected(encoder[k]), "the encoder is not connected");
    }
    for (size_t k = 0; k < LENGTH(breaks); k++) {
        require(is_connected(breaks[k]), "the break input is not connected");
        require(pin_setting(breaks[k], PUPDR) == (BOARD_BREAK_LEVEL ? 2 : 1),
                "the break input is not pulled to its idle level");
    }
    require(pin_setting((pin){BOARD_RUN_SWITCH_PORT, BOARD_RUN_SWITCH_NUMBER, 0}, MODER) == 0,
            "the run switch is not an input");
    require(is_connected((pin){'A', 13, 0}) && is_connected((pin){'A', 14, 0}),
            "the debugger has lost its pins");
}

static double dead_time_ns(unit timer)
{
    const unsigned code = BITS(timer, BDTR, 0, 8);
    const unsigned ticks = code < 0x80   ? code
                           : code < 0xC0 ? 2 * (64 + (code & 0x3F))
                           : code < 0xE0 ? 8 * (32 + (code & 0x1F))
                                         : 16 * (32 + (code & 0x1F));
    return ticks * 1e9 / chip.core_hz;
}

static void check_timer(unit timer, int freeze_bit)
{
    require(REG(timer, CR1) == 0x21, "the timer does not run centre-aligned");
    require(fabs(chip.core_hz / (2.0 * REG(timer, ARR) * MOTOR_SAMPLE_RATE) - 1) < 0.001,
            "the PWM frequency is not the sample rate");
    require(REG(timer, RCR) == 1 && chip.repetition_loaded[timer],
            "the update is not at count 0 alone");
    require(REG(timer, CCMR1) == 0x7878 && REG(timer, CCMR2) == 0x78,
            "the channels are not preloaded in PWM mode 2");
    require(dead_time_ns(timer) > BOARD_DEAD_TIME_NS - 1e-6 &&
                dead_time_ns(timer) < 1.04 * BOARD_DEAD_TIME_NS + 6,
            "the dead time is not the board's");
    require(BITS(timer, BDTR, 12, 1) && BITS(timer, BDTR, 13, 1) == BOARD_BREAK_LEVEL,
            "the break input is off or has the wrong polarity");
    require(!BITS(timer, BDTR, 14, 1), "the outputs come back by themselves after a break");
    require(BITS(timer, BDTR, 8, 2) >= 2, "dead time and polarities are not locked");
    require(BITS(DBGMCU, APB2FZ, freeze_bit, 1), "the outputs stay on while the core is halted");
}

/* In cycles of the ADC's clock. */
static double sampling_time(unit adc, int rank)
{
    static const double cycles[] = {2.5, 6.5, 12.5, 24.5, 47.5, 92.5, 247.5, 640.5};
    const unsigned channel = BITS(adc, JSQR, 9 + 6 * rank, 5);
    return cycles[BITS(adc, channel < 10 ? SMPR1 : SMPR2, 3 * (channel % 10), 3)];
}

static void check_adcs(void)
{
    const double latency = 4, conversion = 12.5;
    require(REG(ADC12, ADC_CCR) == 0x30000, "the ADCs do not run on a quarter of the bus clock");
    require(BITS(TIM1, CR2, 4, 3) == 2, "the update event is not the trigger");
    for (unit adc = ADC1; adc <= ADC2; adc++) {
        const double cycles = latency + sampling_time(adc, 0) + conversion + sampling_time(adc, 1);
        require(REG(adc, ADC_CR) == 0x10000009, "an ADC is not waiting for its trigger");
        require(BITS(adc, JSQR, 0, 9) == 0x81, "an ADC does not convert twice on TIM1's trigger");
        require(cycles * 4e9 / chip.core_hz <= BOARD_SAMPLING_NS, "sampling takes too long");
        require(sampling_time(adc, 0) == sampling_time(ADC1, 0) &&
                    sampling_time(adc, 1) == sampling_time(ADC1, 0),
                "the ADCs do not finish together");
    }
    require(REG(ADC1, ADC_IER) + REG(ADC2, ADC_IER) == JEOS && REG(NVIC, ISER) == 1u << 18,
            "there is not exactly one interrupt a period");
}

void g4_check_set_up(void)
{
    const double watchdog_ms = (4 << REG(IWDG, PR)) * (REG(IWDG, RLR) + 1.0) / 32;
    require(chip.core_hz == 170e6, "the clock is not 170 MHz");
    require(REG(SCB, VTOR) == 0x08000000, "the vector table is not at the start of flash");
    require(BITS(SYSCFG, CFGR2, 0, 1), "the outputs stay on when the core locks up");
    require(watchdog_ms == BOARD_WATCHDOG_MS && BITS(DBGMCU, APB1FZR1, 12, 1),
            "the watchdog is not set up");
    require(REG(TIM2, CR1) == 1 && REG(TIM2, SMCR) == 3 && (REG(TIM2, CCMR1) & 0x0F0F) == 0x0101 &&
                BITS(TIM2, CCMR2, 0, 4) == 1 && REG(TIM2, CCER) == 0x100,
            "TIM2 does not count the encoder and capture its index");
    check_pins();
    check_timer(TIM1, 11);
    if (DRIVE_IS_SRM) {
        check_timer(TIM8, 13);
    }
    check_adcs();
}
