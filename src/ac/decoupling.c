#include <salient/ac/decoupling.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "decoupling_law.h"

sal_status sal_decoupling_init(sal_decoupling *decoupling, const sal_decoupling_config *config)
{
    if (decoupling == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(decoupling, sizeof *decoupling);
    const sal_status status =
        config == NULL ? SAL_BAD_POINTER : sal_machine_check(&config->machine);
    if (status == SAL_OK) {
        /* Each holds the pole pairs, so that it goes with mechanical speed. */
        const float pole_pairs = (float)config->machine.pole_pairs;
        decoupling->ld = pole_pairs * config->machine.ld;
        decoupling->lq = pole_pairs * config->machine.lq;
        decoupling->magnet_flux = pole_pairs * config->machine.magnet_flux;
    }
    return status;
}

void sal_decoupling_step(const sal_decoupling *decoupling, const sal_dq *current, float speed,
                         sal_dq *voltage)
{
    sal_dq induced;
    sal_speed_voltage(decoupling, current, speed, &induced);
    if (SAL_UNLIKELY(!sal_is_sane(sal_abs(induced.d) + sal_abs(induced.q)))) {
        voltage->d = 0.0f;
        voltage->q = 0.0f;
        return;
    }
    voltage->d = induced.d;
    voltage->q = induced.q;
}

float sal_decoupling_torque(const sal_decoupling *decoupling, const sal_dq *current)
{
    return sal_sane_or(sal_torque_of(decoupling, current), 0.0f);
}

void sal_decoupling_retune(sal_decoupling *decoupling, const sal_decoupling *tuned)
{
    decoupling->ld = tuned->ld;
    decoupling->lq = tuned->lq;
    decoupling->magnet_flux = tuned->magnet_flux;
}

sal_status sal_decoupling_fixed_design(sal_decoupling_fixed_coeffs *coeffs,
                                       const sal_decoupling_config *config, const sal_base *base)
{
    if (coeffs == NULL || base == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    sal_decoupling real;
    const sal_status status = sal_decoupling_init(&real, config);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(base->current) || !sal_is_positive(base->voltage) ||
        !sal_is_positive(base->speed) || !sal_is_positive(base->torque)) {
        return SAL_BAD_BASE;
    }
    const float voltage_per_flux = base->speed / base->voltage / 65536.0f;
    const float torque_per_flux = 1.5f * base->current / base->torque;
    if (!sal_gain_design(&coeffs->d_reactance, voltage_per_flux * real.ld * base->current) ||
        !sal_gain_design(&coeffs->q_reactance, voltage_per_flux * real.lq * base->current) ||
        !sal_gain_design(&coeffs->back_emf, voltage_per_flux * real.magnet_flux) ||
        !sal_gain_design(&coeffs->reluctance_torque,
                         torque_per_flux * (real.ld - real.lq) * base->current) ||
        !sal_gain_design(&coeffs->magnet_torque, torque_per_flux * real.magnet_flux * 32768.0f)) {
        sal_zero(coeffs, sizeof *coeffs);
        return SAL_BAD_SCALE;
    }
    return SAL_OK;
}
