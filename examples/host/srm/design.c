#include "srm/design.h"

#include <math.h>

#include "drive/misfit.h"
#include "motion/motion.h"
#include "motion/units.h"
#include "srm/maps/magnetics.h"

static const key_spec keys[] = {
    {"control.method", KEY_CHOICE, "", "angle|angle_speed|angle_current|sharing|predictive", NULL,
     "Angle control under [motion], under [speed] or on reference.current; torque sharing with "
     "hysteresis; or predictive PWM. Without it, the last that the converter and the delay allow."},
    {"control.band", KEY_NUMBER, "A", "[0, 1e5]", NULL,
     "Of hysteresis, on each side. Without it, 1 % of the current limit."},
    {"control.chopping", KEY_CHOICE, "", "hard|soft", NULL,
     "Soft chopping freewheels. Without it, soft on a C-dump and else hard."},
    {"control.outer_band", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "Of soft chopping. Without it, the band plus 4 % of the current limit or, on a C-dump, plus "
     "the most that the current overshoots."},
    {"control.freewheel", KEY_CHOICE, "", "alternate|low_side", "alternate",
     "The switch of a half bridge that stays on."},
    {"control.alignment_current", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "Without it, half the current limit."},
    {"control.alignment_time", KEY_NUMBER, "s", "(0, 1000]", "3", "Of the whole alignment."},
    {"angle.turn_on_deg", KEY_NUMBER, "°", "[-360, 360]", NULL,
     "Start of the motoring window, past alignment. Without it, a centred window."},
    {"angle.turn_off_deg", KEY_NUMBER, "°", "[-360, 360]", NULL,
     "End of the motoring window. It goes with turn_on_deg."},
    {"angle.brake_on_deg", KEY_NUMBER, "°", "[-360, 360]", NULL,
     "Start of the braking window. Without it, half a pitch after the motoring window."},
    {"angle.brake_off_deg", KEY_NUMBER, "°", "[-360, 360]", NULL,
     "End of the braking window. It goes with brake_on_deg."},
    {"angle.turn_on_advance", KEY_NUMBER, "s", "[0, 1]", "0",
     "Turn-on moves earlier by this times the speed."},
    {"angle.turn_off_advance", KEY_NUMBER, "s", "[0, 1]", "0", "The same for turn-off."},
    {"angle.max_advance_deg", KEY_NUMBER, "°", "(0, 90)", NULL,
     "Below half a pitch. Without it, a quarter of a pitch."},
    {"angle.single_pulse_speed", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "Above it, the demand sets the length of one pulse. Without it, never."},
    {"angle.floor_quadratic", KEY_NUMBER, "N·m/A²", "[0, 1e6]", NULL,
     "Of the torque floor. Without it and floor_linear, both are fitted to the mean torque."},
    {"angle.floor_linear", KEY_NUMBER, "N·m/A", "[0, 1e6]", NULL,
     "Of the torque floor. Without it, zero or fitted."},
    {"speed.law", KEY_CHOICE, "", "sliding_integral|sliding|pi", "sliding_integral",
     "With control.method = angle_speed."},
    {"speed.gain", KEY_NUMBER, "N·m·s/rad", "[1e-9, 1e9]", NULL,
     "For PI, in A·s/rad. Without it, from motion.bandwidth."},
    {"speed.integral_time", KEY_NUMBER, "s", "(0, 1e6]", NULL,
     "Without it, 4 over motion.bandwidth."},
    {"speed.integral_band", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "A larger error integrates as if it were this one. Without it, no bound."},
};
const key_table srm_control_keys = KEY_TABLE("Switched reluctance control", keys);

static float radians(settings *s, const char *key)
{
    return (float)(settings_number(s, key) * TURN_RADIANS / 360);
}

/* A method that cannot follow a reference from --set yields to the usual one. */
static bool yields_to_reference(settings *s, int method)
{
    const char *reference = motion_reference_key(s);
    const bool clashes = method == SAL_SRM_DRIVE_ANGLE_CURRENT ||
                         (method == SAL_SRM_DRIVE_ANGLE_SPEED && !motion_follows_speed(s));
    if (!clashes || !settings_set_over(s, reference, "control.method")) {
        return false;
    }
    settings_note(s, "control.method is left at its default, which can follow %s.", reference);
    return true;
}

