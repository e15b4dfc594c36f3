/* A period starts at count 0, in the middle of the time that an inverter's low switches are on.
 * There the ePWMs load the duties of the last interrupt, and the first one triggers the ADCs. */
#include "f28_port.h"

#include "control.h"
#include "scaling.h"

#define PHASES 3u
#define ACQUISITION_CYCLES 20u

/* The fault pin, a failed clock and a halted core. */
#define TRIP_SOURCES (F28_EPWM_TZSEL_OSHT1 | F28_EPWM_TZSEL_OSHT5 | F28_EPWM_TZSEL_OSHT6)
#define TRIP_FLAGS (F28_EPWM_TZOSTFLG_OST1 | F28_EPWM_TZOSTFLG_OST5 | F28_EPWM_TZOSTFLG_OST6)

#if !DRIVE_IS_SRM && (DEAD_TIME_TICKS < 1 || DEAD_TIME_TICKS > 0x3FFF)
#error "BOARD_DEAD_TIME_NS is out of the dead band's range"
#endif

static const f28_config *port;
static uint16_t periods_enabled;

static void write_protected(uint32_t address, uint16_t value)
{
    f28_unlock();
    f28_write16(address, value);
    f28_lock();
}

static void write_trip_zones(uint16_t offset, uint16_t value)
{
    for (uint16_t k = 0u; k < PHASES; k++) {
        write_protected(port->pwm[k] + offset, value);
    }
}

void f28_outputs_off(void)
{
    if (port != NULL) {
        write_trip_zones(F28_EPWM_O_TZFRC, F28_EPWM_TZFRC_OST);
    }
}

static void run_pwm_clocks(bool run)
{
    const uint32_t address = port->cpu_system + F28_SYSCTL_O_PCLKCR0;
    const uint32_t others = f28_read32(address) & ~(uint32_t)F28_SYSCTL_PCLKCR0_TBCLKSYNC;
    f28_unlock();
    f28_write32(address, run ? others | F28_SYSCTL_PCLKCR0_TBCLKSYNC : others);
    f28_lock();
}

static void write_duty_a(uint32_t pwm, drive_value duty)
{
    f28_write32(pwm + F28_EPWM_O_CMPA, pwm_compare(duty) << F28_EPWM_CMPA_CMPA_S);
}

#if DRIVE_IS_SRM
static void write_duty_b(uint32_t pwm, drive_value duty)
{
    f28_write32(pwm + F28_EPWM_O_CMPB, pwm_compare(duty) << F28_EPWM_CMPB_CMPB_S);
}
#endif

/* The action at zero ends a whole period of on-time, which has no edge on the way down. */
static void init_pwm(uint32_t pwm)
{
    f28_write16(pwm + F28_EPWM_O_TBCTL,
                F28_EPWM_COUNTER_MODE_UP_DOWN | F28_EPWM_TBCTL_PRDLD |
                    F28_EPWM_EMULATION_FREE_RUN << F28_EPWM_TBCTL_FREE_SOFT_S);
    f28_write16(pwm + F28_EPWM_O_TBPRD, PWM_TOP);
    f28_write16(pwm + F28_EPWM_O_TBCTR, 0u);
    f28_write16(pwm + F28_EPWM_O_CMPCTL, F28_EPWM_COMP_LOAD_ON_CNTR_ZERO);
    f28_write16(pwm + F28_EPWM_O_AQCTLA, F28_EPWM_AQ_OUTPUT_LOW_ZERO |
                                             F28_EPWM_AQ_OUTPUT_HIGH_UP_CMPA |
                                             F28_EPWM_AQ_OUTPUT_LOW_DOWN_CMPA);
    write_duty_a(pwm, 0);
#if DRIVE_IS_SRM
    f28_write16(pwm + F28_EPWM_O_AQCTLB, F28_EPWM_AQ_OUTPUT_LOW_ZERO |
                                             F28_EPWM_AQ_OUTPUT_HIGH_UP_CMPB |
                                             F28_EPWM_AQ_OUTPUT_LOW_DOWN_CMPB);
    write_duty_b(pwm, 0);
    f28_write16(pwm + F28_EPWM_O_DBCTL, 0u);
#else
    /* Both outputs come from A, each with a delayed rising edge, and B is inverted. */
    f28_write16(pwm + F28_EPWM_O_DBRED, DEAD_TIME_TICKS);
    f28_write16(pwm + F28_EPWM_O_DBFED, DEAD_TIME_TICKS);
    f28_write16(pwm + F28_EPWM_O_DBCTL, F28_EPWM_DBCTL_OUT_MODE_M | 2u << F28_EPWM_DBCTL_POLSEL_S);
#endif
}

static void set_conversion(uint32_t address, uint16_t channel)
{
    f28_unlock();
    f28_write32(address, (uint32_t)port->trigger << F28_ADC_SOC0CTL_TRIGSEL_S |
                             (uint32_t)channel << F28_ADC_SOC0CTL_CHSEL_S |
                             (ACQUISITION_CYCLES - 1u));
    f28_lock();
}

