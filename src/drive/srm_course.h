/* The part of the SRM drive that is integer in both formats: its control, the alignment sequence,
 * and the count of strokes for which the machine fell short of its demand. */
#ifndef SALIENT_SRC_DRIVE_SRM_COURSE_H
#define SALIENT_SRC_DRIVE_SRM_COURSE_H

#include <salient/drive/srm_drive.h>

#include "../core/gain.h"

#define SAL_SRM_ALIGN_STAGES 3u
#define SAL_SRM_ALIGN_LEAST_SAMPLES UINT32_C(96)
#define SAL_SRM_ALIGN_MOST_SAMPLES UINT32_C(0x40000000)

static inline bool sal_srm_uses_map(sal_srm_drive_control control)
{
    return control == SAL_SRM_DRIVE_SHARING || control == SAL_SRM_DRIVE_PREDICTIVE;
}

static inline bool sal_srm_control_fits(sal_srm_drive_control control,
                                        sal_gating_converter converter, bool no_delay)
{
    if (control == SAL_SRM_DRIVE_PREDICTIVE) {
        return converter != SAL_GATING_C_DUMP && !no_delay;
    }
    return (unsigned)control < (unsigned)SAL_SRM_DRIVE_PREDICTIVE;
}

/* For a zeroed course and checked settings. */
static inline void sal_srm_course_prepare(sal_srm_drive_course *course,
                                          sal_srm_drive_control control,
                                          const sal_srm_geometry *geometry, bool no_delay,
                                          uint32_t alignment_samples)
{
    course->control = control;
    course->geometry.phases = geometry->phases;
    course->geometry.rotor_poles = geometry->rotor_poles;
    course->stroke = sal_srm_geometry_stroke(geometry);
    course->rotor_stroke = course->stroke / geometry->rotor_poles;
    course->no_delay = no_delay;
    course->alignment.stage_samples = alignment_samples / SAL_SRM_ALIGN_STAGES;
    course->alignment.ramp_step = UINT32_C(0x80000000) / (course->alignment.stage_samples / 2);
}

static inline void sal_srm_course_reset(sal_srm_drive_course *course)
{
    course->active = false;
    course->taking_over = false;
    course->short_for = 0;
    course->alignment.sample = 0;
    course->alignment.stage = 0;
    course->alignment.travel = 0;
}

static inline bool sal_srm_course_matches(const sal_srm_drive_course *course,
                                          const sal_srm_drive_course *tuned)
{
    return tuned->stroke != 0 && tuned->stroke == course->stroke &&
           tuned->geometry.rotor_poles == course->geometry.rotor_poles;
}

static inline void sal_srm_course_retune(sal_srm_drive_course *course,
                                         const sal_srm_drive_course *tuned)
{
    if (course->control != tuned->control) {
        course->control = tuned->control;
        course->taking_over = course->active;
    }
    course->no_delay = tuned->no_delay;
    if (course->alignment.sample == 0 && course->alignment.stage == 0) {
        course->alignment.stage_samples = tuned->alignment.stage_samples;
        course->alignment.ramp_step = tuned->alignment.ramp_step;
    }
}

/* The rotor's angle when this step's output starts to act. */
static inline sal_angle sal_srm_angle_ahead(const sal_srm_drive_course *course,
                                            sal_position position, int32_t movement)
{
    return (sal_angle)position + (course->no_delay ? 0 : (sal_angle)movement);
}

static inline bool sal_srm_any_magnetises(const sal_srm_request *request)
{
    bool any = false;
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        any = any || request[k] == SAL_SRM_MAGNETISE;
    }
    return any;
}

/* Every stroke starts with its current below the reference, so only a whole stroke without reaching
 * the demand shows that voltage has run short. */
typedef enum {
    SAL_SRM_REACHED,
    SAL_SRM_SHORT,
    SAL_SRM_SHORT_FOR_A_STROKE
} sal_srm_reach;

static inline sal_srm_reach sal_srm_course_reach(sal_srm_drive_course *course, bool reached,
                                                 bool pulling_back, int32_t movement)
{
    if (reached || pulling_back != course->pulling_back) {
        course->pulling_back = pulling_back;
        course->short_for = 0;
        return SAL_SRM_REACHED;
    }
    course->short_for += (uint32_t)sal_abs_fixed(movement);
    if (course->short_for < course->rotor_stroke) {
        return SAL_SRM_SHORT;
    }
    course->short_for = 0;
    return SAL_SRM_SHORT_FOR_A_STROKE;
}

/* Each stage of the alignment fades one phase in over its first half, which starts little swing,
 * and takes the middle of the swing in its second half as the place of rest. The first stage only
 * gets the rotor off a dead point. Writes each phase's share of the current, in Q15. */
static inline void sal_srm_align_shares(const sal_srm_drive_course *course, uint16_t *share)
{
    const sal_srm_drive_alignment *alignment = &course->alignment;
    const unsigned phases = course->geometry.phases;
    unsigned rising = phases - (SAL_SRM_ALIGN_STAGES - 1) + alignment->stage;
    rising = rising == phases ? 0 : rising;
    const unsigned falling = (rising == 0 ? phases : rising) - 1;

    /* Both phases carry the whole current at the middle of the fade, so the rotor is never let go.
     */
    const bool fading = alignment->sample < alignment->stage_samples / 2;
    const int32_t progress =
        fading ? (int32_t)((alignment->sample * alignment->ramp_step) >> 15) : INT32_C(65536);
    const int32_t rise = sal_min_fixed(progress, INT32_C(32768));
    const int32_t fall = alignment->stage == 0 ? 0 : sal_min_fixed(65536 - progress, 32768);
    for (unsigned k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        share[k] = (uint16_t)(k == rising ? rise : k == falling ? fall : 0);
    }
}

/* Advances the alignment by a sample. At its end, tells the supervisor, and returns true if it
 * found the rotor's angle. */
static inline bool sal_srm_align_advance(sal_srm_drive_course *course, int32_t movement,
                                         sal_supervisor *supervisor, sal_angle *angle)
{
    sal_srm_drive_alignment *alignment = &course->alignment;
    alignment->travel = sal_q31_add(alignment->travel, movement);
    if (alignment->sample <= alignment->stage_samples / 2) {
        alignment->least = alignment->travel;
        alignment->most = alignment->travel;
    }
    alignment->least = sal_min_fixed(alignment->least, alignment->travel);
    alignment->most = sal_max_fixed(alignment->most, alignment->travel);
    if (++alignment->sample < alignment->stage_samples) {
        return false;
    }

    /* Travel counts from the last place of rest. */
    const int32_t middle = (alignment->least >> 1) + (alignment->most >> 1);
    alignment->travel = sal_q31_subtract(alignment->travel, middle);
    alignment->sample = 0;
    if (++alignment->stage < SAL_SRM_ALIGN_STAGES) {
        return false;
    }

    /* Two phases have no direction of their own. */
    const int32_t moved = course->geometry.phases == 2 ? sal_abs_fixed(middle) : middle;
    const int32_t stroke = (int32_t)course->rotor_stroke;
    const bool followed = sal_abs_fixed(sal_q31_subtract(moved, stroke)) < stroke / 4;
    *angle = (sal_angle)alignment->travel;
    alignment->stage = 0;
    alignment->travel = 0;
    sal_supervisor_finish(supervisor, followed ? 0 : (uint16_t)SAL_FAULT_ALIGNMENT);
    return followed;
}

#endif
