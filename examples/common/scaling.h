/* From 12-bit conversions to the drive's numbers, and from its duties to a centre-aligned timer. */
#ifndef COMMON_SCALING_H
#define COMMON_SCALING_H

#include "board.h"
#include "drive.h"

/* The timer counts from 0 up to this and down again. */
#define PWM_TOP ((BOARD_TIMER_HZ + MOTOR_SAMPLE_RATE) / (2L * MOTOR_SAMPLE_RATE))
#if PWM_TOP < 500 || PWM_TOP > 32767
#error "control.sample_rate is out of the timer's range"
#endif

/* Rounded up, so that it is never shorter than the board asks. */
#define DEAD_TIME_TICKS ((BOARD_DEAD_TIME_NS * (BOARD_TIMER_HZ / 1000000L) + 999L) / 1000L)

static inline drive_value scaled_current(uint32_t conversion)
{
#if MOTOR_FIXED
    const int32_t counts = (int32_t)conversion;
    return (sal_q15)(16 * (BOARD_CURRENT_INVERTED ? 2047 - counts : counts - 2048));
#else
    const float counts = (float)conversion;
    return BOARD_CURRENT_RANGE / 2048.0f * (BOARD_CURRENT_INVERTED ? 2047 - counts : counts - 2048);
#endif
}

static inline drive_value scaled_voltage(uint32_t conversion)
{
#if MOTOR_FIXED
    return (sal_q15)(conversion * 8u);
#else
    return (float)conversion * (BOARD_VOLTAGE_RANGE / 4096.0f);
#endif
}

/* A switch is on while the count is above this: 0 for a whole period, PWM_TOP for none of it. */
static inline uint32_t pwm_compare(drive_value duty)
{
    const uint32_t top = PWM_TOP;
#if MOTOR_FIXED
    return top - ((uint32_t)duty * (top + 1u) >> 15);
#else
    return (uint32_t)((float)top + 0.5f - duty * (float)top);
#endif
}

#endif
