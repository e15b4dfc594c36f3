#include <salient/motion/observer.h>

#include "../core/memory.h"
#include "movement.h"

/* The states are angles, angles a sample and angles a sample squared, with this many more bits. */
#define FRACTION_BITS 26u
#define ONE (INT32_C(1) << FRACTION_BITS)

/* Above 0 and at most 2. */
static bool is_share(const sal_gain *gain)
{
    return sal_gain_is_valid(gain) && gain->mantissa > 0 && gain->shift >= 29;
}

sal_status sal_observer_fixed_init(sal_observer_fixed *observer,
                                   const sal_observer_fixed_coeffs *coeffs)
{
    if (observer == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(observer, sizeof *observer);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_share(&coeffs->position_gain) || !is_share(&coeffs->speed_gain) ||
        !is_share(&coeffs->acceleration_gain) || !sal_gain_is_valid(&coeffs->speed_scale)) {
        return SAL_BAD_COEFFS;
    }
    sal_copy(&observer->coeffs, coeffs, sizeof *coeffs);
    return SAL_OK;
}

/* A share of the gap in the unit of the states, rounded. The mask serves a zeroed instance. */
static int64_t share_of(const sal_gain *share, int32_t gap)
{
    const unsigned shift = (share->shift - FRACTION_BITS - 1u) & 63u;
    return ((((int64_t)gap * share->mantissa) >> shift) + 1) >> 1;
}

void sal_observer_fixed_reset(sal_observer_fixed *observer, int32_t movement)
{
    observer->gap = 0;
    observer->movement = (int64_t)movement * ONE;
    observer->movement_change = 0;
    observer->speed = sal_gain_apply(&observer->coeffs.speed_scale, movement);
    observer->acceleration = 0;
}

sal_q31 sal_observer_fixed_step(sal_observer_fixed *observer, int32_t movement)
{
    const sal_observer_fixed_coeffs *coeffs = &observer->coeffs;
    const int64_t expected = observer->movement + (observer->movement_change >> 1);
    const int64_t gap = observer->gap + (int64_t)movement * ONE - expected;
    const int64_t whole_gap = (gap + ONE / 2) >> FRACTION_BITS;
    const int32_t error = sal_q31_saturate(whole_gap);
    if (error != whole_gap) {
        /* Lock is lost. This also bounds the states, far inside 64 bits. */
        sal_observer_fixed_reset(observer, movement);
        return observer->speed;
    }
    observer->gap = gap - share_of(&coeffs->position_gain, error);
    observer->movement += observer->movement_change + share_of(&coeffs->speed_gain, error);
    observer->movement_change += share_of(&coeffs->acceleration_gain, error);
    observer->speed =
        sal_movement_to_speed(&coeffs->speed_scale, observer->movement, FRACTION_BITS);
    observer->acceleration =
        sal_movement_to_speed(&coeffs->speed_scale, observer->movement_change, FRACTION_BITS);
    return observer->speed;
}

void sal_observer_fixed_retune(sal_observer_fixed *observer, const sal_observer_fixed *tuned)
{
    sal_copy(&observer->coeffs, &tuned->coeffs, sizeof observer->coeffs);
}
