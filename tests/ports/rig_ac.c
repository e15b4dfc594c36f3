#include "ac/config.h"
#include "ac/plant.h"
#include "ports/rig.h"

bool rig_start_ac(rig *r, settings *s, bool fixed)
{
    ac_setup *design = ARENA_NEW(&r->memory, ac_setup, 1);
    ac_plant *plant = ARENA_NEW(&r->memory, ac_plant, 1);
    if (!ac_setup_read(s, fixed, design) || !ac_plant_read(s, &design->drive, plant)) {
        return false;
    }
    plant->delayed = false; /* That is the timer's doing. */
    r->design = design;
    r->setup = &design->drive;
    r->axis = &design->config.axis;
    r->plant = plant;
    return true;
}

static void ignore_step(void *context, double t, double step)
{
    (void)context;
    (void)t;
    (void)step;
}

void rig_advance_ac(rig *r, const gate_duties *gates)
{
    ac_plant *plant = r->plant;
    const sal_ac_drive_output output = {
        {(float)gates->high[0], (float)gates->high[1], (float)gates->high[2]}, gates->on};
    ac_state *state = &plant->state;
    state->position = r->position;
    state->speed = r->speed;
    ac_plant_advance(plant, r->shaft, &output, r->setup->bus_voltage, r->t, ignore_step, NULL);
    r->position = state->position;
    r->speed = state->speed;
    r->torque = plant->torque;
    for (int k = 0; k < 3; k++) {
        r->current[k] = phase_of(plant->stator_current, k);
    }
}
