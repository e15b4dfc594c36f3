#include "ac/machine.h"

#include <math.h>

static const key_spec keys[] = {
    {"motor.pole_pairs", KEY_INTEGER, "", "[1, 256]", KEY_REQUIRED, "Half the number of poles."},
    {"motor.resistance", KEY_NUMBER, "Ω", "[0, 1e4]", KEY_REQUIRED,
     "Of one phase of the star: half of line to line."},
    {"motor.ld", KEY_NUMBER, "H", "[1e-8, 100]", NULL,
     "Along the magnet or, with none, the higher inductance. Needed unless the machine saturates."},
    {"motor.lq", KEY_NUMBER, "H", "[1e-8, 100]", NULL, "Across it. Needed likewise."},
    {"motor.magnet_flux", KEY_NUMBER, "V·s", "[0, 1e3]", NULL,
     "Peak, of one phase: torque per peak ampere over 1.5 times the pole pairs. Needed by a pmsm."},
    {"motor.slots", KEY_INTEGER, "a pole pair", "[3, 256]", NULL,
     "Stator slots. Without it, no inductance ripple."},
    {"motor.delta_ld", KEY_NUMBER, "H", "[-100, 100]", "0", "Amplitude of the ripple in Ld."},
    {"motor.delta_lq", KEY_NUMBER, "H", "[-100, 100]", "0", "Amplitude of the ripple in Lq."},
    {"motor.delta_ldq", KEY_NUMBER, "H", "[-100, 100]", "0",
     "Amplitude of the ripple in the mutual inductance."},
};
const key_table machine_keys = KEY_TABLE("Synchronous machine", keys);

static double number(settings *s, const char *section, const char *name)
{
    return settings_number(s, settings_key(s, section, name));
}

static bool read_ripple(settings *s, const char *section, ac_machine *machine)
{
    machine->slots = (int)number(s, section, "slots");
    if (machine->slots == 0) {
        return true;
    }
    machine->delta_ld = number(s, section, "delta_ld");
    machine->delta_lq = number(s, section, "delta_lq");
    machine->delta_ldq = number(s, section, "delta_ldq");
    return ac_machine_least_inductance(machine) > 0.1 * fmin(machine->ld, machine->lq) ||
           settings_fail(s, settings_key(s, section, "slots"),
                         "the inductance ripple is nearly as large as the inductance");
}

static double incremental_inductance(const dq_magnetics *law, int axis, double current)
{
    double at[2] = {0, 0};
    double flux[2][2];
    for (int k = 0; k < 2; k++) {
        at[axis] = (0.9 + 0.1 * k) * current;
        dq_magnetics_flux_at(law, at, flux[k]);
    }
    return fmax((flux[1][axis] - flux[0][axis]) / (0.1 * current), 1e-8);
}

static void describe_saturation(settings *s, ac_machine *machine)
{
    const double limit = settings_number(s, "control.current_limit");
    machine->magnet_flux = dq_magnetics_magnet(machine->saturation);
    machine->ld =
        incremental_inductance(machine->saturation, 0, machine->magnet_flux > 0 ? -limit : limit);
    machine->lq = incremental_inductance(machine->saturation, 1, limit);
}

bool ac_machine_read(settings *s, const char *section, ac_machine *machine)
{
    *machine = (ac_machine){
        .pole_pairs = (int)number(s, section, "pole_pairs"),
        .resistance = number(s, section, "resistance"),
    };
    if (!saturation_read(s, section, &machine->saturation)) {
        return false;
    }
    if (machine->saturation != NULL) {
        describe_saturation(s, machine);
        return true;
    }
    const char *flux_key = settings_key(s, section, "magnet_flux");
    const bool magnet = settings_is(s, "motor.type", "pmsm");
    if (!settings_require(s, settings_key(s, section, "ld"), "unless there is a flux map") ||
        !settings_require(s, settings_key(s, section, "lq"), "unless there is a flux map") ||
        (magnet && !settings_require(s, flux_key, "by a pmsm"))) {
        return false;
    }
    machine->ld = number(s, section, "ld");
    machine->lq = number(s, section, "lq");
    machine->magnet_flux = settings_number(s, flux_key);
    if (!magnet && machine->magnet_flux > 0) {
        return settings_fail(s, flux_key, "a synrm has no magnet; set motor.type = pmsm");
    }
    return read_ripple(s, section, machine);
}

double complex ac_machine_current(const ac_machine *machine, double complex flux, double angle,
                                  double *torque)
{
    if (machine->saturation != NULL) {
        double i[2];
        dq_magnetics_current_at(machine->saturation, (double[]){creal(flux), cimag(flux)}, i);
        *torque = 1.5 * machine->pole_pairs * (creal(flux) * i[1] - cimag(flux) * i[0]);
        return i[0] + i[1] * I;
    }
    const double sine = machine->slots != 0 ? sin(machine->slots * angle) : 0;
    const double cosine = machine->slots != 0 ? cos(machine->slots * angle) : 0;
    const double ld = machine->ld - machine->delta_ld * cosine;
    const double lq = machine->lq + machine->delta_lq * cosine;
    const double ldq = -machine->delta_ldq * sine;

    const double flux_d = creal(flux) - machine->magnet_flux;
    const double flux_q = cimag(flux);
    const double determinant = ld * lq - ldq * ldq;
    const double id = (lq * flux_d - ldq * flux_q) / determinant;
    const double iq = (ld * flux_q - ldq * flux_d) / determinant;

    /* The cross product of flux and current, and the co-energy that changes with the angle. */
    const double slotting =
        machine->slots * (0.5 * sine * (machine->delta_ld * id * id - machine->delta_lq * iq * iq) -
                          cosine * machine->delta_ldq * id * iq);
    *torque = 1.5 * machine->pole_pairs * (creal(flux) * iq - flux_q * id + slotting);
    return id + iq * I;
}

double complex ac_machine_flux(const ac_machine *machine, double complex current)
{
    double flux[2] = {machine->magnet_flux + machine->ld * creal(current),
                      machine->lq * cimag(current)};
    if (machine->saturation != NULL) {
        dq_magnetics_flux_at(machine->saturation, (double[]){creal(current), cimag(current)}, flux);
    }
    return flux[0] + flux[1] * I;
}

double ac_machine_least_inductance(const ac_machine *machine)
{
    return fmin(machine->ld - fabs(machine->delta_ld), machine->lq - fabs(machine->delta_lq)) -
           fabs(machine->delta_ldq);
}
