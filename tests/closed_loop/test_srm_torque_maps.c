/* From files and formulas to the plant's model and the library's tables. Files are written from the
 * closed-form machine of support/srm_machine.h, which is then the expected result. */
#include <stdio.h>
#include <string.h>

#include "io/text.h"
#include "scenario/resolve.h"
#include "srm/maps/magnetics.h"
#include "support/check.h"
#include "support/srm_machine.h"

#define DEGREE (TEST_PI / 180)
#define FILE_NAME BUILD_DIR "/test/srm_map.csv"
#define NO_FILES "motor.inductance_map=; motor.torque_map=;"
#define FLUX_FILE NO_FILES "motor.flux_map=" FILE_NAME ";"
#define TORQUE_FILE NO_FILES "motor.unaligned_inductance=0.005; motor.torque_map=" FILE_NAME ";"
#define LOG_FILE NO_FILES "motor.resistance=1; motor.locked_rotor_log=" FILE_NAME ";"
#define NAMEPLATE                                                                                  \
    NO_FILES "motor.aligned_inductance=0.04; motor.unaligned_inductance=0.005; "                   \
             "motor.saturation_current=6;"

static srm_machine truth = {.phases = 4, .rotor_poles = 6};
static arena memory;
static host_error error;
static settings *s;
static const magnetics *model;
static sal_torque_sharing_config config;

static bool attempt(const char *set)
{
    arena_free(&memory);
    error = (host_error){""};
    scenario *sc = scenario_load("srm-tsf", &memory, &error);
    for (char *one = strtok(arena_printf(&memory, "%s", set), ";"); one; one = strtok(NULL, ";")) {
        assert_true(scenario_set(sc, text_trim(one), &error));
    }
    s = settings_resolve(sc, 0, &memory, &error);
    model = s ? magnetics_read(s, "motor") : NULL;
    return model && sharing_read(s, model, 0, &config);
}

static void load(const char *set)
{
    if (!attempt(set)) {
        fail_msg("%s", error.text);
    }
}

static void expect_refusal(const char *set, const char *cause)
{
    if (attempt(set) || !strstr(error.text, cause)) {
        fail_msg("expected '%s' in '%s'", cause, error.text);
    }
}

static bool remarked(const char *text)
{
    for (size_t k = 0; k < s->remark_count; k++) {
        if (strstr(s->remarks[k].text, text)) {
            return true;
        }
    }
    return false;
}

/* The widest span of the model's torque and the command, as a share of the command, when the
 * currents equal their references. Covers both formats and signs, from 1 N·m up in halves. */
static double ideal_ripple(int most_torque)
{
    const sal_base base = {.current = 30, .torque = 40};
    sal_torque_sharing sharing;
    sal_torque_sharing_fixed_coeffs coeffs;
    sal_torque_sharing_fixed fixed;
    assert_int_equal(sal_torque_sharing_init(&sharing, &config), SAL_OK);
    assert_int_equal(
        sal_torque_sharing_fixed_design(&coeffs, &config, &base,
                                        magnetics_fixed_storage(settings_arena(s), &config.map)),
        SAL_OK);
    assert_int_equal(sal_torque_sharing_fixed_init(&fixed, &coeffs), SAL_OK);
    double worst = 0;
    for (int n = 8; n < 8 * most_torque + 4; n++) {
        const int halves = n / 4;
        const float command = (n & 2 ? -0.5f : 0.5f) * (float)halves;
        double least = 1;
        double most = 1;
        for (int step = 0; step < 1201; step++) {
            const double turns = step / 1201.0 / model->rotor_poles;
            float current[SAL_SRM_MAX_PHASES];
            sal_q15 counts[SAL_SRM_MAX_PHASES];
            sal_torque_sharing_step(&sharing, srm_angle(turns), command, current);
            sal_torque_sharing_fixed_step(&fixed, srm_angle(turns),
                                          sal_q31_from_float(command, base.torque), counts);
            double torque = 0;
            for (int k = 0; k < model->phases; k++) {
                const double angle =
                    2 * TEST_PI * (turns - (double)k / (model->phases * model->rotor_poles));
                torque += magnetics_torque(
                    model, angle, n & 1 ? sal_q15_to_float(counts[k], base.current) : current[k]);
            }
            least = fmin(least, torque / command);
            most = fmax(most, torque / command);
        }
        worst = fmax(worst, most - least);
    }
    print_message("ripple with ideal currents: %.3f %%\n", 100 * worst);
    return worst;
}

