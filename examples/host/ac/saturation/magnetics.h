/* How flux and current relate in a machine that saturates. Vectors are {d, q}, in V·s and A. The
 * machine is symmetric about d. */
#ifndef HOST_AC_MAGNETICS_H
#define HOST_AC_MAGNETICS_H

#include "io/grid.h"

/* With each axis x and the other one y:
 * ix = (linear + self·|ψx|^power + cross/(cross_power[y] +
 * 2)·|ψx|^cross_power[x]·|ψy|^(cross_power[y] + 2))·ψx */
typedef struct {
    double linear[2];
    double self[2];
    double power[2];
    double cross;
    double cross_power[2];
} power_law;

typedef struct {
    bool is_map;
    power_law law;
    grid flux[2];    /* ψd and ψq over id and iq, from iq = 0 up. */
    bool mirrors_id; /* The map has no magnet, and starts at id = 0. */
} dq_magnetics;

/* Beyond a map, the flux goes on along the slopes of its last cells. */
void dq_magnetics_flux_at(const dq_magnetics *m, const double current[2], double flux[2]);
void dq_magnetics_current_at(const dq_magnetics *m, const double flux[2], double current[2]);

/* The flux on d at zero current. */
double dq_magnetics_magnet(const dq_magnetics *m);

/* Fills *m from the columns id, iq, psi_d and psi_q, or reports to the table's error why not. */
bool dq_magnetics_from_csv(const csv *table, dq_magnetics *m);

#endif
