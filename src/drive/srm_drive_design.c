/* From the config of an SRM drive to its float instance, or to its fixed-point coefficients. */
#include <salient/drive/srm_drive.h>

#include "../core/design.h"
#include "../core/memory.h"
#include "srm_course.h"

/* The configs of the parts, with the shared fields filled in. */
typedef struct {
    sal_axis_config axis;
    sal_protection_config protection;
    sal_gating_config gating;
    sal_hysteresis_config hysteresis;
    sal_commutation_config commutation;
    sal_srm_speed_config speed;
    sal_predictive_config predictive;
    float alignment_current;
    uint32_t alignment_samples;
} parts;

static sal_status check(const sal_srm_drive_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    if (!sal_srm_control_fits(config->control, config->gating.converter, config->no_delay)) {
        return SAL_BAD_MODE;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!sal_is_positive(config->current_limit) || !sal_is_nonnegative(config->alignment_current) ||
        config->alignment_current > config->current_limit ||
        !sal_is_nonnegative(config->axis.torque_limit) ||
        !sal_is_positive(config->protection.overcurrent) ||
        config->protection.overcurrent <= config->current_limit) {
        return SAL_BAD_LIMIT;
    }
    const float alignment_time = sal_or_default(config->alignment_time, 3.0f);
    if (!sal_is_positive(alignment_time) ||
        alignment_time < (float)SAL_SRM_ALIGN_LEAST_SAMPLES * config->sample_time ||
        alignment_time > (float)SAL_SRM_ALIGN_MOST_SAMPLES * config->sample_time) {
        return SAL_BAD_TIME;
    }
    return sal_srm_geometry_check(&config->geometry);
}

static void fill_in(parts *to, const sal_srm_drive_config *config)
{
    sal_copy(&to->axis, &config->axis, sizeof to->axis);
    to->axis.sample_time = config->sample_time;
    if (config->control == SAL_SRM_DRIVE_ANGLE_SPEED ||
        config->control == SAL_SRM_DRIVE_ANGLE_CURRENT) {
        to->axis.controller = SAL_AXIS_TORQUE;
    }

    sal_copy(&to->protection, &config->protection, sizeof to->protection);
    to->protection.sample_time = config->sample_time;
    to->protection.sensors = config->geometry.phases;
    to->protection.star = false;

    sal_copy(&to->gating, &config->gating, sizeof to->gating);
    to->gating.phases = config->geometry.phases;
    to->gating.current_limit = config->current_limit;
    to->gating.sample_time = config->sample_time;

    sal_copy(&to->hysteresis, &config->hysteresis, sizeof to->hysteresis);
    to->hysteresis.phases = config->geometry.phases;
    to->hysteresis.current_limit = config->current_limit;

    sal_copy(&to->commutation, &config->commutation, sizeof to->commutation);
    sal_copy(&to->commutation.geometry, &config->geometry, sizeof config->geometry);
    to->commutation.current_limit = config->current_limit;

    sal_copy(&to->speed, &config->speed, sizeof to->speed);
    sal_copy(&to->speed.torque_floor, &config->torque_floor, sizeof config->torque_floor);
    to->speed.sample_time = config->sample_time;
    to->speed.viscous_friction = config->axis.viscous_friction;
    to->speed.inertia = config->axis.inertia;
    to->speed.bandwidth = sal_or_default(config->axis.bandwidth, 0.01f / config->sample_time);

    sal_copy(&to->predictive.sharing, &config->sharing, sizeof config->sharing);
    sal_copy(&to->predictive.sharing.geometry, &config->geometry, sizeof config->geometry);
    to->predictive.sharing.current_limit = config->current_limit;
    to->predictive.sample_time = config->sample_time;
    to->predictive.resistance = config->resistance;
    to->predictive.device_drop = config->device_drop;

    to->alignment_current = sal_or_default(config->alignment_current, 0.5f * config->current_limit);
    const int32_t samples =
        sal_round(sal_or_default(config->alignment_time, 3.0f) / config->sample_time);
    to->alignment_samples = (uint32_t)sal_min_fixed(samples, (int32_t)SAL_SRM_ALIGN_MOST_SAMPLES);
}

/* Checks the config, and limits the torque to what the current limit gives. A drive that follows a
 * current commands no torque, so any `idle_limit` will do for its axis. */
static sal_status complete(parts *to, const sal_srm_drive_config *config, float idle_limit)
{
    sal_status status = check(config);
    if (status != SAL_OK) {
        return status;
    }
    fill_in(to, config);
    if (config->control == SAL_SRM_DRIVE_ANGLE_CURRENT) {
        to->axis.torque_limit = idle_limit;
        return SAL_OK;
    }

    float most = 0.0f;
    if (sal_srm_uses_map(config->control)) {
        sal_torque_sharing sharing;
        status = sal_torque_sharing_init(&sharing, &to->predictive.sharing);
        most = sharing.max_torque;
    } else {
        status = sal_torque_floor_check(&config->torque_floor);
        most = sal_torque_floor_torque(&config->torque_floor, config->current_limit);
    }
    if (status != SAL_OK) {
        return status;
    }
    to->speed.current_limit = config->current_limit;
    to->axis.torque_limit = sal_or_default(config->axis.torque_limit, most);
    if (to->axis.torque_limit < most) {
        to->speed.current_limit =
            sal_torque_floor_current(&config->torque_floor, to->axis.torque_limit);
    } else {
        to->axis.torque_limit = most;
    }
    return SAL_OK;
}

