/* Machines whose flux is a sum of terms, each a function of the angle times one of the current. */
#include <math.h>

#include "srm/maps/curves.h"
#include "srm/maps/sources.h"

/* Fine enough that interpolation stays within about 0.1 % of the formula. */
static void start_grid(settings *s, magnetics *m, double max_current)
{
    m->max_current = max_current;
    m->angles = 121;
    m->currents = 513;
    m->flux = magnetics_new_table(s, m);
}

/* Adds weight[angle] * tanh(i / knee), or weight[angle] * i if there is no knee. */
static void add_term(magnetics *m, const double *weight, double knee)
{
    for (size_t c = 0; c < m->currents; c++) {
        const double current = magnetics_current_step(m) * (double)c;
        const double factor = knee > 0 ? tanh(current / knee) : current;
        for (size_t a = 0; a < m->angles; a++) {
            m->flux[a * m->currents + c] += weight[a] * factor;
        }
    }
}

bool magnetics_from_nameplate(settings *s, const char *section, magnetics *m)
{
    const char *aligned_key = settings_key(s, section, "aligned_inductance");
    const char *unaligned_key = settings_key(s, section, "unaligned_inductance");
    const char *range_key = settings_key(s, section, "map_current");
    const double knee = settings_number(s, settings_key(s, section, "saturation_current"));
    if (!settings_require(
            s, aligned_key,
            "unless flux_map, inductance_map, torque_map or locked_rotor_log names a file") ||
        !settings_require(s, unaligned_key, "beside the aligned inductance")) {
        return false;
    }
    const double aligned = settings_number(s, aligned_key);
    const double unaligned = settings_number(s, unaligned_key);
    if (aligned <= unaligned) {
        return settings_fail(s, aligned_key, "must exceed the unaligned inductance, %g H",
                             unaligned);
    }
    const double usual_range = fmax(3 * knee, 1.25 * settings_number(s, "control.current_limit"));
    start_grid(s, m, settings_number_or(s, range_key, usual_range));
    double *weight = ARENA_NEW(settings_arena(s), double, m->angles);
    for (size_t a = 0; a < m->angles; a++) {
        weight[a] = unaligned;
    }
    add_term(m, weight, 0);
    for (size_t a = 0; a < m->angles; a++) {
        const double overlap = (1 + cos(MAPS_PI * (double)a / (double)(m->angles - 1))) / 2;
        weight[a] = overlap * (aligned - unaligned) * (knee > 0 ? knee : 1);
    }
    add_term(m, weight, knee);
    m->torque = coenergy_torque(s, m);
    return true;
}

/* A. Sakurai, Sliding Mode Control of Switched Reluctance Motors, University of Toronto, 2001. The
 * thesis prints the third c0 as +1.071, which would make the unaligned flux negative. */
static const struct {
    double c0, c1, c2, c3, c4;
} sakurai_terms[] = {
    {0.6002, 26.05, 8.770, 0.3306, 0.05593}, {1.169, 13.60, 3.741, 1.144, 0.8016},
    {-1.071, 12.11, 3.250, 1.274, 0.9709},   {0.1723, 12.98, 1.715, 1.378, 1.004},
    {0.1768, 12.99, 1.720, 1.381, 1.005},
};

bool magnetics_from_sakurai(settings *s, const char *section, magnetics *m)
{
    if (m->rotor_poles != 6) {
        return settings_fail(s, settings_key(s, section, "rotor_poles"),
                             "must be 6 for the sakurai magnetics, which are of an 8/6 machine");
    }
    start_grid(s, m, settings_number_or(s, settings_key(s, section, "map_current"), 40));
    double *weight = ARENA_NEW(settings_arena(s), double, m->angles);
    for (size_t n = 0; n < sizeof sakurai_terms / sizeof sakurai_terms[0]; n++) {
        const double c1 = sakurai_terms[n].c1;
        const double c2 = sakurai_terms[n].c2;
        for (size_t a = 0; a < m->angles; a++) {
            const double angle = magnetics_angle_step(m) * (double)a;
            const double edges = 1 / (1 + exp(c1 * angle - c2)) + 1 / (1 + exp(-c1 * angle - c2));
            weight[a] = sakurai_terms[n].c0 * (edges - sakurai_terms[n].c3);
        }
        add_term(m, weight, 2 / sakurai_terms[n].c4);
    }
    m->torque = coenergy_torque(s, m);
    return true;
}
