/* The controller against the closed-form machine, with a sample of delay and mean voltages. */
#include <salient/srm/predictive.h>

#include "support/check.h"
#include "support/srm_machine.h"

#define SAMPLE_TIME 1e-4
#define RESISTANCE 0.5
#define DROP 1.7
#define BUS 81.0

static srm_machine m;
static sal_predictive_config config;
static sal_predictive predictive;
static sal_predictive_fixed_coeffs coeffs;
static sal_predictive_fixed fixed;
static bool in_fixed;

static struct {
    double turns;
    double flux[SAL_SRM_MAX_PHASES];
    double current[SAL_SRM_MAX_PHASES];
    float duty[SAL_SRM_MAX_PHASES];
} plant;

typedef struct {
    double mean, ripple, peak_current;
    double forecast_error; /* The largest gap from the torque returned two samples earlier. */
    int short_steps;       /* That returned other than the command. */
} summary;

static void make(int phases, int rotor_poles)
{
    srm_machine_make(&m, phases, rotor_poles, 33);
    config = (sal_predictive_config){m.config, SAMPLE_TIME, RESISTANCE, DROP};
}

static void prepare(void)
{
    assert_int_equal(sal_predictive_init(&predictive, &config), SAL_OK);
    assert_int_equal(sal_predictive_fixed_design(&coeffs, &config, &m.base, m.storage), SAL_OK);
    assert_int_equal(sal_predictive_fixed_init(&fixed, &coeffs), SAL_OK);
    plant.turns = 0;
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        plant.flux[k] = plant.current[k] = plant.duty[k] = 0;
    }
}

/* Returns the command less the expected torque. */
static double control(const sal_predictive_input *input, float *duty)
{
    if (!in_fixed) {
        return input->torque - sal_predictive_step(&predictive, input, duty);
    }
    sal_predictive_fixed_input counts = {
        .bus_voltage = sal_q15_from_float(input->bus_voltage, m.base.voltage),
        .angle = input->angle,
        .speed = sal_q31_from_float(input->speed, m.base.speed),
        .torque = sal_q31_from_float(input->torque, m.base.torque),
    };
    sal_q15 duty_counts[SAL_SRM_MAX_PHASES];
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        counts.current[k] = sal_q15_from_float(input->current[k], m.base.current);
    }
    const double expected = sal_predictive_fixed_step(&fixed, &counts, duty_counts);
    for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
        duty[k] = sal_q15_to_float(duty_counts[k], 1);
    }
    return (counts.torque - expected) / 2147483648.0 * m.base.torque;
}

static sal_predictive_input measure(double speed, double torque)
{
    sal_predictive_input input = {.bus_voltage = BUS,
                                  .angle = srm_angle(plant.turns),
                                  .speed = (float)speed,
                                  .torque = (float)torque};
    for (int k = 0; k < m.phases; k++) {
        input.current[k] = (float)plant.current[k];
    }
    return input;
}

/* One period on the earlier duties. Returns the torque at its end. */
static double advance(double speed, const float *next_duty)
{
    double torque = 0;
    plant.turns += speed * SAMPLE_TIME / (2 * TEST_PI);
    for (int k = 0; k < m.phases; k++) {
        const double x = srm_position(&m, plant.turns, k);
        const double undamped = plant.flux[k] + (plant.duty[k] * BUS - DROP) * SAMPLE_TIME;
        const double mean_current = (plant.current[k] + srm_current(x, undamped)) / 2;
        plant.flux[k] = fmax(undamped - RESISTANCE * mean_current * SAMPLE_TIME, 0);
        plant.current[k] = srm_current(x, plant.flux[k]);
        plant.duty[k] = next_duty[k];
        torque += srm_torque(&m, x, plant.current[k]);
    }
    return torque;
}

static summary run(double speed, double command)
{
    const int settling = 150;
    const int steps = 600;
    summary out = {.mean = 0};
    double low = INFINITY;
    double high = -INFINITY;
    double forecast = 0;
    for (int n = 0; n < settling + steps; n++) {
        float duty[SAL_SRM_MAX_PHASES];
        const sal_predictive_input input = measure(speed, command);
        const double shortfall = control(&input, duty);
        const double torque = advance(speed, duty);
        for (int k = 0; k < m.phases; k++) {
            out.peak_current = fmax(out.peak_current, plant.current[k]);
        }
        out.forecast_error = fmax(out.forecast_error, fabs(torque - forecast));
        forecast = command - shortfall;
        if (n >= settling) {
            out.mean += torque / steps;
            out.short_steps += shortfall != 0;
            low = fmin(low, torque);
            high = fmax(high, torque);
        }
    }
    out.ripple = (high - low) / fabs(command);
    return out;
}

