#include "board_check.h"

#include "scaling.h"

#if DRIVE_IS_SRM && MOTOR_PHASES != 3
#error "motor.phases must be 3 for this port"
#endif

/* The compiler folds these, so fixed-point firmware runs no float. */
#define NEAR(value, wanted) ((value) > 0.999f * (wanted) && (value) < 1.001f * (wanted))
#define Q15_OF_PERIOD(ns) ((int32_t)(32768e-9f * (float)(ns) * (float)MOTOR_SAMPLE_RATE))
static const bool same_current_range = NEAR(MOTOR_BASE_CURRENT, BOARD_CURRENT_RANGE);
static const bool same_voltage_range = NEAR(MOTOR_BASE_VOLTAGE, BOARD_VOLTAGE_RANGE);

#if DRIVE_IS_SRM

static const char *check_power_stage(const drive_settings *settings)
{
    if (settings->gating.converter != SAL_GATING_HALF_BRIDGE) {
        return "inverter.converter must be the half bridge";
    }
    return settings->no_delay ? "control.delay must be 1: duties act from the next period" : NULL;
}

#else

/* Sampling starts in the middle of a low switch's command. The half before must hold the dead time
 * and the settling, and the half after must hold the sampling. */
#if BOARD_DEAD_TIME_NS + BOARD_SHUNT_SETTLING_NS > BOARD_SAMPLING_NS
#define SHUNT_MARGIN_NS (BOARD_DEAD_TIME_NS + BOARD_SHUNT_SETTLING_NS)
#else
#define SHUNT_MARGIN_NS BOARD_SAMPLING_NS
#endif

/* Shares of the period are in Q15 here, in both formats. */
typedef struct {
    int32_t dead_time, max_duty;
    bool no_delay, vector_smc;
} inverter_use;

static inverter_use inverter_use_of(const drive_settings *settings)
{
    inverter_use use;
#if MOTOR_FIXED
    use.dead_time = (int32_t)((int64_t)settings->dead_time.slope * settings->dead_time.band >> 18);
    use.max_duty = settings->current_loop.max_duty;
    use.no_delay = settings->settings.wiring.no_delay;
    use.vector_smc = settings->settings.wiring.control == SAL_AC_DRIVE_VECTOR_SMC;
#else
    const float max_duty = settings->current_loop.max_duty;
    use.dead_time = sal_q15_from_float(settings->dead_time.dead_time, settings->sample_time);
    use.max_duty = sal_q15_from_float(max_duty > 0.0f ? max_duty : 1.0f, 1.0f);
    use.no_delay = settings->no_delay;
    use.vector_smc = settings->control == SAL_AC_DRIVE_VECTOR_SMC;
#endif
    return use;
}

static const char *check_power_stage(const drive_settings *settings)
{
    static const int32_t dead_time = Q15_OF_PERIOD(BOARD_DEAD_TIME_NS);
    const int32_t slack = dead_time / 10 + 1;
    const inverter_use use = inverter_use_of(settings);

    if (use.dead_time != 0 &&
        (use.dead_time < dead_time - slack || use.dead_time > dead_time + slack)) {
        return "inverter.dead_time must be within 10 % of BOARD_DEAD_TIME_NS, or 0";
    }
#if BOARD_LOW_SIDE_SHUNTS
    static const int32_t least_low_duty = Q15_OF_PERIOD(2 * SHUNT_MARGIN_NS);
    if (use.vector_smc) {
        return "control.method: vector_smc does not work with low-side shunts";
    }
    if (use.max_duty > INT32_C(32768) - least_low_duty) {
        return "control.max_duty leaves the low-side shunts too little time";
    }
#endif
    return use.no_delay ? "control.delay must be 1: duties act from the next period" : NULL;
}

#endif

const char *board_check(const drive_settings *settings)
{
    if (!same_current_range) {
        return "base.current must equal BOARD_CURRENT_RANGE";
    }
    if (!same_voltage_range) {
        return "base.voltage must equal BOARD_VOLTAGE_RANGE";
    }
#if !MOTOR_FIXED
    /* Fixed-point limits lie within their bases by design. */
    const sal_protection_config *trip = &settings->protection;
    if (trip->overcurrent + trip->current_offset > 0.995f * BOARD_CURRENT_RANGE ||
        trip->overvoltage > 0.995f * BOARD_VOLTAGE_RANGE) {
        return "protection.overcurrent or protection.overvoltage is beyond its sensor's range";
    }
    if (!NEAR(settings->sample_time, 1.0f / MOTOR_SAMPLE_RATE)) {
        return "control.sample_rate must be the timer's";
    }
#endif
    if (settings->axis.feedback != SAL_AXIS_OBSERVER) {
        return "encoder.feedback must be observer: this port reads only a counter and an index";
    }
    if (settings->axis.encoder.counts_per_turn != BOARD_ENCODER_COUNTS) {
        return "encoder.counts must equal BOARD_ENCODER_COUNTS";
    }
    if (settings->axis.encoder.counter_max != 0u &&
        settings->axis.encoder.counter_max != BOARD_ENCODER_COUNTS - 1u) {
        return "encoder.counter_bits must be left out: the counter wraps once a turn";
    }
    return check_power_stage(settings);
}
