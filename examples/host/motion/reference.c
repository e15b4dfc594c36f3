#include "motion/reference.h"

#include "motion/motion.h"
#include "motion/units.h"

/* The first six are in the order of reference_kind. */
static const key_spec keys[] = {
    {"reference.torque", KEY_LIST, "N·m", "[-1e9, 1e9]", NULL,
     "A constant, or pairs of time and value. Of this key and the next five, the last one given "
     "counts."},
    {"reference.speed", KEY_LIST, "rad/s", "[-1e6, 1e6]", NULL,
     "A constant, or pairs of time and value; a time given twice makes a step."},
    {"reference.position", KEY_LIST, "rad", "[-1e9, 1e9]", NULL,
     "A constant, or pairs of time and value."},
    {"reference.sine", KEY_LIST, "rad/s, Hz", "[-1e6, 1e6]", NULL,
     "The sine profile: peak speed and frequency."},
    {"reference.ramp", KEY_LIST, "s, rad/s", "[-1e6, 1e6]", NULL,
     "The ramp profile: pairs of duration and final speed."},
    {"reference.move", KEY_LIST, "s, rad", "[-1e9, 1e9]", NULL,
     "The trapezoid: one target, or pairs of start time and target."},
    {"reference.move_speed", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "The speed limit that a move needs."},
    {"reference.move_acceleration", KEY_NUMBER, "rad/s²", "(0, 1e9]", NULL,
     "The acceleration limit that a move needs."},
    {"reference.feedforward", KEY_LIST, "N·m", "[-1e9, 1e9]", NULL,
     "Torque added to a speed or position controller's: a constant, or pairs of time and value."},
};
const key_table reference_keys = KEY_TABLE("Reference", keys);

reference_kind reference_kind_of(settings *s)
{
    reference_kind kind = REFERENCE_NONE;
    size_t latest = 0;
    for (int i = 0; i < REFERENCE_NONE; i++) {
        const size_t order = settings_order(s, keys[i].name);
        if (order > latest) {
            latest = order;
            kind = (reference_kind)i;
        }
    }
    return kind;
}

const char *motion_reference_key(settings *s)
{
    const reference_kind kind = reference_kind_of(s);
    return keys[kind == REFERENCE_NONE ? REFERENCE_SPEED : kind].name;
}

bool motion_follows_speed(settings *s)
{
    const reference_kind kind = reference_kind_of(s);
    return kind != REFERENCE_TORQUE && kind != REFERENCE_POSITION && kind != REFERENCE_MOVE;
}

double reference_top_speed(settings *s)
{
    const reference_kind kind = reference_kind_of(s);
    if (kind == REFERENCE_NONE || kind == REFERENCE_TORQUE) {
        return 0;
    }
    schedule plan = {0};
    plan.numbers = settings_list(s, keys[kind].name, &plan.count);
    plan.count -= plan.count > 1 ? plan.count % 2 : 0;
    switch (kind) {
    case REFERENCE_POSITION:
        return schedule_peak_slope(&plan);
    case REFERENCE_SINE:
        return plan.count > 0 ? fabs(plan.numbers[0]) : 0;
    case REFERENCE_MOVE:
        return settings_number(s, "reference.move_speed");
    default:
        return schedule_peak(&plan);
    }
}

/* `expected` says what a speed or time must be, if the profile refuses one. */
static bool accepted(settings *s, const reference *ref, sal_status status, const char *expected)
{
    const char *key = keys[ref->kind].name;
    if (status == SAL_BAD_SCALE) {
        return settings_fail(s, key, "does not fit fixed point; raise base.speed");
    }
    return status == SAL_OK || settings_fail(s, key, "expected %s", expected);
}

static bool start_sine(settings *s, reference *ref)
{
    size_t count;
    const double *numbers = settings_list(s, "reference.sine", &count);
    if (count != 2) {
        return settings_fail(s, "reference.sine", "expected two numbers: peak speed and frequency");
    }
    const sal_sine_profile_config config = {(float)ref->sample_time, (float)numbers[0],
                                            (float)numbers[1]};
    sal_status status = sal_sine_profile_init(&ref->profile.sine, &config);
    if (ref->base) {
        sal_sine_profile_fixed_coeffs coeffs;
        status = sal_sine_profile_fixed_design(&coeffs, &config, ref->base);
        (void)sal_sine_profile_fixed_init(&ref->profile.sine_fixed, &coeffs);
    }
    return accepted(s, ref, status, "a frequency from 2^-22 to 1/4 of the sample rate");
}

static bool start_ramp(settings *s, reference *ref)
{
    size_t count;
    const double *numbers = settings_list(s, "reference.ramp", &count);
    if (count % 2 != 0 || count / 2 > UINT16_MAX) {
        return settings_fail(s, "reference.ramp",
                             "expected up to %d pairs of duration and speed; found %zu numbers",
                             UINT16_MAX, count);
    }
    count /= 2;
    sal_ramp_profile_segment *segments =
        ARENA_NEW(settings_arena(s), sal_ramp_profile_segment, count);
    for (size_t i = 0; i < count; i++) {
        segments[i] = (sal_ramp_profile_segment){(float)numbers[2 * i], (float)numbers[2 * i + 1]};
    }
    const sal_ramp_profile_config config = {(float)ref->sample_time, segments, (uint16_t)count,
                                            false};
    sal_status status = sal_ramp_profile_init(&ref->profile.ramp, &config);
    if (ref->base) {
        sal_ramp_profile_fixed_coeffs coeffs;
        status = sal_ramp_profile_fixed_design(
            &coeffs, &config, ref->base,
            ARENA_NEW(settings_arena(s), sal_ramp_profile_fixed_segment, count));
        (void)sal_ramp_profile_fixed_init(&ref->profile.ramp_fixed, &coeffs);
    }
    return accepted(s, ref, status,
                    "durations of 1 to 2^31 samples, and speeds under half a turn a sample");
}

