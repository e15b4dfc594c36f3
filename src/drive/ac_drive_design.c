/* From a sal_ac_drive_config to a float drive, or to fixed-point coefficients. */
#include <salient/drive/ac_drive.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "ac_drive_parts.h"

#define COUNTS_PER_RADIAN (4294967296.0f / SAL_TWO_PI)

/* A config with everything filled in, and what follows from it. */
typedef struct {
    sal_ac_drive_config config;
    sal_decoupling_config decoupling;
    sal_estimator_config estimator;
    sal_ripple_config ripple;
    sal_ac_drive_wiring wiring;
    sal_dq alignment_share;
    float lead_per_speed;
    float speed_per_count;
} plan;

static sal_status check(const sal_ac_drive_config *config)
{
    const sal_status status =
        config == NULL ? SAL_BAD_POINTER : sal_machine_check(&config->machine);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->current_limit) ||
        !sal_is_positive(config->protection.overcurrent) ||
        config->protection.overcurrent <= config->current_limit ||
        !sal_is_nonnegative(config->alignment_current) ||
        config->alignment_current > config->current_limit) {
        return SAL_BAD_LIMIT;
    }
    if (!sal_is_positive(config->protection.overspeed)) {
        return SAL_BAD_LIMIT;
    }
    const float top_frequency =
        config->protection.overspeed * (float)config->machine.pole_pairs / SAL_TWO_PI;
    if (4.0f * top_frequency * config->sample_time > 1.0f) {
        return SAL_BAD_SAMPLE_TIME;
    }
    const bool smc = config->control == SAL_AC_DRIVE_VECTOR_SMC;
    const bool map = config->flux_map.flux_d != NULL;
    if ((unsigned)config->control > SAL_AC_DRIVE_VECTOR_SMC ||
        (unsigned)config->sensors > SAL_AC_DRIVE_NO_SENSORS ||
        (config->sensors == SAL_AC_DRIVE_NO_SENSORS && (smc || map)) ||
        (map && config->ripple.slots != 0) || (smc && config->axis.controller != SAL_AXIS_TORQUE)) {
        return SAL_BAD_MODE;
    }
    return SAL_OK;
}

static void share_facts(plan *p)
{
    sal_ac_drive_config *config = &p->config;
    const sal_machine *machine = &config->machine;
    sal_copy(&config->reference.machine, machine, sizeof *machine);
    sal_copy(&config->vector_smc.machine, machine, sizeof *machine);
    sal_copy(&p->decoupling.machine, machine, sizeof *machine);
    sal_copy(&p->estimator.machine, machine, sizeof *machine);
    sal_copy(&p->ripple.machine, machine, sizeof *machine);
    sal_copy(&p->ripple.model, &config->ripple, sizeof config->ripple);
    config->current_loop.resistance = machine->resistance;
    config->current_loop.ld = machine->ld;
    config->current_loop.lq = machine->lq;
    config->flux_map.pole_pairs = machine->pole_pairs;

    config->protection.sample_time = config->sample_time;
    config->axis.sample_time = config->sample_time;
    config->reference.sample_time = config->sample_time;
    config->current_loop.sample_time = config->sample_time;
    config->dead_time.pwm_period = config->sample_time;
    config->vector_smc.sample_time = config->sample_time;
    p->estimator.sample_time = config->sample_time;
    p->ripple.sample_time = config->sample_time;

    config->reference.current_limit = config->current_limit;
    config->vector_smc.current_limit = config->current_limit;
    p->ripple.current_limit = config->current_limit;

    config->vector_smc.no_delay = config->no_delay;
    p->ripple.no_delay = config->no_delay;
    config->vector_smc.inertia = config->axis.inertia;
    config->dead_time.min_duty = config->current_loop.min_duty;
    config->dead_time.max_duty = config->current_loop.max_duty;

    config->protection.star = config->sensors != SAL_AC_DRIVE_NO_SENSORS;
    config->protection.sensors = 0;
    if (config->protection.star) {
        config->protection.sensors = config->sensors == SAL_AC_DRIVE_THREE_SENSORS ? 3 : 2;
    }
}