TEST(torque_is_smooth_in_four_quadrants_on_any_machine)
{
    const int machines[][2] = {{3, 4}, {3, 8}, {4, 6}, {5, 8}, {6, 10}};
    for (int n = 0; n < 40; n++) {
        make(machines[n / 8][0], machines[n / 8][1]);
        prepare();
        in_fixed = n & 1;
        const double command = (n & 2 ? -0.4 : 0.4) * m.rotor_poles;
        const summary out = run((n & 4 ? -100.0 : 100.0) / m.rotor_poles, command);
        assert_near(out.mean, command, 0.005 * fabs(command));
        assert_at_most(out.ripple, 0.015);
        assert_int_equal(out.short_steps, 0);
    }
}

TEST(both_directions_behave_alike_when_voltage_runs_short)
{
    make(4, 6);
    for (int n = 0; n < 4; n++) {
        const double command = n & 2 ? -6 : 6;
        in_fixed = n & 1;
        prepare();
        const summary forward = run(110, command);
        prepare();
        const summary reverse = run(-110, -command);
        assert_at_least(forward.short_steps, 50);
        assert_near(reverse.mean, -forward.mean, 0.01);
        assert_near(reverse.ripple, forward.ripple, 0.01);
        assert_at_most(forward.forecast_error, 0.08);
    }
}

TEST(a_command_beyond_the_map_keeps_the_current_limit)
{
    for (int n = 0; n < 40; n++) {
        make(2 + n % 5, 6);
        config.sharing.current_limit = n < 20 ? 9.3f : 18;
        prepare();
        in_fixed = n & 1;
        const summary out = run(n & 2 ? -20 : 20, 35);
        assert_near(out.peak_current, config.sharing.current_limit,
                    0.01 * config.sharing.current_limit);
        assert_at_most(out.forecast_error, 0.15);
        assert_at_least(out.mean, 0.9 * predictive.sharing.max_torque);
    }
}

TEST(it_stays_stable_with_the_flux_a_fifth_off)
{
    for (int n = 0; n < 8; n++) {
        make(4, 6);
        for (int k = 0; k < SRM_VALUES; k++) {
            m.flux[k] *= n & 2 ? 0.8f : 1.2f;
        }
        prepare();
        in_fixed = n & 1;
        const summary out = run(n & 4 ? -15 : 15, 4);
        assert_near(out.mean, 4, 0.2);
        assert_at_most(out.ripple, 0.1);
    }
}

TEST(any_input_gives_duties_in_range_and_the_loop_recovers)
{
    rng r = {1};
    for (int format = 0; format < 2; format++) {
        make(4, 6);
        config.sharing.current_limit = format ? 18 : 12;
        prepare();
        in_fixed = format;
        for (int n = 0; n < 40000; n++) {
            sal_predictive_input input = {.angle = (sal_angle)rng_hostile_q31(&r)};
            float duty[SAL_SRM_MAX_PHASES];
            input.bus_voltage = n % 2 ? rng_hostile(&r, 150) : 81;
            input.speed = n % 3 ? 50 : rng_hostile(&r, 500);
            input.torque = rng_hostile(&r, 40);
            for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
                input.current[k] = rng_hostile(&r, 25);
            }
            const double shortfall = control(&input, duty);
            assert_true(isfinite(shortfall) || !isfinite(input.torque));
            const bool all_off =
                input.bus_voltage <= 0 || input.torque == 0 ||
                (!in_fixed && !isfinite((double)input.bus_voltage + input.speed + input.torque));
            for (int k = 0; k < SAL_SRM_MAX_PHASES; k++) {
                const bool tripped =
                    fabsf(input.current[k]) > 1.07f * config.sharing.current_limit ||
                    (!in_fixed && isnan(input.current[k]));
                assert_between(duty[k], -1, all_off || tripped || k >= 4 ? -1 : 1);
                assert_between(predictive.reference[k], 0, 12 + 6 * format);
                assert_between(fixed.reference[k], 0, 24576);
            }
        }
        assert_near(run(15, 3).mean, 3, 0.015);
    }
}

