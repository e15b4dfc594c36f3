/* The current references against a brute-force search, over random machines. Set
 * SEARCH_MACHINES to try more of each kind, and to print the worst misses. */
#include <stdio.h>
#include <stdlib.h>

#include "reference_rig.h"

#define VOLTAGE_LIMIT 200.0
#define VOLTAGE (0.95 * VOLTAGE_LIMIT)

typedef enum {
    RELUCTANCE,
    SURFACE,
    ALMOST_SURFACE,
    INTERIOR,
    ASSISTED,
    INVERSE,
    KINDS
} kind;

/* Proportions are drawn per unit, so that they cover real machines of every size. */
static double draw_machine(rng *r, kind which, sal_reference_config *config, sal_base *base)
{
    static const double lq_over_ld[KINDS][2] = {{0.1, 0.8}, {1, 1},  {1 - 1e-6, 1 + 1e-6},
                                                {1.05, 4},  {3, 10}, {0.4, 0.95}};
    static const double magnet[KINDS][2] = {{0, 0},   {0.4, 12}, {0.4, 12},
                                            {0.4, 6}, {0.1, 2},  {0.4, 6}};
    const double limit = rng_log(r, 1, 400);
    const double ld = rng_log(r, 0.02, 2) / limit;
    const double lq = ld * rng_log(r, lq_over_ld[which][0], lq_over_ld[which][1]);
    const double flux =
        which == RELUCTANCE ? 0 : ld * limit * rng_log(r, magnet[which][0], magnet[which][1]);
    const double drop = rng_u32(r) % 8 == 0 ? 0 : rng_log(r, 0.005, 0.4);
    const uint16_t pole_pairs = (uint16_t)(1 + rng_u32(r) % 12);
    *config = (sal_reference_config){
        .machine = {pole_pairs, (float)(drop * VOLTAGE / limit), (float)ld, (float)lq, (float)flux},
        .current_limit = (float)limit,
        .sample_time = 1e-4f};
    if (which != RELUCTANCE && rng_u32(r) % 4 == 0) {
        config->min_id = (float)(-limit * rng_uniform(r, 0.2, 1));
    }
    const double base_speed = VOLTAGE / hypot(flux, 0.7 * hypot(ld, lq) * limit) / pole_pairs;
    const double rough_peak = 1.5 * pole_pairs * limit * (flux + 0.5 * fabs(ld - lq) * limit);
    *base = (sal_base){(float)(1.5 * limit), (float)(2 * VOLTAGE_LIMIT), (float)(12 * base_speed),
                       (float)(3 * rough_peak)};
    return base_speed;
}

typedef struct {
    const sal_reference_config *config;
    double speed;  /* Mirrored, so that the torque is positive. */
    double torque; /* For least_current(). */
    double share;  /* Of both limits. Near top speed, their last counts are worth much torque. */
} problem;

/* The span of iq >= 0 that both limits allow at one id. */
static bool allowed_span(const problem *p, double d, double *low, double *high)
{
    const sal_machine *m = &p->config->machine;
    const double omega = m->pole_pairs * p->speed;
    const double r = m->resistance;
    const double emf = omega * (m->ld * d + m->magnet_flux);
    const double a = r * r + omega * m->lq * omega * m->lq;
    const double b = r * emf - r * d * omega * m->lq;
    const double spread = b * b - a * (r * d * r * d + emf * emf - pow(p->share * VOLTAGE, 2));
    const double limit = p->share * p->config->current_limit;
    *low = fmax(0, (-b - sqrt(fabs(spread))) / a);
    *high = fmin(sqrt(fmax(0, limit * limit - d * d)), (-b + sqrt(fabs(spread))) / a);
    return spread >= 0 && *low <= *high;
}

static double most_torque(const problem *p, double d)
{
    double low, high;
    return allowed_span(p, d, &low, &high) ? torque_of(&p->config->machine, d, high) : -INFINITY;
}

