/* The position sensor: its settings as the controller has them, and a model of its hardware. */
#ifndef HOST_MOTION_ENCODER_H
#define HOST_MOTION_ENCODER_H

#include <salient/drive/axis.h>

#include "scenario/settings.h"

typedef struct {
    sal_encoder_config config;
    double count;       /* rad, negative if the counter runs backward. */
    double zero;        /* rad: the true angle of count zero, or of the index. */
    double first_count; /* Counts from `zero` at which the counter reads 0. */
    double ticks_per_sample;
    double last; /* Counts from `zero` at the last sample, plus a half. */
    uint32_t edge_age;
} encoder_model;

/* Fills in the encoder, the feedback, the observer and the edge meter of `config`. */
bool encoder_configure(settings *s, sal_axis_config *config);

/* Returns what the controller's position is ahead of the true one by at the start: whole turns. */
double encoder_start(settings *s, const sal_axis_config *config, double position,
                     encoder_model *model);

/* Fills in the encoder and the edge age of `sample`. Call once a sample. */
void encoder_read(encoder_model *model, double position, sal_axis_sample *sample);

#endif
