#include "srm/pwm.h"

#include <math.h>

static double sooner_edge(double edge, double duty, double now)
{
    const double on = (1 - duty) / 2, off = (1 + duty) / 2;
    const double next = on > now ? on : off;
    return duty > 0 && next > now && next < edge ? next : edge;
}

int srm_pwm_stretches(const sal_gating_switches *duties, const srm_plant *plant,
                      srm_stretch stretches[SRM_PWM_MAX_STRETCHES])
{
    const int phases = plant->machine->phases;
    double upper[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < phases; k++) {
        upper[k] = plant->stage->kind == CONVERTER_HALF_BRIDGE ? duties->high[k] : duties->shared;
    }

    int count = 0;
    double now = 0;
    while (now < 1) {
        srm_stretch *stretch = &stretches[count++];
        *stretch = (srm_stretch){.from = now, .to = 1};
        for (int k = 0; k < phases; k++) {
            stretch->to = sooner_edge(sooner_edge(stretch->to, upper[k], now), duties->low[k], now);
        }
        const double off_centre = fabs(stretch->from + stretch->to - 1);
        for (int k = 0; k < phases; k++) {
            stretch->switches.upper[k] = off_centre < upper[k];
            stretch->switches.low[k] = off_centre < duties->low[k];
        }
        now = stretch->to;
    }
    return count;
}