static bool start_move(settings *s, reference *ref)
{
    if (!schedule_read(s, "reference.move", &ref->plan) ||
        !settings_require(s, "reference.move_speed", "by reference.move") ||
        !settings_require(s, "reference.move_acceleration", "by reference.move")) {
        return false;
    }
    const sal_trapezoid_profile_config config = {
        (float)ref->sample_time, (float)settings_number(s, "reference.move_speed"),
        (float)settings_number(s, "reference.move_acceleration")};
    sal_status status = sal_trapezoid_profile_init(&ref->profile.move, &config);
    if (ref->base) {
        sal_trapezoid_profile_fixed_coeffs coeffs;
        status = sal_trapezoid_profile_fixed_design(&coeffs, &config, ref->base);
        (void)sal_trapezoid_profile_fixed_init(&ref->profile.move_fixed, &coeffs);
    }
    const double least = 6e-12 / (ref->sample_time * ref->sample_time);
    return accepted(
        s, ref, status,
        arena_printf(
            settings_arena(s),
            "a move_speed under half a turn a sample, and a move_acceleration from %g rad/s²",
            least));
}

bool reference_start(settings *s, double sample_time, const sal_base *base, double idle_speed,
                     double position, reference *ref)
{
    *ref = (reference){.kind = reference_kind_of(s),
                       .sample_time = sample_time,
                       .base = base,
                       .idle_speed = idle_speed,
                       .position = position};
    if (ref->kind != REFERENCE_TORQUE &&
        !schedule_read(s, "reference.feedforward", &ref->feedforward)) {
        return false;
    }
    switch (ref->kind) {
    case REFERENCE_SINE:
        return start_sine(s, ref);
    case REFERENCE_RAMP:
        return start_ramp(s, ref);
    case REFERENCE_MOVE:
        return start_move(s, ref);
    case REFERENCE_NONE:
        if (idle_speed != 0) {
            settings_note(s, "There is no [reference], so the speed is to be %.4g rad/s.",
                          idle_speed);
        }
        return true;
    default:
        return schedule_read(s, keys[ref->kind].name, &ref->plan);
    }
}

/* The latest target whose time has come, from the start of the shaft. */
static sal_position move_target(reference *ref, double t)
{
    schedule *plan = &ref->plan;
    double slope;
    (void)schedule_at(plan, t, &slope);
    if (plan->count > 1 && plan->passed == 0) {
        return 0;
    }
    return position_of(plan->numbers[plan->count == 1 ? 0 : 2 * plan->passed - 1] - ref->position);
}

static reference_point float_profile(reference *ref, double t)
{
    sal_motion_setpoint out;
    if (ref->kind == REFERENCE_SINE) {
        sal_sine_profile_step(&ref->profile.sine, &out);
    } else if (ref->kind == REFERENCE_RAMP) {
        sal_ramp_profile_step(&ref->profile.ramp, &out);
    } else {
        sal_trapezoid_profile_move_to(&ref->profile.move, move_target(ref, t));
        sal_trapezoid_profile_step(&ref->profile.move, &out);
    }
    return (reference_point){ref->position + radians_of(out.position), out.speed, out.acceleration,
                             0};
}

static reference_point fixed_profile(reference *ref, double t)
{
    sal_motion_fixed_setpoint out;
    if (ref->kind == REFERENCE_SINE) {
        sal_sine_profile_fixed_step(&ref->profile.sine_fixed, &out);
    } else if (ref->kind == REFERENCE_RAMP) {
        sal_ramp_profile_fixed_step(&ref->profile.ramp_fixed, &out);
    } else {
        sal_trapezoid_profile_fixed_move_to(&ref->profile.move_fixed, move_target(ref, t));
        sal_trapezoid_profile_fixed_step(&ref->profile.move_fixed, &out);
    }
    const double unit = ref->base->speed / 0x1p31;
    return (reference_point){ref->position + radians_of(out.position), unit * out.speed,
                             unit * out.acceleration / ref->sample_time, 0};
}

reference_point reference_next(reference *ref, double t)
{
    reference_point point = {.position = ref->position};
    double slope;
    if (t < -SCHEDULE_INSTANT) {
        return point;
    }
    switch (ref->kind) {
    case REFERENCE_TORQUE:
        point.torque = schedule_at(&ref->plan, t, &slope);
        return point;
    case REFERENCE_POSITION:
        point.position = schedule_at(&ref->plan, t, &point.speed);
        break;
    case REFERENCE_SPEED:
    case REFERENCE_NONE:
        point.speed = ref->kind == REFERENCE_NONE ? ref->idle_speed
                                                  : schedule_at(&ref->plan, t, &point.acceleration);
        ref->position +=
            ref->sample_time * (point.speed + 0.5 * ref->sample_time * point.acceleration);
        break;
    default:
        point = ref->base ? fixed_profile(ref, t) : float_profile(ref, t);
    }
    point.torque = schedule_at(&ref->feedforward, t, &slope);
    return point;
}
