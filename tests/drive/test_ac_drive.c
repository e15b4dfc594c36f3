#include "ac_rig.h"

static const motor interior = {{3, 3.6f, 0.036f, 0.051f, 0.545f}, 0.015f, 540, 9, 1e-4f};
static const motor outrunner = {{7, 0.03f, 20e-6f, 20e-6f, 0.002f}, 1e-4f, 24, 30, 5e-5f};
static const motor *const motors[] = {&reluctance, &interior, &outrunner};

TEST(stays_off_until_started_then_calibrates_and_runs_each_machine_both_ways)
{
    for (size_t i = 0; i < 2 * LENGTH(motors); i++) {
        rig r;
        build(&r, motors[i / 2], i % 2);
        r.setpoint.motion.speed = 80;
        run_for(&r, 0.05);
        assert_false(r.output.enable);
        sal_supervisor_start(r.supervisor);
        for (int k = 0; k <= SAL_PROTECTION_CALIBRATION_SAMPLES; k++) {
            assert_false(r.output.enable);
            step_with(&r, measure(&r));
        }
        assert_true(r.output.enable);
        run_at(&r, 80);
        run_at(&r, -80);
    }
}

static void expect_trip(rig *r, sal_ac_drive_sample sample, unsigned fault)
{
    assert_true(r->output.enable);
    step_with(r, sample);
    assert_false(r->output.enable);
    assert_true((r->supervisor->faults & fault) != 0);

    sal_supervisor_start(r->supervisor);
    run_for(r, 0.1);
    assert_false(r->output.enable);
    sal_supervisor_clear(r->supervisor);
    run_for(r, 0.001);
    assert_int_equal(r->supervisor->state, SAL_DRIVE_OFF);
    run_at(r, 50);
}

TEST(a_fault_ends_the_outputs_in_its_own_step_and_the_drive_restarts_on_request)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &interior, fixed);
        run_at(&r, 50);
        sal_ac_drive_sample sample = measure(&r);
        sample.current[1] = -1e6f;
        expect_trip(&r, sample, SAL_FAULT_OVERCURRENT);
        sample = measure(&r);
        sample.current[2] += 4;
        expect_trip(&r, sample, SAL_FAULT_CURRENT_SUM);
        sample = measure(&r);
        sample.bus_voltage = 700;
        expect_trip(&r, sample, SAL_FAULT_OVERVOLTAGE);
        sample = measure(&r);
        sample.bus_voltage = 0;
        expect_trip(&r, sample, SAL_FAULT_UNDERVOLTAGE);
        sample = measure(&r);
        sample.hardware_fault = true;
        expect_trip(&r, sample, SAL_FAULT_HARDWARE);
        sample = measure(&r);
        sample.shaft.encoder.counter = (sample.shaft.encoder.counter + COUNTS / 20) % COUNTS;
        expect_trip(&r, sample, SAL_FAULT_POSITION_JUMP);

        r.plant.load = -100;
        run_for(&r, 0.3);
        assert_false(r.output.enable);
        assert_int_not_equal(r.supervisor->faults, 0);
    }
}

TEST(any_float_input_gives_duties_in_range_and_the_drive_recovers)
{
    rig r;
    build(&r, &reluctance, false);
    run_at(&r, 50);
    rng random = {1};
    for (int k = 0; k < 20000; k++) {
        sal_ac_drive_sample sample = measure(&r);
        r.setpoint = (sal_ac_drive_setpoint){.motion.speed = 50};
        float *const inputs[] = {&sample.current[0],
                                 &sample.current[2],
                                 &sample.bus_voltage,
                                 &r.setpoint.motion.speed,
                                 &r.setpoint.motion.acceleration,
                                 &r.setpoint.motion.torque,
                                 &r.setpoint.current.q};
        float *input = inputs[rng_u32(&random) % LENGTH(inputs)];
        *input = rng_hostile(&random, 400);
        const bool finite = isfinite(*input);
        sal_supervisor_clear(r.supervisor);
        sal_supervisor_start(r.supervisor);
        step_with(&r, sample);
        assert_true(finite || (!r.output.enable && r.supervisor->faults == SAL_FAULT_NOT_FINITE));
    }
    r.setpoint = (sal_ac_drive_setpoint){0};
    sal_supervisor_clear(r.supervisor);
    run_at(&r, -50);
}

