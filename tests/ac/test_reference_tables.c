/* The current references from tables, on a machine whose optimum is known: with no resistance and
 * no current limit in reach, a linear reluctance machine's currents grow in step with its flux. */
#include "reference_rig.h"

#define POINTS 33
#define LAST_FLUX 0.9
#define VOLTAGE 200.0

static const sal_base base = {20.0f, 400.0f, 1600.0f, 60.0f};
static float currents[POINTS][POINTS][2];
static float torques[POINTS][2];
static rig r;

static double most_torque(double flux)
{
    return 3 * 0.085 * flux * flux / (2 * 0.135 * 0.05);
}

/* Of MTPA, or the root of (Ld·id)² + (Lq·product/id)² = flux² if that is less. */
static double best_id(double torque, double flux)
{
    const double product = torque / (3 * 0.085);
    const double spread = pow(flux, 4) - pow(2 * 0.135 * 0.05 * product, 2);
    return sqrt(fmin(product, (flux * flux + sqrt(fmax(spread, 0))) / 2 / (0.135 * 0.135)));
}

static sal_reference_config make_config(void)
{
    for (int row = 0; row < POINTS; row++) {
        const double flux = LAST_FLUX * row / (POINTS - 1);
        torques[row][0] = (float)most_torque(flux);
        torques[row][1] = (float)(3 * 0.085 * pow(flux / hypot(0.135, 0.05), 2));
        for (int column = 0; column < POINTS; column++) {
            const double torque = most_torque(flux) * pow(column / (POINTS - 1.0), 2);
            const double d = best_id(torque, flux);
            currents[row][column][0] = (float)d;
            currents[row][column][1] = d > 0 ? (float)(torque / (3 * 0.085 * d)) : 0.0f;
        }
    }
    return (sal_reference_config){
        .machine = {2, 0.0f, 0.135f, 0.05f, 0.0f},
        .current_limit = 14.0f,
        .sample_time = 1e-4f,
        .tables = {&currents[0][0][0], &torques[0][0], 0.0f, LAST_FLUX, LAST_FLUX, POINTS, POINTS}};
}

TEST(tables_give_the_optimum_and_its_mode)
{
    const sal_reference_config config = make_config();
    rng random = {8};
    for (int i = 0; i < 8000; i++) {
        if (i % 4000 == 0) {
            rig_start(&r, &config, &base, i > 0);
        }
        const double flux = rng_uniform(&random, 0.3, 0.899);
        const double share = rng_uniform(&random, 0.01, 1.2);
        const double speed = (i & 2 ? -0.95 : 0.95) * VOLTAGE / (2 * flux);
        const double sign = i & 1 ? -1 : 1;
        const answer a = rig_step(&r, sign * share * most_torque(flux), speed, VOLTAGE);
        const double torque = fmin(share, 1) * most_torque(flux);
        assert_near(a.torque, sign * torque, 0.003 * torque);
        assert_near(torque_of(&config.machine, a.d, a.q), a.torque, 0.01 * torque);
        assert_at_most(voltage_length(&config.machine, speed, a.d, a.q), 0.9505 * VOLTAGE);
        if (share < 0.64) {
            assert_near(a.d, best_id(torque, flux), 0.02 * a.d);
            assert_int_equal(a.mode, SAL_REFERENCE_MODE_MTPA);
        } else if (share > 0.66 && share < 0.99) {
            assert_true(a.as_commanded);
            assert_int_equal(a.mode, SAL_REFERENCE_MODE_WEAKENING);
        } else if (share > 1.01) {
            assert_int_equal(a.mode, SAL_REFERENCE_MODE_MTPV);
        }
    }
}

TEST(the_resistive_drop_counts_in_both_directions)
{
    sal_reference_config config = make_config();
    config.machine.resistance = 0.91f;
    for (int i = 0; i < 4; i++) {
        rig_start(&r, &config, &base, i & 1);
        answer a;
        for (int step = 0; step < 4; step++) {
            a = rig_step(&r, i & 2 ? -30 : 30, 150, VOLTAGE);
        }
        assert_between(voltage_length(&config.machine, 150, a.d, a.q), 0.945 * VOLTAGE,
                       0.9501 * VOLTAGE);
        /* Too little voltage for the whole current must not stop a start. */
        assert_true(rig_step(&r, 1, 0, 5).as_commanded);
    }
}

TEST(any_input_stays_within_the_tables)
{
    sal_reference_config config = make_config();
    config.machine.resistance = 0.91f;
    rig_start(&r, &config, &base, true);
    rng random = {9};
    for (int i = 0; i < 50000; i++) {
        const sal_dq voltage = {rng_hostile(&random, 200), rng_hostile(&random, 200)};
        sal_reference_output out;
        sal_reference_step(&r.floating, rng_hostile(&random, 30), rng_hostile(&random, 600),
                           rng_hostile(&random, 200), &voltage, &out);
        assert_at_most(hypot(out.current.d, out.current.q), 14);
        assert_at_most(fabsf(out.torque), r.floating.peak_torque);

        const sal_dq_fixed counts = {rng_hostile_q15(&random), rng_hostile_q15(&random)};
        sal_reference_fixed_output fixed;
        sal_reference_fixed_step(&r.fixed, rng_hostile_q31(&random), rng_hostile_q31(&random),
                                 rng_hostile_q15(&random), &counts, &fixed);
        assert_at_most(hypot(fixed.current.d, fixed.current.q) * base.current / 32768, 14);
        assert_at_most(fabs((double)fixed.torque), r.fixed.peak_torque);
    }
}

TEST(bad_tables_are_refused)
{
    sal_reference_config config = make_config();
    sal_reference_fixed_coeffs coeffs;
    assert_int_equal(sal_reference_fixed_design(&coeffs, &config, &base, NULL), SAL_BAD_POINTER);
    config.strategy = SAL_REFERENCE_MRCTC;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_MODE);
    config = make_config();
    config.current_limit = 13.0f;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_LIMIT);
    config = make_config();
    config.tables.torques = NULL;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_POINTER);
    config = make_config();
    config.tables.columns = 1;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_TABLE);
    config = make_config();
    currents[32][32][1] = NAN;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_TABLE);
    config = make_config();
    torques[20][0] = 0.1f;
    assert_int_equal(sal_reference_init(&r.floating, &config), SAL_BAD_TABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_give_the_optimum_and_its_mode),
        cmocka_unit_test(the_resistive_drop_counts_in_both_directions),
        cmocka_unit_test(any_input_stays_within_the_tables),
        cmocka_unit_test(bad_tables_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