/* Negated, so that more is better. */
static double least_current(const problem *p, double d)
{
    double low, high;
    const double q = p->torque / torque_of(&p->config->machine, d, 1);
    return allowed_span(p, d, &low, &high) && q >= low && q <= high ? -hypot(d, q) : -INFINITY;
}

/* The best score over id: a scan, then finer scans around the best point. */
static double search(const problem *p, double (*score)(const problem *, double))
{
    const double limit = p->config->current_limit;
    const double least = p->config->min_id < 0 ? p->config->min_id : -limit;
    double from = least, to = limit, best = -INFINITY, best_d = 0;
    for (int points = 600, pass = 0; pass < 4; pass++, points = 40) {
        const double step = (to - from) / points;
        for (int i = 0; i <= points; i++) {
            const double value = score(p, from + i * step);
            if (value > best) {
                best = value;
                best_d = from + i * step;
            }
        }
        from = fmax(least, best_d - step);
        to = fmin(limit, best_d + step);
    }
    return best;
}

/* The worst relative misses of a run. */
typedef struct {
    double current, torque, delivered, current_limit, voltage_limit;
    long in_reach, out_of_reach, modes[SAL_REFERENCE_MODE_MTPV + 1];
} misses;

static void note(double *worst, double value)
{
    assert_true(isfinite(value));
    *worst = fmax(*worst, value);
}

static void judge(rig *r, double torque, double speed, misses *worst)
{
    const sal_reference_config *config = &r->config;
    const double limit = config->current_limit;
    const double peak = r->floating.peak_torque;
    /* What one count of current is worth does not count as a miss. */
    const double count = r->is_fixed ? r->base.current / 32768.0 : 0;
    const answer a = rig_step(r, torque, speed, VOLTAGE_LIMIT);
    const double current = hypot(a.d, a.q);
    worst->modes[a.mode]++;
    note(&worst->current_limit, current / limit - 1);
    assert_at_least(a.d, config->min_id < 0 ? config->min_id : -limit);
    assert_between(a.torque / torque, 0, 1 + 1e-6);
    note(&worst->delivered, fabs(torque_of(&config->machine, a.d, a.q) - a.torque) / peak);

    problem p = {config, torque < 0 ? -speed : speed, 0, r->is_fixed ? 1 - 2e-4 : 1 - 2e-6};
    if (isinf(search(&p, least_current))) {
        return; /* Past top speed, where not even zero torque meets the voltage limit. */
    }
    const double impedance =
        config->machine.resistance +
        fabs(speed) * config->machine.pole_pairs * fmaxf(config->machine.ld, config->machine.lq);
    note(&worst->voltage_limit,
         (voltage_length(&config->machine, speed, a.d, a.q) - count * impedance) / VOLTAGE - 1);
    p.torque = fabs(torque);
    const double most = search(&p, most_torque);
    const double least = -search(&p, least_current);
    if (!a.as_commanded) {
        worst->out_of_reach++;
        note(&worst->torque,
             (most - fabs(a.torque)) / fmax(most, (r->is_fixed ? 0.1 : 0.01) * peak));
    } else if (isfinite(least)) {
        worst->in_reach++;
        note(&worst->current,
             (current - count - least) / fmax(least, r->is_fixed ? 0.1 * limit : 0));
    }
}

