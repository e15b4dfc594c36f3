/* The drive against prepared samples. tests/closed_loop runs it on a machine. */
#include <salient/drive/srm_drive.h>

#include "support/check.h"

#define PHASES SAL_SRM_MAX_PHASES
#define DEG ((float)TEST_PI / 180)

static const sal_base base = {.current = 32, .voltage = 256, .speed = 512, .torque = 64};
static const sal_srm_drive_control controls[] = {SAL_SRM_DRIVE_ANGLE, SAL_SRM_DRIVE_ANGLE_SPEED,
                                                 SAL_SRM_DRIVE_ANGLE_CURRENT, SAL_SRM_DRIVE_SHARING,
                                                 SAL_SRM_DRIVE_PREDICTIVE};

static float torque_table[3 * SAL_SRM_MAP_ROW], flux_table[3 * SAL_SRM_MAP_ROW];

/* Up to 20 A, the torque midway between aligned and unaligned is 0.5 N·m/A. */
static int fill_tables(void **fixture)
{
    (void)fixture;
    for (int i = 0; i < 3 * SAL_SRM_MAP_ROW; i++) {
        const int angle = i / SAL_SRM_MAP_ROW, current = i % SAL_SRM_MAP_ROW;
        torque_table[i] = angle == 1 ? 0.5f * (float)current : 0;
        flux_table[i] = 0.005f * (float)((5 - 2 * angle) * current);
    }
    return 0;
}

static sal_srm_drive_config settings(sal_srm_drive_control control)
{
    return (sal_srm_drive_config){
        .control = control,
        .geometry = {4, 6},
        .sample_time = 1e-4f,
        .current_limit = 16,
        .axis = {.inertia = 0.01f, .feedback = SAL_AXIS_EXTERNAL},
        .protection = {.overcurrent = 24, .overvoltage = 100, .undervoltage = 40, .overspeed = 300},
        .gating = {.capacitance = 1e-3f, .capacitor_target = 100, .capacitor_limit = 160},
        .hysteresis = {.band = 0.1f},
        .torque_floor = {.linear = 0.5f},
        .sharing = {.map = {torque_table, flux_table, 20, 3, 21}},
        .alignment_time = 0.03f};
}

/* Both formats on the same inputs. */
typedef struct {
    sal_srm_drive single;
    sal_srm_drive_fixed fixed;
    uint16_t storage[6 * SAL_SRM_MAP_ROW];
    sal_srm_drive_sample sample;
    sal_srm_drive_setpoint setpoint;
    sal_srm_drive_output out;
    sal_srm_drive_fixed_output fixed_out;
} rig;

static void prepare(rig *r, const sal_srm_drive_config *config, sal_status status)
{
    sal_srm_drive_fixed_coeffs coeffs;
    *r = (rig){.sample = {.bus_voltage = 81, .capacitor_voltage = 90},
               .setpoint = {.motion = {.speed = 5, .torque = 2}, .current = 4}};
    r->sample.shaft.external.position = sal_position_from_degrees(-15);
    assert_int_equal(SAL_SRM_DRIVE_STORAGE(config), LENGTH(r->storage));
    assert_int_equal(sal_srm_drive_init(&r->single, config), status);
    assert_int_equal(sal_srm_drive_fixed_design(&coeffs, config, &base, r->storage), status);
    assert_int_equal(sal_srm_drive_fixed_init(&r->fixed, &coeffs),
                     status == SAL_OK ? SAL_OK : SAL_BAD_COEFFS);
}

static void ask(rig *r, void (*request)(sal_supervisor *))
{
    request(&r->single.supervisor);
    request(&r->fixed.supervisor);
}

static void run(rig *r, int samples)
{
    sal_srm_drive_fixed_sample sample = {
        .bus_voltage = sal_q15_from_float(r->sample.bus_voltage, base.voltage),
        .capacitor_voltage = sal_q15_from_float(r->sample.capacitor_voltage, base.voltage),
        .shaft.encoder = r->sample.shaft.encoder,
        .shaft.external = {r->sample.shaft.external.position,
                           sal_q31_from_float(r->sample.shaft.external.speed, base.speed), 0},
        .hardware_fault = r->sample.hardware_fault};
    for (int k = 0; k < PHASES; k++) {
        sample.current[k] = sal_q15_from_float(r->sample.current[k], base.current);
    }
    const sal_srm_drive_fixed_setpoint setpoint = {
        {.speed = sal_q31_from_float(r->setpoint.motion.speed, base.speed),
         .torque = sal_q31_from_float(r->setpoint.motion.torque, base.torque)},
        sal_q15_from_float(r->setpoint.current, base.current)};
    for (int i = 0; i < samples; i++) {
        sal_srm_drive_step(&r->single, &r->sample, &r->setpoint, &r->out);
        sal_srm_drive_fixed_step(&r->fixed, &sample, &setpoint, &r->fixed_out);
    }
}

