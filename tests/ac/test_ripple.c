#include <salient/ac/ripple.h>

#include "support/check.h"
#include "support/dq_machine.h"

/* The 18 kW machine. */
static const sal_ripple_config thesis = {.machine = {2, 0.753f, 0.1077f, 0.0226f, 0},
                                         .model = {18, 1.1e-3f, 0.3e-3f, 0.7e-3f},
                                         .current_limit = 35,
                                         .sample_time = 1e-4f};
static const sal_ripple_measurements published = {
    2, 18, {{16.44f, 0}, 8.89f}, {{0, 8.95f}, 0.85f}, {{16.44f, 8.89f}, 10.19f}};
static const sal_base base = {64, 800, 400, 400};

/* Either format behind one call. */
typedef struct {
    bool is_fixed;
    sal_ripple si;
    sal_ripple_fixed fixed;
} compensator;

static compensator prepare(const sal_ripple_config *config, bool is_fixed)
{
    compensator c = {.is_fixed = is_fixed};
    sal_ripple_fixed_coeffs coeffs;
    assert_int_equal(sal_ripple_init(&c.si, config), SAL_OK);
    assert_int_equal(sal_ripple_fixed_design(&coeffs, config, &base), SAL_OK);
    assert_int_equal(sal_ripple_fixed_init(&c.fixed, &coeffs), SAL_OK);
    return c;
}

static sal_dq_fixed to_fixed(sal_dq current)
{
    return (sal_dq_fixed){sal_q15_from_float(current.d, base.current),
                          sal_q15_from_float(current.q, base.current)};
}

static sal_dq step(compensator *c, sal_angle angle, double speed, double headroom,
                   sal_dq *reference)
{
    sal_dq voltage;
    if (!c->is_fixed) {
        sal_ripple_step(&c->si, angle, (float)speed, (float)headroom, reference, &voltage);
        return voltage;
    }
    sal_dq_fixed i = to_fixed(*reference), v;
    sal_ripple_fixed_step(&c->fixed, angle, sal_q31_from_float((float)speed, base.speed),
                          sal_q15_from_float((float)headroom, base.voltage), &i, &v);
    *reference = (sal_dq){sal_q15_to_float(i.d, base.current), sal_q15_to_float(i.q, base.current)};
    return (sal_dq){sal_q15_to_float(v.d, base.voltage), sal_q15_to_float(v.q, base.voltage)};
}

static double model_amplitude(const sal_ripple_config *config, sal_dq current)
{
    const compensator c = prepare(config, false);
    double low = INFINITY, high = -INFINITY;
    for (sal_angle k = 0; k < 1000; k++) {
        const double torque = sal_ripple_torque(&c.si, &current, k * 238609u);
        low = fmin(low, torque);
        high = fmax(high, torque);
    }
    return (high - low) / 2;
}

TEST(the_model_gives_the_published_amplitudes_and_identifies_from_them)
{
    sal_ripple_config identified = thesis;
    assert_int_equal(sal_ripple_identify(&identified.model, &published), SAL_OK);
    assert_near(identified.model.delta_ld, 1.139e-3, 1e-6);
    assert_near(identified.model.delta_lq, 0.314e-3, 1e-6);
    assert_near(identified.model.delta_ldq, 0.711e-3, 1e-6);
    const sal_ripple_point points[] = {published.d_only, published.q_only, published.both};
    for (size_t i = 0; i < LENGTH(points); i++) {
        assert_near(model_amplitude(&thesis, points[i].current) / points[i].amplitude, 1, 0.05);
        assert_near(model_amplitude(&identified, points[i].current) / points[i].amplitude, 1, 1e-3);
    }
}

TEST(impossible_measurements_are_refused)
{
    sal_ripple_measurements bad[] = {published, published, published, published, published};
    bad[0].both.amplitude = 7;
    bad[1].d_only.current.q = 1;
    bad[2].q_only.amplitude = NAN;
    bad[3].both.current.d = 0;
    bad[4].slots = 2;
    for (size_t i = 0; i < LENGTH(bad); i++) {
        sal_ripple_model model = thesis.model;
        assert_int_equal(sal_ripple_identify(&model, &bad[i]),
                         i < 4 ? SAL_BAD_RANGE : SAL_BAD_POLES);
        assert_int_equal(model.slots, 0);
    }
}