/* A period that the converter spends freewheeling is made up for in the very next one. */
TEST(track_accounts_for_the_duty_really_applied)
{
    const float freewheel[SAL_SRM_MAX_PHASES] = {0};
    const sal_q15 freewheel_counts[SAL_SRM_MAX_PHASES] = {0};
    make(4, 6);
    for (int format = 0; format < 2; format++) {
        float duty[SAL_SRM_MAX_PHASES];
        prepare();
        in_fixed = format;
        run(15, 4);
        sal_predictive_input input = measure(15, 4);
        control(&input, duty);
        sal_predictive_track(&predictive, freewheel);
        sal_predictive_track(&predictive, (const float[SAL_SRM_MAX_PHASES]){NAN, NAN, NAN, NAN});
        sal_predictive_fixed_track(&fixed, freewheel_counts);
        advance(15, freewheel);
        input = measure(15, 4);
        control(&input, duty);
        assert_at_most(advance(15, duty), 3.95);
        assert_near(advance(15, duty), 4, 0.02);
    }
}

TEST(a_retune_makes_no_jump_and_brings_the_new_limit)
{
    for (int format = 0; format < 2; format++) {
        make(4, 6);
        config.sharing.current_limit = 13;
        prepare();
        const sal_predictive tuned = predictive;
        const sal_predictive_fixed tuned_fixed = fixed;
        config.sharing.current_limit = 0;
        prepare();
        in_fixed = format;
        run(15, 3);
        const sal_predictive_input input = measure(15, 3);
        float duty[SAL_SRM_MAX_PHASES];
        sal_predictive_retune(&predictive, &tuned);
        sal_predictive_fixed_retune(&fixed, &tuned_fixed);
        control(&input, duty);
        advance(15, duty);
        assert_near(advance(15, duty), 3, 0.02);
        assert_near(run(15, 30).peak_current, 13, 0.13);
    }
}

static void expect_refusal(sal_status status)
{
    assert_int_equal(sal_predictive_init(&predictive, &config), status);
    assert_int_equal(sal_predictive_fixed_design(&coeffs, &config, &m.base, m.storage), status);
    assert_int_equal(sal_predictive_fixed_init(&fixed, &coeffs), SAL_BAD_COEFFS);
    for (int n = 0; n < 2 * SAL_SRM_MAX_PHASES; n++) {
        float duty[SAL_SRM_MAX_PHASES];
        in_fixed = n & 1;
        control(&(sal_predictive_input){.bus_voltage = 81, .torque = 2}, duty);
        assert_near(duty[n / 2], -1, 0);
    }
    make(4, 6);
}

TEST(bad_settings_are_refused_and_then_turn_everything_off)
{
    make(4, 6);
    config.sharing.map.flux = NULL;
    expect_refusal(SAL_BAD_POINTER);
    config.sample_time = 0;
    expect_refusal(SAL_BAD_SAMPLE_TIME);
    config.resistance = -1;
    expect_refusal(SAL_BAD_RESISTANCE);
    config.device_drop = NAN;
    expect_refusal(SAL_BAD_RESISTANCE);
    config.sharing.overlap = 1;
    expect_refusal(SAL_BAD_ANGLE);
    m.base.voltage = 1e4f;
    assert_int_equal(sal_predictive_fixed_design(&coeffs, &config, &m.base, m.storage),
                     SAL_BAD_SCALE);
    m.base.speed = 0;
    assert_int_equal(sal_predictive_fixed_design(&coeffs, &config, &m.base, m.storage),
                     SAL_BAD_BASE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(torque_is_smooth_in_four_quadrants_on_any_machine),
        cmocka_unit_test(both_directions_behave_alike_when_voltage_runs_short),
        cmocka_unit_test(a_command_beyond_the_map_keeps_the_current_limit),
        cmocka_unit_test(it_stays_stable_with_the_flux_a_fifth_off),
        cmocka_unit_test(any_input_gives_duties_in_range_and_the_loop_recovers),
        cmocka_unit_test(track_accounts_for_the_duty_really_applied),
        cmocka_unit_test(a_retune_makes_no_jump_and_brings_the_new_limit),
        cmocka_unit_test(bad_settings_are_refused_and_then_turn_everything_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
