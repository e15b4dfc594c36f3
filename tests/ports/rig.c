#include "ports/rig.h"

#include "run/recording.h"
#include "scenario/resolve.h"
#include "support/check.h"

static bool start(rig *r, const char *scenario_name, bool fixed, const char *const *overrides)
{
    scenario *sc = scenario_load(scenario_name, &r->memory, &r->error);
    for (; sc != NULL && *overrides != NULL; overrides++) {
        sc = scenario_set(sc, *overrides, &r->error) ? sc : NULL;
    }
    settings *s = sc != NULL ? settings_resolve(sc, 0, &r->memory, &r->error) : NULL;
    if (s == NULL) {
        return false;
    }
    r->is_srm = settings_is(s, "motor.type", "srm");
    if (!(r->is_srm ? rig_start_srm : rig_start_ac)(r, s, fixed)) {
        return false;
    }
    recorder *unused = recording_begin(s, ARENA_NEW(&r->memory, run_options, 1),
                                       ARENA_NEW(&r->memory, result, 1), &r->memory);
    r->shaft = motion_start(s, r->axis, fixed ? &r->setup->base : NULL, 0, unused);
    return r->shaft != NULL;
}

void rig_free(rig *r)
{
    arena_free(&r->memory);
    *r = (rig){0};
}

void rig_start(rig *r, const char *scenario_name, bool fixed, const char *const *overrides)
{
    rig_free(r);
    if (!start(r, scenario_name, fixed, overrides)) {
        fail_msg("%s", r->error.text);
    }
    motion_initial_state(r->shaft, &r->position, &r->speed);
}

void rig_sample(rig *r)
{
    r->t = (double)r->samples++ * r->setup->sample_time;
    r->inputs = motion_sample(r->shaft, r->t, r->position, &r->speed, r->torque, 0);
}

void rig_advance(rig *r, const gate_duties *gates)
{
    (r->is_srm ? rig_advance_srm : rig_advance_ac)(r, gates);
}
