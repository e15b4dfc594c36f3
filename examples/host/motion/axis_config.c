/* From [motion] to the settings of the library's axis. */
#include <string.h>

#include "drive/misfit.h"
#include "motion/encoder.h"
#include "motion/motion.h"
#include "motion/reference.h"

static const key_spec keys[] = {
    {"motion.controller", KEY_CHOICE, "",
     "speed_pi|cascade|lq_speed|lq_position|servo_single|servo_dual", "speed_pi",
     "Unused with a torque reference. A position reference turns speed_pi into cascade and "
     "lq_speed into lq_position."},
    {"motion.torque_limit", KEY_NUMBER, "N·m", "[1e-9, 1e9]", NULL,
     "Of the command. Without it, the machine's peak torque."},
    {"motion.bandwidth", KEY_NUMBER, "rad/s", "[0.001, 1e6]", NULL,
     "Of the speed loop; the default gains follow from it. Without it, from the sample rate and "
     "the encoder."},
    {"motion.divider", KEY_INTEGER, "samples", "[1, 1000]", "1",
     "Between steps of the controller."},
    {"motion.approach_speed", KEY_NUMBER, "rad/s", "[1e-6, 1e6]", NULL,
     "The fastest that a position error is closed. Without it, what half the torque can stop."},
    {"motion.kp", KEY_NUMBER, "N·m·s/rad", "[1e-12, 1e9]", NULL,
     "Speed PI and cascade. Without it, inertia times bandwidth."},
    {"motion.ki", KEY_NUMBER, "N·m/rad", "[1e-12, 1e9]", NULL,
     "Speed PI and cascade. Without it, critically damped."},
    {"motion.position_gain", KEY_NUMBER, "1/s", "[1e-6, 1e6]", NULL,
     "Cascade. Without it, a quarter of the bandwidth."},
    {"motion.feedforward", KEY_CHOICE, "", "all|speed|none", "all",
     "What the speed PI and the cascade take from the reference."},
    {"motion.q_position", KEY_NUMBER, "", "[0, 1e9]", NULL,
     "LQ weight of the position error. Without either weight, the gains follow from the "
     "bandwidth."},
    {"motion.q_speed", KEY_NUMBER, "", "[0, 1e9]", NULL, "LQ weight of the speed error."},
    {"motion.r", KEY_NUMBER, "", "[1e-9, 1e9]", "1", "LQ weight of the input u."},
    {"motion.torque_constant", KEY_NUMBER, "N·m", "[1e-9, 1e9]", "1", "LQ: torque per unit of u."},
    {"motion.sliding", KEY_BOOL, "", "", "true", "LQ: whether the sliding part is on."},
    {"motion.gamma1", KEY_NUMBER, "N·m", "[0, 1e9]", "0",
     "LQ sliding gain per unit of state error."},
    {"motion.gamma2", KEY_NUMBER, "N·m", "[0, 1e9]", "0", "LQ sliding gain per unit of u."},
    {"motion.gamma3", KEY_NUMBER, "N·m", "[1e-9, 1e9]", NULL,
     "LQ: constant sliding gain. Without it, the torque limit."},
    {"motion.layer", KEY_NUMBER, "rad/s", "[1e-6, 1e6]", NULL,
     "LQ and servos: φ, the boundary layer. Without it, from the bandwidth."},
    {"motion.lambda", KEY_NUMBER, "1/s", "[1e-6, 1e6]", NULL,
     "Servos: slope of the surface. Without it, a quarter of the bandwidth."},
    {"motion.gain", KEY_NUMBER, "N·m", "[1e-9, 1e9]", NULL,
     "Single servo: K. Without it, the torque limit."},
    {"motion.eta", KEY_NUMBER, "rad/s²", "[1e-6, 1e9]", NULL,
     "Dual servo: η. Without it, what the torque limit gives."},
    {"motion.inertia_min", KEY_NUMBER, "kg·m²", "[1e-12, 1e6]", NULL,
     "Servos. Without it, motor.inertia."},
    {"motion.inertia_max", KEY_NUMBER, "kg·m²", "[1e-12, 1e6]", NULL,
     "Servos. Without it, motor.inertia."},
    {"motion.torque_ratio_min", KEY_NUMBER, "", "[0.01, 100]", "1",
     "Servos: least delivered over commanded torque."},
    {"motion.torque_ratio_max", KEY_NUMBER, "", "[0.01, 100]", "1",
     "Servos: greatest delivered over commanded torque."},
};
const key_table axis_keys = KEY_TABLE("Motion control", keys);