static void start(rig *r, const sal_srm_drive_config *config)
{
    prepare(r, config, SAL_OK);
    ask(r, sal_supervisor_start);
    run(r, SAL_PROTECTION_CALIBRATION_SAMPLES + 1);
    assert_true(r->out.enable && r->fixed_out.enable);
}

static void assert_off(const rig *r, sal_drive_state state, unsigned faults)
{
    assert_false(r->out.enable || r->fixed_out.enable);
    for (int k = 0; k < PHASES; k++) {
        assert_true(r->out.switches.low[k] == 0 && r->out.switches.high[k] == 0);
        assert_true(r->fixed_out.switches.low[k] == 0 && r->fixed_out.switches.high[k] == 0);
    }
    assert_int_equal(r->single.supervisor.state, state);
    assert_int_equal(r->fixed.supervisor.state, state);
    assert_int_equal(r->single.supervisor.faults, faults);
    assert_int_equal(r->fixed.supervisor.faults, faults);
}

static void assert_reference(const rig *r, int phase, double amperes, double tolerance)
{
    assert_near(r->single.reference[phase], amperes, tolerance);
    assert_near(r->fixed.reference[phase] / 1024.0, amperes, tolerance);
}

TEST(outputs_are_off_until_started_and_calibrated)
{
    for (size_t i = 0; i < LENGTH(controls); i++) {
        const sal_srm_drive_config config = settings(controls[i]);
        rig r;
        prepare(&r, &config, SAL_OK);
        for (int again = 0; again < 2; again++) {
            run(&r, 200);
            assert_off(&r, SAL_DRIVE_OFF, 0);
            ask(&r, sal_supervisor_start);
            run(&r, SAL_PROTECTION_CALIBRATION_SAMPLES);
            assert_off(&r, SAL_DRIVE_CALIBRATING, 0);
            run(&r, 1);
            assert_true(r.out.switches.low[0] == 1 && r.out.switches.high[0] == 1);
            assert_true(r.fixed_out.switches.low[0] == 32767 &&
                        r.fixed_out.switches.high[0] == 32767);
            if (controls[i] != SAL_SRM_DRIVE_ANGLE_SPEED) {
                assert_reference(&r, 0, 4, 0.02);
            }
            sal_srm_drive_reset(&r.single);
            sal_srm_drive_fixed_reset(&r.fixed);
        }
    }
}

TEST(a_fault_turns_the_outputs_off_at_once_and_latches)
{
    for (size_t i = 0; i < LENGTH(controls); i++) {
        const sal_srm_drive_config config = settings(controls[i]);
        rig r;
        start(&r, &config);
        r.sample.current[3] = 25;
        run(&r, 1);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_OVERCURRENT);
        r.sample.current[3] = 0;
        ask(&r, sal_supervisor_start);
        run(&r, 5);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_OVERCURRENT);
        ask(&r, sal_supervisor_clear);
        run(&r, 5);
        assert_off(&r, SAL_DRIVE_OFF, 0);
        ask(&r, sal_supervisor_start);
        run(&r, 1);
        assert_true(r.out.enable && r.fixed_out.enable);
    }
}

TEST(an_index_far_from_its_place_is_a_position_jump)
{
    sal_srm_drive_config config = settings(SAL_SRM_DRIVE_ANGLE);
    config.axis.feedback = SAL_AXIS_OBSERVER;
    config.axis.encoder = (sal_encoder_config){.counts_per_turn = 4096, .use_index = true};
    const uint32_t false_places[] = {100, 2048, 4000};
    for (size_t i = 0; i < LENGTH(false_places); i++) {
        rig r;
        start(&r, &config);
        r.sample.shaft.encoder.index = true;
        run(&r, 1);
        r.sample.shaft.encoder.index_counter = 3;
        run(&r, 1);
        assert_true(r.out.enable && r.fixed_out.enable);
        r.sample.shaft.encoder.index_counter += false_places[i];
        run(&r, 1);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_POSITION_JUMP);
    }
}

TEST(each_input_that_is_not_finite_is_a_fault)
{
    sal_srm_drive_config config = settings(SAL_SRM_DRIVE_SHARING);
    config.gating.converter = SAL_GATING_C_DUMP;
    rig r = {.storage = {0}};
    float *const inputs[] = {&r.sample.current[2],        &r.sample.bus_voltage,
                             &r.sample.capacitor_voltage, &r.sample.shaft.external.speed,
                             &r.setpoint.motion.speed,    &r.setpoint.motion.acceleration,
                             &r.setpoint.motion.torque,   &r.setpoint.current};
    for (size_t i = 0; i < 2 * LENGTH(inputs); i++) {
        start(&r, &config);
        const float good = *inputs[i / 2];
        *inputs[i / 2] = i % 2 ? NAN : -INFINITY;
        run(&r, 1);
        assert_true(!r.out.enable && r.out.switches.low[0] == 0);
        assert_true(r.single.supervisor.faults & SAL_FAULT_NOT_FINITE);

        *inputs[i / 2] = good;
        ask(&r, sal_supervisor_clear);
        ask(&r, sal_supervisor_start);
        run(&r, 1);
        assert_near(r.single.reference[0], 4, 0.02);
    }
}

