/* A synchronous machine in double, for the unit tests of src/ac. It integrates flux in the stator's
 * frame and takes torque from the co-energy, so it shares no formula with the library. */
#ifndef TESTS_SUPPORT_DQ_MACHINE_H
#define TESTS_SUPPORT_DQ_MACHINE_H

#include <salient/ac/ripple.h>

typedef struct {
    sal_machine data;
    sal_ripple_model ripple;
    double inertia;       /* 0 holds the speed. */
    double viscous, load; /* Load torque = viscous·speed + load. */
    double position, speed;
    double flux_alpha, flux_beta;
    double id, iq, torque, acceleration; /* Follow from the rest. */
} dq_machine;

/* Sets the flux that goes with these currents at the present position. */
void dq_machine_set_current(dq_machine *m, double id, double iq);
/* Each holds a voltage in the stator's frame for a time. */
void dq_machine_apply_legs(dq_machine *m, unsigned legs, double bus_voltage, double seconds);
/* vd and vq are that voltage as the rotor sees it halfway through. */
void dq_machine_apply(dq_machine *m, double vd, double vq, double seconds);

sal_angle dq_machine_angle(const dq_machine *m);

#endif
