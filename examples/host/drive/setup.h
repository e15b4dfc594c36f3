/* What every drive needs, whatever its machine: timing, supply, trip limits and per-unit bases. */
#ifndef HOST_DRIVE_SETUP_H
#define HOST_DRIVE_SETUP_H

#include <salient/drive/protection.h>

#include "gen/header.h"
#include "scenario/keys.h"
#include "scenario/settings.h"

extern const key_table drive_keys;      /* [control] and [inverter] */
extern const key_table protection_keys; /* [protection] and [base] */

typedef struct {
    double sample_time;   /* s */
    bool delayed;         /* Whether an output acts from the next sample on. */
    double bus_voltage;   /* V */
    double current_limit; /* A, peak */
    bool align;           /* Whether the run starts by finding the encoder offset. */
    sal_protection_config protection;
    sal_base base;
} drive_setup;

/* What the machine can do, from which the trip limits and bases take their defaults. */
typedef struct {
    double peak_current; /* A: the current limit plus the ripple that control leaves on it. */
    double peak_torque;  /* N·m */
    double top_speed;    /* rad/s: the most that the machine or the scenario should reach. */
    uint32_t counts;     /* Of the encoder in a turn; 0 if there is none. */
} drive_ratings;

/* Fills in all but `protection` and `base`. */
void drive_setup_read(settings *s, drive_setup *setup);

/* Fills in `protection` and `base`. In fixed point, fails if a trip limit lies beyond its base. */
bool drive_setup_limits(settings *s, const drive_ratings *ratings, bool fixed, drive_setup *setup);

/* Writes the constants that every port needs: sample rate, bus voltage and bases. Warns of trip
 * levels that are mere defaults. */
void drive_setup_gen(settings *s, const drive_setup *setup, header *out);

/* True for SAL_OK. Otherwise fails the run at `key`, a key or a section, with the status's text. */
bool drive_accepts(settings *s, const char *key, sal_status status);

#endif
