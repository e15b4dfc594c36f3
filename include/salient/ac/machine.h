/**
 * @file
 * @brief The data of a synchronous machine.
 *
 * With p pole pairs and electrical speed ω:
 *
 *     vd = R·id + dψd/dt - ω·ψq     ψd = Ld·id + ψf     T = 1.5·p·(ψd·iq - ψq·id)
 *     vq = R·iq + dψq/dt + ω·ψd     ψq = Lq·iq
 */
#ifndef SALIENT_AC_MACHINE_H
#define SALIENT_AC_MACHINE_H

#include <stdint.h>

#include <salient/core/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A reluctance or permanent-magnet machine, as one phase of its star equivalent. */
typedef struct {
    uint16_t pole_pairs; /**< 1 to 256. */
    float resistance;    /**< Ω, 0 or more. */
    float ld;            /**< H. With no magnet, d is the axis of the higher inductance. */
    float lq;            /**< H. */
    float magnet_flux;   /**< V·s, peak, on +d. 0 for a reluctance machine. */
} sal_machine;

/**
 * Checks @p machine. Returns SAL_BAD_POINTER, SAL_BAD_POLES, SAL_BAD_RESISTANCE, SAL_BAD_FLUX,
 * SAL_BAD_INDUCTANCE (also for Ld below Lq with no magnet), or SAL_BAD_SALIENCY if it has no magnet
 * and Ld is within 0.1 % of Lq.
 *
 * Cost: comparisons only.
 */
sal_status sal_machine_check(const sal_machine *machine);

#ifdef __cplusplus
}
#endif

#endif
