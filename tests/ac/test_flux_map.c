/* The flux map, on fluxes that are bilinear and so interpolate exactly. */
#include <salient/ac/flux_map.h>

#include "support/check.h"

#define ID_POINTS 7
#define IQ_POINTS 5

static const sal_base base = {40.0f, 800.0f, 600.0f, 200.0f};
static float tables[4][ID_POINTS * IQ_POINTS];
static sal_q15 storage[SAL_FLUX_MAP_STORAGE(ID_POINTS, IQ_POINTS)];
static sal_flux_map map;
static sal_flux_map_fixed map_fixed;

static double truth(int which, double id, double iq)
{
    const double d = fmin(fmax(id, -20), 10);
    const double q = fmin(fabs(iq), 24);
    const double values[4] = {0.4 + 0.02 * d - 1e-4 * d * q, copysign(q, iq) * (0.03 + 2e-4 * d),
                              0.6 + 0.01 * d, 1 - q / 30};
    return values[which];
}

static sal_flux_map_config make_config(void)
{
    for (int i = 0; i < 4 * ID_POINTS * IQ_POINTS; i++) {
        const int point = i / 4;
        const int row = point / ID_POINTS;
        tables[i % 4][point] = (float)truth(i % 4, -20 + 5 * (point % ID_POINTS), 6 * row);
    }
    return (sal_flux_map_config){tables[0],
                                 tables[1],
                                 tables[2],
                                 tables[3],
                                 {-20.0f, 10.0f, ID_POINTS},
                                 {0.0f, 24.0f, IQ_POINTS},
                                 3};
}

static sal_status start(const sal_flux_map_config *config)
{
    sal_flux_map_fixed_coeffs coeffs;
    const sal_status status = sal_flux_map_init(&map, config);
    assert_int_equal(sal_flux_map_fixed_design(&coeffs, config, &base, storage), status);
    assert_int_equal(sal_flux_map_fixed_init(&map_fixed, &coeffs),
                     status == SAL_OK ? SAL_OK : SAL_BAD_COEFFS);
    return status;
}

static double within_base(double value, double full_scale)
{
    return fmin(fmax(value, -full_scale), full_scale);
}

static void check_point(sal_q15 d, sal_q15 q, sal_q31 speed_share)
{
    const sal_dq current = {sal_q15_to_float(d, base.current), sal_q15_to_float(q, base.current)};
    const float speed = sal_q31_to_float(speed_share, base.speed);
    const double flux_d = truth(0, current.d, current.q);
    const double flux_q = truth(1, current.d, current.q);
    const double torque = 4.5 * (flux_d * current.q - flux_q * current.d);

    sal_flux_map_output out;
    sal_flux_map_lookup(&map, &current, speed, &out);
    assert_near(out.voltage.d, -3 * speed * flux_q, 1e-3);
    assert_near(out.voltage.q, 3 * speed * flux_d, 1e-3);
    assert_near(out.torque, torque, 1e-4);
    assert_near(out.inductance_share.d, truth(2, current.d, current.q), 1e-6);
    assert_near(out.inductance_share.q, truth(3, current.d, current.q), 1e-6);

    sal_flux_map_fixed_output fixed;
    sal_flux_map_fixed_lookup(&map_fixed, &(sal_dq_fixed){d, q}, speed_share, &fixed);
    assert_near(sal_q15_to_float(fixed.voltage.d, base.voltage),
                within_base(-3 * speed * flux_q, base.voltage), 0.2);
    assert_near(sal_q15_to_float(fixed.voltage.q, base.voltage),
                within_base(3 * speed * flux_d, base.voltage), 0.2);
    assert_near(sal_q31_to_float(fixed.torque, base.torque), within_base(torque, base.torque),
                0.03);
    assert_near(fixed.inductance_share.d / 32768.0, out.inductance_share.d, 1e-4);
    assert_near(fixed.inductance_share.q / 32768.0, out.inductance_share.q, 1e-4);
}

