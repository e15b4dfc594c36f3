#include <salient/ac/estimator.h>

#include "support/check.h"
#include "support/dq_machine.h"

typedef struct {
    sal_estimator_config config;
    sal_base base;
    double rated_current, top_speed;
} motor;

/* Reluctance, interior PM, and an outrunner at 12 samples an electrical turn. */
static const motor motors[] = {
    {{{2, 0.91f, 0.135f, 0.05f, 0}, 1e-4f}, {25, 400, 1500, 0}, 9.3, 750},
    {{{3, 3.6f, 0.036f, 0.051f, 0.545f}, 1e-4f}, {25, 800, 700, 0}, 6.1, 320},
    {{{7, 0.03f, 20e-6f, 20e-6f, 0.0012f}, 5e-5f}, {100, 40, 3000, 0}, 30, 1500},
};

/* Both formats, side by side. */
typedef struct {
    sal_estimator si;
    sal_estimator_fixed fixed;
    sal_base base;
    double id[2], iq[2];
} pair;

static pair prepare(const sal_estimator_config *config, const sal_base *base)
{
    pair p = {.base = *base};
    sal_estimator_fixed_coeffs coeffs;
    assert_int_equal(sal_estimator_init(&p.si, config), SAL_OK);
    assert_int_equal(sal_estimator_fixed_design(&coeffs, config, base), SAL_OK);
    assert_int_equal(sal_estimator_fixed_init(&p.fixed, &coeffs), SAL_OK);
    return p;
}

static void step(pair *p, double vd, double vq, double speed)
{
    const sal_dq voltage = {(float)vd, (float)vq};
    const sal_dq_fixed voltage_fixed = {sal_q15_from_float(voltage.d, p->base.voltage),
                                        sal_q15_from_float(voltage.q, p->base.voltage)};
    sal_dq current;
    sal_dq_fixed current_fixed;
    sal_estimator_step(&p->si, &voltage, (float)speed, &current);
    sal_estimator_fixed_step(&p->fixed, &voltage_fixed,
                             sal_q31_from_float((float)speed, p->base.speed), &current_fixed);
    p->id[0] = current.d;
    p->iq[0] = current.q;
    p->id[1] = sal_q15_to_float(current_fixed.d, p->base.current);
    p->iq[1] = sal_q15_to_float(current_fixed.q, p->base.current);
}

static void assert_estimate(const pair *p, double id, double iq, double tolerance)
{
    for (int format = 0; format < 2; format++) {
        assert_at_most(hypot(p->id[format] - id, p->iq[format] - iq), tolerance);
    }
}

TEST(follows_a_machine_through_both_directions_and_jumps_in_voltage)
{
    rng r = {3};
    for (size_t i = 0; i < LENGTH(motors); i++) {
        const motor *x = &motors[i];
        const sal_machine *data = &x->config.machine;
        const double period = x->config.sample_time, most = x->base.voltage / 2;
        pair p = prepare(&x->config, &x->base);
        dq_machine m = {.data = *data};
        dq_machine_set_current(&m, 0, 0);
        double id = 0, iq = 0;
        for (int k = 0; k < 6000; k++) {
            if (k % 100 == 0) {
                id = rng_uniform(&r, -0.7, 0.7) * x->rated_current;
                iq = rng_uniform(&r, -0.7, 0.7) * x->rated_current;
            }
            m.speed = x->top_speed * sin(2 * TEST_PI * k / 6000);
            const double w = data->pole_pairs * m.speed, gain = 0.2 / period;
            const double vd = gain * data->ld * (id - m.id) - w * data->lq * m.iq;
            const double vq =
                gain * data->lq * (iq - m.iq) + w * (data->ld * m.id + data->magnet_flux);
            const double cut = fmin(1, most / hypot(vd, vq));
            dq_machine_apply(&m, cut * vd, cut * vq, period);
            step(&p, cut * vd, cut * vq, m.speed);
            assert_estimate(&p, m.id, m.iq, 0.005 * x->rated_current);
        }
    }
}

TEST(is_the_exact_exponential_at_standstill)
{
    const sal_estimator_config config = {{7, 0.2f, 20e-6f, 40e-6f, 0.001f}, 9e-5f};
    pair p = prepare(&config, &(sal_base){32, 32, 3000, 0});
    for (int k = 1; k < 30; k++) {
        step(&p, 2, -4, 0);
        assert_estimate(&p, 10 * (1 - exp(-0.9 * k)), -20 * (1 - exp(-0.45 * k)), 1e-3);
    }
}

/* Forward Euler would grow from 250 rad/s on. */
TEST(an_error_dies_away_at_every_speed)
{
    for (int speed = -9900; speed <= 9900; speed += 1100) {
        pair p = prepare(&motors[0].config, &(sal_base){25, 400, 10000, 0});
        for (int k = 0; k < 20; k++) {
            step(&p, 300, 0, 0);
        }
        assert_at_least(p.id[0], 4);
        for (int k = 0; k < 15000; k++) {
            step(&p, 0, 0, speed);
        }
        assert_estimate(&p, 0, 0, 2e-3);
    }
}

TEST(one_count_of_voltage_gives_its_current_with_no_drift)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        const double count = sign * 400.0 / 32768;
        pair p = prepare(&motors[0].config, &motors[0].base);
        for (int k = 0; k < 200000; k++) {
            step(&p, count, -count, 0);
        }
        assert_estimate(&p, count / 0.91, -count / 0.91, 25.0 / 32768);
    }
}

