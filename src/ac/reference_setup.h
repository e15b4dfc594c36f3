/* Checks a config of the current references, and turns it into the solvers' settings. */
#ifndef SALIENT_SRC_AC_REFERENCE_SETUP_H
#define SALIENT_SRC_AC_REFERENCE_SETUP_H

#include "../core/design.h"
#include "reference_magnet.h"
#include "reference_solver.h"

/* Just below 1: leaves room for rounding at the current limit and at the end of a table. */
#define ALMOST 0.999999f

static bool lies_within(float x, float least, float most)
{
    return sal_is_sane(x) && x >= least && x <= most;
}

static bool has_magnet(const sal_reference_config *config)
{
    return sal_is_positive(config->machine.magnet_flux);
}

/* The least id that the limits allow. */
static float id_floor(const sal_reference_config *config)
{
    return config->min_id < 0.0f ? sal_max(config->min_id, -config->current_limit)
                                 : -config->current_limit;
}

static sal_status check_tables(const sal_reference_config *config)
{
    const sal_reference_tables *tables = &config->tables;
    if (tables->torques == NULL) {
        return SAL_BAD_POINTER;
    }
    if (tables->rows < 2 || tables->rows > MOST_TABLE_POINTS || tables->columns < 2 ||
        tables->columns > MOST_TABLE_POINTS || !lies_within(tables->last_flux, 1e-6f, 1e4f) ||
        !lies_within(tables->first_flux, 0.0f, 0.999f * tables->last_flux) ||
        !lies_within(tables->mtpv_flux, 0.0f, tables->last_flux)) {
        return SAL_BAD_TABLE;
    }
    float most = 0.0f;
    for (size_t row = 0; row < tables->rows; row++) {
        if (!lies_within(tables->torques[2 * row], most, 1e12f) ||
            !sal_is_sane(tables->torques[2 * row + 1])) {
            return SAL_BAD_TABLE;
        }
        most = tables->torques[2 * row];
    }
    const float *current = tables->currents;
    for (uint32_t i = 0; i < (uint32_t)tables->rows * tables->columns; i++, current += 2) {
        if (!sal_is_sane(current[0]) || !sal_is_sane(current[1])) {
            return SAL_BAD_TABLE;
        }
        if (current[0] < id_floor(config) || current[0] * current[0] + current[1] * current[1] >
                                                 config->current_limit * config->current_limit) {
            return SAL_BAD_LIMIT;
        }
    }
    return sal_is_positive(most) ? SAL_OK : SAL_BAD_TABLE;
}

static sal_status check_strategy(const sal_reference_config *config)
{
    const sal_reference_strategy strategy = config->strategy;
    const float below_limit = 0.999f * config->current_limit;
    if (!sal_is_nonnegative(config->rated_id) ||
        !lies_within(config->min_id, -1e12f, below_limit)) {
        return SAL_BAD_LIMIT;
    }
    if (has_magnet(config) || config->tables.currents != NULL) {
        if (strategy != SAL_REFERENCE_MTPA && strategy != SAL_REFERENCE_AUTO) {
            return SAL_BAD_MODE;
        }
        return config->min_id > 0.0f ? SAL_BAD_LIMIT : SAL_OK;
    }
    if (strategy == SAL_REFERENCE_CCIAC || strategy == SAL_REFERENCE_AUTO) {
        const float least = sal_max(config->min_id, 1e-3f * config->current_limit);
        return lies_within(config->rated_id, least, below_limit) ? SAL_OK : SAL_BAD_LIMIT;
    }
    return (unsigned)strategy <= SAL_REFERENCE_AUTO ? SAL_OK : SAL_BAD_MODE;
}

/* These bounds lie far beyond real machines, and keep every intermediate within a float. */
static sal_status check_proportions(const sal_reference_config *config)
{
    const sal_machine *machine = &config->machine;
    const float flux = machine->ld * config->current_limit;
    if (!lies_within(flux, 1e-9f, 1e4f) || !lies_within(machine->lq / machine->ld, 0.01f, 100.0f)) {
        return SAL_BAD_INDUCTANCE;
    }
    if (has_magnet(config) && !lies_within(machine->magnet_flux / flux, 1e-4f, 1e4f)) {
        return SAL_BAD_FLUX;
    }
    return SAL_OK;
}

