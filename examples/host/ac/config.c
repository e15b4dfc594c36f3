#include "ac/config.h"

#include <math.h>

#include "drive/misfit.h"
#include "motion/motion.h"
#include "motion/units.h"

static const key_spec control[] = {
    {"control.method", KEY_CHOICE, "", "current_loop|vector_smc", "current_loop",
     "A PI current loop with PWM, or vector sliding mode."},
    {"control.strategy", KEY_CHOICE, "", "mtpa|cciac|mpfc|mrctc|auto", "mtpa",
     "How the current is chosen below the voltage limit."},
    {"control.rated_id", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "Needed by cciac and auto on a reluctance machine."},
    {"control.min_id", KEY_NUMBER, "A", "[-1e5, 1e5]", NULL,
     "A magnet's floor against demagnetising, below 0; or a reluctance machine's magnetising "
     "current at light load. Without it, none."},
    {"control.voltage_margin", KEY_NUMBER, "", "(0, 0.5]", "0.05",
     "The share of the voltage that weakening leaves to the current loop."},
    {"control.weakening_bandwidth", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "Of the voltage feedback. Without it, 100 with a magnet and 30 without."},
    {"control.current_bandwidth", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "Of the current loop. Without it, a twentieth of the sample rate."},
    {"control.current_kp", KEY_NUMBER, "V/A", "(0, 1e9]", NULL,
     "For both axes. Without it, from the bandwidth."},
    {"control.current_ki", KEY_NUMBER, "V/(A·s)", "(0, 1e11]", NULL,
     "For both axes. Without it, from the bandwidth."},
    {"control.min_duty", KEY_NUMBER, "", "[0, 0.45]", "0", "Of every leg."},
    {"control.max_duty", KEY_NUMBER, "", "[0.55, 1]", "1",
     "Of every leg. Low-side shunts need less than 1."},
    {"control.dead_time", KEY_NUMBER, "s", "[0, 1e-3]", NULL,
     "What is compensated; 0 for none. Without it, inverter.dead_time."},
    {"control.dead_time_band", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "The current from which all of it is compensated. Without it, from the PWM ripple."},
    {"control.compensate_ripple", KEY_BOOL, "", "", "false",
     "Cancels the torque ripple from the slots."},
    {"control.alignment_current", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "Without it, up to half the current limit."},
    {"sensors.currents", KEY_CHOICE, "", "two|three|none", "two",
     "The phase currents that are measured. With none, they are estimated."},
    {"reference.id", KEY_NUMBER, "A", "[-1e5, 1e5]", NULL,
     "The current loop runs alone if this or reference.iq is the last reference given."},
    {"reference.iq", KEY_NUMBER, "A", "[-1e5, 1e5]", NULL, "See reference.id."},
};
const key_table ac_control_keys = KEY_TABLE("AC control", control);

static const key_spec vector_smc[] = {
    {"vector.selection", KEY_CHOICE, "", "comb|max|min", "comb",
     "Which vector of the wanted quadrant is taken."},
    {"vector.bandwidth", KEY_NUMBER, "rad/s", "(0, 1e6]", "100",
     "Of the speed or position error on the surface: 1/λ."},
    {"vector.damping", KEY_NUMBER, "", "(0, 100]", "1", "Of the position error."},
    {"vector.error_band", KEY_NUMBER, "rad/s, N·m or rad", "(0, 1e9]", NULL,
     "ε1 of comb. Without it, from the current limit."},
    {"vector.current_band", KEY_NUMBER, "A", "(0, 1e5]", NULL,
     "ε3 of comb, and the band under the id floor. Without it, 1/30 of the current limit."},
    {"vector.voltage_share", KEY_NUMBER, "", "(0, 0.95]", NULL,
     "The voltage at which weakening starts, over Vdc/√3. Without it, the library's default."},
    {"vector.voltage_bandwidth", KEY_NUMBER, "rad/s", "(0, 1e7]", NULL,
     "Of the filter on the fundamental. Without it, 50."},
    {"vector.observer_bandwidth", KEY_NUMBER, "rad/s", "(0, 1e6]", NULL,
     "Of the load observer. Without it, from the sample rate."},
    {"vector.measured_acceleration", KEY_BOOL, "", "", "false",
     "Takes speed and acceleration from the encoder's feedback, with no load observer."},
};
const key_table vector_smc_keys = KEY_TABLE("Vector sliding mode", vector_smc);