static bool read_control(settings *s, srm_design *design)
{
    const bool has_capacitor = converter_has_capacitor(&design->stage);
    const bool can_predict = design->setup.delayed && !has_capacitor;
    const int choice = settings_choice(s, "control.method");
    const bool chosen = choice >= 0 && !yields_to_reference(s, choice);
    design->config.control = chosen        ? (sal_srm_drive_control)choice
                             : can_predict ? SAL_SRM_DRIVE_PREDICTIVE
                                           : SAL_SRM_DRIVE_SHARING;
    if (design->config.control != SAL_SRM_DRIVE_PREDICTIVE || can_predict) {
        return true;
    }
    return has_capacitor
               ? settings_fail(s, "inverter.converter",
                               "predictive control needs half_bridge or n_plus_1")
               : settings_fail(s, "control.delay", "predictive control needs one sample of delay");
}

/* How far the current can rise before a request to stop acts. */
static double current_rise(const magnetics *machine, const srm_design *design)
{
    const drive_setup *setup = &design->setup;
    const double voltage = fmax(setup->bus_voltage, design->stage.capacitor_limit);
    return voltage * setup->sample_time * (setup->delayed ? 2 : 1) /
           magnetics_least_inductance(machine);
}

static bool read_chopping(settings *s, double rise, sal_srm_drive_config *config)
{
    sal_hysteresis_config *hysteresis = &config->hysteresis;
    hysteresis->band = (float)settings_number_or(s, "control.band", 0.01 * config->current_limit);
    const bool soft = settings_has(s, "control.chopping")
                          ? settings_is(s, "control.chopping", "soft")
                          : config->gating.converter == SAL_GATING_C_DUMP;
    hysteresis->chopping = soft ? SAL_HYSTERESIS_SOFT : SAL_HYSTERESIS_HARD;
    if (hysteresis->band >= config->current_limit) {
        return settings_fail(s, "control.band", "expected less than the current limit, %g A",
                             config->current_limit);
    }
    if (hysteresis->chopping == SAL_HYSTERESIS_HARD) {
        return true;
    }
    /* Each pass of the outer band charges a C-dump's capacitor. */
    const bool spares_capacitor = config->gating.converter == SAL_GATING_C_DUMP;
    const double usual =
        spares_capacitor ? fmin(hysteresis->band + rise, config->current_limit) : 0;
    hysteresis->outer_band = (float)settings_number_or(s, "control.outer_band", usual);
    return hysteresis->outer_band == 0 || hysteresis->outer_band > hysteresis->band ||
           settings_fail(s, "control.outer_band", "expected more than the band, %g A",
                         hysteresis->band);
}

static bool read_window(settings *s, const char *on_key, const char *off_key, double pitch,
                        float *on, float *off)
{
    if (!settings_has(s, on_key) && !settings_has(s, off_key)) {
        return true;
    }
    if (!settings_require(s, on_key, "for the window to start") ||
        !settings_require(s, off_key, "for the window to end")) {
        return false;
    }
    const double from = settings_number(s, on_key), to = settings_number(s, off_key);
    *on = radians(s, on_key);
    *off = radians(s, off_key);
    if (fmax(fabs(from), fabs(to)) > 2 * pitch) {
        return settings_fail(s, fabs(from) > fabs(to) ? on_key : off_key,
                             "expected an angle within two pitches, ±%g°", 2 * pitch);
    }
    return (to > from && to - from < pitch) ||
           settings_fail(s, off_key, "expected more than %g°, by less than a pitch of %g°", from,
                         pitch);
}

