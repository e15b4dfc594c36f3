/* A period starts at count 0, in the middle of the time that an inverter's low switches are on.
 * There one update event loads the duties of the last interrupt and triggers both ADCs. */
#include "g4_port.h"

#include "control.h"
#include "g4_registers.h"
#include "scaling.h"

#define PWM G4_TIM1_BASE
#define LOW_PWM G4_TIM8_BASE /* An SRM's low switches have duties of their own. */
#define ENCODER G4_TIM2_BASE
#define ADC_A_C G4_ADC1_BASE
#define ADC_B_BUS G4_ADC2_BASE
#define RARELY(condition) __builtin_expect((condition) != 0, 0)
#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The dead-time generator counts in steps of 1, 2, 8 or 16 ticks. */
#if DEAD_TIME_TICKS <= 0 && !DRIVE_IS_SRM
#error "an inverter needs a BOARD_DEAD_TIME_NS above 0"
#elif DEAD_TIME_TICKS <= 127
#define DEAD_TIME_CODE DEAD_TIME_TICKS
#elif DEAD_TIME_TICKS <= 254
#define DEAD_TIME_CODE (0x80 + (DEAD_TIME_TICKS + 1) / 2 - 64)
#elif DEAD_TIME_TICKS <= 504
#define DEAD_TIME_CODE (0xC0 + (DEAD_TIME_TICKS + 7) / 8 - 32)
#elif DEAD_TIME_TICKS <= 1008
#define DEAD_TIME_CODE (0xE0 + (DEAD_TIME_TICKS + 15) / 16 - 32)
#else
#error "BOARD_DEAD_TIME_NS is longer than the timer can make"
#endif

/* With MOE clear the pins are driven to off, and only software sets it again. The first write
 * locks dead time, break, polarities and idle levels until reset. */
#define BDTR_OFF                                                                                   \
    ((uint32_t)DEAD_TIME_CODE | G4_LL_TIM_LOCKLEVEL_2 | G4_TIM_BDTR_OSSI | G4_TIM_BDTR_OSSR |      \
     G4_TIM_BDTR_BKE | (BOARD_BREAK_LEVEL ? G4_TIM_BDTR_BKP : 0u) |                                \
     G4_LL_TIM_BREAK_FILTER_FDIV1_N8)

typedef struct {
    char port;
    uint8_t number, function;
} pin;

static uint32_t port_index(char port)
{
    return (uint32_t)(port - 'A');
}

static uint32_t port_base(char port)
{
    return G4_GPIOA_BASE + port_index(port) * (G4_GPIOB_BASE - G4_GPIOA_BASE);
}

static void set_field(volatile uint32_t *target, uint32_t index, uint32_t width, uint32_t value)
{
    const uint32_t mask = (1u << width) - 1u;
    *target = (*target & ~(mask << index * width)) | value << index * width;
}

static void connect_pins(const pin *pins, size_t count, uint32_t mode, bool pulled_up)
{
    for (const pin *p = pins; p < pins + count; p++) {
        const uint32_t base = port_base(p->port);
        g4_enable_clocks(&G4_RCC_AHB2ENR, G4_RCC_AHB2ENR_GPIOAEN << port_index(p->port));
        set_field(&G4_GPIO_PUPDR(base), p->number, 2u,
                  pulled_up ? G4_LL_GPIO_PULL_UP : G4_LL_GPIO_PULL_DOWN);
        set_field(&G4_GPIO_OSPEEDR(base), p->number, 2u, G4_LL_GPIO_SPEED_FREQ_MEDIUM);
        set_field(&G4_GPIO_AFR(base) + p->number / 8u, p->number % 8u, 4u, p->function);
        set_field(&G4_GPIO_MODER(base), p->number, 2u, mode);
    }
}