TEST(gives_the_machine_in_four_quadrants_and_holds_the_edges)
{
    const sal_flux_map_config config = make_config();
    assert_int_equal(start(&config), SAL_OK);
    rng random = {5};
    for (int i = 0; i < 20000; i++) {
        const sal_q15 d = rng_hostile_q15(&random);
        const sal_q15 q = rng_hostile_q15(&random);
        check_point(d, q, rng_hostile_q31(&random));
    }
    for (int i = 0; i < 9 * ID_POINTS * IQ_POINTS; i++) {
        const int row = i / 9 / ID_POINTS;
        check_point((sal_q15)(4096 * (i / 9 % ID_POINTS - 4) + i % 3 - 1),
                    (sal_q15)(4915 * row + i / 3 % 3 - 1), 1 << 29);
    }
}

TEST(any_input_gives_finite_outputs)
{
    const sal_flux_map_config config = make_config();
    assert_int_equal(start(&config), SAL_OK);
    rng random = {6};
    for (int i = 0; i < 20000; i++) {
        const sal_dq current = {rng_hostile(&random, 40), rng_hostile(&random, 40)};
        sal_flux_map_output out;
        sal_flux_map_lookup(&map, &current, rng_hostile(&random, 600), &out);
        assert_true(isfinite(out.voltage.d + out.voltage.q + out.torque));
        assert_between(out.inductance_share.d, 0, 1);
        assert_between(out.inductance_share.q, 0, 1);
    }
}

static void assert_refuses(const sal_flux_map_config *config, sal_status cause)
{
    assert_int_equal(start(config), cause);
    sal_flux_map_output out;
    sal_flux_map_fixed_output fixed;
    sal_flux_map_lookup(&map, &(sal_dq){3.0f, 4.0f}, 100.0f, &out);
    sal_flux_map_fixed_lookup(&map_fixed, &(sal_dq_fixed){300, 400}, 1 << 30, &fixed);
    assert_true(out.voltage.q == 0 && out.torque == 0 && out.inductance_share.d == 0);
    assert_true(fixed.voltage.q == 0 && fixed.torque == 0 && fixed.inductance_share.d == 0);
}

TEST(bad_tables_are_refused)
{
    assert_refuses(NULL, SAL_BAD_POINTER);
    sal_flux_map_config config = make_config();
    config.share_q = NULL;
    assert_refuses(&config, SAL_BAD_POINTER);
    config = make_config();
    tables[1][17] = NAN;
    assert_refuses(&config, SAL_BAD_TABLE);
    config = make_config();
    tables[2][34] = -0.1f;
    assert_refuses(&config, SAL_BAD_TABLE);
    config = make_config();
    config.iq.first = -24.0f;
    assert_refuses(&config, SAL_BAD_TABLE);
    config = make_config();
    config.iq.count = 0;
    assert_refuses(&config, SAL_BAD_TABLE);
    config = make_config();
    config.pole_pairs = 0;
    assert_refuses(&config, SAL_BAD_POLES);

    sal_flux_map_fixed_coeffs coeffs;
    config = make_config();
    config.iq.last = 41.0f;
    assert_int_equal(sal_flux_map_fixed_design(&coeffs, &config, &base, storage), SAL_BAD_SCALE);
}

TEST(retune_takes_the_new_tables)
{
    const sal_flux_map_config config = make_config();
    assert_int_equal(start(&config), SAL_OK);
    const sal_flux_map tuned = map;
    const sal_flux_map_fixed tuned_fixed = map_fixed;
    assert_refuses(NULL, SAL_BAD_POINTER);
    sal_flux_map_retune(&map, &tuned);
    sal_flux_map_fixed_retune(&map_fixed, &tuned_fixed);
    check_point(-5000, 7000, 1 << 28);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_the_machine_in_four_quadrants_and_holds_the_edges),
        cmocka_unit_test(any_input_gives_finite_outputs),
        cmocka_unit_test(bad_tables_are_refused),
        cmocka_unit_test(retune_takes_the_new_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
