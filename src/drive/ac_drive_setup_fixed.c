/* First and later settings for the fixed-point AC drive. */
#include <salient/drive/ac_drive.h>

#include "../core/memory.h"
#include "ac_sequence.h"

static const sal_dq_fixed full_gains = {INT16_MAX, INT16_MAX};

static bool is_valid(const sal_ac_drive_fixed_settings *settings)
{
    const sal_ac_drive_wiring *wiring = &settings->wiring;
    return (unsigned)wiring->control <= SAL_AC_DRIVE_VECTOR_SMC &&
           (unsigned)wiring->sensors <= SAL_AC_DRIVE_NO_SENSORS && wiring->pole_pairs >= 1 &&
           wiring->pole_pairs <= 256 && wiring->alignment_shift >= 3 &&
           wiring->alignment_shift <= 16 && sal_gain_is_valid(&settings->lead_per_speed) &&
           sal_gain_is_valid(&settings->speed_per_count) &&
           sal_gain_is_valid(&settings->resistance) && settings->current_limit > 0 &&
           settings->alignment_current <= settings->current_limit;
}

static bool init_modules(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed_coeffs *coeffs)
{
    const sal_ac_drive_wiring *wiring = &coeffs->settings.wiring;
    const bool sensorless = wiring->sensors == SAL_AC_DRIVE_NO_SENSORS;
    const bool smc = wiring->control == SAL_AC_DRIVE_VECTOR_SMC;
    return (sensorless ? coeffs->protection.sensors == 0 : coeffs->protection.star) &&
           sal_protection_fixed_init(&drive->protection, &coeffs->protection) == SAL_OK &&
           sal_axis_fixed_init(&drive->axis, &coeffs->axis) == SAL_OK &&
           sal_reference_fixed_init(&drive->reference, &coeffs->reference) == SAL_OK &&
           sal_current_loop_fixed_init(&drive->current_loop, &coeffs->current_loop) == SAL_OK &&
           (wiring->flux_map ||
            sal_decoupling_fixed_init(&drive->decoupling, &coeffs->decoupling) == SAL_OK) &&
           (!wiring->flux_map ||
            sal_flux_map_fixed_init(&drive->flux_map, &coeffs->flux_map) == SAL_OK) &&
           (!wiring->dead_time ||
            sal_dead_time_fixed_init(&drive->dead_time, &coeffs->dead_time) == SAL_OK) &&
           (!sensorless ||
            sal_estimator_fixed_init(&drive->estimator, &coeffs->estimator) == SAL_OK) &&
           (!wiring->ripple || sal_ripple_fixed_init(&drive->ripple, &coeffs->ripple) == SAL_OK) &&
           (!smc || sal_vector_smc_fixed_init(&drive->vector_smc, &coeffs->vector_smc) == SAL_OK);
}

sal_status sal_ac_drive_fixed_init(sal_ac_drive_fixed *drive,
                                   const sal_ac_drive_fixed_coeffs *coeffs)
{
    if (drive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(drive, sizeof *drive);
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!is_valid(&coeffs->settings) || !init_modules(drive, coeffs)) {
        sal_zero(drive, sizeof *drive);
        return SAL_BAD_COEFFS;
    }
    sal_copy(&drive->settings, &coeffs->settings, sizeof drive->settings);
    return SAL_OK;
}

void sal_ac_drive_fixed_retune(sal_ac_drive_fixed *drive, const sal_ac_drive_fixed *tuned)
{
    if (!sal_ac_wiring_matches(&drive->settings.wiring, &tuned->settings.wiring) ||
        drive->protection.coeffs.period != tuned->protection.coeffs.period) {
        sal_supervisor_finish(&drive->supervisor, SAL_FAULT_SETTINGS);
        return;
    }
    if (drive->settings.wiring.control != tuned->settings.wiring.control) {
        sal_vector_smc_fixed_reset(&drive->vector_smc);
        if (drive->settings.wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
            sal_current_loop_fixed_reset(&drive->current_loop);
        }
    }
    if (drive->settings.wiring.flux_map && !tuned->settings.wiring.flux_map) {
        sal_current_loop_fixed_scale_gains(&drive->current_loop, &full_gains);
    }
    const uint16_t alignment_shift = drive->settings.wiring.alignment_shift;
    sal_copy(&drive->settings, &tuned->settings, sizeof drive->settings);
    if (drive->alignment.samples != 0) {
        drive->settings.wiring.alignment_shift = alignment_shift;
    }

    sal_protection_fixed_retune(&drive->protection, &tuned->protection);
    sal_axis_fixed_retune(&drive->axis, &tuned->axis);
    sal_reference_fixed_retune(&drive->reference, &tuned->reference);
    sal_current_loop_fixed_retune(&drive->current_loop, &tuned->current_loop);
    sal_decoupling_fixed_retune(&drive->decoupling, &tuned->decoupling);
    sal_dead_time_fixed_retune(&drive->dead_time, &tuned->dead_time);
    if (drive->settings.wiring.flux_map) {
        sal_flux_map_fixed_retune(&drive->flux_map, &tuned->flux_map);
    }
    if (drive->settings.wiring.sensors == SAL_AC_DRIVE_NO_SENSORS) {
        sal_estimator_fixed_retune(&drive->estimator, &tuned->estimator);
    }
    if (drive->settings.wiring.ripple) {
        sal_ripple_fixed_retune(&drive->ripple, &tuned->ripple);
    } else {
        sal_ripple_fixed_reset(&drive->ripple);
    }
    if (drive->settings.wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
        sal_vector_smc_fixed_retune(&drive->vector_smc, &tuned->vector_smc);
    }
}