static void connect_inputs(void)
{
    static const pin breaks[] = {BOARD_BREAK_PINS};
    static const pin encoder[] = {BOARD_ENCODER_PINS};
    static const pin run_switch = {BOARD_RUN_SWITCH_PORT, BOARD_RUN_SWITCH_NUMBER, 0u};
    connect_pins(breaks, LENGTH_OF(breaks), G4_LL_GPIO_MODE_ALTERNATE, !BOARD_BREAK_LEVEL);
    connect_pins(encoder, LENGTH_OF(encoder), G4_LL_GPIO_MODE_ALTERNATE, true);
    connect_pins(&run_switch, 1u, G4_LL_GPIO_MODE_INPUT, false);
}

static void connect_gates(void)
{
    static const pin high[] = {BOARD_HIGH_GATE_PINS};
    static const pin low[] = {BOARD_LOW_GATE_PINS};
    connect_pins(high, LENGTH_OF(high), G4_LL_GPIO_MODE_ALTERNATE, !BOARD_HIGH_GATE_ON);
    connect_pins(low, LENGTH_OF(low), G4_LL_GPIO_MODE_ALTERNATE, !BOARD_LOW_GATE_ON);
}

static void write_duties(uint32_t timer, drive_value a, drive_value b, drive_value c)
{
    G4_TIM_CCR1(timer) = pwm_compare(a);
    G4_TIM_CCR2(timer) = pwm_compare(b);
    G4_TIM_CCR3(timer) = pwm_compare(c);
}

static void init_pwm(uint32_t timer, bool on_level)
{
    const uint32_t mode = G4_LL_TIM_OCMODE_PWM2 | G4_TIM_CCMR1_OC1PE;
    uint32_t outputs = G4_TIM_CCER_CC1E | (on_level ? 0u : G4_TIM_CCER_CC1P);
    uint32_t idle_high = on_level ? 0u : G4_TIM_CR2_OIS1 | G4_TIM_CR2_OIS2 | G4_TIM_CR2_OIS3;
#if !DRIVE_IS_SRM
    outputs |= G4_TIM_CCER_CC1NE;
#if !BOARD_LOW_GATE_ON
    outputs |= G4_TIM_CCER_CC1NP;
    idle_high |= G4_TIM_CR2_OIS1N | G4_TIM_CR2_OIS2N | G4_TIM_CR2_OIS3N;
#endif
#endif
    G4_TIM_CR1(timer) = G4_LL_TIM_COUNTERMODE_CENTER_DOWN;
    G4_TIM_CR2(timer) = G4_LL_TIM_TRGO_UPDATE | idle_high;
    G4_TIM_ARR(timer) = PWM_TOP;
    G4_TIM_RCR(timer) = 1u; /* Loaded before the start, this skips the update at the top. */
    G4_TIM_CCMR1(timer) = mode | mode << G4_TIM_CCMR1_CC2S_Pos;
    G4_TIM_CCMR2(timer) = mode;
    write_duties(timer, 0, 0, 0);
    G4_TIM_CCER(timer) =
        outputs | outputs << G4_TIM_CCER_CC2E_Pos | outputs << G4_TIM_CCER_CC3E_Pos;
    G4_TIM_BDTR(timer) = BDTR_OFF;
    G4_TIM_EGR(timer) = G4_TIM_EGR_UG;
}

static void init_encoder(void)
{
    const uint32_t filtered_input = G4_TIM_CCMR1_CC1S_0 | 3u << G4_TIM_CCMR1_IC1F_Pos;
    G4_TIM_CCMR1(ENCODER) = filtered_input | filtered_input << G4_TIM_CCMR1_CC2S_Pos;
    G4_TIM_CCMR2(ENCODER) = filtered_input;
    G4_TIM_CCER(ENCODER) = 1u << G4_TIM_CCER_CC3E_Pos;
    G4_TIM_SMCR(ENCODER) = G4_LL_TIM_ENCODERMODE_X4_TI12;
    G4_TIM_ARR(ENCODER) = BOARD_ENCODER_COUNTS - 1u;
    G4_TIM_CR1(ENCODER) = G4_TIM_CR1_CEN;
}