TEST(the_dump_switch_guards_its_capacitor_after_a_fault)
{
    sal_srm_drive_config config = settings(SAL_SRM_DRIVE_ANGLE);
    config.gating.converter = SAL_GATING_C_DUMP;
    rig r;
    start(&r, &config);
    r.sample.current[0] = 10;
    r.sample.capacitor_voltage = 171;
    run(&r, 1);
    assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_OVERVOLTAGE);
    assert_true(r.out.switches.shared == 1 && r.fixed_out.switches.shared == 32767);
    r.sample.capacitor_voltage = 150;
    run(&r, 1);
    assert_true(r.out.switches.shared == 0 && r.fixed_out.switches.shared == 0);
}

TEST(no_command_asks_for_more_than_the_current_limit)
{
    rng random = {9};
    for (size_t i = 0; i < LENGTH(controls); i++) {
        const sal_srm_drive_config config = settings(controls[i]);
        rig r;
        start(&r, &config);
        double most = 0;
        for (int step = 0; step < 5000; step++) {
            r.setpoint.motion.torque = rng_hostile(&random, 1000);
            r.setpoint.motion.speed = (float)rng_uniform(&random, -1000, 1000);
            r.setpoint.current = (float)rng_uniform(&random, -100, 100);
            r.sample.shaft.external.position += rng_u32(&random) >> 9;
            r.sample.current[step % 4] = (float)rng_uniform(&random, 0, 23);
            ask(&r, sal_supervisor_clear);
            ask(&r, sal_supervisor_start);
            run(&r, 1);
            for (int k = 0; k < PHASES; k++) {
                assert_reference(&r, k, 8, 8);
                most = fmax(most, r.single.reference[k]);
                if (r.sample.current[k] > 17.01) {
                    assert_true(r.out.switches.low[k] == 0 && r.fixed_out.switches.low[k] == 0);
                }
            }
        }
        assert_near(most, 16, 1e-3);
    }
}

TEST(a_sample_of_delay_moves_the_window_ahead)
{
    sal_srm_drive_config config = settings(SAL_SRM_DRIVE_ANGLE_CURRENT);
    for (int delay = 0; delay < 2; delay++) {
        config.no_delay = delay == 0;
        rig r;
        start(&r, &config);
        for (int degrees = -14; degrees <= -4; degrees++) {
            r.sample.shaft.external.position = sal_position_from_degrees((float)degrees);
            run(&r, 1);
        }
        assert_reference(&r, 0, delay ? 0 : 4, 0);
    }
}

/* A rotor with no inertia, which the encoder sees `direction` times over, from `offset`. */
static void align(rig *r, const sal_srm_drive_config *config, double direction, double offset)
{
    const double stroke = 360.0 / (config->geometry.phases * config->geometry.rotor_poles);
    prepare(r, config, SAL_OK);
    ask(r, sal_supervisor_align);
    double angle = -2 * stroke;
    for (int i = 0; i < SAL_PROTECTION_CALIBRATION_SAMPLES + 310; i++) {
        r->sample.shaft.external.position =
            sal_position_from_degrees((float)(direction * angle + offset));
        run(r, 1);
        const int last = config->geometry.phases - 1;
        const bool ending =
            r->single.reference[0] > r->single.reference[last] && angle > -1.5 * stroke;
        const bool midway = r->single.reference[last] > r->single.reference[last - 1];
        angle = fmin(angle + 4, fmax(angle, ending ? 0 : midway ? -stroke : angle));
    }
}

TEST(alignment_finds_the_offset_and_refuses_a_wrong_encoder)
{
    sal_srm_drive_config config = settings(SAL_SRM_DRIVE_ANGLE);
    for (uint16_t phases = 2; phases <= PHASES; phases++) {
        config.geometry.phases = phases;
        rig r;
        align(&r, &config, 1, 100);
        assert_off(&r, SAL_DRIVE_OFF, 0);
        assert_near(sal_angle_to_degrees(r.single.axis.encoder.offset), -100, 1e-3);
        assert_near(sal_angle_to_degrees(r.fixed.axis.encoder.offset), -100, 1e-3);
        align(&r, &config, 0, 100);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_ALIGNMENT);
        align(&r, &config, phases == 2 ? 0.5 : -1, 100);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_ALIGNMENT);
    }
}

