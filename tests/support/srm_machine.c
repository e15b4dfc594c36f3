#include "support/srm_machine.h"

#include "support/check.h"

#define ALIGNED 0.04
#define UNALIGNED 0.005
#define KNEE 6.0

static double overlap(double x)
{
    return (1 + cos(2 * TEST_PI * x)) / 2;
}

double srm_flux(double x, double current)
{
    return UNALIGNED * current + overlap(x) * (ALIGNED - UNALIGNED) * KNEE * tanh(current / KNEE);
}

/* The flux is concave, so Newton's method climbs to the root from below. */
double srm_current(double x, double flux)
{
    const double extra = overlap(x) * (ALIGNED - UNALIGNED);
    double current = 0;
    for (double step = 1; flux > 0 && step > 1e-7; current += step) {
        const double t = tanh(current / KNEE);
        step = (flux - UNALIGNED * current - extra * KNEE * t) / (UNALIGNED + extra * (1 - t * t));
    }
    return current;
}

double srm_torque(const srm_machine *m, double x, double current)
{
    const double slope = -m->rotor_poles * sin(2 * TEST_PI * x) / 2;
    return slope * (ALIGNED - UNALIGNED) * KNEE * KNEE * log(cosh(current / KNEE));
}

double srm_position(const srm_machine *m, double turns, int phase)
{
    const double x = turns * m->rotor_poles - (double)phase / m->phases;
    return x - floor(x);
}

sal_angle srm_angle(double turns)
{
    return (sal_angle)llround((turns - floor(turns)) * 4294967296.0);
}

void srm_machine_make(srm_machine *m, int phases, int rotor_poles, int currents)
{
    m->phases = phases;
    m->rotor_poles = rotor_poles;
    for (int k = 0; k < SRM_VALUES; k++) {
        const int row = k / SAL_SRM_MAP_ROW;
        const int column = k % SAL_SRM_MAP_ROW;
        const double x = 0.5 * row / (SRM_ANGLES - 1);
        const double current = SRM_MAX_CURRENT * column / (currents - 1);
        m->torque[k] = column < currents ? (float)fabs(srm_torque(m, x, current)) : NAN;
        m->flux[k] = column < currents ? (float)srm_flux(x, current) : NAN;
    }
    m->config = (sal_torque_sharing_config){
        .geometry = {(uint16_t)phases, (uint16_t)rotor_poles},
        .map = {m->torque, m->flux, SRM_MAX_CURRENT, SRM_ANGLES, (uint16_t)currents},
    };
    m->base = (sal_base){
        .current = 24, .voltage = 128, .speed = 400, .torque = 6.0f * (float)rotor_poles};
}