static bool read_machine(settings *s, ac_setup *setup)
{
    if (!ac_machine_read(s, "motor", &setup->motor)) {
        return false;
    }
    const ac_machine *motor = &setup->motor;
    setup->config.machine =
        (sal_machine){(uint16_t)motor->pole_pairs, (float)motor->resistance, (float)motor->ld,
                      (float)motor->lq, (float)motor->magnet_flux};
    if (motor->saturation != NULL) {
        return !settings_bool(s, "control.compensate_ripple") ||
               settings_fail(s, "control.compensate_ripple",
                             "needs constant inductances, not a saturating machine");
    }
    if (motor->magnet_flux == 0 && motor->ld < 0.999 * motor->lq) {
        return settings_fail(
            s, "motor.ld",
            "with no magnet, d is the axis of the higher inductance: swap ld and lq");
    }
    if (settings_bool(s, "control.compensate_ripple")) {
        setup->config.ripple = (sal_ripple_model){(uint16_t)motor->slots, (float)motor->delta_ld,
                                                  (float)motor->delta_lq, (float)motor->delta_ldq};
        if (!settings_require(s, "motor.slots", "by control.compensate_ripple")) {
            return false;
        }
    }
    return drive_accepts(s, "motor.lq", sal_machine_check(&setup->config.machine));
}

/* Also finds the peak torque and the base speed. */
static bool read_references(settings *s, ac_setup *setup, drive_ratings *ratings)
{
    sal_reference_config *config = &setup->config.reference;
    config->strategy = (sal_reference_strategy)settings_choice(s, "control.strategy");
    config->rated_id = settings_float(s, "control.rated_id");
    config->min_id = settings_float(s, "control.min_id");
    config->voltage_margin = settings_float(s, "control.voltage_margin");
    config->feedback_bandwidth = settings_float(s, "control.weakening_bandwidth");

    sal_reference_config whole = *config;
    whole.machine = setup->config.machine;
    whole.current_limit = setup->config.current_limit;
    whole.sample_time = setup->config.sample_time;
    if (setup->motor.saturation != NULL) {
        if (!saturation_build(s, setup->motor.saturation, &whole, &setup->config.flux_map)) {
            return false;
        }
        setup->config.machine = whole.machine;
        config->tables = whole.tables;
    }
    sal_reference reference;
    const sal_status status = sal_reference_init(&reference, &whole);
    if (status == SAL_BAD_MODE) {
        return settings_fail(s, "control.strategy",
                             "a machine with a magnet or a flux map takes only mtpa or auto");
    }
    if (status == SAL_BAD_LIMIT) {
        return settings_fail(
            s, settings_given(s, "control.min_id") ? "control.min_id" : "control.rated_id",
            "cciac and auto need a rated_id below the current limit; min_id must lie within that "
            "limit, below 0 with a magnet and above 0 without");
    }
    if (status == SAL_BAD_INDUCTANCE || status == SAL_BAD_FLUX) {
        return settings_fail(s, status == SAL_BAD_FLUX ? "motor.magnet_flux" : "motor.ld",
                             "out of proportion; expected ld within a factor of 100 of lq, and ld "
                             "times the current limit from 1e-9 to 1e4 V·s and within a factor of "
                             "1e4 of a magnet's flux");
    }
    if (!drive_accepts(s, status == SAL_BAD_BANDWIDTH ? "control.weakening_bandwidth" : "control",
                       status)) {
        return false;
    }
    ratings->peak_torque = reference.peak_torque;

    const double voltage = setup->drive.bus_voltage / sqrt(3);
    sal_reference_output peak;
    sal_reference_step(&reference, reference.peak_torque, 0, (float)voltage, &(sal_dq){0, 0},
                       &peak);
    const ac_machine *motor = &setup->motor;
    const double flux = cabs(ac_machine_flux(motor, peak.current.d + peak.current.q * I));
    setup->base_speed = voltage / (motor->pole_pairs * flux);
    return true;
}

static bool read_current_loop(settings *s, ac_setup *setup)
{
    sal_current_loop_config *loop = &setup->config.current_loop;
    loop->bandwidth = settings_float(s, "control.current_bandwidth");
    loop->kp.d = loop->kp.q = settings_float(s, "control.current_kp");
    loop->ki.d = loop->ki.q = settings_float(s, "control.current_ki");
    loop->min_duty = settings_float(s, "control.min_duty");
    loop->max_duty = settings_float(s, "control.max_duty");
    if (loop->bandwidth * setup->drive.sample_time > 0.8) {
        return settings_fail(s, "control.current_bandwidth",
                             "expected at most %g rad/s at this sample rate",
                             0.8 / setup->drive.sample_time);
    }

    const char *key =
        settings_given(s, "control.dead_time") ? "control.dead_time" : "inverter.dead_time";
    const double dead_time = settings_number(s, key);
    if (dead_time > 0.1 * setup->drive.sample_time) {
        return settings_fail(s, key, "expected at most a tenth of the period, %g s",
                             0.1 * setup->drive.sample_time);
    }
    if (dead_time > 0) {
        const double ripple = setup->drive.bus_voltage * setup->drive.sample_time /
                              (24 * ac_machine_least_inductance(&setup->motor));
        const double band =
            fmin(fmax(ripple, 0.005 * setup->drive.current_limit), setup->drive.current_limit);
        setup->config.dead_time.dead_time = (float)dead_time;
        setup->config.dead_time.band = (float)settings_number_or(s, "control.dead_time_band", band);
    }
    return true;
}

