/* A two-level three-phase inverter with centred PWM and dead time, averaged or switched. A period
 * starts at the sampling instant, in the middle of the time that all lower switches are on. */
#ifndef HOST_AC_INVERTER_H
#define HOST_AC_INVERTER_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* Each leg has up to three edges in a period and one left from the last, each with its dead time.
 */
#define INVERTER_MAX_SPANS 20

typedef struct {
    bool switched;
    double period, dead_time; /* s */
    double ripple;            /* A: the PWM ripple, inside which the averaged dead time fades. */
    bool high[3];             /* Each leg's command at the end of the last period... */
    double last_edge[3];      /* ...and when it changed, in seconds from the next one's start. */
} inverter;

/* A stretch of a period in which no switch changes. Leg k stands at
 * level[k] - dead[k]·sign(current) of the bus. */
typedef struct {
    double start, end; /* s, into the period */
    double level[3], dead[3];
    unsigned legs; /* The commanded upper switches, bits 0 to 2. */
} inverter_span;

/* Splits the next period into spans, and returns how many. */
size_t inverter_plan(inverter *bridge, const double duty[3],
                     inverter_span spans[INVERTER_MAX_SPANS]);

/* The stator voltage vector during `span`, for the stator current vector. */
double complex inverter_voltage(const inverter *bridge, const inverter_span *span,
                                double bus_voltage, double complex current);

/* With all switches off, the diodes give `wanted`, the voltage that would end the current, as far
 * as the bus allows. This approximates a diode bridge: it keeps the direction of `wanted`. */
double complex inverter_diode_voltage(double complex wanted, double bus_voltage);

/* Phase k, from 0, of a stator vector. */
double phase_of(double complex vector, int k);

#endif