static sal_axis_controller controller_of(settings *s)
{
    if (reference_kind_of(s) == REFERENCE_TORQUE) {
        return SAL_AXIS_TORQUE;
    }
    const sal_axis_controller chosen =
        (sal_axis_controller)(SAL_AXIS_SPEED_PI + settings_choice(s, "motion.controller"));
    if (motion_follows_speed(s)) {
        return chosen;
    }
    if (chosen == SAL_AXIS_SPEED_PI) {
        return SAL_AXIS_CASCADE;
    }
    return chosen == SAL_AXIS_LQ_SPEED ? SAL_AXIS_LQ_POSITION : chosen;
}

static bool read_cascade(settings *s, sal_axis_config *config)
{
    sal_cascade_gains *gains = &config->cascade;
    gains->kp = settings_float(s, "motion.kp");
    gains->ki = settings_float(s, "motion.ki");
    gains->feedforward = (sal_cascade_feedforward)settings_choice(s, "motion.feedforward");
    if (config->controller == SAL_AXIS_CASCADE) {
        gains->position_gain = settings_float(s, "motion.position_gain");
    }
    return true;
}

static bool read_lq(settings *s, sal_axis_config *config)
{
    sal_lq_gains *gains = &config->lq;
    gains->q_speed = settings_float(s, "motion.q_speed");
    gains->r = settings_float(s, "motion.r");
    gains->torque_constant = settings_float(s, "motion.torque_constant");
    gains->plain = !settings_bool(s, "motion.sliding");
    if (!gains->plain) {
        gains->gamma1 = settings_float(s, "motion.gamma1");
        gains->gamma2 = settings_float(s, "motion.gamma2");
        gains->gamma3 = settings_float(s, "motion.gamma3");
        gains->layer = settings_float(s, "motion.layer");
    }
    if (config->controller == SAL_AXIS_LQ_SPEED) {
        return true;
    }
    gains->q_position = settings_float(s, "motion.q_position");
    return gains->q_position > 0 || gains->q_speed == 0 ||
           settings_fail(s, "motion.q_position",
                         "expected a weight above 0 to track position, since q_speed is given");
}

/* Fails at whichever of the two keys the user gave. */
static bool in_order(settings *s, const char *min_key, const char *max_key, double otherwise)
{
    const double min = settings_number_or(s, min_key, otherwise);
    const double max = settings_number_or(s, max_key, otherwise);
    return min <= max ||
           settings_fail(s, settings_given(s, min_key) ? min_key : max_key,
                         "the least value, %g, lies above the greatest, %g", min, max);
}

static bool read_servo(settings *s, sal_axis_config *config)
{
    sal_servo_gains *gains = &config->servo;
    gains->lambda = settings_float(s, "motion.lambda");
    gains->layer = settings_float(s, "motion.layer");
    if (config->controller == SAL_AXIS_SERVO_DUAL) {
        gains->eta = settings_float(s, "motion.eta");
    } else {
        gains->gain = settings_float(s, "motion.gain");
    }
    gains->inertia_min = settings_float(s, "motion.inertia_min");
    gains->inertia_max = settings_float(s, "motion.inertia_max");
    gains->torque_ratio_min = settings_float(s, "motion.torque_ratio_min");
    gains->torque_ratio_max = settings_float(s, "motion.torque_ratio_max");
    return in_order(s, "motion.inertia_min", "motion.inertia_max",
                    settings_number(s, "motor.inertia")) &&
           in_order(s, "motion.torque_ratio_min", "motion.torque_ratio_max", 1);
}

static bool read_controller(settings *s, sal_axis_config *config)
{
    const sal_axis_controller controller = config->controller;
    if (controller == SAL_AXIS_TORQUE) {
        return true;
    }
    if (!settings_require(s, "motor.inertia", "to control speed or position")) {
        return false;
    }
    config->bandwidth = settings_float(s, "motion.bandwidth");
    config->divider = (uint16_t)settings_integer(s, "motion.divider");
    if (controller != SAL_AXIS_SPEED_PI && controller != SAL_AXIS_LQ_SPEED) {
        config->approach_speed = settings_float(s, "motion.approach_speed");
    }
    if (controller <= SAL_AXIS_CASCADE) {
        return read_cascade(s, config);
    }
    return controller <= SAL_AXIS_LQ_POSITION ? read_lq(s, config) : read_servo(s, config);
}