static void set_sampling_time(uint32_t adc, uint32_t channel)
{
    set_field(channel < 10u ? &G4_ADC_SMPR1(adc) : &G4_ADC_SMPR2(adc), channel % 10u, 3u,
              G4_LL_ADC_SAMPLINGTIME_12CYCLES_5);
}

/* Both ADCs have the same clock, trigger and timing, so they sample and finish together. */
static void init_adc(uint32_t adc, uint32_t first, uint32_t second)
{
    G4_ADC_CR(adc) = 0u; /* Out of deep power-down. */
    G4_ADC_CR(adc) = G4_ADC_CR_ADVREGEN;
    g4_wait_microseconds(G4_LL_ADC_DELAY_INTERNAL_REGUL_STAB_US);
    G4_ADC_CR(adc) = G4_ADC_CR_ADVREGEN | G4_ADC_CR_ADCAL;
    while ((G4_ADC_CR(adc) & G4_ADC_CR_ADCAL) != 0u) {
    }
    g4_wait_microseconds(1u);
    G4_ADC_CR(adc) = G4_ADC_CR_ADVREGEN | G4_ADC_CR_ADEN;
    while ((G4_ADC_ISR(adc) & G4_ADC_ISR_ADRDY) == 0u) {
    }
    set_sampling_time(adc, first);
    set_sampling_time(adc, second);
    G4_ADC_JSQR(adc) = 1u << G4_ADC_JSQR_JL_Pos | G4_LL_ADC_INJ_TRIG_EXT_TIM1_TRGO |
                       first << G4_ADC_JSQR_JSQ1_Pos | second << G4_ADC_JSQR_JSQ2_Pos;
    G4_ADC_CR(adc) = G4_ADC_CR_ADVREGEN | G4_ADC_CR_JADSTART;
}

static void clear_break(void)
{
    G4_TIM_SR(PWM) = ~G4_TIM_SR_BIF;
#if DRIVE_IS_SRM
    G4_TIM_SR(LOW_PWM) = ~G4_TIM_SR_BIF;
#endif
}

void g4_port_init(void)
{
    g4_enable_clocks(&G4_RCC_APB2ENR, G4_RCC_APB2ENR_SYSCFGEN | G4_RCC_APB2ENR_TIM1EN);
    g4_enable_clocks(&G4_RCC_APB1ENR1, G4_RCC_APB1ENR1_TIM2EN);
    g4_enable_clocks(&G4_RCC_AHB2ENR, G4_RCC_AHB2ENR_ADC12EN);

    /* A halted or locked-up core turns the outputs off. */
    G4_DBGMCU_APB2FZ |= G4_DBGMCU_APB2FZ_DBG_TIM1_STOP | G4_DBGMCU_APB2FZ_DBG_TIM8_STOP;
    G4_SYSCFG_CFGR2 |= G4_SYSCFG_CFGR2_CLL;

    /* The gate pins go to the timers only once those hold them off. */
    connect_inputs();
    init_pwm(PWM, BOARD_HIGH_GATE_ON);
#if DRIVE_IS_SRM
    g4_enable_clocks(&G4_RCC_APB2ENR, G4_RCC_APB2ENR_TIM8EN);
    init_pwm(LOW_PWM, BOARD_LOW_GATE_ON);
#endif
    connect_gates();
    init_encoder();

    G4_ADC_CCR = G4_LL_ADC_CLOCK_SYNC_PCLK_DIV4;
    init_adc(ADC_A_C, BOARD_CHANNEL_A, BOARD_CHANNEL_C);
    init_adc(ADC_B_BUS, BOARD_CHANNEL_B, BOARD_CHANNEL_BUS);
    G4_ADC_IER(ADC_B_BUS) = G4_ADC_IER_JEOSIE;
    G4_NVIC_ISER = 1u << G4_ADC1_2_IRQn;

    clear_break(); /* The pull on the break pin has settled by now. */
#if DRIVE_IS_SRM
    G4_TIM_CR1(LOW_PWM) = G4_LL_TIM_COUNTERMODE_CENTER_DOWN | G4_TIM_CR1_CEN;
#endif
    G4_TIM_CR1(PWM) = G4_LL_TIM_COUNTERMODE_CENTER_DOWN | G4_TIM_CR1_CEN;
}

