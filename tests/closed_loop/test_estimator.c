#include "support/check.h"
#include "support/scenario.h"

/* Taken as a peak value, which is the stricter reading of the nameplate. */
#define RATED_CURRENT 6.6

TEST(the_estimate_is_within_2_percent_also_while_the_voltage_is_limited)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("synrm-sensorless", format, NULL);
        const double *voltage = trace_column(run, "voltage");
        const double *limit = trace_column(run, "voltage_limit");
        size_t limited = 0;
        for (size_t k = 0; k < trace_rows(run); k++) {
            limited += voltage[k] > 0.995 * limit[k];
        }
        assert_at_least(limited, 100);
        assert_at_most(trace_figure(run, "estimate_error"), 0.02 * RATED_CURRENT);
        assert_near(trace_mean(run, "speed", 0.65, 0.7), 150, 0.5);
        assert_near(trace_now(run, "speed"), -150, 0.5);
        trace_free(run);
    }
}

TEST(it_runs_a_magnet_machine_to_twice_base_speed_with_and_without_delay)
{
    for (int k = 0; k < 4; k++) {
        trace *run = simulate("examples/host/scenarios/machines/ipm-2kw2.ini",
                              k % 2 ? FORMAT_FIXED : FORMAT_FLOAT,
                              "sensors.currents=none; encoder.counts=131072; control.delay=%d;"
                              "reference.speed=300; run.seconds=0.6",
                              k / 2);
        assert_at_most(trace_figure(run, "estimate_error"), 0.02 * 6.1);
        assert_near(trace_now(run, "speed"), 300, 3);
        trace_free(run);
    }
}

/* The real current, over its reference of 2 A on each axis. */
static void assert_ratios(const char *plant, double rpm, double d, double q)
{
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate("examples/host/scenarios/machines/synrm-1kw1.ini", format,
                              "sensors.currents=none; reference.id=2; reference.iq=2;"
                              "run.seconds=0.7; load.speed_rpm=%g; %s",
                              rpm, plant);
        assert_near(trace_mean(run, "id", 0.6, 0.7) / 2, d, 0.025);
        assert_near(trace_mean(run, "iq", 0.6, 0.7) / 2, q, 0.025);
        trace_free(run);
    }
}

TEST(resistance_counts_at_standstill_and_inductance_at_speed)
{
    assert_ratios("plant.resistance=1.183", 0, 1 / 1.3, 1 / 1.3);
    assert_ratios("plant.resistance=1.183", 1800, 1, 1);
    assert_ratios("plant.ld=0.108", 0, 1, 1);
    assert_ratios("plant.ld=0.108", 1800, 1 / 0.8, 1);
    assert_ratios("plant.lq=0.04", 1800, 1, 1 / 0.8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_estimate_is_within_2_percent_also_while_the_voltage_is_limited),
        cmocka_unit_test(it_runs_a_magnet_machine_to_twice_base_speed_with_and_without_delay),
        cmocka_unit_test(resistance_counts_at_standstill_and_inductance_at_speed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
