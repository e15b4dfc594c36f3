/* The parts of the AC drive that are the same in both number formats. */
#ifndef SALIENT_SRC_DRIVE_AC_SEQUENCE_H
#define SALIENT_SRC_DRIVE_AC_SEQUENCE_H

#include <salient/drive/ac_drive.h>

#include "../core/gain.h"

#define SAL_SIXTY_DEGREES INT32_C(0x2aaaaaab)

/* Whether a running drive can take the other wiring: its state depends on these. */
static inline bool sal_ac_wiring_matches(const sal_ac_drive_wiring *a, const sal_ac_drive_wiring *b)
{
    return a->pole_pairs == b->pole_pairs && a->sensors == b->sensors && a->no_delay == b->no_delay;
}

/* Counts the periods since the outputs came on. True once the period that has just ended was
 * driven by a command; until then the machine was open and carried no current. */
static inline bool sal_ac_voltage_has_acted(uint16_t *periods_on, const sal_ac_drive_wiring *wiring)
{
    if (*periods_on >= (wiring->no_delay ? 1 : 2)) {
        return true;
    }
    ++*periods_on;
    return false;
}

static inline void sal_ac_alignment_reset(sal_ac_alignment *alignment)
{
    alignment->samples = 0;
    alignment->lead = 0;
    alignment->travel = 0;
    alignment->restless = false;
}

/* Alignment pulls the d axis to -120°, -60°, 0°, 60° and 0° in turn. The first two stages free a
 * rotor that started on a dead point. Coming to zero from both sides cancels friction, and the
 * move to 60° proves the encoder's direction and scale and the number of poles.
 *
 * A held current is a spring with no damper, so the angle gives way by four times the rotor's
 * recent movement. Returns the electrical angle for this sample. */
static inline sal_angle sal_ac_alignment_step(sal_ac_alignment *alignment,
                                              const sal_ac_drive_wiring *wiring, int32_t movement)
{
    const int32_t most_lead = INT32_C(0x08000000);
    const int32_t turned = (int32_t)((uint32_t)movement * wiring->pole_pairs);
    const int32_t kept = alignment->lead - (alignment->lead >> wiring->alignment_shift);
    alignment->lead = sal_clamp_fixed(sal_q31_add(kept, turned), -most_lead, most_lead);
    alignment->travel += (uint32_t)movement;

    const unsigned stage_shift = wiring->alignment_shift + 7u;
    const uint32_t stage = alignment->samples >> stage_shift;
    if ((++alignment->samples >> stage_shift) != stage && stage >= 2) {
        alignment->restless |= sal_abs_fixed(alignment->lead) > most_lead / 2;
        if (stage == 2) {
            alignment->travel_from_below = alignment->travel;
        } else if (stage == 3) {
            alignment->travel_at_side = alignment->travel;
        }
    }
    const uint32_t sixths = stage < 4 ? stage - 2 : 0;
    return sixths * (uint32_t)SAL_SIXTY_DEGREES - 4 * (uint32_t)alignment->lead;
}

static inline bool sal_ac_alignment_is_over(const sal_ac_alignment *alignment,
                                            const sal_ac_drive_wiring *wiring)
{
    return (alignment->samples >> (wiring->alignment_shift + 7u)) >= 5;
}

/* Writes the rotor's mechanical angle now. False if the rotor did not settle, or its move was not
 * within 20° of the 60° asked for. */
static inline bool sal_ac_alignment_result(const sal_ac_alignment *alignment,
                                           const sal_ac_drive_wiring *wiring, sal_angle *angle)
{
    const int32_t past_zero =
        sal_angle_difference(alignment->travel, alignment->travel_from_below) / 2;
    const int64_t moved =
        (int64_t)sal_angle_difference(alignment->travel_at_side, alignment->travel_from_below) *
        wiring->pole_pairs;
    *angle = (sal_angle)past_zero;
    return !alignment->restless && moved > SAL_SIXTY_DEGREES - SAL_SIXTY_DEGREES / 3 &&
           moved < SAL_SIXTY_DEGREES + SAL_SIXTY_DEGREES / 3;
}

#endif