/* The controller that the reference selected gives the mode, and the axis then only senses. */
static bool read_vector_smc(settings *s, ac_setup *setup)
{
    sal_ac_drive_config *config = &setup->config;
    if (config->machine.magnet_flux == 0 || config->sensors == SAL_AC_DRIVE_NO_SENSORS) {
        return settings_fail(s, "control.method", "vector_smc needs a magnet and current sensors");
    }
    config->vector_smc = (sal_vector_smc_config){
        .mode = SAL_VECTOR_SMC_TORQUE,
        .selection = (sal_vector_smc_selection)settings_choice(s, "vector.selection"),
        .bandwidth = settings_float(s, "vector.bandwidth"),
        .damping = settings_float(s, "vector.damping"),
        .error_band = settings_float(s, "vector.error_band"),
        .current_band = settings_float(s, "vector.current_band"),
        .min_id = settings_float(s, "control.min_id"),
        .voltage_share = settings_float(s, "vector.voltage_share"),
        .voltage_bandwidth = settings_float(s, "vector.voltage_bandwidth"),
        .observer_bandwidth = settings_float(s, "vector.observer_bandwidth"),
        .measured_acceleration = settings_bool(s, "vector.measured_acceleration"),
    };
    const sal_axis_controller controller = config->axis.controller;
    config->axis.controller = SAL_AXIS_TORQUE;
    if (controller == SAL_AXIS_SPEED_PI) {
        config->vector_smc.mode = SAL_VECTOR_SMC_SPEED;
    } else if (controller == SAL_AXIS_CASCADE) {
        config->vector_smc.mode = SAL_VECTOR_SMC_POSITION;
    } else if (controller != SAL_AXIS_TORQUE) {
        return settings_fail(s, "motion.controller",
                             "vector_smc holds speed and position by itself; leave this key out");
    }
    return true;
}

/* The speed that the machine might reach by itself, as far as the sample rate can follow it. */
static bool rate_speed(settings *s, const ac_setup *setup, drive_ratings *ratings)
{
    const double most = TURN_RADIANS / (4.01 * setup->motor.pole_pairs * setup->drive.sample_time);
    const double asked = motion_top_speed(s);
    const double own = setup->base_speed * (setup->motor.magnet_flux > 0 ? 2 : 4);
    ratings->top_speed = fmax(asked, fmin(own, most / 1.25));
    const bool given = settings_given(s, "protection.overspeed");
    if (settings_number_or(s, "protection.overspeed", 1.25 * ratings->top_speed) > 1.001 * most) {
        return settings_fail(s, given ? "protection.overspeed" : "control.sample_rate",
                             "this sample rate allows an overspeed level of %.0f rad/s at most, "
                             "and a speed of 80 %% of that",
                             most);
    }
    return true;
}

static bool commands_current(settings *s)
{
    const size_t others = settings_order(s, motion_reference_key(s));
    return settings_order(s, "reference.id") > others || settings_order(s, "reference.iq") > others;
}

static const char *first_given(settings *s, const char *const *keys, const char *otherwise)
{
    for (; *keys != NULL; keys++) {
        if (settings_given(s, *keys)) {
            return *keys;
        }
    }
    return otherwise;
}

static bool drive_fits(const void *config, const sal_base *base, arena *memory)
{
    const sal_ac_drive_config *drive = config;
    sal_ac_drive_fixed_coeffs coeffs;
    sal_q15 *storage = ARENA_NEW(memory, sal_q15, SAL_AC_DRIVE_STORAGE(drive) + 1);
    return sal_ac_drive_fixed_design(&coeffs, drive, base, storage) == SAL_OK;
}