static void plan_alignment(plan *p)
{
    sal_ac_drive_config *config = &p->config;
    const sal_machine *machine = &config->machine;
    const float saliency = machine->ld - machine->lq;
    float usual = 0.5f * config->current_limit;
    if (saliency < 0.0f) {
        usual = sal_min(usual, -0.5f * machine->magnet_flux / saliency);
    }
    const float current = sal_or_default(config->alignment_current, usual);
    config->alignment_current = current;

    /* The rotor swings about the current at a natural frequency w. Damping is best with a memory of
     * 1/(6 w) to 1/(3 w) seconds. With no inertia to go by, take w = 25 rad/s. */
    const float pole_pairs = (float)machine->pole_pairs;
    const float stiffness =
        1.5f * pole_pairs * pole_pairs * current * (machine->magnet_flux + saliency * current);
    const bool known = sal_is_positive(config->axis.inertia) && stiffness > 0.0f;
    const float frequency = known ? sal_root(stiffness / config->axis.inertia) : 25.0f;
    unsigned shift = 3;
    while (shift < 16 && (float)(UINT32_C(6) << shift) * config->sample_time * frequency < 1.0f) {
        shift++;
    }
    p->wiring.alignment_shift = (uint16_t)shift;

    /* The rotor may stand anywhere, so both axes get gains that suit the lesser inductance. */
    const float least = (p->wiring.flux_map ? 0.5f : 1.0f) * sal_min(machine->ld, machine->lq);
    p->alignment_share.d = least / machine->ld;
    p->alignment_share.q = least / machine->lq;
}

static sal_status make_plan(plan *p, const sal_ac_drive_config *config)
{
    const sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    sal_zero(p, sizeof *p);
    sal_copy(&p->config, config, sizeof *config);
    share_facts(p);
    p->wiring.control = config->control;
    p->wiring.sensors = config->sensors;
    p->wiring.pole_pairs = config->machine.pole_pairs;
    p->wiring.no_delay = config->no_delay;
    p->wiring.dead_time = (sal_float_bits(config->dead_time.dead_time) << 1) != 0;
    p->wiring.flux_map = config->flux_map.flux_d != NULL;
    p->wiring.ripple = config->ripple.slots != 0;
    plan_alignment(p);

    const float lead_time = (config->no_delay ? 0.5f : 1.5f) * config->sample_time;
    p->lead_per_speed = lead_time * (float)config->machine.pole_pairs * COUNTS_PER_RADIAN;
    p->speed_per_count = 1.0f / (COUNTS_PER_RADIAN * config->sample_time);
    return SAL_OK;
}

/* A peak that another compiler worked out may be a rounding above ours, which would cost the step
 * its short way to the references. */
static float torque_limit_of(const sal_ac_drive_config *config, float peak)
{
    const float limit = sal_or_default(config->axis.torque_limit, peak);
    return sal_is_positive(limit) && limit > peak && limit < 1.00001f * peak ? peak : limit;
}

static sal_status init_modules(sal_ac_drive *drive, plan *p)
{
    sal_ac_drive_config *config = &p->config;
    sal_status status = sal_reference_init(&drive->reference, &config->reference);
    if (status == SAL_OK) {
        config->axis.torque_limit = torque_limit_of(config, drive->reference.peak_torque);
        status = sal_axis_init(&drive->axis, &config->axis);
    }
    if (status == SAL_OK) {
        status = sal_protection_init(&drive->protection, &config->protection);
    }
    if (status == SAL_OK) {
        status = sal_current_loop_init(&drive->current_loop, &config->current_loop);
    }
    if (status == SAL_OK) {
        status = p->wiring.flux_map ? sal_flux_map_init(&drive->flux_map, &config->flux_map)
                                    : sal_decoupling_init(&drive->decoupling, &p->decoupling);
    }
    if (status == SAL_OK && p->wiring.dead_time) {
        status = sal_dead_time_init(&drive->dead_time, &config->dead_time);
    }
    if (status == SAL_OK && p->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS) {
        status = sal_estimator_init(&drive->estimator, &p->estimator);
    }
    if (status == SAL_OK && p->wiring.ripple) {
        status = sal_ripple_init(&drive->ripple, &p->ripple);
    }
    if (status == SAL_OK && p->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
        status = sal_vector_smc_init(&drive->vector_smc, &config->vector_smc);
    }
    return status;
}