/* Over a pitch and a half, both in the model and in the library's tables. */
static void expect_truth(double flux_error, double torque_error)
{
    rng r = {1};
    sal_srm_map map;
    assert_int_equal(sal_srm_map_init(&map, &config.map), SAL_OK);
    for (int n = 0; n < 3000; n++) {
        const double x = rng_uniform(&r, -0.5, 1);
        const double angle = 2 * TEST_PI * x / truth.rotor_poles;
        const double current = rng_uniform(&r, 0, model->max_current);
        const double flux = magnetics_flux(model, angle, current);
        assert_near(flux, srm_flux(x, current), flux_error);
        assert_near(magnetics_current(model, angle, flux), current, 1e-9);
        assert_near(magnetics_torque(model, angle, current), srm_torque(&truth, x, current),
                    torque_error);
        assert_near(sal_srm_map_flux(&map, srm_angle(x), (float)current), srm_flux(x, current),
                    flux_error + 4e-4);
        assert_near(sal_srm_map_torque(&map, srm_angle(x), (float)current),
                    srm_torque(&truth, x, current), torque_error + 0.02);
    }
}

typedef struct {
    const char *quantity;
    double first_deg, last_deg, aligned_deg;
    double step_deg;
    int first_ampere;
    double noise, gain;
} sheet;

static void write_map(sheet form)
{
    rng r = {2};
    FILE *file = fopen(FILE_NAME, "w");
    assert_non_null(file);
    fprintf(file, "current,angle,%s\n", form.quantity);
    for (int a = 0; form.first_deg + a * form.step_deg <= form.last_deg; a++) {
        const double degrees = form.first_deg + a * form.step_deg;
        const double x = (degrees - form.aligned_deg) / 60;
        for (int i = form.first_ampere; i <= 18; i++) {
            double value = form.quantity[0] == 't' ? srm_torque(&truth, x, i) : srm_flux(x, i);
            value = value * form.gain + rng_uniform(&r, -form.noise, form.noise);
            fprintf(file, "%d,%g,%.9g\n", i, degrees, form.quantity[0] == 'i' ? value / i : value);
        }
    }
    assert_int_equal(fclose(file), 0);
}

/* 20 V on 1 Ω at 20 kHz, through sensors with noise and an offset, and switched off at the end. */
static void write_logs(int samples)
{
    rng r = {3};
    FILE *file = fopen(FILE_NAME, "w");
    assert_non_null(file);
    fprintf(file, "angle,t (ms),v,i\n");
    for (int degrees = 0; degrees <= 30; degrees += 2) {
        double flux = 0;
        for (int n = -100; n < samples + 50; n++) {
            const double current = srm_current(degrees / 60.0, flux);
            const double voltage = n < 0 ? 0 : (n < samples ? 20 : -20);
            fprintf(file, "%d,%g,%.4f,", degrees, n * 0.05,
                    voltage + 0.2 + rng_uniform(&r, -0.05, 0.05));
            fprintf(file, "%.4f\n", current - 0.1 + rng_uniform(&r, -0.02, 0.02));
            const double midway = srm_current(degrees / 60.0, flux + (voltage - current) * 2.5e-5);
            flux += ((n == -1 ? 10 : voltage) - midway) * 5e-5;
        }
    }
    assert_int_equal(fclose(file), 0);
}