static void retune(rig *r, const rig *tuned)
{
    sal_srm_drive_retune(&r->single, &tuned->single);
    sal_srm_drive_fixed_retune(&r->fixed, &tuned->fixed);
}

TEST(a_change_of_control_keeps_the_torque)
{
    static const sal_srm_drive_control under_the_axis[] = {
        SAL_SRM_DRIVE_ANGLE, SAL_SRM_DRIVE_SHARING, SAL_SRM_DRIVE_PREDICTIVE};
    for (size_t from = 0; from < LENGTH(under_the_axis); from++) {
        for (size_t to = 0; to < 4; to++) {
            sal_srm_drive_config config = settings(under_the_axis[from]);
            rig r, tuned, back;
            start(&r, &config);
            prepare(&back, &config, SAL_OK);
            config = settings(to < 3 ? under_the_axis[to] : SAL_SRM_DRIVE_ANGLE_SPEED);
            prepare(&tuned, &config, SAL_OK);
            retune(&r, &tuned);
            run(&r, 1);
            assert_reference(&r, 0, 4, 0.05);
            retune(&r, &back);
            run(&r, 1);
            assert_reference(&r, 0, 4, 0.05);
        }
    }
}

TEST(a_retune_for_other_hardware_trips)
{
    for (int other_poles = 0; other_poles < 2; other_poles++) {
        sal_srm_drive_config config = settings(SAL_SRM_DRIVE_ANGLE);
        rig r, tuned;
        start(&r, &config);
        if (other_poles) {
            config.geometry.rotor_poles = 8;
        } else {
            config.sample_time /= 2;
        }
        prepare(&tuned, &config, SAL_OK);
        retune(&r, &tuned);
        run(&r, 1);
        assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_SETTINGS);
    }
}

static void assert_refused(const sal_srm_drive_config *config, sal_status status)
{
    rig r;
    prepare(&r, config, status);
    ask(&r, sal_supervisor_start);
    run(&r, 200);
    assert_off(&r, SAL_DRIVE_FAULT, SAL_FAULT_SETTINGS);
}

#define ASSERT_REFUSED(control, change, status)                                                    \
    do {                                                                                           \
        sal_srm_drive_config config = settings(control);                                           \
        change;                                                                                    \
        assert_refused(&config, status);                                                           \
    } while (0)

TEST(bad_settings_leave_a_drive_that_never_starts)
{
    ASSERT_REFUSED((sal_srm_drive_control)5, (void)0, SAL_BAD_MODE);
    ASSERT_REFUSED(SAL_SRM_DRIVE_PREDICTIVE, config.no_delay = true, SAL_BAD_MODE);
    ASSERT_REFUSED(SAL_SRM_DRIVE_PREDICTIVE, config.gating.converter = SAL_GATING_C_DUMP,
                   SAL_BAD_MODE);
    ASSERT_REFUSED(SAL_SRM_DRIVE_SHARING, config.sharing.map.torque = NULL, SAL_BAD_POINTER);
    ASSERT_REFUSED(SAL_SRM_DRIVE_SHARING, config.current_limit = 21, SAL_BAD_LIMIT);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE, config.protection.overcurrent = 16, SAL_BAD_LIMIT);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE, config.torque_floor.linear = 0, SAL_BAD_GAIN);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE, config.commutation.turn_on = 5 * DEG, SAL_BAD_ANGLE);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE, config.geometry.phases = 1, SAL_BAD_PHASES);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE, config.alignment_time = 1e-3f, SAL_BAD_TIME);
    ASSERT_REFUSED(SAL_SRM_DRIVE_ANGLE_SPEED, config.axis.inertia = 0, SAL_BAD_INERTIA);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_are_off_until_started_and_calibrated),
        cmocka_unit_test(a_fault_turns_the_outputs_off_at_once_and_latches),
        cmocka_unit_test(an_index_far_from_its_place_is_a_position_jump),
        cmocka_unit_test(each_input_that_is_not_finite_is_a_fault),
        cmocka_unit_test(the_dump_switch_guards_its_capacitor_after_a_fault),
        cmocka_unit_test(no_command_asks_for_more_than_the_current_limit),
        cmocka_unit_test(a_sample_of_delay_moves_the_window_ahead),
        cmocka_unit_test(alignment_finds_the_offset_and_refuses_a_wrong_encoder),
        cmocka_unit_test(a_change_of_control_keeps_the_torque),
        cmocka_unit_test(a_retune_for_other_hardware_trips),
        cmocka_unit_test(bad_settings_leave_a_drive_that_never_starts),
    };
    return cmocka_run_group_tests(tests, fill_tables, NULL);
}