static void write_break_control(uint32_t value)
{
    G4_TIM_BDTR(PWM) = value;
#if DRIVE_IS_SRM
    G4_TIM_BDTR(LOW_PWM) = value;
#endif
}

void g4_outputs_off(void)
{
    write_break_control(BDTR_OFF);
}

static bool break_has_fired(void)
{
#if DRIVE_IS_SRM
    return ((G4_TIM_SR(PWM) | G4_TIM_SR(LOW_PWM)) & G4_TIM_SR_BIF) != 0u;
#else
    return (G4_TIM_SR(PWM) & G4_TIM_SR_BIF) != 0u;
#endif
}

static void read_sample(drive_sample *sample)
{
    sample->current[0] = scaled_current(G4_ADC_JDR1(ADC_A_C));
    sample->current[1] = scaled_current(G4_ADC_JDR1(ADC_B_BUS));
    sample->current[2] = scaled_current(G4_ADC_JDR2(ADC_A_C));
    sample->bus_voltage = scaled_voltage(G4_ADC_JDR2(ADC_B_BUS));

    sample->shaft.encoder.index = false;
    if (RARELY(G4_TIM_SR(ENCODER) & G4_TIM_SR_CC3IF)) {
        sample->shaft.encoder.index = true;
        sample->shaft.encoder.index_counter = G4_TIM_CCR3(ENCODER); /* This clears the flag. */
    }
    sample->shaft.encoder.counter = G4_TIM_CNT(ENCODER);

    if (RARELY(break_has_fired())) {
        sample->hardware_fault = true;
        clear_break(); /* The flag stays for as long as the input does. */
    }
}

/* The outputs come on with the first duties, a period after the step that asks for them. MOE is set
 * only that once, so a break that falls during an interrupt is not undone. */
static void write_output(const drive_output *output)
{
    static uint32_t periods_enabled;
    if (RARELY(!output->enable)) {
        g4_outputs_off();
        periods_enabled = 0u;
        control.sample.hardware_fault = false; /* If it was set, this step has tripped on it. */
    } else if (RARELY(periods_enabled < 2u) && ++periods_enabled == 2u && !break_has_fired()) {
        write_break_control(BDTR_OFF | G4_TIM_BDTR_MOE);
        if (break_has_fired()) {
            g4_outputs_off();
        }
    }
#if DRIVE_IS_SRM
    const drive_value *high = output->switches.high, *low = output->switches.low;
    write_duties(PWM, high[0], high[1], high[2]);
    write_duties(LOW_PWM, low[0], low[1], low[2]);
#else
    write_duties(PWM, output->duty.a, output->duty.b, output->duty.c);
#endif
}

void g4_control_interrupt(void)
{
    G4_ADC_ISR(ADC_B_BUS) = G4_ADC_ISR_JEOS;
    read_sample(&control.sample);
    control_step();
    write_output(&control.output);
    control_finish();
}

bool g4_run_switch_closed(void)
{
    return (G4_GPIO_IDR(port_base(BOARD_RUN_SWITCH_PORT)) >> BOARD_RUN_SWITCH_NUMBER & 1u) != 0u;
}

void g4_watchdog_start(void)
{
    G4_DBGMCU_APB1FZR1 |= G4_DBGMCU_APB1FZR1_DBG_IWDG_STOP;
    G4_IWDG_KR = G4_LL_IWDG_KEY_ENABLE;
    G4_IWDG_KR = G4_LL_IWDG_KEY_WR_ACCESS_ENABLE;
    G4_IWDG_PR = G4_LL_IWDG_PRESCALER_32; /* A millisecond a count. */
    G4_IWDG_RLR = BOARD_WATCHDOG_MS - 1u;
    while (G4_IWDG_SR != 0u) {
    }
    g4_watchdog_feed();
}

void g4_watchdog_feed(void)
{
    G4_IWDG_KR = G4_LL_IWDG_KEY_RELOAD;
}