static bool read_commutation(settings *s, sal_srm_drive_config *config)
{
    sal_commutation_config *angles = &config->commutation;
    const double pitch = 360.0 / config->geometry.rotor_poles;
    angles->turn_on_advance = settings_float(s, "angle.turn_on_advance");
    angles->turn_off_advance = settings_float(s, "angle.turn_off_advance");
    angles->max_advance = radians(s, "angle.max_advance_deg");
    angles->single_pulse_speed = settings_float(s, "angle.single_pulse_speed");
    if (settings_number(s, "angle.max_advance_deg") >= pitch / 2) {
        return settings_fail(s, "angle.max_advance_deg", "expected less than half a pitch, %g°",
                             pitch / 2);
    }
    return read_window(s, "angle.turn_on_deg", "angle.turn_off_deg", pitch, &angles->turn_on,
                       &angles->turn_off) &&
           read_window(s, "angle.brake_on_deg", "angle.brake_off_deg", pitch, &angles->brake_on,
                       &angles->brake_off);
}

/* The mean torque of all phases, each with a flat current through the motoring window. */
static double window_torque(const magnetics *machine, const sal_commutation_config *angles,
                            double current)
{
    enum {
        POINTS = 64
    };
    const double pitch = TURN_RADIANS / machine->rotor_poles;
    const bool given = angles->turn_off > angles->turn_on;
    const double dwell =
        given ? angles->turn_off - angles->turn_on : pitch * fmax(0.375, 1.0 / machine->phases);
    const double start = given ? angles->turn_on : -pitch / 4 - dwell / 2;
    double sum = 0;
    for (int i = 0; i < POINTS; i++) {
        sum += magnetics_torque(machine, start + dwell * (i + 0.5) / POINTS, current);
    }
    return sum / POINTS * dwell * machine->phases / pitch;
}

/* The fit meets the mean torque at the current limit and, if it can, at half of that. */
static bool read_floor(settings *s, const magnetics *machine, sal_srm_drive_config *config)
{
    sal_torque_floor *curve = &config->torque_floor;
    if (settings_has(s, "angle.floor_quadratic") || settings_has(s, "angle.floor_linear")) {
        *curve = (sal_torque_floor){settings_float(s, "angle.floor_quadratic"),
                                    settings_float(s, "angle.floor_linear")};
        return sal_torque_floor_check(curve) == SAL_OK ||
               settings_fail(s, "angle", "floor_quadratic and floor_linear are both zero");
    }
    const double limit = config->current_limit;
    const double full = window_torque(machine, &config->commutation, limit);
    const double half = window_torque(machine, &config->commutation, limit / 2);
    const double linear_part = fmin(fmax(4 * half - full, 0), full);
    *curve = (sal_torque_floor){(float)((full - linear_part) / (limit * limit)),
                                (float)(linear_part / limit)};
    return full > 0 || settings_fail(s, "angle.turn_on_deg",
                                     "the motoring window gives no forward torque; it should lie "
                                     "before alignment, between %g° and 0°",
                                     -180.0 / machine->rotor_poles);
}

/* Sets *limit to the torque that the drive may command, and *peak to what its format must hold. */
static bool read_angle_control(settings *s, const magnetics *machine, sal_srm_drive_config *config,
                               double *limit, double *peak)
{
    if (!read_commutation(s, config)) {
        return false;
    }
    if (config->control == SAL_SRM_DRIVE_ANGLE_CURRENT) {
        *limit = *peak =
            fabs(window_torque(machine, &(sal_commutation_config){0}, config->current_limit));
        return true;
    }
    if (!read_floor(s, machine, config)) {
        return false;
    }
    *limit = *peak = sal_torque_floor_torque(&config->torque_floor, config->current_limit);
    if (config->control == SAL_SRM_DRIVE_ANGLE_SPEED) {
        config->speed.law = (sal_srm_speed_law)settings_choice(s, "speed.law");
        config->speed.gain = settings_float(s, "speed.gain");
        if (config->speed.law != SAL_SRM_SPEED_SLIDING) {
            config->speed.integral_time = settings_float(s, "speed.integral_time");
            config->speed.integral_band = settings_float(s, "speed.integral_band");
        }
    }
    return true;
}

