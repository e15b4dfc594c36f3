/* A saturating 8/6 machine of 18 A and 8 N·m for the switched reluctance cases.
 * The tables come from integer formulas, so that every target has the same entries. */
#ifndef BENCH_SRM_TABLES_H
#define BENCH_SRM_TABLES_H

#include "bench.h"

#include <salient/srm/torque_sharing.h>

#define SRM_ANGLES 17
#define SRM_CURRENTS SAL_SRM_MAP_ROW
#define SRM_VALUES (SRM_ANGLES * SRM_CURRENTS)

typedef struct {
    float torque[SRM_VALUES];
    float flux[SRM_VALUES];
    uint16_t storage[2 * SRM_VALUES];
} srm_tables;

static const sal_base srm_base = {
    .current = 24.0f, .voltage = 128.0f, .speed = 400.0f, .torque = 32.0f};

/* 65536 is 16 N·m. */
static inline uint16_t srm_torque_entry(int32_t index)
{
    const int32_t a = index / SRM_CURRENTS;
    const int32_t c = index % SRM_CURRENTS;
    return (uint16_t)(a * (16 - a) * 24 * c * c / (c + 12));
}

/* 65535 is 0.28 Vs. */
static inline uint16_t srm_flux_entry(int32_t index)
{
    const int32_t a = index / SRM_CURRENTS;
    const int32_t c = index % SRM_CURRENTS;
    const int32_t overlap = 4096 - a * a * (48 - 2 * a);
    return (uint16_t)(640 * c + (45055 * overlap / 4096) * 11 * c / (8 * (c + 12)));
}

/* Fills the float tables, and `config` with them and the published window. */
static inline srm_tables *srm_prepare(sal_torque_sharing_config *config)
{
    srm_tables *tables = (srm_tables *)bench_scratch();
    for (int32_t i = 0; i < SRM_VALUES; i++) {
        tables->torque[i] = (float)srm_torque_entry(i) * (16.0f / 65536.0f);
        tables->flux[i] = (float)srm_flux_entry(i) * (0.28f / 65535.0f);
    }
    config->geometry.phases = 4;
    config->geometry.rotor_poles = 6;
    config->map.torque = tables->torque;
    config->map.flux = tables->flux;
    config->map.max_current = 18.0f;
    config->map.angles = SRM_ANGLES;
    config->map.currents = SRM_CURRENTS;
    config->current_limit = 18.0f;
    config->turn_on = 0.0610865f;
    config->overlap = 0.1308997f;
    config->shape = SAL_TORQUE_SHARING_COSINE;
    return tables;
}

/* After a design, in place of bench_pin() on every entry. */
static inline void srm_pin(srm_tables *tables)
{
    for (int32_t i = 0; i < SRM_VALUES; i++) {
        bench_require(tables->storage[i] == srm_torque_entry(i));
        tables->storage[SRM_VALUES + i] = srm_flux_entry(i);
    }
}

#endif
