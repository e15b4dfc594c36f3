/* New settings for the float AC drive. */
#include "../ac/reference_solver.h"
#include "../core/memory.h"
#include "ac_drive_parts.h"
#include "ac_sequence.h"
#include "axis_plain.h"

static const sal_dq full_gains = {1.0f, 1.0f};

/* Whether the trip limits let through only buses that the current loop can use. */
static bool bus_is_guarded(const sal_ac_drive *drive)
{
    const sal_protection *protection = &drive->protection;
    const float least = sal_float_from_bits(protection->undervoltage);
    const float most = sal_float_from_bits(protection->undervoltage + protection->voltage_span);
    return sal_voltage_limit_is_usable(sal_current_loop_limit(&drive->current_loop, least)) &&
           sal_voltage_limit_is_usable(sal_current_loop_limit(&drive->current_loop, most));
}

/* A duty is centre + half_span·swing. Dead-time compensation can take the swing to ±1, which must
 * give 0 or 1 exactly where the limits allow them: a leg that does not switch has no dead time. */
static void set_swing(sal_ac_drive *drive)
{
    const sal_dead_time *dead_time = &drive->dead_time;
    sal_ac_swing *swing = &drive->swing;
    swing->centre = drive->current_loop.centre;
    swing->half_span = SAL_HALF_ROOT_3 * drive->current_loop.reach;
    swing->lost = 0.0f;
    if (drive->wiring.dead_time) {
        /* These differences are exact. A centre that was rounded down moves up by one bit. */
        if (swing->centre - (dead_time->max_duty - swing->centre) < dead_time->min_duty) {
            swing->centre = sal_float_from_bits(sal_float_bits(swing->centre) + 1);
        }
        swing->half_span = dead_time->max_duty - swing->centre;
        swing->lost = dead_time->lost_duty / swing->half_span;
    }
    swing->scale = 0.75f * drive->current_loop.reach / swing->half_span;
}

void sal_ac_drive_derive(sal_ac_drive *drive)
{
    const sal_ac_drive_wiring *wiring = &drive->wiring;
    const bool plain_wiring =
        wiring->control == SAL_AC_DRIVE_MOTION && !wiring->flux_map && !wiring->ripple;
    const bool plain_reference = drive->reference.settings.solver == SOLVER_RELUCTANCE &&
                                 drive->axis.direct.torque_limit <= drive->reference.peak_torque;
    drive->plain =
        plain_wiring && plain_reference && sal_axis_is_plain(&drive->axis) && bus_is_guarded(drive);
    set_swing(drive);
}

void sal_ac_drive_retune(sal_ac_drive *drive, const sal_ac_drive *tuned)
{
    if (!sal_ac_wiring_matches(&drive->wiring, &tuned->wiring) ||
        drive->protection.period != tuned->protection.period) {
        sal_supervisor_finish(&drive->supervisor, SAL_FAULT_SETTINGS);
        return;
    }
    if (drive->wiring.control != tuned->wiring.control) {
        sal_vector_smc_reset(&drive->vector_smc);
        if (drive->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
            sal_current_loop_reset(&drive->current_loop);
        }
    }
    if (drive->wiring.flux_map && !tuned->wiring.flux_map) {
        sal_current_loop_scale_gains(&drive->current_loop, &full_gains);
    }
    const uint16_t alignment_shift = drive->wiring.alignment_shift;
    sal_copy(&drive->wiring, &tuned->wiring, sizeof drive->wiring);
    drive->resistance = tuned->resistance;
    drive->current_limit = tuned->current_limit;
    drive->alignment_current = tuned->alignment_current;
    sal_dq_set(&drive->alignment_share, &tuned->alignment_share);

    sal_protection_retune(&drive->protection, &tuned->protection);
    sal_axis_retune(&drive->axis, &tuned->axis);
    sal_reference_retune(&drive->reference, &tuned->reference);
    sal_current_loop_retune(&drive->current_loop, &tuned->current_loop);
    sal_decoupling_retune(&drive->decoupling, &tuned->decoupling);
    sal_dead_time_retune(&drive->dead_time, &tuned->dead_time);
    if (drive->alignment.samples != 0) {
        drive->wiring.alignment_shift = alignment_shift;
        sal_current_loop_scale_gains(&drive->current_loop, &drive->alignment_share);
    }
    sal_ac_drive_derive(drive);
    if (drive->wiring.flux_map) {
        sal_flux_map_retune(&drive->flux_map, &tuned->flux_map);
    }
    if (drive->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS) {
        sal_estimator_retune(&drive->estimator, &tuned->estimator);
    }
    if (drive->wiring.ripple) {
        sal_ripple_retune(&drive->ripple, &tuned->ripple);
    } else {
        sal_ripple_reset(&drive->ripple);
    }
    if (drive->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
        sal_vector_smc_retune(&drive->vector_smc, &tuned->vector_smc);
    }
}