static bool read_map_control(settings *s, const magnetics *machine, srm_design *design,
                             double *limit, double *peak)
{
    sal_srm_drive_config *config = &design->config;
    sal_torque_sharing sharing;
    if (!sharing_read(s, machine, config->current_limit, &config->sharing) ||
        !drive_accepts(s, "sharing", sal_torque_sharing_init(&sharing, &config->sharing))) {
        return false;
    }
    design->setup.current_limit = config->current_limit = sharing.current_limit;
    *limit = sharing.max_torque;
    *peak = fmax(sharing.max_torque, magnetics_peak_torque(&config->sharing.map));
    if (config->control == SAL_SRM_DRIVE_SHARING) {
        config->sharing.map.flux = NULL;
        return true;
    }
    double resistance = 0, drop = 0;
    converter_drop_line(&design->stage, config->current_limit, &resistance, &drop);
    config->resistance = (float)(machine->resistance + resistance);
    config->device_drop = (float)drop;
    return true;
}

static void read_gating(settings *s, const converter *stage, sal_gating_config *gating)
{
    if (stage->kind == CONVERTER_HALF_BRIDGE) {
        gating->freewheel = (sal_gating_freewheel)settings_choice(s, "control.freewheel");
        return;
    }
    gating->converter = converter_has_capacitor(stage) ? SAL_GATING_C_DUMP : SAL_GATING_N_PLUS_1;
    gating->capacitance = (float)stage->capacitance;
    gating->capacitor_target = (float)stage->capacitor_target;
    gating->capacitor_limit = (float)stage->capacitor_limit;
}

static bool read_alignment(settings *s, sal_srm_drive_config *config)
{
    config->alignment_current = settings_float(s, "control.alignment_current");
    config->alignment_time = settings_float(s, "control.alignment_time");
    if (config->alignment_time < 100 * config->sample_time) {
        return settings_fail(s, "control.alignment_time", "expected at least 100 samples, %g s",
                             100 * config->sample_time);
    }
    return config->alignment_current <= config->current_limit ||
           settings_fail(s, "control.alignment_current", "expected at most the current limit, %g A",
                         config->current_limit);
}

static bool read_limits(settings *s, const magnetics *machine, double peak_torque, bool fixed,
                        srm_design *design)
{
    drive_setup *setup = &design->setup;
    const double stroke = TURN_RADIANS / (machine->phases * machine->rotor_poles);
    design->base_speed =
        setup->bus_voltage * stroke / magnetics_flux(machine, 0, setup->current_limit);

    const drive_ratings ratings = {
        .peak_current =
            fmax(setup->current_limit + fmin(current_rise(machine, design), setup->current_limit),
                 design->config.sharing.map.max_current / 1.875),
        .peak_torque = peak_torque,
        .counts = design->config.axis.encoder.counts_per_turn,
        .top_speed = fmax(4 * design->base_speed, motion_top_speed(s))};
    if (!drive_setup_limits(s, &ratings, fixed, setup)) {
        return false;
    }
    design->config.protection = setup->protection;
    if (setup->protection.overcurrent <= setup->current_limit) {
        return settings_fail(s, "protection.overcurrent",
                             "expected more than the current limit, %g A", setup->current_limit);
    }

    /* The capacitor's sensor has the range of the bus's. */
    const double least_range = 1.2 * design->stage.capacitor_limit;
    if (settings_given(s, "base.voltage") && setup->base.voltage < least_range) {
        return settings_fail(s, "base.voltage",
                             "expected at least 1.2 times the capacitor's limit, %g V",
                             least_range);
    }
    setup->base.voltage = (float)fmax(setup->base.voltage, least_range);
    return true;
}

static bool drive_fits(const void *config, const sal_base *base, arena *memory)
{
    const sal_srm_drive_config *drive = config;
    sal_srm_drive_fixed_coeffs coeffs;
    uint16_t *storage = magnetics_fixed_storage(memory, &drive->sharing.map);
    return sal_srm_drive_fixed_design(&coeffs, drive, base, storage) == SAL_OK;
}

