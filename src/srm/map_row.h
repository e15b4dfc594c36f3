/* Where a phase angle lies in the tables of a map, in either format. */
#ifndef SALIENT_SRC_SRM_MAP_ROW_H
#define SALIENT_SRC_SRM_MAP_ROW_H

#include <stdbool.h>
#include <stddef.h>

#include <salient/srm/srm_map.h>

#include "../core/intrinsics.h"

/* The row times 2^24, always short of the last. The second half of the pitch mirrors the first. */
SAL_INLINE uint32_t sal_map_row(sal_angle phase_angle, uint32_t angle_cells)
{
    const uint32_t mirrored = phase_angle ^ (uint32_t)((int32_t)phase_angle >> 31);
    return (mirrored >> 7) * angle_cells;
}

SAL_INLINE bool sal_map_pulls_back(sal_angle phase_angle)
{
    return (int32_t)phase_angle >= 0;
}

/* A search starts by choosing the first or the last 16 cells, and then halves four times. */
SAL_INLINE size_t sal_map_first_probe(size_t currents)
{
    return currents - SAL_SRM_MAP_MIN_CURRENTS;
}

static inline bool sal_map_size_is_valid(uint16_t angles, uint16_t currents)
{
    return angles >= 2 && angles <= SAL_SRM_MAP_MAX_ANGLES &&
           currents >= SAL_SRM_MAP_MIN_CURRENTS && currents <= SAL_SRM_MAP_ROW;
}

#endif
