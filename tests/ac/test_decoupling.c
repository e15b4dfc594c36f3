#include <salient/ac/decoupling.h>

#include "support/check.h"

static const sal_base base = {.current = 16, .voltage = 800, .speed = 600, .torque = 100};
static const sal_decoupling_config machines[] = {
    {{2, 0.91f, 0.135f, 0.05f, 0}},
    {{3, 3.6f, 0.036f, 0.051f, 0.545f}},
    {{7, 0.03f, 20e-6f, 20e-6f, 0.002f}},
};

static double saturated(double value, double full_scale)
{
    return fmin(fmax(value, -full_scale), full_scale);
}

TEST(follows_the_machine_equations_in_four_quadrants_and_saturates)
{
    rng r = {1};
    sal_decoupling real = {0};
    sal_decoupling_fixed fixed = {0};
    for (int k = 0; k < 30000; k++) {
        const sal_decoupling_config *config = &machines[k % 3];
        const sal_machine *m = &config->machine;
        sal_decoupling tuned;
        sal_decoupling_fixed tuned_fixed;
        sal_decoupling_fixed_coeffs coeffs;
        assert_int_equal(sal_decoupling_init(&tuned, config), SAL_OK);
        assert_int_equal(sal_decoupling_fixed_design(&coeffs, config, &base), SAL_OK);
        assert_int_equal(sal_decoupling_fixed_init(&tuned_fixed, &coeffs), SAL_OK);
        sal_decoupling_retune(&real, &tuned);
        sal_decoupling_fixed_retune(&fixed, &tuned_fixed);

        const sal_dq_fixed counts = {rng_hostile_q15(&r), rng_hostile_q15(&r)};
        const sal_q31 speed_counts = rng_hostile_q31(&r);
        const sal_dq i = {(float)counts.d / 2048, (float)counts.q / 2048};
        const double speed = speed_counts / 2147483648.0 * base.speed;
        const double flux_d = (double)m->ld * i.d + m->magnet_flux;
        const double flux_q = (double)m->lq * i.q;
        const double vd = -m->pole_pairs * speed * flux_q;
        const double vq = m->pole_pairs * speed * flux_d;
        const double torque = 1.5 * m->pole_pairs * (flux_d * i.q - flux_q * i.d);

        sal_dq v;
        sal_decoupling_step(&real, &i, (float)speed, &v);
        assert_near(hypot(v.d - vd, v.q - vq), 0, 1e-3);
        assert_near(sal_decoupling_torque(&real, &i), torque, 1e-4);

        sal_dq_fixed v_counts;
        sal_decoupling_fixed_step(&fixed, &counts, speed_counts, &v_counts);
        assert_near(v_counts.d, saturated(vd, base.voltage) / base.voltage * 32768, 2);
        assert_near(v_counts.q, saturated(vq, base.voltage) / base.voltage * 32768, 2);
        assert_near(sal_q31_to_float(sal_decoupling_fixed_torque(&fixed, &counts), base.torque),
                    saturated(torque, base.torque), 1e-4);
    }
}

TEST(any_input_gives_a_finite_result)
{
    sal_decoupling real;
    assert_int_equal(sal_decoupling_init(&real, &machines[1]), SAL_OK);
    rng r = {2};
    for (int k = 0; k < 10000; k++) {
        const sal_dq i = {rng_hostile(&r, 10), rng_hostile(&r, 10)};
        sal_dq v;
        sal_decoupling_step(&real, &i, rng_hostile(&r, 100), &v);
        assert_at_most(fabsf(v.d) + fabsf(v.q) + fabsf(sal_decoupling_torque(&real, &i)), 3e12);
    }
}

TEST(a_bad_machine_is_refused_and_gives_nothing)
{
    const sal_decoupling_config config = {{2, 1, -0.1f, 0.05f, 0}};
    sal_decoupling real;
    sal_decoupling_fixed fixed;
    sal_decoupling_fixed_coeffs coeffs;
    assert_int_equal(sal_decoupling_init(&real, &config), SAL_BAD_INDUCTANCE);
    assert_int_equal(sal_decoupling_fixed_design(&coeffs, &machines[0], &(sal_base){0}),
                     SAL_BAD_BASE);
    assert_int_equal(sal_decoupling_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    assert_near(sal_decoupling_torque(&real, &(sal_dq){1, 1}), 0, 0);
    assert_int_equal(sal_decoupling_fixed_torque(&fixed, &(sal_dq_fixed){999, 999}), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_machine_equations_in_four_quadrants_and_saturates),
        cmocka_unit_test(any_input_gives_a_finite_result),
        cmocka_unit_test(a_bad_machine_is_refused_and_gives_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
