#include <salient/ac/flux_map.h>

#include "../core/gain.h"
#include "../core/memory.h"

sal_status sal_flux_map_fixed_init(sal_flux_map_fixed *map, const sal_flux_map_fixed_coeffs *coeffs)
{
    if (map == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(map, sizeof *map);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (coeffs->values == NULL || coeffs->iq.count == 0 || !sal_gain_is_valid(&coeffs->voltage) ||
        !sal_gain_is_valid(&coeffs->torque)) {
        return SAL_BAD_COEFFS;
    }
    sal_table_fixed_coeffs table;
    sal_copy(&table.x, &coeffs->id, sizeof table.x);
    sal_copy(&table.y, &coeffs->iq, sizeof table.y);
    table.values = coeffs->values;
    for (int which = 0; which < 4; which++) {
        const sal_status status = sal_table_fixed_init(&map->tables[which], &table);
        if (status != SAL_OK) {
            return status;
        }
        table.values += (size_t)table.x.count * table.y.count;
    }
    sal_copy(&map->voltage, &coeffs->voltage, sizeof map->voltage);
    sal_copy(&map->torque, &coeffs->torque, sizeof map->torque);
    return SAL_OK;
}

static sal_q15 voltage_of(int32_t top_voltage, int32_t flux)
{
    return sal_q15_saturate((int32_t)(((int64_t)top_voltage * flux + INT32_C(0x200000)) >> 22));
}

void sal_flux_map_fixed_lookup(const sal_flux_map_fixed *map, const sal_dq_fixed *current,
                               sal_q31 speed, sal_flux_map_fixed_output *output)
{
    const sal_q15 id = current->d;
    const sal_q15 iq = current->q;
    const sal_q15 size_q = sal_q15_saturate(sal_abs_fixed(iq));
    const int32_t flux_d = sal_table_fixed_lookup_2d(&map->tables[0], id, size_q);
    const int32_t upper_flux_q = sal_table_fixed_lookup_2d(&map->tables[1], id, size_q);
    const int32_t flux_q = iq < 0 ? -upper_flux_q : upper_flux_q;
    output->inductance_share.d = sal_table_fixed_lookup_2d(&map->tables[2], id, size_q);
    output->inductance_share.q = sal_table_fixed_lookup_2d(&map->tables[3], id, size_q);

    const int32_t top_voltage = sal_gain_apply(&map->voltage, speed);
    output->voltage.d = voltage_of(top_voltage, -flux_q);
    output->voltage.q = voltage_of(top_voltage, flux_d);
    output->torque = sal_gain_apply(&map->torque, flux_d * iq / 2 - flux_q * id / 2);
}

void sal_flux_map_fixed_retune(sal_flux_map_fixed *map, const sal_flux_map_fixed *tuned)
{
    sal_copy(map, tuned, sizeof *map);
}