TEST(the_axes_follow_from_the_phase_inductance)
{
    sal_machine machine = {0};
    assert_int_equal(sal_ripple_identify_axes(&machine, 32.52e-3f, 22.45e-3f, 7.75e-3f), SAL_OK);
    assert_int_equal(sal_ripple_identify_axes(&machine, 0.03f, 0.029f, 0.008f), SAL_BAD_INDUCTANCE);
    assert_int_equal(sal_ripple_identify_axes(&machine, 0.03f, NAN, 0), SAL_BAD_INDUCTANCE);
    assert_near(machine.ld, 78.6e-3, 0.05e-3);
    assert_near(machine.lq, 11.25e-3, 0.05e-3);
}

TEST(torque_and_inductances_agree_with_the_coenergy_and_the_flux)
{
    rng r = {7};
    for (int k = 0; k < 2000; k++) {
        sal_ripple_config config = thesis;
        config.machine.pole_pairs = (uint16_t)(1 + k % 3);
        config.machine.magnet_flux = k % 2 ? 0.4f : 0;
        config.model.slots = (uint16_t)(6 + 6 * (k % 4));
        config.model.delta_lq = (float)rng_uniform(&r, -1e-3, 1e-3);
        const compensator c = prepare(&config, false);
        dq_machine m = {config.machine, config.model, .position = rng_uniform(&r, -9, 9)};
        const sal_dq i = {(float)rng_uniform(&r, -20, 20), (float)rng_uniform(&r, -20, 20)};
        const sal_dq_fixed i_fixed = to_fixed(i);
        dq_machine_set_current(&m, i.d, i.q);
        const sal_angle angle = dq_machine_angle(&m);
        assert_near(sal_ripple_torque(&c.si, &i, angle), m.torque, 1e-3);
        assert_near(sal_q31_to_float(sal_ripple_fixed_torque(&c.fixed, &i_fixed, angle), 400),
                    m.torque, 0.03);

        sal_ripple_inductances l;
        sal_ripple_inductances_at(&config.model, &config.machine, angle, &l);
        assert_near(hypot(m.data.magnet_flux + l.ld * i.d + l.ldq * i.q, l.ldq * i.d + l.lq * i.q),
                    hypot(m.flux_alpha, m.flux_beta), 1e-5);
    }
}

typedef struct {
    double ripple, mean; /* N·m: peak to peak, and mean. */
} outcome;

/* A PI current loop of 2000 rad/s with decoupling, at a held speed. c may be NULL. */
static outcome run(const sal_ripple_config *config, compensator *c, sal_dq command, double rpm,
                   double voltage_limit)
{
    const sal_machine *data = &config->machine;
    dq_machine m = {*data, config->model, .speed = rpm * TEST_PI / 30};
    dq_machine_set_current(&m, command.d, command.q);
    const double w = data->pole_pairs * m.speed, period = config->sample_time, r = data->resistance;
    double sum_d = r * command.d, sum_q = r * command.q;
    double late_d = sum_d - w * data->lq * command.q;
    double late_q = sum_q + w * (data->ld * command.d + data->magnet_flux);
    const double headroom = voltage_limit - hypot(late_d, late_q);
    double low = INFINITY, high = -INFINITY, mean = 0;
    for (int k = -3500; k < 833; k++) {
        sal_dq i = command;
        const sal_dq extra = c ? step(c, dq_machine_angle(&m), m.speed, headroom, &i) : (sal_dq){0};
        sum_d += 2000 * r * period * (i.d - m.id);
        sum_q += 2000 * r * period * (i.q - m.iq);
        const double vd = sum_d + 2000 * data->ld * (i.d - m.id) - w * data->lq * m.iq + extra.d;
        const double vq = sum_q + 2000 * data->lq * (i.q - m.iq) + extra.q +
                          w * (data->ld * m.id + data->magnet_flux);
        const double cut = fmin(1, voltage_limit / hypot(vd, vq));
        dq_machine_apply(&m, config->no_delay ? cut * vd : late_d,
                         config->no_delay ? cut * vq : late_q, period);
        late_d = cut * vd;
        late_q = cut * vq;
        if (k >= 0) {
            low = fmin(low, m.torque);
            high = fmax(high, m.torque);
            mean += m.torque / 833;
        }
    }
    return (outcome){high - low, mean};
}

