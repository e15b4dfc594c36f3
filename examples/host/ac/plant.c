#include "ac/plant.h"

#include <math.h>

#define LEAST_STEPS 4  /* In a period. */
#define MOST_STEPS 400 /* In a period, so that a runaway cannot stall the program. */

static const key_spec keys[] = {
    {"inverter.model", KEY_CHOICE, "", "averaged|switched", "averaged",
     "Each period's mean voltage, or every edge."},
    {"inverter.dead_time", KEY_NUMBER, "s", "[0, 1e-3]", "0",
     "Between one switch of a leg turning off and the other on."},
    {"plant.ld_factor", KEY_NUMBER, "", "[0.01, 100]", "1",
     "Multiplies the plant's Ld from load.step_time on."},
};
const key_table inverter_keys = KEY_TABLE("Inverter and plant", keys);

bool ac_plant_read(settings *s, const drive_setup *setup, ac_plant *plant)
{
    *plant = (ac_plant){
        .bridge = {.switched = settings_is(s, "inverter.model", "switched"),
                   .period = setup->sample_time,
                   .dead_time = settings_number(s, "inverter.dead_time"),
                   .last_edge = {-1, -1, -1}},
        .delayed = setup->delayed,
        .ld_factor = settings_number(s, "plant.ld_factor"),
        .ld_change_time = settings_number(s, "load.step_time"),
    };
    if (!ac_machine_read(s, "plant", &plant->machine)) {
        return false;
    }
    const ac_machine *machine = &plant->machine;
    const double inductance = ac_machine_least_inductance(machine);
    if (machine->saturation != NULL && plant->ld_factor != 1) {
        return settings_fail(s, "plant.ld_factor", "a saturating machine has no single Ld");
    }
    if (machine->resistance * setup->sample_time > 20 * inductance) {
        return settings_fail(
            s, "control.sample_rate",
            "too low for the machine, whose L/R is %g s; are the inductances in henry?",
            inductance / machine->resistance);
    }
    plant->bridge.ripple = setup->bus_voltage * setup->sample_time / (24 * inductance);
    plant->state.flux = machine->magnet_flux;
    return true;
}

static double complex rotor_of(const ac_plant *plant, double position)
{
    const double angle = plant->machine.pole_pairs * position;
    return cos(angle) + sin(angle) * I;
}

void ac_plant_settle(ac_plant *plant, double t)
{
    if (t >= plant->ld_change_time) {
        plant->machine.ld *= plant->ld_factor;
        plant->ld_change_time = INFINITY;
    }
    const ac_state *x = &plant->state;
    plant->current = ac_machine_current(&plant->machine, x->flux,
                                        plant->machine.pole_pairs * x->position, &plant->torque);
    plant->stator_current = plant->current * rotor_of(plant, x->position);
}

/* dψ/dt = v − R·i − jω·ψ, for a voltage given in the stator's frame. */
static ac_state slope(const ac_plant *plant, const motion *shaft, ac_state x,
                      double complex voltage)
{
    const ac_machine *machine = &plant->machine;
    double torque = 0;
    const double complex current =
        ac_machine_current(machine, x.flux, machine->pole_pairs * x.position, &torque);
    return (ac_state){
        .flux = voltage * conj(rotor_of(plant, x.position)) - machine->resistance * current -
                machine->pole_pairs * x.speed * I * x.flux,
        .position = x.speed,
        .speed = motion_acceleration(shaft, x.speed, torque),
    };
}

static ac_state along(ac_state x, ac_state rate, double seconds)
{
    return (ac_state){x.flux + seconds * rate.flux, x.position + seconds * rate.position,
                      x.speed + seconds * rate.speed};
}

/* One classical Runge-Kutta step. */
static void integrate(ac_plant *plant, const motion *shaft, double complex voltage, double h)
{
    const ac_state x = plant->state;
    const ac_state k1 = slope(plant, shaft, x, voltage);
    const ac_state k2 = slope(plant, shaft, along(x, k1, h / 2), voltage);
    const ac_state k3 = slope(plant, shaft, along(x, k2, h / 2), voltage);
    const ac_state k4 = slope(plant, shaft, along(x, k3, h), voltage);
    plant->state = along(along(along(along(x, k1, h / 6), k2, h / 3), k3, h / 3), k4, h / 6);
}

/* The stator voltage that would leave only the magnet's flux after h seconds. */
static double complex voltage_to_end_current(const ac_plant *plant, double h)
{
    const ac_state *x = &plant->state;
    const double complex now = x->flux * rotor_of(plant, x->position);
    const double complex then =
        plant->machine.magnet_flux * rotor_of(plant, x->position + h * x->speed);
    return (then - now) / h + plant->machine.resistance * plant->stator_current / 2;
}

/* Short against L/R, the turning of the rotor and the passing of the slots. */
static double longest_step(const ac_plant *plant)
{
    const ac_machine *machine = &plant->machine;
    const double turning = fabs(machine->pole_pairs * plant->state.speed) * (1 + machine->slots);
    const double rate = turning + machine->resistance / ac_machine_least_inductance(machine);
    return plant->bridge.period /
           fmin(fmax(rate * plant->bridge.period / 0.25, LEAST_STEPS), MOST_STEPS);
}

void ac_plant_advance(ac_plant *plant, const motion *shaft, const sal_ac_drive_output *output,
                      double bus_voltage, double t, ac_plant_watcher *watch, void *context)
{
    const sal_ac_drive_output acting = plant->delayed ? plant->queued : *output;
    const bool on = acting.enable && output->enable;
    const double duty[3] = {on ? acting.duty.a : 0, on ? acting.duty.b : 0, on ? acting.duty.c : 0};
    plant->queued = *output;

    inverter_span spans[INVERTER_MAX_SPANS];
    const size_t count = inverter_plan(&plant->bridge, duty, spans);
    const double longest = longest_step(plant);
    for (const inverter_span *span = spans; span < spans + count; span++) {
        const int steps = (int)ceil((span->end - span->start) / longest - 1e-9);
        const double h = (span->end - span->start) / steps;
        plant->legs = span->legs;
        for (int i = 0; i < steps; i++) {
            watch(context, t + span->start + i * h, h);
            const double complex voltage =
                on ? inverter_voltage(&plant->bridge, span, bus_voltage, plant->stator_current)
                   : inverter_diode_voltage(voltage_to_end_current(plant, h), bus_voltage);
            integrate(plant, shaft, voltage, h);
            ac_plant_settle(plant, t);
        }
    }
}
