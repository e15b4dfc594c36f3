/* Motors that are given by nameplate data alone must reach their speed with the default gains. */
#include <stdio.h>

#include "support/check.h"
#include "support/scenario.h"

#define MOTOR_FILE BUILD_DIR "/test/own_motor.ini"

typedef struct {
    const char *data; /* The rest of [motor]. */
    double inertia, bus_voltage, current_limit, sample_rate, counts;
    double speed, load, seconds;
} motor;

static void check_motor(const motor *m)
{
    FILE *file = fopen(MOTOR_FILE, "w");
    assert_non_null(file);
    fprintf(file,
            "[motor]\n%s\ninertia = %g\n[inverter]\nbus_voltage = %g\n"
            "[control]\ncurrent_limit = %g\nsample_rate = %g\n[encoder]\ncounts = %.0f\n"
            "[reference]\nspeed = %g\n[load]\ntorque = %g\ninitial_angle = 0.8\n"
            "[run]\nseconds = %g\n",
            m->data, m->inertia, m->bus_voltage, m->current_limit, m->sample_rate, m->counts,
            m->speed, m->load, m->seconds);
    fclose(file);
    for (number_format format = FORMAT_FLOAT; format <= FORMAT_FIXED; format++) {
        trace *run = simulate(MOTOR_FILE, format, NULL);
        assert_near(trace_now(run, "faults"), 0, 0);
        assert_near(trace_mean(run, "speed", 0.9 * m->seconds, m->seconds), m->speed,
                    0.01 * m->speed);
        assert_at_most(trace_figure(run, "overshoot"), 10);
        assert_at_most(trace_figure(run, "peak_current"), 1.2 * m->current_limit);
        trace_free(run);
    }
}

#define PMSM(p, r, ld, lq, flux)                                                                   \
    "type = pmsm\npole_pairs = " #p "\nresistance = " #r "\nld = " #ld "\nlq = " #lq               \
    "\nmagnet_flux = " #flux
#define SYNRM(r, ld, lq)                                                                           \
    "type = synrm\npole_pairs = 2\nresistance = " #r "\nld = " #ld "\nlq = " #lq
#define SRM(phases, poles)                                                                         \
    "type = srm\nphases = " #phases "\nrotor_poles = " #poles                                      \
    "\nresistance = 0.3\naligned_inductance = 10 mH\nunaligned_inductance = 1.5 mH"

TEST(an_outrunner_runs_at_20_and_40_khz)
{
    const char *data = PMSM(7, 0.03, 20e-6, 20e-6, 0.0008);
    check_motor(&(motor){data, 2e-5, 24, 40, 20000, 4096, 1000, 0.05, 0.25});
    check_motor(&(motor){data, 2e-5, 24, 40, 40000, 1 << 20, 1400, 0.05, 0.25});
}

TEST(a_gimbal_motor_whose_supply_cannot_drive_its_current_limit_runs)
{
    check_motor(
        &(motor){PMSM(11, 10, 0.004, 0.004, 0.006), 5e-5, 12, 1, 20000, 16384, 30, 0.01, 0.3});
}

TEST(a_traction_motor_runs_into_field_weakening)
{
    check_motor(
        &(motor){PMSM(4, 0.01, 150e-6, 400e-6, 0.07), 0.06, 400, 500, 10000, 4096, 900, 40, 0.6});
}

TEST(a_surface_magnet_motor_runs_with_a_coarse_encoder_and_with_a_flywheel)
{
    const char *data = PMSM(4, 0.35, 0.001, 0.001, 0.016);
    check_motor(&(motor){data, 1.2e-4, 48, 12, 10000, 128, 300, 0.3, 0.5});
    check_motor(&(motor){data, 1.2e-4, 48, 12, 10000, 48, 300, 0.1, 1});
    check_motor(&(motor){data, 0.12, 48, 12, 4000, 4096, 10, 0.3, 3});
}

TEST(a_tiny_and_a_large_reluctance_motor_run)
{
    check_motor(&(motor){SYNRM(4, 0.03, 0.008), 1e-5, 48, 1.5, 10000, 4096, 200, 0.01, 0.4});
    check_motor(&(motor){SYNRM(0.006, 0.004, 0.0005), 3, 560, 700, 4000, 4096, 100, 500, 1});
}

TEST(switched_reluctance_motors_of_two_to_six_phases_run_with_no_saturation_data)
{
    static const char *const data[] = {SRM(2, 4), SRM(3, 4), SRM(4, 6), SRM(5, 8), SRM(6, 10)};
    for (size_t i = 0; i < LENGTH(data); i++) {
        check_motor(&(motor){data[i], 0.001, 48, 12, 10000, 4096, 60, 0.05, 0.3});
    }
}

TEST(a_switched_reluctance_motor_runs_from_a_measured_map)
{
    check_motor(&(motor){"type = srm\nphases = 4\nrotor_poles = 6\nresistance = 0.316\n"
                         "inductance_map = srm_8_6_inductance.csv",
                         0.005, 81, 18, 10000, 4096, 60, 1, 0.4});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_outrunner_runs_at_20_and_40_khz),
        cmocka_unit_test(a_gimbal_motor_whose_supply_cannot_drive_its_current_limit_runs),
        cmocka_unit_test(a_traction_motor_runs_into_field_weakening),
        cmocka_unit_test(a_surface_magnet_motor_runs_with_a_coarse_encoder_and_with_a_flywheel),
        cmocka_unit_test(a_tiny_and_a_large_reluctance_motor_run),
        cmocka_unit_test(
            switched_reluctance_motors_of_two_to_six_phases_run_with_no_saturation_data),
        cmocka_unit_test(a_switched_reluctance_motor_runs_from_a_measured_map),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
