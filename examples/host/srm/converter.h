/* The four converters of a switched reluctance machine, with the drops of their devices. */
#ifndef HOST_SRM_CONVERTER_H
#define HOST_SRM_CONVERTER_H

#include "scenario/settings.h"

extern const key_table converter_keys; /* [inverter] */

typedef enum {
    CONVERTER_HALF_BRIDGE,
    CONVERTER_N_PLUS_1,
    CONVERTER_MODIFIED_C_DUMP,
    CONVERTER_COST_EFFECTIVE_C_DUMP
} converter_kind;

/* Forward voltage over current: flat below the first point, and straight on past the last. */
typedef struct {
    const double *current, *drop;
    size_t count;
} device;

typedef struct {
    converter_kind kind;
    device transistor, diode;
    /* The rest are for a C-dump. */
    double capacitance, capacitor_target, capacitor_limit;
    bool dump_connected;
} converter;

/* What one phase gets while it conducts. */
typedef struct {
    double voltage;
    double charging; /* The share of its current that enters the capacitor: -1, 0 or 1. */
} phase_feed;

bool converter_read(settings *s, double bus_voltage, converter *c);
bool converter_has_capacitor(const converter *c);

/* `upper` is the phase's high switch, the common switch or the dump switch. */
phase_feed converter_feed(const converter *c, bool upper, bool low, double current, double supply,
                          double capacitor);

/* The straight line nearest to the drop of a transistor and a diode, up to `most` amperes. */
void converter_drop_line(const converter *c, double most, double *resistance, double *drop);

#endif