TEST(ideal_currents_leave_under_one_per_cent_on_the_measured_machine)
{
    load("");
    assert_at_most(ideal_ripple(7), 0.01);
    assert_true(remarked("fell with the current"));
    assert_true(remarked("co-energy by 0.22 N·m rms"));
}

TEST(the_measured_machine_keeps_its_published_values)
{
    load("");
    sal_srm_map map;
    assert_int_equal(sal_srm_map_init(&map, &config.map), SAL_OK);
    assert_near(sal_srm_map_current(&map, srm_angle(45.0 / 60), 1), 4.77, 0.005);
    assert_near(magnetics_torque(model, 7 * DEGREE, 2), -0.0699, 1e-9);
    assert_near(magnetics_torque(model, 50 * DEGREE, 18), 7.9177, 1e-9);
    assert_near(magnetics_flux(model, -65 * DEGREE, 10), 0.236, 1e-9);
}

TEST(the_4_kw_machine_follows_its_formula)
{
    load(NO_FILES "motor.magnetics=sakurai");
    assert_near(magnetics_flux(model, 0, 10), 0.632, 0.001);
    assert_near(magnetics_flux(model, 30 * DEGREE, 10), 0.0975, 0.0002);
    assert_near(magnetics_torque(model, -15 * DEGREE, 10), 12.24, 0.02);
}

TEST(a_12_8_machine_fits_in_8_kb)
{
    load(NAMEPLATE
         "motor.phases=3; motor.rotor_poles=8; sharing.turn_on_deg=; sharing.overlap_deg=");
    size_t flux_bytes = 0;
    size_t torque_bytes = 0;
    assert_non_null(arena_find(settings_arena(s), config.map.flux, &flux_bytes));
    assert_non_null(arena_find(settings_arena(s), config.map.torque, &torque_bytes));
    assert_at_most(flux_bytes + torque_bytes, 8192);
    assert_at_most(ideal_ripple(5), 0.01);
    truth.rotor_poles = 8;
    expect_truth(3e-5, 0.006);
    truth.rotor_poles = 6;
}

TEST(any_stretch_of_half_a_pitch_or_more_gives_the_same_machine)
{
    const double spans[][3] = {{0, 30, 0},  {0, 60, 0},   {0, 59, 0},  {-30, 0, 0},
                               {30, 60, 0}, {-30, 30, 0}, {0, 30, 30}, {10, 70, 25}};
    for (size_t n = 0; n < LENGTH(spans); n++) {
        char set[300];
        write_map((sheet){"flux", spans[n][0], spans[n][1], spans[n][2], 1, 0, 0, 1});
        snprintf(set, sizeof set, FLUX_FILE "motor.map_aligned_deg=%g", spans[n][2]);
        load(set);
        expect_truth(8e-4, 0.04);
        assert_int_equal(s->remark_count, 0);
    }
}

TEST(a_coarse_inductance_map_without_zero_current_is_filled_in)
{
    write_map((sheet){"inductance", 0, 30, 0, 3, 1, 0, 1});
    load(NO_FILES "motor.inductance_map=" FILE_NAME);
    expect_truth(1e-3, 0.12);
}

TEST(a_torque_map_alone_gives_the_flux_in_either_sign_convention)
{
    for (int n = 0; n < 4; n++) {
        write_map((sheet){"torque", 0, n & 2 ? 60 : 30, 0, 1, 0, 0, n & 1 ? -1 : 1});
        load(TORQUE_FILE);
        expect_truth(2.5e-3, 0.03);
        assert_int_equal(remarked("negated"), n & 1);
    }
}