static sal_status init_control(sal_srm_drive *drive, const sal_srm_drive_config *config,
                               const parts *all)
{
    if (config->control == SAL_SRM_DRIVE_PREDICTIVE) {
        return sal_predictive_init(&drive->predictive, &all->predictive);
    }
    if (config->control == SAL_SRM_DRIVE_SHARING) {
        return sal_torque_sharing_init(&drive->predictive.sharing, &all->predictive.sharing);
    }
    if (config->control != SAL_SRM_DRIVE_ANGLE_CURRENT) {
        sal_copy(&drive->torque_floor, &config->torque_floor, sizeof drive->torque_floor);
    }
    const sal_status status = sal_commutation_init(&drive->commutation, &all->commutation);
    if (status != SAL_OK || config->control != SAL_SRM_DRIVE_ANGLE_SPEED) {
        return status;
    }
    return sal_srm_speed_init(&drive->speed, &all->speed);
}

sal_status sal_srm_drive_init(sal_srm_drive *drive, const sal_srm_drive_config *config)
{
    if (drive == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_zero(drive, sizeof *drive);
    parts all;
    sal_status status = complete(&all, config, 1.0f);
    status = status != SAL_OK ? status : init_control(drive, config, &all);
    status = status != SAL_OK ? status : sal_hysteresis_init(&drive->hysteresis, &all.hysteresis);
    status = status != SAL_OK ? status : sal_gating_init(&drive->gating, &all.gating);
    status = status != SAL_OK ? status : sal_axis_init(&drive->axis, &all.axis);
    status = status != SAL_OK ? status : sal_protection_init(&drive->protection, &all.protection);
    if (status != SAL_OK) {
        sal_zero(drive, sizeof *drive);
        return status;
    }
    sal_srm_course_prepare(&drive->course, config->control, &config->geometry, config->no_delay,
                           all.alignment_samples);
    drive->alignment_current = all.alignment_current;
    sal_srm_drive_reset(drive);
    return SAL_OK;
}

static sal_status design_control(sal_srm_drive_fixed_coeffs *coeffs,
                                 const sal_srm_drive_config *config, const parts *all,
                                 const sal_base *base, uint16_t *storage)
{
    if (config->control == SAL_SRM_DRIVE_PREDICTIVE) {
        return sal_predictive_fixed_design(&coeffs->predictive, &all->predictive, base, storage);
    }
    if (config->control == SAL_SRM_DRIVE_SHARING) {
        return sal_torque_sharing_fixed_design(&coeffs->predictive.sharing,
                                               &all->predictive.sharing, base, storage);
    }
    sal_status status = sal_commutation_fixed_design(&coeffs->commutation, &all->commutation, base);
    if (status == SAL_OK && config->control != SAL_SRM_DRIVE_ANGLE_CURRENT) {
        status = sal_torque_floor_fixed_design(&coeffs->torque_floor, &config->torque_floor, base);
    }
    if (status != SAL_OK || config->control != SAL_SRM_DRIVE_ANGLE_SPEED) {
        return status;
    }
    return sal_srm_speed_fixed_design(&coeffs->speed, &all->speed, base);
}

sal_status sal_srm_drive_fixed_design(sal_srm_drive_fixed_coeffs *coeffs,
                                      const sal_srm_drive_config *config, const sal_base *base,
                                      uint16_t *storage)
{
    if (coeffs == NULL) {
        return SAL_BAD_POINTER;
    }
    parts all;
    sal_zero(coeffs, sizeof *coeffs);
    sal_status status =
        base == NULL ? SAL_BAD_POINTER : complete(&all, config, 0.5f * base->torque);
    if (status == SAL_OK) {
        status = design_control(coeffs, config, &all, base, storage);
    }
    if (status == SAL_OK) {
        status = sal_hysteresis_fixed_design(&coeffs->hysteresis, &all.hysteresis, base);
    }
    if (status == SAL_OK) {
        status = sal_gating_fixed_design(&coeffs->gating, &all.gating, base);
    }
    if (status == SAL_OK) {
        status = sal_axis_fixed_design(&coeffs->axis, &all.axis, base);
    }
    if (status == SAL_OK) {
        status = sal_protection_fixed_design(&coeffs->protection, &all.protection, base);
    }
    if (status != SAL_OK) {
        sal_zero(coeffs, sizeof *coeffs);
        return status;
    }
    coeffs->control = config->control;
    sal_copy(&coeffs->geometry, &config->geometry, sizeof coeffs->geometry);
    coeffs->no_delay = config->no_delay;
    coeffs->alignment_current = sal_q15_from_float(all.alignment_current, base->current);
    coeffs->alignment_samples = all.alignment_samples;
    return SAL_OK;
}
