#include <math.h>
#include <string.h>

#include "ports/rig.h"
#include "srm/design.h"
#include "srm/pwm.h"

#define SRM_STEP 2.5e-5 /* s */

bool rig_start_srm(rig *r, settings *s, bool fixed)
{
    srm_design *design = ARENA_NEW(&r->memory, srm_design, 1);
    const magnetics *machine =
        srm_design_read(s, fixed, design) ? magnetics_read(s, "plant") : NULL;
    if (machine == NULL) {
        return false;
    }
    r->design = design;
    r->setup = &design->setup;
    r->axis = &design->config.axis;
    r->plant = ARENA_NEW(&r->memory, srm_plant, 1);
    srm_plant_start(r->plant, machine, &design->stage, design->setup.bus_voltage);
    return true;
}

void rig_advance_srm(rig *r, const gate_duties *gates)
{
    srm_plant *plant = r->plant;
    sal_gating_switches duties = {0};
    for (int k = 0; gates->on && k < SAL_SRM_MAX_PHASES; k++) {
        duties.high[k] = (float)gates->high[k];
        duties.low[k] = (float)gates->low[k];
    }
    srm_stretch stretches[SRM_PWM_MAX_STRETCHES];
    const int count = srm_pwm_stretches(&duties, plant, stretches);
    for (const srm_stretch *stretch = stretches; stretch < stretches + count; stretch++) {
        const double length = (stretch->to - stretch->from) * r->setup->sample_time;
        const int steps = (int)fmax(1, ceil(length / SRM_STEP - 1e-6));
        for (int n = 0; n < steps; n++) {
            const double step = length / steps;
            srm_plant_step(plant, &stretch->switches, r->setup->bus_voltage, r->position, r->speed,
                           step);
            r->position += step * r->speed;
            r->speed += step * motion_acceleration(r->shaft, r->speed, plant->torque);
        }
    }
    r->torque = plant->torque;
    memcpy(r->current, plant->current, sizeof r->current);
}