/* The key of the first gain without which the axis accepts its settings; else the section. */
static const char *key_at_fault(const sal_axis_config *config)
{
    static const struct {
        const char *key;
        size_t field;
    } gains[] = {
        {"motion.bandwidth", offsetof(sal_axis_config, bandwidth)},
        {"motion.position_gain", offsetof(sal_axis_config, cascade.position_gain)},
        {"motion.ki", offsetof(sal_axis_config, cascade.ki)},
        {"motion.kp", offsetof(sal_axis_config, cascade.kp)},
        {"motion.layer", offsetof(sal_axis_config, lq.layer)},
        {"motion.q_speed", offsetof(sal_axis_config, lq.q_speed)},
        {"motion.q_position", offsetof(sal_axis_config, lq.q_position)},
        {"motion.layer", offsetof(sal_axis_config, servo.layer)},
        {"motion.lambda", offsetof(sal_axis_config, servo.lambda)},
    };
    for (size_t i = 0; i < sizeof gains / sizeof gains[0]; i++) {
        sal_axis_config trial = *config;
        sal_axis axis;
        memset((char *)&trial + gains[i].field, 0, sizeof(float));
        if (sal_axis_init(&axis, &trial) == SAL_OK) {
            return gains[i].key;
        }
    }
    return "motion";
}

bool motion_axis_config(settings *s, double sample_time, double peak_torque,
                        sal_axis_config *config)
{
    *config = (sal_axis_config){
        .controller = controller_of(s),
        .sample_time = (float)sample_time,
        .torque_limit = (float)settings_number_or(s, "motion.torque_limit", peak_torque),
        .inertia = settings_float(s, "motor.inertia"),
        .viscous_friction = settings_float(s, "motor.viscous_friction"),
        .coulomb_friction = settings_float(s, "motor.coulomb_friction"),
    };
    if (!encoder_configure(s, config) || !read_controller(s, config)) {
        return false;
    }
    sal_axis axis;
    const sal_status status = sal_axis_init(&axis, config);
    if (status == SAL_BAD_BANDWIDTH) {
        return settings_fail(s, key_at_fault(config),
                             "makes the loop faster than its sample rate allows, which is %g rad/s",
                             1 / (sample_time * config->divider));
    }
    return status == SAL_OK ||
           settings_fail(s, key_at_fault(config), "%s", sal_status_text(status));
}

static bool axis_fits(const void *config, const sal_base *base, arena *memory)
{
    (void)memory;
    sal_axis_fixed_coeffs coeffs;
    return sal_axis_fixed_design(&coeffs, config, base) == SAL_OK;
}

bool motion_axis_fits(settings *s, const sal_axis_config *config, const sal_base *base)
{
    if (config->torque_limit > base->torque) {
        return settings_fail(s, "motion.torque_limit",
                             "%g does not fit fixed point, where base.torque is %g",
                             config->torque_limit, base->torque);
    }
    sal_axis_config trial = *config;
    const suspect suspects[] = {{"motion.ki", &trial.cascade.ki, NULL},
                                {"motion.kp", &trial.cascade.kp, NULL},
                                {"motion.position_gain", &trial.cascade.position_gain, NULL},
                                {"motion.gamma1", &trial.lq.gamma1, NULL},
                                {"motion.gamma2", &trial.lq.gamma2, NULL},
                                {"motion.gamma3", &trial.lq.gamma3, NULL},
                                {"motion.layer", &trial.lq.layer, NULL},
                                {"motion.q_position", &trial.lq.q_position, NULL},
                                {"motion.q_speed", &trial.lq.q_speed, NULL},
                                {"motion.gain", &trial.servo.gain, NULL},
                                {"motion.eta", &trial.servo.eta, NULL},
                                {"motion.layer", &trial.servo.layer, NULL},
                                {"motion.lambda", &trial.servo.lambda, NULL},
                                {"motion.inertia_max", &trial.servo.inertia_max, NULL},
                                {"motion.approach_speed", &trial.approach_speed, NULL},
                                {"motion.bandwidth", &trial.bandwidth, NULL},
                                {"encoder.observer_bandwidth", &trial.observer_bandwidth, NULL},
                                {"motor.viscous_friction", &trial.viscous_friction, NULL},
                                {"motor.coulomb_friction", &trial.coulomb_friction, NULL},
                                {"motor.inertia", &trial.inertia, NULL},
                                {"motion.torque_limit", &trial.torque_limit, NULL},
                                {NULL, NULL, NULL}};
    return axis_fits(config, base, NULL) ||
           misfit_explain(s, &(misfit){axis_fits, &trial, suspects}, *base);
}
