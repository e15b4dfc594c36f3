/* A family of machines. The build finds each examples/host/NAME/family.c, which defines
 * `const family NAME_family`. */
#ifndef HOST_SCENARIO_FAMILY_H
#define HOST_SCENARIO_FAMILY_H

#include "gen/header.h"
#include "run/recorder.h"
#include "scenario/settings.h"

typedef enum {
    FORMAT_FLOAT,
    FORMAT_FIXED
} number_format;

/* `run` and `gen` return false once the error is set, and keep nothing from call to call. */
typedef struct {
    const char *title;              /* "Synchronous machines" */
    const char *motor_types;        /* The values of motor.type that select it: "synrm|pmsm". */
    const key_table *const *tables; /* Ends with NULL. Families may share a table. */
    bool (*run)(settings *s, number_format format, recorder *rec);
    bool (*gen)(settings *s, number_format format, header *out);
} family;

/* Generated. Ends with NULL. */
extern const family *const families[];

#endif
