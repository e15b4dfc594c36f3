/* Everything that belongs to the board: peripherals, pins and scaling. These describe an F280049C
 * on an example power stage. Check each line against your own before you power it.
 *
 * A high gate pin turns its switch on, and a low fault pin trips. Until the pins are connected they
 * float, so the board must pull the gates down. */
#ifndef C2000_BOARD_H
#define C2000_BOARD_H

#include "drive.h"

#define BOARD_TIMER_HZ 100000000L

#if DRIVE_IS_SRM
/* Three asymmetric half bridges, with a current sensor in series with each winding. */
#define BOARD_CURRENT_RANGE 33.0f /* A from the middle of the ADC's range to either end. */
#define BOARD_VOLTAGE_RANGE 82.5f /* V on the bus at the top of the ADC's range. */
#define BOARD_CURRENT_INVERTED 0  /* 1 if current into the motor lowers the reading. */
#define BOARD_LOW_SIDE_SHUNTS 0
#define BOARD_DEAD_TIME_NS 0L
#else
/* A three-phase inverter, with a shunt under each low switch. */
#define BOARD_CURRENT_RANGE 16.5f
#define BOARD_VOLTAGE_RANGE 825.0f
#define BOARD_CURRENT_INVERTED 0
#define BOARD_LOW_SIDE_SHUNTS 1 /* 0 for sensors in the motor leads, which allow any duty. */
#define BOARD_DEAD_TIME_NS 1500L
#endif

#define BOARD_SHUNT_SETTLING_NS 1000L /* From a low switch turning on to a clean reading. */
#define BOARD_SAMPLING_NS 300L        /* From the trigger until the currents are held. */
#define BOARD_ENCODER_COUNTS 10000ul  /* In a turn: four for each line. */

/* An f28_config: which peripherals serve phases a, b and c, and on which ADC channels. */
#define BOARD_PERIPHERALS                                                                          \
    {                                                                                              \
        .pwm = {F28_EPWM1_BASE, F28_EPWM2_BASE, F28_EPWM3_BASE},                                   \
        .adc = {F28_ADCA_BASE, F28_ADCB_BASE, F28_ADCC_BASE},                                      \
        .result = {F28_ADCARESULT_BASE, F28_ADCBRESULT_BASE, F28_ADCCRESULT_BASE},                 \
        .encoder = F28_EQEP1_BASE, .cpu_system = F28_CPUSYS_BASE,                                  \
        .trigger = F28_ADC_TRIGGER_EPWM1_SOCA, .current_channel = {9, 2, 0}, .bus_channel = 5      \
    }

/* For main.c, in the names of C2000Ware. Output A of an ePWM is the high gate, and B the low. */
#define BOARD_INTERRUPT INT_ADCA1 /* ADCINT1 of the first ADC. */
#define BOARD_GATE_PINS                                                                            \
    GPIO_0_EPWM1_A, GPIO_1_EPWM1_B, GPIO_2_EPWM2_A, GPIO_3_EPWM2_B, GPIO_4_EPWM3_A, GPIO_5_EPWM3_B
#define BOARD_ENCODER_PINS GPIO_10_EQEP1_A, GPIO_11_EQEP1_B, GPIO_59_EQEP1_INDEX
#define BOARD_FAULT_GPIO 40u
#define BOARD_RUN_SWITCH_GPIO 39u /* Low while closed. */

#endif
