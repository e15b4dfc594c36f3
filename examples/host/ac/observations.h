/* The channels, figures and plots of an AC run. */
#ifndef HOST_AC_OBSERVATIONS_H
#define HOST_AC_OBSERVATIONS_H

#include "ac/controller.h"
#include "ac/plant.h"
#include "ac/ripple_figures.h"
#include "ac/switch_counts.h"
#include "drive/windows.h"

extern const key_table ac_report_keys;

typedef struct {
    recorder *rec;
    motion *shaft;
    const ac_plant *plant;
    const ac_controller *controller;
    report_windows windows;
    plot *plane;

    double torque, id, iq, current, phase[3], legs, duty[3]; /* Channels */

    double peak_current, min_id, top_speed, estimate_error;
    double settled_for, torque_sum, speed_sum, id_sum, iq_sum, error_square_sum;
    ripple_figures ripple;
    switch_counts switching[2]; /* Before and after settle_time. */
    unsigned last_legs;
} ac_observations;

/* Before recorder_start. The pointers are kept. */
bool ac_observations_start(ac_observations *seen, settings *s, recorder *rec, motion *shaft,
                           const ac_plant *plant, const ac_controller *controller);

/* After the controller's step. */
void ac_observations_sample(ac_observations *seen, const sal_ac_drive_output *output);

/* An ac_plant_watcher: gathers the figures and writes the fine rows. */
void ac_observations_step(void *context, double t, double step);

void ac_observations_report(const ac_observations *seen);

#endif
