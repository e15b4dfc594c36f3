/* Saturating machines: the host's tables, and the drive that runs on them. */
#include <stdio.h>

#include "support/check.h"
#include "support/scenario.h"

#include "ac/saturation/optimum.h"

#define MAP_FILE BUILD_DIR "/test/flux_map.csv"
#define ON_MAP "motor.saturation=map; motor.flux_map=" MAP_FILE

static const number_format formats[] = {FORMAT_FLOAT, FORMAT_FIXED};

/* The 6.7 kW machine, as motulator gives it. */
static void model_current(double d, double q, double current[2])
{
    current[0] = (17.4 + 373 * pow(fabs(d), 5) + 560 * fabs(d) * q * q) * d;
    current[1] = (52.1 + 658 * fabs(q) + 1120.0 / 3 * pow(fabs(d), 3)) * q;
}

static const dq_magnetics model = {.law = {{17.4, 52.1}, {373, 658}, {5, 1}, 1120, {1, 0}}};

TEST(the_power_law_is_the_published_model_in_both_directions)
{
    rng random = {1};
    for (int i = 0; i < 2000; i++) {
        const double flux[2] = {rng_uniform(&random, -0.8, 0.8), rng_uniform(&random, -0.4, 0.4)};
        double expected[2], current[2], back[2];
        model_current(flux[0], flux[1], expected);
        dq_magnetics_current_at(&model, flux, current);
        dq_magnetics_flux_at(&model, expected, back);
        for (int axis = 0; axis < 2; axis++) {
            assert_near(current[axis], expected[axis], 1e-9);
            assert_near(back[axis], flux[axis], 1e-9);
        }
    }
}

/* The least current that gives `torque`, and the most torque, over a fine grid of fluxes. */
static void search_model(double torque, double most_flux, double *least_current,
                         double *most_torque)
{
    *least_current = INFINITY;
    *most_torque = 0;
    for (int ring = 1; ring <= 120; ring++) {
        const double length = fmin(most_flux, 0.6) * ring / 120;
        double last_torque = 0, last_current = 0;
        for (int ray = 0; ray <= 200; ray++) {
            const double d = length * cos(ray * 0.006), q = length * sin(ray * 0.006);
            double i[2];
            model_current(d, q, i);
            const double t = 3 * (d * i[1] - q * i[0]), current = hypot(i[0], i[1]);
            const double rise = (t - last_torque) / (current - last_current);
            if (last_current <= 45 && t > last_torque) {
                *most_torque = fmax(*most_torque, t - fmax(current - 45, 0) * rise);
            }
            if (last_torque < torque && t >= torque) {
                *least_current = fmin(*least_current, current - (t - torque) / rise);
            }
            last_torque = t;
            last_current = current;
        }
    }
}

TEST(the_tables_match_a_search_of_the_model)
{
    arena memory = {NULL};
    sal_reference_config config = {
        .machine = {2, 0.0f, 0.057f, 0.015f, 0.0f}, .current_limit = 45.0f, .sample_time = 1e-4f};
    sal_reference reference;
    assert_true(optimum_tables(&model, 25, &memory, &config));
    assert_int_equal(sal_reference_init(&reference, &config), SAL_OK);
    rng random = {2};
    for (int i = 0; i < 300; i++) {
        const double most_flux = rng_uniform(&random, 0.18, 0.7);
        const double torque = rng_uniform(&random, 2, fmin(55, 130 * most_flux - 15));
        sal_reference_output out;
        sal_reference_step(&reference, (float)torque, (float)(0.95 * 300 / 2 / most_flux), 300.0f,
                           &(sal_dq){0, 0}, &out);
        const double current[2] = {out.current.d, out.current.q};
        double flux[2], least, most;
        dq_magnetics_flux_at(&model, current, flux);
        const double delivered = 3 * (flux[0] * current[1] - flux[1] * current[0]);
        search_model(delivered, most_flux, &least, &most);
        assert_near(delivered / out.torque, 1, 0.005);
        assert_at_most(hypot(flux[0], flux[1]), 1.002 * most_flux);
        if (out.torque != (float)torque) {
            assert_at_least(delivered, 0.995 * most);
        } else if (torque < 0.9 * most) {
            assert_at_most(hypot(current[0], current[1]), 1.005 * least);
        }
    }
    arena_free(&memory);
}

