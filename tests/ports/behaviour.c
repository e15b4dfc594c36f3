#include "ports/behaviour.h"

#include "board.h"
#include "ports/stage.h"
#include "support/check.h"

#define SPEED 60 /* rad/s */

static void assert_tripped(sal_fault cause)
{
    const sal_supervisor *supervisor = target_debugger().supervisor;
    assert_false(stage.gates.on);
    assert_int_equal(supervisor->state, SAL_DRIVE_FAULT);
    assert_true(supervisor->faults & cause);
}

static void assert_stays_off(void)
{
    stage.periods_on = 0;
    stage_run(0.06);
    assert_int_equal(stage.periods_on, 0);
}

TEST(a_switch_that_is_closed_at_reset_starts_nothing)
{
    stage_power_up();
    assert_false(target_has_refused());
    assert_stays_off();
    assert_int_equal(target_debugger().supervisor->state, SAL_DRIVE_OFF);
}

TEST(a_current_during_calibration_keeps_the_outputs_off)
{
    stage_power_up();
    stage.extra_current = 0.12 * stage.motor.setup->protection.overcurrent *
                          (BOARD_CURRENT_INVERTED ? -1 : 1); /* Adds to the sensor's offset. */
    stage_switch_on();
    stage.extra_current = 0;
    assert_int_equal(stage.periods_on, 0);
    assert_tripped(SAL_FAULT_CURRENT_OFFSET);
}

TEST(the_motor_aligns_and_reaches_its_speed_both_ways)
{
    stage_power_up();
    stage_run_at(SPEED);
    stage_run_at(-SPEED);
}

TEST(opening_the_switch_turns_the_outputs_off)
{
    stage_run_at(SPEED);
    stage.pins.switch_closed = false;
    stage_run(0.03);
    assert_stays_off();
}

TEST(the_outputs_come_on_with_the_first_duties)
{
    stage_run_at(SPEED);
    stage_switch_on();
    assert_false(stage.gates.on);
    stage_period();
    assert_true(stage.gates.on);
}

TEST(an_overcurrent_turns_the_outputs_off_in_its_own_period_and_latches)
{
    stage_run_at(SPEED);
    assert_true(stage.gates.on);
    stage.extra_current = 2 * BOARD_CURRENT_RANGE;
    stage_period();
    stage.extra_current = 0;
    assert_tripped(SAL_FAULT_OVERCURRENT);
    assert_stays_off();
    stage_run_at(SPEED);
}

TEST(the_fault_pin_trips_the_drive_and_cannot_be_cleared_while_it_lasts)
{
    stage_run_at(SPEED);
    stage.pins.fault = true;
    stage_period();
    assert_tripped(SAL_FAULT_HARDWARE);
    stage.periods_on = 0;
    stage_switch_on();
    assert_int_equal(stage.periods_on, 0);
    assert_tripped(SAL_FAULT_HARDWARE);

    stage.pins.fault = false;
    assert_stays_off();
    stage_run_at(SPEED);
}

/* The hardest period is the one that turns the outputs on. */
TEST(a_short_fault_at_any_point_of_the_interrupt_is_not_undone)
{
    stage_run_at(SPEED);
    stage_switch_on();
    stage_period();
    const int accesses = target_accesses();
    assert_at_least(accesses, 10);
    for (int access = 1; access <= accesses; access++) {
        stage_switch_on();
        assert_int_equal(target_debugger().supervisor->state, SAL_DRIVE_RUNNING);
        stage.pins.glitch = access;
        stage_period();
        stage.pins.glitch = 0;
        assert_false(stage.gates.on);
        stage_period();
        assert_tripped(SAL_FAULT_HARDWARE);
    }
}

static void retune(void)
{
    *target_debugger().retune = 1;
    for (int n = 0; n < MOTOR_SAMPLE_RATE && *target_debugger().retune != 0; n++) {
        stage_period();
    }
    assert_int_equal(*target_debugger().retune, 0);
    stage_run(0.002);
}

static void assert_runs_on(void)
{
    assert_true(stage.gates.on);
    assert_near(stage.motor.speed, SPEED, 0.02 * SPEED);
}

TEST(settings_that_do_not_suit_the_board_change_nothing)
{
    stage_run_at(SPEED);
    *target_debugger().encoder_counts += 4;
    retune();
    *target_debugger().encoder_counts -= 4;
    assert_true(target_has_refused());
    assert_runs_on();
}

TEST(new_settings_reach_the_running_drive)
{
    stage_run_at(SPEED);
    retune();
    assert_false(target_has_refused());
    assert_runs_on();

#if MOTOR_FIXED
    *(sal_q31 *)target_debugger().overspeed = sal_q31_from_float(SPEED / 2.0f, MOTOR_BASE_SPEED);
#else
    *(float *)target_debugger().overspeed = SPEED / 2.0f;
#endif
    stage_run(0.01);
    assert_true(stage.gates.on);
    retune();
    assert_tripped(SAL_FAULT_OVERSPEED);
}

int run_behaviour_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_switch_that_is_closed_at_reset_starts_nothing),
        cmocka_unit_test(a_current_during_calibration_keeps_the_outputs_off),
        cmocka_unit_test(the_motor_aligns_and_reaches_its_speed_both_ways),
        cmocka_unit_test(opening_the_switch_turns_the_outputs_off),
        cmocka_unit_test(the_outputs_come_on_with_the_first_duties),
        cmocka_unit_test(an_overcurrent_turns_the_outputs_off_in_its_own_period_and_latches),
        cmocka_unit_test(the_fault_pin_trips_the_drive_and_cannot_be_cleared_while_it_lasts),
        cmocka_unit_test(a_short_fault_at_any_point_of_the_interrupt_is_not_undone),
        cmocka_unit_test(settings_that_do_not_suit_the_board_change_nothing),
        cmocka_unit_test(new_settings_reach_the_running_drive),
    };
    return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
