/* The [reference] of a scenario, sample by sample. */
#ifndef HOST_MOTION_REFERENCE_H
#define HOST_MOTION_REFERENCE_H

#include <salient/motion/ramp_profile.h>
#include <salient/motion/sine_profile.h>
#include <salient/motion/trapezoid_profile.h>

#include "motion/schedule.h"

/* Each is named after its key. */
typedef enum {
    REFERENCE_TORQUE,
    REFERENCE_SPEED,
    REFERENCE_POSITION,
    REFERENCE_SINE,
    REFERENCE_RAMP,
    REFERENCE_MOVE,
    REFERENCE_NONE
} reference_kind;

/* In SI units. */
typedef struct {
    double position, speed, acceleration, torque;
} reference_point;

typedef struct {
    reference_kind kind;
    double sample_time;
    const sal_base *base; /* NULL in float. */
    schedule plan, feedforward;
    double idle_speed;
    double position; /* Where the next sample starts. */
    union {
        sal_sine_profile sine;
        sal_sine_profile_fixed sine_fixed;
        sal_ramp_profile ramp;
        sal_ramp_profile_fixed ramp_fixed;
        sal_trapezoid_profile move;
        sal_trapezoid_profile_fixed move_fixed;
    } profile;
} reference;

/* Of the reference keys that are given, the last. */
reference_kind reference_kind_of(settings *s);

double reference_top_speed(settings *s);

/* `position` is where the shaft starts. */
bool reference_start(settings *s, double sample_time, const sal_base *base, double idle_speed,
                     double position, reference *ref);

/* Call once a sample. */
reference_point reference_next(reference *ref, double t);

#endif
