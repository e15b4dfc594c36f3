/* The mechanics: J·dω/dt = T − B·ω − Coulomb friction − load, or a dynamometer that sets ω. */
#ifndef HOST_MOTION_SHAFT_H
#define HOST_MOTION_SHAFT_H

#include "motion/schedule.h"

typedef struct {
    double initial_position, initial_speed;
    double viscous, coulomb, sample_time;
    double own_inertia, inertia_factor, step_time, load_time, release_time;
    schedule load_plan, dynamometer;

    /* Held through a sample. */
    double inertia, load;
    bool held;
    double held_acceleration;
} shaft;

bool shaft_read(settings *s, double sample_time, shaft *model);

/* The greatest speed that the dynamometer or the initial state asks for. */
double shaft_top_speed(const shaft *model);

/* Starts the sample at t. A dynamometer sets *speed. */
void shaft_begin_sample(shaft *model, double t, double *speed);

double shaft_acceleration(const shaft *model, double speed, double torque);

#endif