static void align(rig *r)
{
    sal_supervisor_align(r->supervisor);
    run_for(r, 0.02);
    for (int k = 0; k < 500 && r->supervisor->state == SAL_DRIVE_ALIGNING; k++) {
        run_for(r, 0.01);
    }
}

TEST(alignment_finds_the_offset_from_any_angle)
{
    for (int i = 0; i < 36; i++) {
        const motor *m = motors[i % 3];
        const int sixth = i / 3 - 6;
        rig r;
        build(&r, m, (i / 3) % 2);
        r.plant.position = sixth * TEST_PI / 6 / m->machine.pole_pairs; /* The dead points too. */
        r.encoder_zero = 0.37 * i;
        dq_machine_set_current(&r.plant, 0, 0);
        align(&r);
        assert_int_equal(r.supervisor->state, SAL_DRIVE_OFF);

        const sal_angle offset = r.fixed ? r.twin.axis.encoder.offset : r.real.axis.encoder.offset;
        const double error =
            m->machine.pole_pairs * (sal_angle_to_radians(offset) - r.encoder_zero);
        assert_near(remainder(error, m->machine.magnet_flux > 0 ? 2 * TEST_PI : TEST_PI), 0, 0.01);
        run_at(&r, 40);
    }
}

TEST(alignment_refuses_a_reversed_stuck_or_misscaled_encoder)
{
    const double gains[] = {-1, 0, 0.5, 2};
    for (size_t i = 0; i < 6 * LENGTH(gains); i++) {
        rig r;
        build(&r, motors[i % 3], (i / 3) % 2);
        r.encoder_gain = gains[i / 6];
        align(&r);
        assert_int_equal(r.supervisor->state, SAL_DRIVE_FAULT);
        assert_false(r.output.enable);
    }
}

/* The torque's greatest distance from the load over the next 50 ms. */
static double upset(rig *r)
{
    double worst = 0;
    for (int k = 0; k < 500; k++) {
        step_with(r, measure(r));
        worst = fmax(worst, fabs(r->plant.torque - r->plant.load));
    }
    return worst;
}

TEST(retuning_under_load_does_not_upset_the_torque)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &reluctance, fixed);
        r.plant.load = 4;
        run_at(&r, 60);
        r.config.axis.bandwidth = 30;
        r.config.current_loop.bandwidth = 1500;
        r.config.current_limit = 10;
        r.config.reference.strategy = SAL_REFERENCE_MPFC;
        retune(&r);
        assert_at_most(upset(&r), 0.4);

        r.setpoint.current = (sal_dq){(float)r.plant.id, (float)r.plant.iq};
        r.config.control = SAL_AC_DRIVE_CURRENT;
        retune(&r);
        assert_at_most(upset(&r), 0.4);
        r.config.control = SAL_AC_DRIVE_MOTION;
        retune(&r);
        assert_at_most(upset(&r), 0.4);

        r.config.current_limit = -1;
        retune(&r);
        step_with(&r, measure(&r));
        assert_false(r.output.enable);
        assert_int_equal(r.supervisor->faults, SAL_FAULT_SETTINGS);
    }
}

TEST(a_retune_for_another_sample_time_trips)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &reluctance, fixed);
        r.config.sample_time /= 2;
        retune(&r);
        assert_int_equal(r.supervisor->faults, SAL_FAULT_SETTINGS);
    }
}

TEST(a_current_setpoint_is_limited_d_first)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &interior, fixed);
        r.config.control = SAL_AC_DRIVE_CURRENT;
        retune(&r);
        r.plant.inertia = 0;
        r.plant.speed = 30;
        r.setpoint.current = (sal_dq){-5.4f, 1000};
        run_at(&r, 30);
        assert_near(r.plant.id, -5.4, 0.05);
        assert_near(r.plant.iq, 7.2, 0.05);
    }
}

