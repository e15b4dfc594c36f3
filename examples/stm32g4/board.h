/* Everything that belongs to the board: pins, polarities and scaling. These describe a
 * NUCLEO-G431RB on an example power stage. Check each line against your own before you power it. */
#ifndef STM32G4_BOARD_H
#define STM32G4_BOARD_H

#include "drive.h"

#define BOARD_TIMER_HZ 170000000L

#if DRIVE_IS_SRM
/* Three asymmetric half bridges, with a current sensor in series with each winding. */
#define BOARD_CURRENT_RANGE 33.0f /* A from the middle of the ADC's range to either end. */
#define BOARD_VOLTAGE_RANGE 82.5f /* V on the bus at the top of the ADC's range. */
#define BOARD_CURRENT_INVERTED 0  /* 1 if current into the motor lowers the reading. */
#define BOARD_LOW_SIDE_SHUNTS 0
#define BOARD_DEAD_TIME_NS 0L
#else
/* A three-phase inverter, with a shunt under each low switch. */
#define BOARD_CURRENT_RANGE 25.0f
#define BOARD_VOLTAGE_RANGE 500.0f
#define BOARD_CURRENT_INVERTED 1
#define BOARD_LOW_SIDE_SHUNTS 1 /* 0 for sensors in the motor leads, which allow any duty. */
#define BOARD_DEAD_TIME_NS 1000L
#endif

#define BOARD_SHUNT_SETTLING_NS 1000L /* From a low switch turning on to a clean reading. */
#define BOARD_SAMPLING_NS 1000L       /* From the trigger until the last current is held. */
#define BOARD_ENCODER_COUNTS 16384ul  /* In a turn: four for each line. */
#define BOARD_WATCHDOG_MS 20u

/* The level that turns a switch on. From reset until g4_port_init() the pins float, so the board
 * must pull them to the other one. */
#define BOARD_HIGH_GATE_ON 1
#define BOARD_LOW_GATE_ON 1

/* The level of the break input that means a fault. The pin is pulled to the other one. */
#define BOARD_BREAK_LEVEL 0

/* Port, number and alternate function, for phases a, b and c. High gates: TIM1 CH1 to CH3. */
#define BOARD_HIGH_GATE_PINS                                                                       \
    {'A', 8, 6}, {'A', 9, 6},                                                                      \
    {                                                                                              \
        'A', 10, 6                                                                                 \
    }
#if DRIVE_IS_SRM
/* Low gates: TIM8 CH1 to CH3. Wire the fault signal to both TIM1 BKIN and TIM8 BKIN. */
#define BOARD_LOW_GATE_PINS                                                                        \
    {'C', 6, 4}, {'C', 7, 4},                                                                      \
    {                                                                                              \
        'C', 8, 4                                                                                  \
    }
#define BOARD_BREAK_PINS                                                                           \
    {'A', 6, 6},                                                                                   \
    {                                                                                              \
        'D', 2, 4                                                                                  \
    }
#else
/* Low gates: TIM1 CH1N to CH3N. Break: TIM1 BKIN. */
#define BOARD_LOW_GATE_PINS                                                                        \
    {'A', 7, 6}, {'B', 0, 6},                                                                      \
    {                                                                                              \
        'B', 1, 6                                                                                  \
    }
#define BOARD_BREAK_PINS {'A', 6, 6},
#endif

/* TIM2 CH1, CH2 and CH3 take A, B and the index. They are pulled up. */
#define BOARD_ENCODER_PINS                                                                         \
    {'A', 15, 1}, {'B', 3, 1},                                                                     \
    {                                                                                              \
        'B', 10, 1                                                                                 \
    }

/* High while closed; pulled down. The Nucleo's button runs the motor while it is held. */
#define BOARD_RUN_SWITCH_PORT 'C'
#define BOARD_RUN_SWITCH_NUMBER 13u

/* ADC channels. Their pins are analogue from reset. */
#define BOARD_CHANNEL_A 1u   /* ADC1, PA0 */
#define BOARD_CHANNEL_B 7u   /* ADC2, PC1 */
#define BOARD_CHANNEL_C 6u   /* ADC1, PC0 */
#define BOARD_CHANNEL_BUS 2u /* ADC2, PA1 */

#endif