static void assert_cut(const sal_ripple_config *config, sal_dq command, double rpm,
                       double voltage_limit, double factor)
{
    const outcome plain = run(config, NULL, command, rpm, voltage_limit);
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        compensator c = prepare(config, is_fixed);
        const outcome with = run(config, &c, command, rpm, voltage_limit);
        assert_at_least(plain.ripple / with.ripple, factor);
        assert_near(with.mean, plain.mean, 0.015 * fabs(plain.mean) + 0.2);
    }
}

TEST(compensation_cuts_the_ripple_in_four_quadrants)
{
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        const sal_dq command = {16.44f, quadrant & 1 ? -8.89f : 8.89f};
        assert_cut(&thesis, command, quadrant & 2 ? -60 : 60, 346, 30);
        assert_cut(&thesis, command, quadrant & 2 ? -300 : 300, 346, 10);
    }
}

TEST(compensation_works_with_no_delay_and_with_a_magnet)
{
    sal_ripple_config config = thesis;
    config.no_delay = true;
    assert_cut(&config, (sal_dq){16.44f, 8.89f}, 300, 346, 10);
    config.machine = (sal_machine){3, 3.6f, 0.036f, 0.051f, 0.545f};
    assert_cut(&config, (sal_dq){-2, 5}, 100, 346, 10);
}

TEST(compensation_does_no_harm_where_something_runs_short)
{
    for (int rpm = 500; rpm <= 860; rpm += 120) {
        assert_cut(&thesis, (sal_dq){16.44f, 8.89f}, rpm, 346, 0.99);
    }
    for (int rpm = 900; rpm <= 2400; rpm += 300) {
        assert_cut(&thesis, (sal_dq){3, 3}, rpm, 790, 0.99);
    }
    sal_ripple_config prompt = thesis;
    prompt.no_delay = true;
    prompt.model.slots = 36;
    for (int rpm = 1000; rpm <= 3000; rpm += 400) {
        assert_cut(&prompt, (sal_dq){1.5f, 3}, rpm, 790, 0.99);
    }
    assert_cut(&thesis, (sal_dq){16.44f, 30}, 60, 346, 1);
    assert_cut(&thesis, (sal_dq){0.5f, 8.95f}, 60, 346, 1);
    assert_cut(&thesis, (sal_dq){0, 8.95f}, 60, 346, 1);
}

TEST(the_current_limit_and_the_headroom_always_hold)
{
    rng r = {11};
    for (int k = 0; k < 40000; k++) {
        static compensator c;
        if (k % 20000 == 0) {
            c = prepare(&thesis, k > 0);
        }
        c.si.share = 1;
        c.fixed.share = INT32_MAX;
        const sal_dq command = {(float)(int)rng_uniform(&r, -30, 30),
                                (float)(int)rng_uniform(&r, -30, 30)};
        const double headroom = (int)rng_uniform(&r, -3, 20) * 12.5;
        sal_dq i = command;
        const sal_dq v = step(&c, rng_u32(&r), rng_uniform(&r, -300, 300), headroom, &i);
        assert_near(i.d, command.d, 0);
        assert_at_most(hypot(i.d, i.q), fmax(35, hypot(command.d, command.q)) + 1e-5);
        assert_at_most(fabs(v.d) + fabs(v.q), fmax(headroom, 0) + 1e-4);
    }
}

TEST(it_fades_in_and_retune_keeps_the_share)
{
    for (int is_fixed = 0; is_fixed < 2; is_fixed++) {
        const compensator tuned = prepare(&thesis, is_fixed);
        compensator c = tuned;
        const sal_angle crest = 59652324; /* A quarter of a ripple period. */
        double last = 0;
        for (int k = 0; k < 5000; k++) {
            sal_dq i = {16.44f, 0};
            step(&c, crest, 0, 300, &i);
            assert_near(i.q, last, 0.007);
            last = i.q;
            sal_ripple_retune(&c.si, &tuned.si);
            sal_ripple_fixed_retune(&c.fixed, &tuned.fixed);
        }
        assert_near(last, -10.6e-3 * 16.44 / 85.1e-3, 0.01); /* -a·id / (Ld - Lq) */
        sal_ripple_reset(&c.si);
        sal_ripple_fixed_reset(&c.fixed);
        assert_true(c.si.share == 0 && c.fixed.share == 0);
    }
}