static void check_best_torque_per_ampere(number_format format, const char *set)
{
    const double best[2][3] = {{20.29, 21.92, 57.5}, {48.94, 43.84, 62.0}};
    for (int i = 0; i < 2; i++) {
        trace *run =
            simulate("synrm-saturated", format, "reference.torque=%g; %s", best[i][0], set);
        const double torque = trace_figure(run, "mean_torque");
        assert_near(torque, best[i][0], 0.02 * best[i][0]);
        assert_near(torque / trace_figure(run, "mean_current") / (best[i][0] / best[i][1]), 1,
                    0.005);
        assert_near(trace_figure(run, "current_angle"), best[i][2], 1.5);
        assert_at_most(trace_figure(run, "peak_current"), 1.1 * best[i][1]);
        trace_free(run);
    }
}

TEST(the_drive_reaches_the_best_torque_per_ampere)
{
    check_best_torque_per_ampere(FORMAT_FLOAT, "run.seconds=0.1");
    check_best_torque_per_ampere(FORMAT_FIXED, "run.seconds=0.1; load.speed_rpm=-1000");
}

/* From light load to the limit, Ld falls about tenfold. */
TEST(the_current_loop_keeps_its_bandwidth_in_saturation)
{
    for (int i = 0; i < 4; i++) {
        const double from = i & 2 ? 46 : 3;
        trace *run = simulate("synrm-saturated", formats[i & 1],
                              "run.seconds=0.11; control.current_bandwidth=1000; "
                              "reference.torque=0 %g 0.1 %g 0.1 %g",
                              from, from, 1.08 * from);
        for (int axis = 0; axis < 2; axis++) {
            const char *name = axis == 0 ? "id" : "iq";
            const double start = trace_at(run, name, 0.099);
            const double step = trace_now(run, name) - start;
            assert_between((trace_at(run, name, 0.1011) - start) / step, 0.5, 0.85);
            assert_at_most((trace_max(run, name, 0.1, 0.11) - start) / step, 1.1);
        }
        trace_free(run);
    }
}

TEST(a_saturated_machine_weakens_within_both_limits)
{
    for (int i = 0; i < 4; i++) {
        trace *run = simulate("synrm-saturated", formats[i & 1],
                              "run.seconds=0.6; reference.torque=%d; load.speed_rpm=0 0 0.5 7000",
                              i & 2 ? -60 : 60);
        assert_at_most(trace_max(run, "current", 0.05, 0.6), 1.01 * 45);
        assert_at_most(trace_max(run, "voltage", 0.05, 0.6), 0.98 * 540 / sqrt(3));
        assert_near(trace_mean(run, "voltage", 0.55, 0.6), 0.95 * 540 / sqrt(3), 1);
        assert_near(trace_now(run, "torque") / trace_now(run, "torque_available"), 1, 0.02);
        assert_int_equal(trace_now(run, "mode"), SAL_REFERENCE_MODE_MTPV);
        trace_free(run);
    }
}

typedef void flux_function(const double current[2], double flux[2]);

/* Writes 2 A steps. `skipped` leaves out one row, counted from 1. */
static void write_map(flux_function *flux_at, int first_id, int last_id, int first_iq, int skipped)
{
    FILE *file = fopen(MAP_FILE, "w");
    assert_non_null(file);
    fputs("id,iq,psi_d,psi_q\n", file);
    for (int row = 1, d = first_id; d <= last_id; d += 2) {
        for (int q = first_iq; q <= 46; q += 2, row++) {
            double flux[2];
            flux_at((const double[]){d, q}, flux);
            if (row != skipped) {
                fprintf(file, "%d,%d,%.6f,%.6f\n", d, q, flux[0], flux[1]);
            }
        }
    }
    assert_int_equal(fclose(file), 0);
}

static void model_flux(const double current[2], double flux[2])
{
    dq_magnetics_flux_at(&model, current, flux);
}

TEST(a_map_of_one_quadrant_or_four_does_as_well_as_the_model)
{
    write_map(model_flux, 0, 46, 0, 0);
    check_best_torque_per_ampere(FORMAT_FLOAT, "run.seconds=0.1; " ON_MAP);
    write_map(model_flux, -46, 46, -46, 0);
    check_best_torque_per_ampere(FORMAT_FIXED,
                                 "run.seconds=0.1; plant.saturation=power_law; " ON_MAP);
}