static sal_status check(const sal_reference_config *config)
{
    if (config == NULL) {
        return SAL_BAD_POINTER;
    }
    sal_status status = sal_machine_check(&config->machine);
    if (status != SAL_OK) {
        return status;
    }
    if (!sal_is_positive(config->sample_time)) {
        return SAL_BAD_SAMPLE_TIME;
    }
    if (!lies_within(config->current_limit, 1e-6f, 1e6f)) {
        return SAL_BAD_LIMIT;
    }
    if (config->machine.resistance > 1e6f) {
        return SAL_BAD_RESISTANCE;
    }
    if (!lies_within(config->voltage_margin, 0.0f, 0.5f)) {
        return SAL_BAD_RANGE;
    }
    if (!lies_within(config->feedback_bandwidth, 0.0f, 0.25f / config->sample_time)) {
        return SAL_BAD_BANDWIDTH;
    }
    status = check_strategy(config);
    if (status != SAL_OK) {
        return status;
    }
    return config->tables.currents != NULL ? check_tables(config) : check_proportions(config);
}

static void set_segment(sal_reference_segment *segment, float torque, float constant, float slope,
                        sal_reference_mode mode)
{
    segment->start = sal_float_bits(sal_abs(torque));
    segment->constant = constant;
    segment->slope = slope;
    segment->mode = mode;
}

/* Every strategy is a case of: least id, a first angle, rated id, a second angle. A slope is the
 * cotangent of an angle. Returns the product d·q at the current limit. */
static float set_path(sal_reference_settings *settings, const sal_reference_config *config)
{
    const float ratio = config->machine.lq / config->machine.ld;
    float least = sal_max(config->min_id, 0.0f) / settings->model.unit;
    float rated = least;
    float first = 1.0f;
    float second = 1.0f;
    sal_reference_mode mode = SAL_REFERENCE_MODE_MTPA;
    if (config->strategy == SAL_REFERENCE_CCIAC) {
        least = rated = config->rated_id / settings->model.unit;
        first = second = 1e-6f;
        mode = SAL_REFERENCE_MODE_CCIAC;
    } else if (config->strategy == SAL_REFERENCE_MPFC) {
        first = second = sal_root(ratio);
        mode = SAL_REFERENCE_MODE_MPFC;
    } else if (config->strategy == SAL_REFERENCE_MRCTC) {
        first = second = ratio;
        mode = SAL_REFERENCE_MODE_MRCTC;
    } else if (config->strategy == SAL_REFERENCE_AUTO) {
        rated = config->rated_id / settings->model.unit;
        second = sal_root(ratio);
        mode = SAL_REFERENCE_MODE_MPFC;
    }
    least *= least;
    rated *= rated;
    sal_reference_segment *path = settings->reluctance.path;
    const float torque_unit = settings->model.torque_unit;
    set_segment(&path[0], 0.0f, least, 0.0f, SAL_REFERENCE_MODE_CCIAC);
    set_segment(&path[1], least / first * torque_unit, 0.0f, first, SAL_REFERENCE_MODE_MTPA);
    set_segment(&path[2], rated / first * torque_unit, rated, 0.0f, SAL_REFERENCE_MODE_CCIAC);
    set_segment(&path[3], rated / second * torque_unit, 0.0f, second, mode);

    const float x = sal_max(least, sal_limit(rated, second * second / (1.0f + second * second),
                                             first * first / (1.0f + first * first)));
    return sal_root(x * (1.0f - x));
}

/* Returns the peak torque, as do the next two. */
static float set_reluctance(sal_reference_settings *settings, const sal_reference_config *config)
{
    settings->solver = SOLVER_RELUCTANCE;
    /* Times √2, so that the solver finds half of the room directly. */
    settings->resistance *= 1.41421356f;
    settings->reactance *= 1.41421356f;
    settings->model.torque_unit *= settings->model.saliency;
    settings->reluctance.glide_decay = 1.0f - 0.5f * settings->feedback_gain;
    return set_path(settings, config) * settings->model.torque_unit;
}