TEST(noise_is_repaired_reported_and_can_be_smoothed)
{
    write_map((sheet){"flux", 0, 60, 0, 1, 0, 0.006, 1});
    load(FLUX_FILE);
    assert_true(remarked("the flux did not rise") && remarked("wrong sign") && remarked("halves"));
    assert_at_least(magnetics_least_inductance(model), 9e-5);
    expect_truth(0.007, 1.5);
    load(FLUX_FILE "motor.map_smoothing=3");
    expect_truth(0.005, 0.5);
}

TEST(locked_rotor_logs_give_the_flux_despite_noise_and_offset)
{
    write_logs(1400);
    load(LOG_FILE);
    assert_between(model->max_current, 18.5, 19.1);
    expect_truth(2e-3, 0.15);
    assert_false(remarked("settled logs"));
    attempt(LOG_FILE "motor.resistance=0.9");
    assert_true(remarked("settled logs show 1 Ω"));
    write_logs(3);
    expect_refusal(LOG_FILE, "rises from zero");
}

TEST(a_plant_with_its_own_flux_takes_no_file_from_the_motor)
{
    write_map((sheet){"flux", 0, 30, 0, 1, 0, 0, 1});
    load("plant.flux_map=" FILE_NAME);
    const magnetics *plant = magnetics_read(s, "plant");
    assert_non_null(plant);
    assert_near(magnetics_torque(plant, 45 * DEGREE, 10), srm_torque(&truth, 0.75, 10), 0.02);
    assert_near(magnetics_torque(model, 45 * DEGREE, 10), 3.6529, 1e-9);
}

TEST(wrong_files_and_settings_are_refused_with_the_cause)
{
    write_map((sheet){"flux", 0, 20, 0, 1, 0, 0, 1});
    expect_refusal(FLUX_FILE, "runs from 0° to 20°");
    write_map((sheet){"flux", 0, 180, 0, 6, 0, 0, 1});
    expect_refusal(FLUX_FILE, "a pitch is 60 mechanical degrees");
    write_map((sheet){"flux", 0, 30, 30, 1, 0, 0, 1});
    expect_refusal(FLUX_FILE, "larger when aligned");
    write_map((sheet){"flux", 0, 60, 15, 1, 0, 0, 1});
    expect_refusal(FLUX_FILE, "not symmetric");
    write_map((sheet){"flux", 0, 30, 0, 1, -2, 0, 1});
    expect_refusal(FLUX_FILE, "none below zero");
    write_map((sheet){"flux", 0, 30, 0, 1, 0, 0, 0});
    expect_refusal(FLUX_FILE, "flux above zero");
    expect_refusal("motor.flux_map=" FILE_NAME, "already gives the flux");
    expect_refusal("motor.inductance_map=", "unaligned_inductance");
    expect_refusal(NO_FILES, "aligned_inductance");
    expect_refusal(NAMEPLATE "motor.aligned_inductance=0.004", "must exceed the unaligned");
    expect_refusal("tables.max_current=19", "the 18 A");
    expect_refusal("sharing.turn_on_deg=8", "at most 7.5°");
    expect_refusal("sharing.overlap_deg=16", "at most 15°");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ideal_currents_leave_under_one_per_cent_on_the_measured_machine),
        cmocka_unit_test(the_measured_machine_keeps_its_published_values),
        cmocka_unit_test(the_4_kw_machine_follows_its_formula),
        cmocka_unit_test(a_12_8_machine_fits_in_8_kb),
        cmocka_unit_test(any_stretch_of_half_a_pitch_or_more_gives_the_same_machine),
        cmocka_unit_test(a_coarse_inductance_map_without_zero_current_is_filled_in),
        cmocka_unit_test(a_torque_map_alone_gives_the_flux_in_either_sign_convention),
        cmocka_unit_test(noise_is_repaired_reported_and_can_be_smoothed),
        cmocka_unit_test(locked_rotor_logs_give_the_flux_despite_noise_and_offset),
        cmocka_unit_test(a_plant_with_its_own_flux_takes_no_file_from_the_motor),
        cmocka_unit_test(wrong_files_and_settings_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