/* A low bus holds the speed just under its setpoint, where the torque limit does not act. */
static double overshoot_after_sag(bool fixed, double seconds)
{
    rig r;
    build(&r, &interior, fixed);
    r.config.reference.min_id = -0.1f;
    r.config.protection.undervoltage = 100;
    retune(&r);
    r.plant.load = 2;
    run_at(&r, 150);
    r.bus = 435;
    run_for(&r, seconds);
    assert_between(r.plant.speed, 135, 149.5);
    r.bus = 540;
    return run_for(&r, 0.3) - 150;
}

TEST(the_voltage_limit_does_not_wind_the_speed_loop_up)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        const double after_long = overshoot_after_sag(fixed, 10);
        assert_at_most(after_long, overshoot_after_sag(fixed, 0.3) + 0.05);
        assert_at_most(after_long, 1.5);
    }
}

static void expect_refusal(rig *r, sal_status status)
{
    assert_int_equal(prepare(r, &r->real, &r->twin), status);
    sal_supervisor_clear(r->supervisor);
    sal_supervisor_start(r->supervisor);
    run_for(r, 0.02);
    assert_false(r->output.enable);
    assert_true((r->supervisor->faults & SAL_FAULT_SETTINGS) != 0);
    r->config = config_for(&reluctance);
}

TEST(bad_settings_are_named_and_the_drive_never_starts)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &reluctance, fixed);
        r.config.machine.lq = r.config.machine.ld;
        expect_refusal(&r, SAL_BAD_SALIENCY);
        r.config.protection.overcurrent = 13;
        expect_refusal(&r, SAL_BAD_LIMIT);
        r.config.protection.overspeed = 8000;
        expect_refusal(&r, SAL_BAD_SAMPLE_TIME);
        r.config.axis.encoder.counts_per_turn = 0;
        expect_refusal(&r, SAL_BAD_ENCODER);
        r.config.current_loop.bandwidth = 1e5f;
        expect_refusal(&r, SAL_BAD_BANDWIDTH);
        r.config.control = SAL_AC_DRIVE_VECTOR_SMC;
        expect_refusal(&r, SAL_BAD_MODE);
        r.config.control = SAL_AC_DRIVE_VECTOR_SMC;
        r.config.vector_smc.mode = SAL_VECTOR_SMC_TORQUE;
        expect_refusal(&r, SAL_BAD_MODE);
        r.config.dead_time.dead_time = NAN;
        expect_refusal(&r, SAL_BAD_TIME);
    }
}

TEST(a_false_index_trips_and_a_failed_retune_keeps_that_cause)
{
    for (int fixed = 0; fixed < 2; fixed++) {
        rig r;
        build(&r, &reluctance, fixed);
        r.config.axis.encoder.use_index = true;
        assert_int_equal(prepare(&r, &r.real, &r.twin), SAL_OK);
        run_at(&r, 5);
        const uint32_t places[] = {0, 3, COUNTS / 8};
        for (size_t i = 0; i < LENGTH(places); i++) {
            assert_true(r.output.enable);
            sal_ac_drive_sample sample = measure(&r);
            sample.shaft.encoder.index = true;
            sample.shaft.encoder.index_counter = places[i];
            step_with(&r, sample);
        }
        assert_false(r.output.enable);
        r.config.current_limit = -1;
        retune(&r);
        assert_int_equal(r.supervisor->faults, SAL_FAULT_POSITION_JUMP | SAL_FAULT_SETTINGS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_false_index_trips_and_a_failed_retune_keeps_that_cause),
        cmocka_unit_test(stays_off_until_started_then_calibrates_and_runs_each_machine_both_ways),
        cmocka_unit_test(
            a_fault_ends_the_outputs_in_its_own_step_and_the_drive_restarts_on_request),
        cmocka_unit_test(any_float_input_gives_duties_in_range_and_the_drive_recovers),
        cmocka_unit_test(alignment_finds_the_offset_from_any_angle),
        cmocka_unit_test(alignment_refuses_a_reversed_stuck_or_misscaled_encoder),
        cmocka_unit_test(retuning_under_load_does_not_upset_the_torque),
        cmocka_unit_test(a_retune_for_another_sample_time_trips),
        cmocka_unit_test(a_current_setpoint_is_limited_d_first),
        cmocka_unit_test(the_voltage_limit_does_not_wind_the_speed_loop_up),
        cmocka_unit_test(bad_settings_are_named_and_the_drive_never_starts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