TEST(any_input_gives_a_safe_output)
{
    rng r = {13};
    compensator c = prepare(&thesis, false);
    for (int k = 0; k < 100000; k++) {
        c.si.share = 1;
        c.fixed.share = INT32_MAX;
        const sal_dq command = {rng_hostile(&r, 40), rng_hostile(&r, 40)};
        const float speed = rng_hostile(&r, 300), headroom = rng_hostile(&r, 300);
        sal_dq i = command;
        const sal_dq v = step(&c, rng_u32(&r), speed, headroom, &i);
        assert_between(c.si.share, 0, 1);
        assert_at_most(fabs(v.d) + fabs(v.q), isfinite(headroom) ? fabs(headroom) + 1e-3 : 0);
        if (isfinite(command.d) && isfinite(command.q) && isfinite(speed)) {
            assert_at_most(hypot(i.d, i.q), fmax(35, hypot(command.d, command.q)) + 1e-3);
        } else {
            assert_memory_equal(&i, &command, sizeof i);
            assert_true(v.d == 0 && v.q == 0);
        }
        assert_true(isfinite(sal_ripple_torque(&c.si, &command, rng_u32(&r))));

        const sal_dq_fixed before = {rng_hostile_q15(&r), rng_hostile_q15(&r)};
        const sal_q15 room = rng_hostile_q15(&r);
        sal_dq_fixed after = before, u;
        sal_ripple_fixed_step(&c.fixed, rng_u32(&r), rng_hostile_q31(&r), room, &after, &u);
        assert_at_most(hypot(after.d, after.q), fmax(35 * 512, hypot(before.d, before.q)));
        assert_at_most(fabs((double)u.d) + fabs((double)u.q), fmax(room, 0));
    }
    assert_int_equal(sal_ripple_fixed_torque(&c.fixed, &(sal_dq_fixed){-32768, -32768}, 0),
                     INT32_MAX);
}

TEST(bad_settings_are_refused_and_correct_nothing)
{
    sal_ripple_config bad[] = {thesis, thesis, thesis, thesis, thesis, thesis};
    const sal_status statuses[] = {SAL_BAD_POLES, SAL_BAD_INDUCTANCE,  SAL_BAD_INDUCTANCE,
                                   SAL_BAD_LIMIT, SAL_BAD_SAMPLE_TIME, SAL_BAD_SALIENCY};
    bad[0].model.slots = 0;
    bad[1].model.delta_lq = 0.03f;
    bad[2].model.delta_ldq = NAN;
    bad[3].current_limit = 0;
    bad[4].sample_time = -1;
    bad[5].machine.ld = thesis.machine.lq;
    sal_ripple_fixed_coeffs coeffs;
    for (size_t k = 0; k < 2 * LENGTH(bad); k++) {
        compensator c = prepare(&thesis, k % 2);
        assert_int_equal(sal_ripple_init(&c.si, &bad[k / 2]), statuses[k / 2]);
        assert_int_equal(sal_ripple_fixed_design(&coeffs, &bad[k / 2], &base), statuses[k / 2]);
        assert_int_equal(sal_ripple_fixed_init(&c.fixed, &coeffs), SAL_BAD_COEFFS);
        sal_dq i = {16, 8};
        const sal_dq v = step(&c, 12345678, 10, 300, &i);
        assert_true(i.d == 16 && i.q == 8 && v.d == 0 && v.q == 0);
    }
    assert_int_equal(sal_ripple_fixed_design(&coeffs, &thesis, &(sal_base){30, 800, 400, 400}),
                     SAL_BAD_SCALE);
    assert_int_equal(sal_ripple_fixed_design(&coeffs, &thesis, &(sal_base){64, 800, 400, 0}),
                     SAL_BAD_BASE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_model_gives_the_published_amplitudes_and_identifies_from_them),
        cmocka_unit_test(impossible_measurements_are_refused),
        cmocka_unit_test(the_axes_follow_from_the_phase_inductance),
        cmocka_unit_test(torque_and_inductances_agree_with_the_coenergy_and_the_flux),
        cmocka_unit_test(compensation_cuts_the_ripple_in_four_quadrants),
        cmocka_unit_test(compensation_works_with_no_delay_and_with_a_magnet),
        cmocka_unit_test(compensation_does_no_harm_where_something_runs_short),
        cmocka_unit_test(the_current_limit_and_the_headroom_always_hold),
        cmocka_unit_test(it_fades_in_and_retune_keeps_the_share),
        cmocka_unit_test(any_input_gives_a_safe_output),
        cmocka_unit_test(bad_settings_are_refused_and_correct_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