static double linear[4]; /* Ld, Lq, and the flux at zero current on d and q. */

static void linear_flux(const double current[2], double flux[2])
{
    flux[0] = linear[2] + linear[0] * current[0];
    flux[1] = linear[3] + linear[1] * current[1];
}

static void write_linear(double ld, double lq, double magnet_d, double magnet_q)
{
    linear[0] = ld;
    linear[1] = lq;
    linear[2] = magnet_d;
    linear[3] = magnet_q;
    write_map(linear_flux, -10, 4, -46, 0);
}

TEST(a_map_with_a_magnet_agrees_with_the_closed_form)
{
    write_linear(0.036, 0.051, 0.545, 0);
    for (int i = 0; i < 4; i++) {
        const char *floor = i & 2 ? "control.min_id=-7.5" : "control.min_id=-9.15";
        trace *closed = simulate("ipm-weakening", formats[i & 1], "%s", floor);
        trace *tabled = simulate("ipm-weakening", formats[i & 1], "%s; " ON_MAP, floor);
        assert_at_most(trace_gap(closed, "id", tabled, "id", 0.05, 0.8), 0.2);
        assert_at_most(trace_gap(closed, "torque", tabled, "torque", 0.05, 0.8), 0.02 * 14);
        assert_near(trace_now(tabled, "id"), trace_now(closed, "id"), 0.03);
        assert_near(trace_now(tabled, "torque"), 0, 0.05);
        trace_free(closed);
        trace_free(tabled);
    }
}

TEST(impossible_maps_are_refused_with_the_cause)
{
    const struct {
        double ld, lq, magnet_d, magnet_q;
        const char *cause;
    } cases[] = {{0.02, 0.02, 0, 0, "saliency"},
                 {0.01, 0.03, 0, 0, "higher inductance"},
                 {0.03, -0.01, 0, 0, "negative inductance"},
                 {0.03, 0.01, 0, -0.2, "must lie on +d"},
                 {0.01, 0.03, -0.2, 0, "must lie on +d"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        write_linear(cases[i].ld, cases[i].lq, cases[i].magnet_d, cases[i].magnet_q);
        assert_refused("synrm-saturated", FORMAT_FLOAT, ON_MAP, cases[i].cause);
    }
    write_map(model_flux, 0, 46, 0, 30);
    assert_refused("synrm-saturated", FORMAT_FLOAT, ON_MAP, "hole");
    write_map(model_flux, 4, 46, 0, 0);
    assert_refused("synrm-saturated", FORMAT_FLOAT, ON_MAP, "must reach id = 0");
    assert_refused("synrm-saturated", FORMAT_FLOAT, "control.min_id=2", "floor below 0");
    assert_refused("synrm-saturated", FORMAT_FLOAT, "motor.saturation=map", "motor.flux_map");
    assert_refused("synrm-saturated", FORMAT_FLOAT, "motor.saturation_d=17 373", "3 numbers");
    assert_refused("synrm-saturated", FORMAT_FLOAT, "motor.saturation_q=0 658 1", "inductance");
    assert_refused("synrm-saturated", FORMAT_FLOAT, "motor.saturation_cross=1 99 0", "exponents");
}

TEST(a_map_that_ends_before_the_limit_earns_a_warning)
{
    write_map(model_flux, 0, 12, 0, 0);
    trace *run = simulate("synrm-saturated", FORMAT_FLOAT, "run.seconds=0.01; " ON_MAP);
    assert_true(trace_remarked(run, "beyond the flux map"));
    trace_free(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_power_law_is_the_published_model_in_both_directions),
        cmocka_unit_test(the_tables_match_a_search_of_the_model),
        cmocka_unit_test(the_drive_reaches_the_best_torque_per_ampere),
        cmocka_unit_test(the_current_loop_keeps_its_bandwidth_in_saturation),
        cmocka_unit_test(a_saturated_machine_weakens_within_both_limits),
        cmocka_unit_test(a_map_of_one_quadrant_or_four_does_as_well_as_the_model),
        cmocka_unit_test(a_map_with_a_magnet_agrees_with_the_closed_form),
        cmocka_unit_test(impossible_maps_are_refused_with_the_cause),
        cmocka_unit_test(a_map_that_ends_before_the_limit_earns_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