static float set_magnet(sal_reference_settings *settings, const sal_reference_config *config)
{
    sal_reference_magnet *magnet = &settings->magnet;
    const float flux = config->machine.magnet_flux / (config->machine.ld * settings->model.unit);
    const float saliency = settings->model.saliency;
    settings->solver = SOLVER_MAGNET;
    magnet->flux = flux;
    magnet->per_saliency = sal_abs(saliency) > 1e-5f * flux ? 1.0f / saliency : 0.0f;
    magnet->floor.d = id_floor(config) / config->current_limit;
    if (saliency > 0.0f) {
        /* No optimum reverses ψd, and further on the torque would reverse too. */
        magnet->floor.d = sal_max(magnet->floor.d, -flux);
    }
    magnet->floor.q = sal_root(1.0f - magnet->floor.d * magnet->floor.d);
    magnet->knee = 0.65625f * flux;
    magnet->knee_fourth = (magnet->knee * magnet->knee) * (magnet->knee * magnet->knee);
    const float d = sal_max(best_on_circle(0.5f * flux, saliency, 1.0f), magnet->floor.d);
    magnet->peak.d = d;
    magnet->peak.q = sal_root(1.0f - d * d);

    /* arch[0] + 2·arch[1]·d + arch[2]·d² has its top at the peak. The factor is a fit. */
    const float torque = magnet->peak.q * (flux + saliency * d);
    magnet->arch[2] = -0.88f * torque / ((1.0f + d) * (1.0f + d));
    magnet->arch[1] = -magnet->arch[2] * d;
    magnet->arch[0] = torque + magnet->arch[2] * d * d;

    /* Taken at the d that the step will choose, so that its small error cannot pass the limit. */
    const float chosen = sal_max(mtpa_d(settings, torque), magnet->floor.d);
    const float peak = sal_root(1.0f - chosen * chosen) * (flux + saliency * chosen);
    return peak * settings->model.torque_unit;
}

static float set_closed_form(sal_reference_settings *settings, const sal_reference_config *config)
{
    const sal_machine *machine = &config->machine;
    sal_reference_model *model = &settings->model;
    model->unit = ALMOST * config->current_limit;
    settings->resistance = sal_max(machine->resistance * model->unit, 1e-6f);
    settings->reactance = (float)machine->pole_pairs * machine->ld * model->unit;
    model->torque_unit = 1.5f * settings->reactance * model->unit;
    model->saliency = (machine->ld - machine->lq) / machine->ld;
    model->squares_apart = model->saliency * (2.0f - model->saliency);
    const float peak =
        has_magnet(config) ? set_magnet(settings, config) : set_reluctance(settings, config);
    model->per_torque = 1.0f / model->torque_unit;
    /* So that a torque which was cut cannot round to more than the command. */
    model->torque_unit *= 0.9999995f;
    return peak;
}

static float set_tables(sal_reference_settings *settings, const sal_reference_config *config)
{
    const sal_reference_tables *tables = &config->tables;
    sal_reference_lookup *lookup = &settings->lookup;
    const float row_flux = (tables->last_flux - tables->first_flux) / (float)(tables->rows - 1);
    const float drop = config->machine.resistance * config->current_limit;
    settings->solver = SOLVER_TABLES;
    settings->reactance = (float)config->machine.pole_pairs * row_flux;
    lookup->currents = tables->currents;
    lookup->torques = tables->torques;
    lookup->heat = drop * drop;
    lookup->cross = 2.0f * config->machine.resistance / 1.5f;
    lookup->first_row = tables->first_flux / row_flux;
    lookup->last_row = ALMOST * (float)(tables->rows - 1);
    lookup->mtpv_row = (tables->mtpv_flux - tables->first_flux) / row_flux;
    lookup->last_column = ALMOST * (float)(tables->columns - 1);
    lookup->row_length = UINT32_C(2) * tables->columns;
    return tables->torques[(size_t)2 * (tables->rows - 1u)];
}

#endif