static void init_adcs(void)
{
    for (uint16_t k = 0u; k < PHASES; k++) {
        write_protected(port->adc[k] + F28_ADC_O_CTL2, F28_ADC_CLK_DIV_2_0);
        write_protected(port->adc[k] + F28_ADC_O_CTL1,
                        F28_ADC_CTL1_INTPULSEPOS | F28_ADC_CTL1_ADCPWDNZ);
        set_conversion(port->adc[k] + F28_ADC_O_SOC0CTL, port->current_channel[k]);
    }
    set_conversion(port->adc[0] + F28_ADC_O_SOC1CTL, port->bus_channel);

    /* Continuous, or one late interrupt would be the last. */
    write_protected(port->adc[0] + F28_ADC_O_INTSEL1N2,
                    F28_ADC_SOC_NUMBER1 | F28_ADC_INTSEL1N2_INT1E | F28_ADC_INTSEL1N2_INT1CONT);
    f28_write16(port->pwm[0] + F28_EPWM_O_ETPS, 1u << F28_EPWM_ETPS_SOCAPRD_S);
    f28_write16(port->pwm[0] + F28_EPWM_O_ETSEL,
                F28_EPWM_SOC_TBCTR_ZERO << F28_EPWM_ETSEL_SOCASEL_S | F28_EPWM_ETSEL_SOCAEN);
}

static void init_encoder(uint32_t encoder)
{
    f28_write16(encoder + F28_EQEP_O_QDECCTL, F28_EQEP_CONFIG_QUADRATURE);
    f28_write32(encoder + F28_EQEP_O_QPOSMAX, BOARD_ENCODER_COUNTS - 1u);
    f28_write16(encoder + F28_EQEP_O_QEPCTL,
                F28_EQEP_QEPCTL_QPEN | F28_EQEP_LATCH_RISING_INDEX |
                    F28_EQEP_POSITION_RESET_MAX_POS |
                    F28_EQEP_EMULATIONMODE_RUNFREE << F28_EQEP_QEPCTL_FREE_SOFT_S);
}

void f28_port_init(const f28_config *config)
{
    port = config;
    periods_enabled = 0u;
    write_trip_zones(F28_EPWM_O_TZCTL, F28_EPWM_TZ_ACTION_LOW << F28_EPWM_TZCTL_TZA_S |
                                           F28_EPWM_TZ_ACTION_LOW << F28_EPWM_TZCTL_TZB_S);
    f28_outputs_off();
    write_trip_zones(F28_EPWM_O_TZSEL, TRIP_SOURCES);
    run_pwm_clocks(false);
    for (uint16_t k = 0u; k < PHASES; k++) {
        init_pwm(port->pwm[k]);
    }
    init_adcs();
    init_encoder(port->encoder);
}

/* A source that is still active sets its flag again. The outputs stay tripped. */
static void clear_trip_flags(void)
{
    write_trip_zones(F28_EPWM_O_TZOSTCLR, TRIP_FLAGS);
}

void f28_port_start(void)
{
    clear_trip_flags();
    run_pwm_clocks(true);
}

/* A trip that software forced sets none of these flags. */
static bool hardware_has_tripped(void)
{
    uint16_t flags = 0u;
    for (uint16_t k = 0u; k < PHASES; k++) {
        flags |= f28_read16(port->pwm[k] + F28_EPWM_O_TZOSTFLG);
    }
    return (flags & TRIP_FLAGS) != 0u;
}

static void read_sample(drive_sample *sample)
{
    for (uint16_t k = 0u; k < PHASES; k++) {
        sample->current[k] = scaled_current(f28_read16(port->result[k] + F28_ADC_O_RESULT0));
    }
    sample->bus_voltage = scaled_voltage(f28_read16(port->result[0] + F28_ADC_O_RESULT1));

    sal_encoder_sample *encoder = &sample->shaft.encoder;
    encoder->index = (f28_read16(port->encoder + F28_EQEP_O_QFLG) & F28_EQEP_QFLG_IEL) != 0u;
    if (encoder->index) {
        encoder->index_counter = f28_read32(port->encoder + F28_EQEP_O_QPOSILAT);
        f28_write16(port->encoder + F28_EQEP_O_QCLR, F28_EQEP_QCLR_IEL);
    }
    encoder->counter = f28_read32(port->encoder + F28_EQEP_O_QPOSCNT);

    sample->hardware_fault = hardware_has_tripped();
    if (sample->hardware_fault) {
        clear_trip_flags();
    }
}

/* The outputs come on with the first duties, a period after the step that asks for them. The trip
 * is released only that once, so a fault that falls during an interrupt is not undone. */
static void write_output(const drive_output *output)
{
    if (!output->enable) {
        f28_outputs_off();
        periods_enabled = 0u;
    } else if (periods_enabled < 2u && ++periods_enabled == 2u && !hardware_has_tripped()) {
        write_trip_zones(F28_EPWM_O_TZCLR, F28_EPWM_TZCLR_OST);
        if (hardware_has_tripped()) {
            f28_outputs_off();
        }
    }
#if DRIVE_IS_SRM
    for (uint16_t k = 0u; k < PHASES; k++) {
        write_duty_a(port->pwm[k], output->switches.high[k]);
        write_duty_b(port->pwm[k], output->switches.low[k]);
    }
#else
    write_duty_a(port->pwm[0], output->duty.a);
    write_duty_a(port->pwm[1], output->duty.b);
    write_duty_a(port->pwm[2], output->duty.c);
#endif
}

void f28_control_interrupt(void)
{
    f28_write16(port->adc[0] + F28_ADC_O_INTFLGCLR, F28_ADC_INTFLGCLR_ADCINT1);
    read_sample(&control.sample);
    control_step();
    write_output(&control.output);
    control_finish();
}