static bool explain_misfit(settings *s, sal_ac_drive_config trial, const sal_base *base)
{
    sal_current_loop_config *loop = &trial.current_loop;
    sal_vector_smc_config *smc = &trial.vector_smc;
    const suspect suspects[] = {
        {"control.current_ki", &loop->ki.d, &loop->ki.q},
        {"control.current_kp", &loop->kp.d, &loop->kp.q},
        {"control.current_bandwidth", &loop->bandwidth, NULL},
        {"control.weakening_bandwidth", &trial.reference.feedback_bandwidth, NULL},
        {"control.dead_time_band", &trial.dead_time.band, NULL},
        {"control.rated_id", &trial.reference.rated_id, NULL},
        {"vector.error_band", &smc->error_band, NULL},
        {"vector.current_band", &smc->current_band, NULL},
        {"vector.observer_bandwidth", &smc->observer_bandwidth, NULL},
        {"vector.voltage_bandwidth", &smc->voltage_bandwidth, NULL},
        {"vector.damping", &smc->damping, NULL},
        {"vector.bandwidth", &smc->bandwidth, NULL},
        {"protection.current_sum", &trial.protection.current_sum, NULL},
        {"protection.undervoltage", &trial.protection.undervoltage, NULL},
        {"motor.resistance", &trial.machine.resistance, NULL},
        {"motor.ld", &trial.machine.ld, NULL},
        {"motor.lq", &trial.machine.lq, NULL},
        {"motor.magnet_flux", &trial.machine.magnet_flux, NULL},
        {"motor.inertia", &trial.axis.inertia, NULL},
        {NULL, NULL, NULL}};
    return misfit_explain(s, &(misfit){drive_fits, &trial, suspects}, *base);
}

static bool check(settings *s, ac_setup *setup)
{
    const sal_ac_drive_config *config = &setup->config;
    if (config->protection.overcurrent <= config->current_limit) {
        return settings_fail(s, "protection.overcurrent",
                             "expected more than control.current_limit, %g A",
                             setup->drive.current_limit);
    }
    sal_ac_drive drive;
    sal_status status = sal_ac_drive_init(&drive, config);
    if (status == SAL_OK && setup->fixed) {
        if (!motion_axis_fits(s, &config->axis, &setup->drive.base)) {
            return false;
        }
        sal_q15 *storage = ARENA_NEW(settings_arena(s), sal_q15, SAL_AC_DRIVE_STORAGE(config) + 1);
        status = sal_ac_drive_fixed_design(&setup->coeffs, config, &setup->drive.base, storage);
        if (status == SAL_BAD_SCALE) {
            return explain_misfit(s, *config, &setup->drive.base);
        }
    }
    static const char *const suspects[SAL_BAD_COEFFS + 1][8] = {
        [SAL_BAD_LIMIT] = {"control.alignment_current", "control.min_id"},
        [SAL_BAD_GAIN] = {"control.current_ki", "control.current_kp", "vector.current_band",
                          "vector.error_band"},
        [SAL_BAD_BANDWIDTH] = {"vector.observer_bandwidth", "vector.voltage_bandwidth",
                               "control.current_bandwidth", "vector.bandwidth"},
        [SAL_BAD_RESISTANCE] = {"motor.resistance"},
        [SAL_BAD_SAMPLE_TIME] = {"control.sample_rate"},
        [SAL_BAD_MODE] = {"control.compensate_ripple", "sensors.currents", "motion.controller"},
    };
    return drive_accepts(s, first_given(s, suspects[status], "control"), status);
}

bool ac_setup_read(settings *s, bool fixed, ac_setup *setup)
{
    *setup = (ac_setup){.fixed = fixed};
    drive_setup *drive = &setup->drive;
    drive_setup_read(s, drive);
    sal_ac_drive_config *config = &setup->config;
    config->sample_time = (float)drive->sample_time;
    config->current_limit = (float)drive->current_limit;
    config->no_delay = !drive->delayed;
    config->sensors = (sal_ac_drive_sensors)settings_choice(s, "sensors.currents");
    config->alignment_current = settings_float(s, "control.alignment_current");

    const bool smc = settings_is(s, "control.method", "vector_smc");
    drive_ratings ratings = {.peak_current = drive->current_limit};
    if (!read_machine(s, setup) || !read_references(s, setup, &ratings) ||
        !rate_speed(s, setup, &ratings) ||
        !motion_axis_config(s, drive->sample_time, ratings.peak_torque, &config->axis) ||
        !(smc ? read_vector_smc(s, setup) : read_current_loop(s, setup))) {
        return false;
    }
    if (smc) {
        config->control = SAL_AC_DRIVE_VECTOR_SMC;
        ratings.peak_current +=
            drive->bus_voltage * drive->sample_time / ac_machine_least_inductance(&setup->motor);
    } else if (commands_current(s)) {
        config->axis.controller = SAL_AXIS_TORQUE;
        config->control = SAL_AC_DRIVE_CURRENT;
    }
    ratings.counts = config->axis.encoder.counts_per_turn;
    if (!drive_setup_limits(s, &ratings, fixed, drive)) {
        return false;
    }
    config->protection = drive->protection;
    return check(s, setup);
}
