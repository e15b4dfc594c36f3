#include "ac/inverter.h"

#include <math.h>
#include <stdlib.h>

static const double axis_cosine[3] = {1, -0.5, -0.5};
static const double axis_sine[3] = {0, 0.86602540378443865, -0.86602540378443865};

double phase_of(double complex vector, int k)
{
    return creal(vector) * axis_cosine[k] + cimag(vector) * axis_sine[k];
}

static void plan_averaged(const inverter *bridge, const double duty[3], inverter_span *span)
{
    *span = (inverter_span){.end = bridge->period};
    for (int k = 0; k < 3; k++) {
        span->level[k] = duty[k];
        span->dead[k] = duty[k] > 0 && duty[k] < 1 ? bridge->dead_time / bridge->period : 0;
        span->legs |= (duty[k] >= 1 ? 1u : 0u) << k;
    }
}

/* When a leg's command changes, in order. The first lies at or before the period's start. */
typedef struct {
    double at[3];
    int count;
    bool starts_high;
} leg_edges;

static leg_edges next_edges(inverter *bridge, int k, double duty)
{
    leg_edges edges = {.starts_high = duty >= 1, .count = 1};
    edges.at[0] = edges.starts_high == bridge->high[k] ? bridge->last_edge[k] : 0;
    if (duty > 0 && duty < 1) {
        edges.at[edges.count++] = (1 - duty) / 2 * bridge->period;
        edges.at[edges.count++] = (1 + duty) / 2 * bridge->period;
    }
    bridge->high[k] = edges.starts_high;
    bridge->last_edge[k] = edges.at[edges.count - 1] - bridge->period;
    return edges;
}

static void fill_span(const inverter *bridge, const leg_edges edges[3], inverter_span *span)
{
    const double middle = (span->start + span->end) / 2;
    for (int k = 0; k < 3; k++) {
        int last = edges[k].count - 1;
        while (last > 0 && edges[k].at[last] > middle) {
            last--;
        }
        const bool high = edges[k].starts_high || last == 1;
        const bool dead = middle - edges[k].at[last] < bridge->dead_time;
        span->level[k] = dead ? 0.5 : high;
        span->dead[k] = dead ? 0.5 : 0;
        span->legs |= (high ? 1u : 0u) << k;
    }
}

static int by_value(const void *a, const void *b)
{
    const double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

size_t inverter_plan(inverter *bridge, const double duty[3],
                     inverter_span spans[INVERTER_MAX_SPANS])
{
    if (!bridge->switched) {
        plan_averaged(bridge, duty, spans);
        return 1;
    }
    leg_edges edges[3];
    double ends[INVERTER_MAX_SPANS] = {bridge->period};
    size_t end_count = 1;
    for (int k = 0; k < 3; k++) {
        edges[k] = next_edges(bridge, k, duty[k]);
        for (int i = 0; i < edges[k].count; i++) {
            ends[end_count++] = edges[k].at[i];
            ends[end_count++] = fmin(edges[k].at[i] + bridge->dead_time, bridge->period);
        }
    }
    qsort(ends, end_count, sizeof ends[0], by_value);

    size_t count = 0;
    double start = 0;
    for (size_t i = 0; i < end_count; i++) {
        if (ends[i] > start + 1e-6 * bridge->period) {
            spans[count] = (inverter_span){.start = start, .end = ends[i]};
            fill_span(bridge, edges, &spans[count++]);
            start = ends[i];
        }
    }
    return count;
}

double complex inverter_voltage(const inverter *bridge, const inverter_span *span,
                                double bus_voltage, double complex current)
{
    const double band = bridge->switched ? 1e-9 : bridge->ripple;
    double complex sum = 0;
    for (int k = 0; k < 3; k++) {
        double level = span->level[k];
        if (span->dead[k] > 0) {
            level -= span->dead[k] * fmin(fmax(phase_of(current, k) / band, -1), 1);
            level = fmin(fmax(level, 0), 1);
        }
        sum += level * axis_cosine[k] + level * axis_sine[k] * I;
    }
    return 2.0 / 3.0 * bus_voltage * sum;
}

double complex inverter_diode_voltage(double complex wanted, double bus_voltage)
{
    double line_to_line = 0;
    for (int k = 0; k < 3; k++) {
        line_to_line =
            fmax(line_to_line, fabs(phase_of(wanted, k) - phase_of(wanted, (k + 1) % 3)));
    }
    return line_to_line > bus_voltage ? wanted * (bus_voltage / line_to_line) : wanted;
}
