#include "drive/misfit.h"

#include <math.h>
#include <string.h>

#define MOST_OCTAVES 40

static void assign(const suspect *item, float value)
{
    *item->value = value;
    if (item->twin) {
        *item->twin = value;
    }
}

static bool fits_with(const misfit *design, const sal_base *base, const suspect *item, float value)
{
    arena scratch = {NULL};
    const float given = *item->value;
    assign(item, value);
    const bool fits = design->fits(design->config, base, &scratch);
    assign(item, given);
    arena_free(&scratch);
    return fits;
}

/* The suspect that fits after the fewest doublings or halvings, and in *fitting that value. */
static const suspect *nearest_fit(const misfit *design, const sal_base *base,
                                  const suspect *suspects, bool of_motor, float *fitting)
{
    for (int trial = 2; trial < 2 * MOST_OCTAVES; trial++) {
        const int octaves = trial % 2 ? trial / 2 : -trial / 2;
        for (const suspect *item = suspects; item->key; item++) {
            *fitting = ldexpf(*item->value, octaves);
            const bool is_of_motor = strncmp(item->key, "motor.", strlen("motor.")) == 0;
            if (is_of_motor == of_motor && *fitting != 0 &&
                fits_with(design, base, item, *fitting)) {
                return item;
            }
        }
    }
    return NULL;
}

bool misfit_explain(settings *s, const misfit *design, sal_base base)
{
    const suspect bases[] = {{"base.current", &base.current, NULL},
                             {"base.voltage", &base.voltage, NULL},
                             {"base.speed", &base.speed, NULL},
                             {"base.torque", &base.torque, NULL},
                             {NULL, NULL, NULL}};
    float value = 0, full_scale = 0;
    const suspect *culprit = nearest_fit(design, &base, design->suspects, false, &value);
    const suspect *scale = nearest_fit(design, &base, bases, false, &full_scale);
    const char *other_base =
        scale ? arena_printf(settings_arena(s), ", or set %s = %.4g", scale->key, full_scale) : "";
    if (culprit) {
        return settings_fail(
            s, culprit->key, "%g does not fit fixed point; %s it to %.4g%s", *culprit->value,
            fabsf(value) > fabsf(*culprit->value) ? "raise" : "lower", value, other_base);
    }
    /* The machine's data are not the user's to choose, so they are blamed last. */
    culprit = nearest_fit(design, &base, design->suspects, true, &value);
    if (culprit) {
        return settings_fail(
            s, culprit->key,
            "%g does not fit fixed point, where %.4g would; check its unit or use float%s",
            *culprit->value, value, other_base);
    }
    if (scale) {
        return settings_fail(s, scale->key,
                             "the design does not fit fixed point at %g; it does at %.4g",
                             *scale->value, full_scale);
    }
    return settings_fail(
        s, "base",
        "several values do not fit fixed point at %g A, %g V, %g rad/s and %g N·m; "
        "check the units of the machine's data, or use float",
        base.current, base.voltage, base.speed, base.torque);
}