TEST(bad_input_leaves_the_estimate_and_it_recovers)
{
    rng r = {5};
    pair p = prepare(&motors[2].config, &motors[2].base);
    step(&p, 1, 1, 0);
    const sal_dq before = p.si.current;
    sal_dq current;
    const float bad[] = {NAN, INFINITY, -INFINITY, 3e38f};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        sal_estimator_step(&p.si, &(sal_dq){bad[i], 0}, 1, &current);
        sal_estimator_step(&p.si, &(sal_dq){0, bad[i]}, 1, &current);
        sal_estimator_step(&p.si, &(sal_dq){0, 0}, bad[i], &current);
        assert_memory_equal(&current, &before, sizeof current);
    }
    for (int k = 0; k < 20000; k++) {
        const sal_dq voltage = {rng_hostile(&r, 1e4), rng_hostile(&r, 1e4)};
        const sal_dq_fixed voltage_fixed = {rng_hostile_q15(&r), rng_hostile_q15(&r)};
        sal_dq_fixed current_fixed;
        sal_estimator_step(&p.si, &voltage, rng_hostile(&r, 1e4), &current);
        sal_estimator_fixed_step(&p.fixed, &voltage_fixed, rng_hostile_q31(&r), &current_fixed);
        assert_true(isfinite(current.d) && isfinite(current.q));
    }
    for (int k = 0; k < 500; k++) {
        step(&p, 0.625, -1.25, 0);
    }
    assert_estimate(&p, 0.625 / 0.03, -1.25 / 0.03, 0.01);
}

TEST(full_scale_voltage_saturates)
{
    pair p = prepare(&motors[0].config, &motors[0].base);
    for (int k = 0; k < 5000; k++) {
        step(&p, -400, 400, 0);
        assert_true(p.id[1] < 0 && p.iq[1] > 0);
    }
    assert_int_equal(p.fixed.current.d, INT16_MIN);
    assert_int_equal(p.fixed.current.q, INT16_MAX);
}

TEST(retune_keeps_the_estimate_and_reset_clears_it)
{
    pair p = prepare(&motors[0].config, &motors[0].base);
    for (int k = 0; k < 20000; k++) {
        step(&p, 4.55, -9.1, 0);
    }
    const sal_estimator_config other = {{2, 1.82f, 0.07f, 0.04f, 0}, 1e-4f};
    const pair tuned = prepare(&other, &motors[0].base);
    sal_estimator_retune(&p.si, &tuned.si);
    sal_estimator_fixed_retune(&p.fixed, &tuned.fixed);
    step(&p, 4.55, -9.1, 0);
    assert_estimate(&p, 5, -10, 0.04);
    for (int k = 0; k < 5000; k++) {
        step(&p, 4.55, -9.1, 0);
    }
    assert_estimate(&p, 2.5, -5, 0.01);
    sal_estimator_reset(&p.si);
    sal_estimator_fixed_reset(&p.fixed);
    step(&p, 0, 0, 100);
    assert_estimate(&p, 0, 0, 0);
}

TEST(bad_settings_are_refused_and_give_no_current)
{
    const struct {
        sal_estimator_config config;
        sal_status status;
    } cases[] = {
        {{{2, 0, 0.135f, 0.05f, 0}, 1e-4f}, SAL_BAD_RESISTANCE},
        {{{2, 1, -0.1f, 0.05f, 0}, 1e-4f}, SAL_BAD_INDUCTANCE},
        {{{2, 1, 0.05f, 0.05f, 0}, 1e-4f}, SAL_BAD_SALIENCY},
        {{{2, 1, 0.135f, 0.05f, 0}, NAN}, SAL_BAD_SAMPLE_TIME},
        {{{2, 1, 0.135f, 0.05f, 0}, 0.06f}, SAL_BAD_SAMPLE_TIME},
    };
    sal_estimator_fixed_coeffs coeffs;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        pair p = prepare(&motors[0].config, &motors[0].base);
        assert_int_equal(sal_estimator_init(&p.si, &cases[i].config), cases[i].status);
        assert_int_equal(sal_estimator_fixed_design(&coeffs, &cases[i].config, &p.base),
                         cases[i].status);
        assert_int_equal(sal_estimator_fixed_init(&p.fixed, &coeffs), SAL_BAD_COEFFS);
        step(&p, 100, 100, 100);
        assert_estimate(&p, 0, 0, 0);
    }
    const sal_estimator_config *good = &motors[0].config;
    assert_int_equal(sal_estimator_init(NULL, good), SAL_BAD_POINTER);
    assert_int_equal(sal_estimator_fixed_design(&coeffs, good, NULL), SAL_BAD_POINTER);
    assert_int_equal(sal_estimator_fixed_design(&coeffs, good, &(sal_base){1, 0, 1, 1}),
                     SAL_BAD_BASE);
    assert_int_equal(sal_estimator_fixed_design(&coeffs, good, &(sal_base){1e-3f, 1e9f, 1, 1}),
                     SAL_BAD_SCALE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_a_machine_through_both_directions_and_jumps_in_voltage),
        cmocka_unit_test(is_the_exact_exponential_at_standstill),
        cmocka_unit_test(an_error_dies_away_at_every_speed),
        cmocka_unit_test(one_count_of_voltage_gives_its_current_with_no_drift),
        cmocka_unit_test(bad_input_leaves_the_estimate_and_it_recovers),
        cmocka_unit_test(full_scale_voltage_saturates),
        cmocka_unit_test(retune_keeps_the_estimate_and_reset_clears_it),
        cmocka_unit_test(bad_settings_are_refused_and_give_no_current),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