static bool explain_misfit(settings *s, sal_srm_drive_config trial, const sal_base *base)
{
    const suspect suspects[] = {
        {"speed.gain", &trial.speed.gain, NULL},
        {"speed.integral_time", &trial.speed.integral_time, NULL},
        {"speed.integral_band", &trial.speed.integral_band, NULL},
        {"angle.single_pulse_speed", &trial.commutation.single_pulse_speed, NULL},
        {"angle.turn_on_advance", &trial.commutation.turn_on_advance, NULL},
        {"angle.turn_off_advance", &trial.commutation.turn_off_advance, NULL},
        {"angle.floor_quadratic", &trial.torque_floor.quadratic, NULL},
        {"angle.floor_linear", &trial.torque_floor.linear, NULL},
        {"control.outer_band", &trial.hysteresis.outer_band, NULL},
        {"control.band", &trial.hysteresis.band, NULL},
        {"inverter.capacitance", &trial.gating.capacitance, NULL},
        {"protection.undervoltage", &trial.protection.undervoltage, NULL},
        {"motor.resistance", &trial.resistance, NULL},
        {NULL, NULL, NULL}};
    return misfit_explain(s, &(misfit){drive_fits, &trial, suspects}, *base);
}

static bool accept(settings *s, bool fixed, srm_design *design)
{
    const sal_srm_drive_config *config = &design->config;
    sal_srm_drive drive;
    const sal_status status = sal_srm_drive_init(&drive, config);
    if (!drive_accepts(s, status == SAL_BAD_TIME ? "speed.integral_time" : "control", status)) {
        return false;
    }
    if (!fixed) {
        return true;
    }
    const sal_base *base = &design->setup.base;
    if (!motion_axis_fits(s, &config->axis, base)) {
        return false;
    }
    uint16_t *storage = magnetics_fixed_storage(settings_arena(s), &config->sharing.map);
    const sal_status designed = sal_srm_drive_fixed_design(&design->coeffs, config, base, storage);
    return designed == SAL_BAD_SCALE ? explain_misfit(s, *config, base)
                                     : drive_accepts(s, "base", designed);
}

bool srm_design_read(settings *s, bool fixed, srm_design *design)
{
    *design = (srm_design){.base_speed = 0};
    const drive_setup *setup = &design->setup;
    drive_setup_read(s, &design->setup);
    const magnetics *machine = magnetics_read(s, "motor");
    if (!machine || !converter_read(s, setup->bus_voltage, &design->stage)) {
        return false;
    }

    sal_srm_drive_config *config = &design->config;
    config->geometry =
        (sal_srm_geometry){(uint16_t)machine->phases, (uint16_t)machine->rotor_poles};
    config->sample_time = (float)setup->sample_time;
    config->current_limit = (float)setup->current_limit;
    config->no_delay = !setup->delayed;
    read_gating(s, &design->stage, &config->gating);
    if (machine->phases == 2) {
        settings_note(s, "A two-phase machine cannot start where a phase is aligned, as at "
                         "load.initial_angle = 0.");
    }
    if (!read_control(s, design)) {
        return false;
    }

    double limit = 0, peak = 0;
    const bool read = config->control >= SAL_SRM_DRIVE_SHARING
                          ? read_map_control(s, machine, design, &limit, &peak)
                          : read_angle_control(s, machine, config, &limit, &peak);
    if (!read || !read_chopping(s, current_rise(machine, design), config) ||
        !read_alignment(s, config) ||
        !motion_axis_config(s, setup->sample_time, limit, &config->axis)) {
        return false;
    }
    if (config->control == SAL_SRM_DRIVE_ANGLE_CURRENT) {
        config->axis.controller = SAL_AXIS_TORQUE;
    }
    if (config->control == SAL_SRM_DRIVE_ANGLE_SPEED &&
        config->axis.controller != SAL_AXIS_SPEED_PI) {
        return settings_fail(s, "control.method",
                             "angle_speed follows a speed with its own law; for a torque, a "
                             "position or another motion.controller, choose angle");
    }
    return read_limits(s, machine, peak, fixed, design) && accept(s, fixed, design);
}