static void compare_with_search(bool is_fixed)
{
    const char *more = getenv("SEARCH_MACHINES");
    const long machines = more != NULL ? strtol(more, NULL, 10) : 150;
    rng random = {2024};
    for (kind which = RELUCTANCE; which < KINDS; which++) {
        misses worst = {0};
        for (long i = 0; i < machines; i++) {
            sal_reference_config config;
            sal_base base;
            static rig r;
            const double base_speed = draw_machine(&random, which, &config, &base);
            rig_start(&r, &config, &base, is_fixed);
            for (int j = 0; j < 12; j++) {
                const double speed = base_speed * rng_log(&random, 0.4, j < 6 ? 2 : 10);
                const double torque =
                    r.floating.peak_torque * rng_log(&random, j % 3 ? 0.2 : 0.002, 1.4);
                judge(&r, j & 1 ? -torque : torque, j & 2 ? -speed : speed, &worst);
            }
        }
        if (more != NULL) {
            printf("kind %d: current %.1e, torque %.1e, delivered %.1e, limits %.1e A/A %.1e V/V\n",
                   which, worst.current, worst.torque, worst.delivered, worst.current_limit,
                   worst.voltage_limit);
        }
        assert_at_most(worst.current, 0.005);
        assert_at_most(worst.torque, 0.005);
        assert_at_most(worst.delivered, is_fixed ? 5e-4 : 1e-5);
        assert_at_most(worst.current_limit, 0);
        assert_at_most(worst.voltage_limit, 2e-3);
        assert_at_least(worst.in_reach, machines);
        assert_at_least(worst.out_of_reach, machines);
        assert_at_least(worst.modes[SAL_REFERENCE_MODE_MTPV], 10);
    }
}

TEST(float_is_within_half_a_percent_of_the_search)
{
    compare_with_search(false);
}

TEST(fixed_is_within_half_a_percent_of_the_search)
{
    compare_with_search(true);
}

/* Narrows a span of inputs to the half where the current moves more. A jump does not shrink. */
static double largest_jump(rig *r, double torque[2], double speed[2])
{
    answer ends[2] = {rig_step(r, torque[0], speed[0], VOLTAGE_LIMIT),
                      rig_step(r, torque[1], speed[1], VOLTAGE_LIMIT)};
    for (int i = 0; i < 22; i++) {
        const double middle_torque = (torque[0] + torque[1]) / 2;
        const double middle_speed = (speed[0] + speed[1]) / 2;
        const answer a = rig_step(r, middle_torque, middle_speed, VOLTAGE_LIMIT);
        const bool first =
            hypot(a.d - ends[0].d, a.q - ends[0].q) > hypot(a.d - ends[1].d, a.q - ends[1].q);
        ends[first] = a;
        torque[first] = middle_torque;
        speed[first] = middle_speed;
    }
    return hypot(ends[1].d - ends[0].d, ends[1].q - ends[0].q) / r->config.current_limit;
}

/* Sweeps the torque at one speed, or the speed at one torque. */
static double sweep(rig *r, double torque, double speed, bool of_torque)
{
    double worst = 0;
    for (int i = -12; i < 12; i++) {
        const double from = (i + 0.3) / 12, to = (i + 1.3) / 12;
        double torques[2] = {of_torque ? from * torque : torque, of_torque ? to * torque : torque};
        double speeds[2] = {of_torque ? speed : from * speed, of_torque ? speed : to * speed};
        note(&worst, largest_jump(r, torques, speeds));
    }
    return worst;
}

TEST(currents_are_continuous_across_modes)
{
    rng random = {7};
    for (int i = 0; i < 1200; i++) {
        sal_reference_config config;
        sal_base base;
        static rig r;
        const kind which = (kind)(i / 2 % KINDS);
        const double base_speed = draw_machine(&random, which, &config, &base);
        if (which == RELUCTANCE) {
            config.strategy = (sal_reference_strategy)(i / 12 % 5);
            config.rated_id = (float)(config.current_limit * rng_uniform(&random, 0.1, 0.8));
        }
        rig_start(&r, &config, &base, i & 1);
        const double peak = r.floating.peak_torque;
        const double speed = base_speed * rng_log(&random, 0.7, 6);
        /* Toward MTPV the current moves as the root of the torque left, which magnifies rounding.
         */
        assert_at_most(sweep(&r, 1.1 * peak, speed, true), 0.01);
        assert_at_most(sweep(&r, peak * rng_uniform(&random, 0, 1.2), 6 * base_speed, false), 0.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(float_is_within_half_a_percent_of_the_search),
        cmocka_unit_test(fixed_is_within_half_a_percent_of_the_search),
        cmocka_unit_test(currents_are_continuous_across_modes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
