#include <salient/ac/flux_map.h>

#include "../core/design.h"
#include "../core/memory.h"

#define TABLES 4

static uint32_t point_count(const sal_flux_map_config *config)
{
    return (uint32_t)config->id.count * config->iq.count;
}

/* Table 0 to 3, in the order of the config. */
static void select_table(sal_table_config *table, const sal_flux_map_config *config, int which)
{
    const float *flux = which == 0 ? config->flux_d : config->flux_q;
    const float *share = which == 2 ? config->share_d : config->share_q;
    table->values = which < 2 ? flux : share;
    sal_copy(&table->x, &config->id, sizeof table->x);
    sal_copy(&table->y, &config->iq, sizeof table->y);
}

static sal_status check(const sal_flux_map_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    for (int which = 0; which < TABLES; which++) {
        sal_table_config table;
        sal_table checked;
        select_table(&table, config, which);
        const sal_status status = sal_table_init(&checked, &table);
        if (status != SAL_OK) {
            return status;
        }
    }
    if (config->iq.count == 0 || config->iq.first != 0.0f) {
        return SAL_BAD_TABLE;
    }
    for (uint32_t i = 0; i < point_count(config); i++) {
        if (sal_min(config->share_d[i], config->share_q[i]) < 0.0f ||
            sal_max(config->share_d[i], config->share_q[i]) > 1.0f) {
            return SAL_BAD_TABLE;
        }
    }
    return config->pole_pairs >= 1 && config->pole_pairs <= 256 ? SAL_OK : SAL_BAD_POLES;
}

sal_status sal_flux_map_init(sal_flux_map *map, const sal_flux_map_config *config)
{
    if (map == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(map, sizeof *map);
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    sal_table_config table;
    select_table(&table, config, 0);
    map->flux_q = config->flux_q;
    map->share_d = config->share_d;
    map->share_q = config->share_q;
    map->pole_pairs = (float)config->pole_pairs;
    return sal_table_init(&map->flux_d, &table);
}

/* A place on the grid, found once for all four tables. */
typedef struct {
    size_t index;
    size_t stride;
    float along;
    float across;
} grid_place;

/* The cell that holds a sane input, and how far into it the input lies. */
SAL_INLINE size_t find_cell(const sal_table_scale *scale, float input, float *fraction)
{
    const float place = (input - scale->first) * scale->cells_per_unit;
    if (sal_float_bits(place) >= sal_float_bits(scale->end)) {
        *fraction = sal_sign_bit(place) ? 0.0f : 1.0f;
        return sal_sign_bit(place) ? 0 : scale->last_cell;
    }
    const uint32_t cell = (uint32_t)place;
    *fraction = place - (float)cell;
    return (size_t)cell;
}

SAL_INLINE float value_at(const float *values, const grid_place *at)
{
    const float *low = values + at->index;
    const float *high = low + at->stride;
    const float below = low[0] + at->along * (low[1] - low[0]);
    const float above = high[0] + at->along * (high[1] - high[0]);
    return below + at->across * (above - below);
}

void sal_flux_map_lookup(const sal_flux_map *map, const sal_dq *current, float speed,
                         sal_flux_map_output *output)
{
    if (SAL_UNLIKELY(map->flux_q == NULL)) {
        output->voltage.d = output->voltage.q = output->torque = 0.0f;
        output->inductance_share.d = output->inductance_share.q = 0.0f;
        return;
    }
    const float id = sal_sane_or(current->d, 0.0f);
    const float iq = sal_sane_or(current->q, 0.0f);
    const float omega = map->pole_pairs * sal_sane_or(speed, 0.0f);
    grid_place at;
    at.stride = map->flux_d.stride;
    at.index = find_cell(&map->flux_d.y, sal_abs(iq), &at.across) * at.stride +
               find_cell(&map->flux_d.x, id, &at.along);

    const float flux_d = value_at(map->flux_d.values, &at);
    const float upper_flux_q = value_at(map->flux_q, &at);
    const float flux_q = sal_sign_bit(iq) ? -upper_flux_q : upper_flux_q;
    output->inductance_share.d = value_at(map->share_d, &at);
    output->inductance_share.q = value_at(map->share_q, &at);
    output->voltage.d = -omega * flux_q;
    output->voltage.q = omega * flux_d;
    output->torque = 1.5f * map->pole_pairs * (flux_d * iq - flux_q * id);
}

void sal_flux_map_retune(sal_flux_map *map, const sal_flux_map *tuned)
{
    sal_copy(map, tuned, sizeof *map);
}

static sal_status design(sal_flux_map_fixed_coeffs *coeffs, const sal_flux_map_config *config,
                         const sal_base *base, sal_q15 *storage)
{
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    float largest = 1e-9f;
    for (uint32_t i = 0; i < point_count(config); i++) {
        largest = sal_max(largest, sal_max(sal_abs(config->flux_d[i]), sal_abs(config->flux_q[i])));
    }
    sal_table_fixed_coeffs fixed;
    for (int which = 0; which < TABLES; which++) {
        sal_table_config table;
        select_table(&table, config, which);
        const sal_status status = sal_table_fixed_design(
            &fixed, &table, base->current, base->current, which < 2 ? largest : 1.0f,
            storage + (size_t)which * (size_t)point_count(config));
        if (status != SAL_OK) {
            return status;
        }
    }
    coeffs->values = storage;
    sal_copy(&coeffs->id, &fixed.x, sizeof fixed.x);
    sal_copy(&coeffs->iq, &fixed.y, sizeof fixed.y);
    const float linkage = (float)config->pole_pairs * largest;
    const float top_voltage = linkage * base->speed / base->voltage;
    const bool fits =
        top_voltage < 512.0f && sal_gain_design(&coeffs->voltage, top_voltage / 512.0f) &&
        sal_gain_design(&coeffs->torque, 6.0f * linkage * base->current / base->torque);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_flux_map_fixed_design(sal_flux_map_fixed_coeffs *coeffs,
                                     const sal_flux_map_config *config, const sal_base *base,
                                     sal_q15 *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_status status = base == NULL || storage == NULL ? SAL_BAD_POINTER : check(config);
    if (status == SAL_OK) {
        status = design(coeffs, config, base, storage);
    }
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