sal_status sal_ac_drive_init(sal_ac_drive *drive, const sal_ac_drive_config *config)
{
    if (drive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(drive, sizeof *drive);
    plan p;
    sal_status status = make_plan(&p, config);
    if (status == SAL_OK) {
        status = init_modules(drive, &p);
    }
    if (status != SAL_OK) {
        sal_zero(drive, sizeof *drive);
        return status;
    }
    sal_copy(&drive->wiring, &p.wiring, sizeof p.wiring);
    sal_ac_drive_derive(drive);
    drive->lead_per_speed = p.lead_per_speed;
    drive->speed_per_count = p.speed_per_count;
    drive->resistance = config->machine.resistance;
    drive->current_limit = config->current_limit;
    drive->alignment_current = p.config.alignment_current;
    drive->alignment_share.d = p.alignment_share.d;
    drive->alignment_share.q = p.alignment_share.q;
    return SAL_OK;
}

static sal_status design_modules(sal_ac_drive_fixed_coeffs *coeffs, plan *p, const sal_base *base,
                                 sal_q15 *storage)
{
    sal_ac_drive_config *config = &p->config;
    sal_status status =
        sal_reference_fixed_design(&coeffs->reference, &config->reference, base, storage);
    if (status == SAL_OK) {
        const float peak_torque = sal_q31_to_float(coeffs->reference.peak_torque, base->torque);
        config->axis.torque_limit = sal_or_default(config->axis.torque_limit, peak_torque);
        status = sal_axis_fixed_design(&coeffs->axis, &config->axis, base);
    }
    if (status == SAL_OK) {
        status = sal_protection_fixed_design(&coeffs->protection, &config->protection, base);
    }
    if (status == SAL_OK) {
        status = sal_current_loop_fixed_design(&coeffs->current_loop, &config->current_loop, base);
    }
    if (status == SAL_OK && p->wiring.flux_map) {
        const sal_reference_tables *tables = &config->reference.tables;
        sal_q15 *rest =
            storage == NULL ? NULL : storage + SAL_REFERENCE_STORAGE(tables->rows, tables->columns);
        status = sal_flux_map_fixed_design(&coeffs->flux_map, &config->flux_map, base, rest);
    } else if (status == SAL_OK) {
        status = sal_decoupling_fixed_design(&coeffs->decoupling, &p->decoupling, base);
    }
    if (status == SAL_OK && p->wiring.dead_time) {
        status = sal_dead_time_fixed_design(&coeffs->dead_time, &config->dead_time, base);
    }
    if (status == SAL_OK && p->wiring.sensors == SAL_AC_DRIVE_NO_SENSORS) {
        status = sal_estimator_fixed_design(&coeffs->estimator, &p->estimator, base);
    }
    if (status == SAL_OK && p->wiring.ripple) {
        status = sal_ripple_fixed_design(&coeffs->ripple, &p->ripple, base);
    }
    if (status == SAL_OK && p->wiring.control == SAL_AC_DRIVE_VECTOR_SMC) {
        status = sal_vector_smc_fixed_design(&coeffs->vector_smc, &config->vector_smc, base);
    }
    return status;
}

static sal_status design_settings(sal_ac_drive_fixed_settings *settings, const plan *p,
                                  const sal_base *base)
{
    const float speed_of_count = base->speed / 2147483648.0f;
    sal_copy(&settings->wiring, &p->wiring, sizeof p->wiring);
    settings->current_limit = sal_q15_from_float(p->config.current_limit, base->current);
    settings->alignment_current = sal_q15_from_float(p->config.alignment_current, base->current);
    settings->alignment_share.d = sal_q15_from_float(p->alignment_share.d, 1.0f);
    settings->alignment_share.q = sal_q15_from_float(p->alignment_share.q, 1.0f);
    const bool fits =
        sal_gain_design(&settings->lead_per_speed, p->lead_per_speed * speed_of_count) &&
        sal_gain_design(&settings->speed_per_count, p->speed_per_count / speed_of_count) &&
        sal_gain_design(&settings->resistance,
                        p->config.machine.resistance * base->current / base->voltage);
    return fits ? SAL_OK : SAL_BAD_SCALE;
}

sal_status sal_ac_drive_fixed_design(sal_ac_drive_fixed_coeffs *coeffs,
                                     const sal_ac_drive_config *config, const sal_base *base,
                                     sal_q15 *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(coeffs, sizeof *coeffs);
    plan p;
    sal_status status = base == NULL ? SAL_BAD_POINTER : make_plan(&p, config);
    if (status == SAL_OK) {
        status = design_modules(coeffs, &p, base, storage);
    }
    if (status == SAL_OK) {
        status = design_settings(&coeffs->settings, &p, base);
    }
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
    }
    return status;
}
