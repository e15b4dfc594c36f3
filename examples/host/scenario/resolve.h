/* Makes the settings of one run from a scenario: picks the family and checks every assignment.
 * Families see only scenario/settings.h. */
#ifndef HOST_SCENARIO_RESOLVE_H
#define HOST_SCENARIO_RESOLVE_H

#include "scenario/family.h"
#include "scenario/value.h"

typedef struct setting {
    const char *name;
    const key_spec *spec;
    struct setting *motor;   /* For plant.KEY, motor.KEY if there is one. */
    const assignment *given; /* NULL if nothing gives it a value. */
    size_t order;            /* of `given` among the assignments, from 1 */
    key_value value;         /* Given, or the default. */
    const csv *table;        /* A file, once it has been read. */
    bool read;
} setting;

typedef struct {
    const char *text;
    bool is_warning;
} remark;

struct settings {
    scenario *scenario;
    const family *family;
    setting *all;
    size_t count, applied;
    remark *remarks;
    size_t remark_count;
    arena *memory;
    host_error *error;
};

/* The family that motor.type selects. */
const family *scenario_family(const scenario *sc, size_t case_index, arena *memory,
                              host_error *error);

settings *settings_resolve(scenario *sc, size_t case_index, arena *memory, host_error *error);

/* NULL if the family has no such key. */
setting *settings_find(const settings *s, const char *name);

/* After a run: warns of each key that the user gave and that had no effect. */
void settings_warn_unread(settings *s);

#endif
