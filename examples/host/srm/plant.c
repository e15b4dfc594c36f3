#include "srm/plant.h"

#include <math.h>

void srm_plant_start(srm_plant *plant, const magnetics *machine, const converter *stage,
                     double supply)
{
    *plant = (srm_plant){
        .machine = machine,
        .stage = stage,
        .stroke = 2 * acos(-1) / (machine->rotor_poles * machine->phases),
        .capacitor = converter_has_capacitor(stage) ? supply : 0,
    };
}

double srm_plant_longest_step(const srm_plant *plant)
{
    const double inductance = magnetics_least_inductance(plant->machine);
    const double decay = 0.2 * inductance / fmax(plant->machine->resistance, 1e-9);
    return converter_has_capacitor(plant->stage)
               ? fmin(decay, 0.05 * sqrt(inductance * plant->stage->capacitance))
               : decay;
}

/* The midpoint rule on dψ/dt = v - R·i and C·dVc/dt = Σ i. Diodes keep the flux from going below
 * zero. */
void srm_plant_step(srm_plant *plant, const srm_switch_states *switches, double supply,
                    double angle, double speed, double step)
{
    const magnetics *machine = plant->machine;
    const converter *stage = plant->stage;
    const double volts_per_ampere = converter_has_capacitor(stage) ? step / stage->capacitance : 0;

    double middle_flux[SAL_SRM_MAX_PHASES];
    double middle_capacitor = plant->capacitor;
    for (int k = 0; k < machine->phases; k++) {
        const double current = plant->current[k];
        const phase_feed feed = converter_feed(stage, switches->upper[k], switches->low[k], current,
                                               supply, plant->capacitor);
        middle_flux[k] = plant->flux[k] + step / 2 * (feed.voltage - machine->resistance * current);
        middle_capacitor += feed.charging * current * volts_per_ampere / 2;
    }

    const double lowest_capacitor = fmin(plant->capacitor, supply);
    plant->torque = plant->first_torque = 0;
    for (int k = 0; k < machine->phases; k++) {
        if (middle_flux[k] <= 0) {
            plant->flux[k] = plant->current[k] = plant->voltage[k] = 0;
            continue;
        }
        const double start = angle - k * plant->stroke, end = start + speed * step;
        const double current = magnetics_current(machine, (start + end) / 2, middle_flux[k]);
        const phase_feed feed = converter_feed(stage, switches->upper[k], switches->low[k], current,
                                               supply, middle_capacitor);
        plant->voltage[k] = feed.voltage;
        plant->flux[k] =
            fmax(0, plant->flux[k] + step * (feed.voltage - machine->resistance * current));
        plant->capacitor += feed.charging * current * volts_per_ampere;
        plant->current[k] = magnetics_current(machine, end, plant->flux[k]);
        plant->torque += magnetics_torque(machine, end, plant->current[k]);
        plant->first_torque = k == 0 ? plant->torque : plant->first_torque;
    }
    /* The supply takes over from a capacitor that has fallen to it. */
    plant->capacitor = fmax(plant->capacitor, lowest_capacitor);
}
