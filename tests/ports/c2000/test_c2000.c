/* The C2000 port's own sources, on the host. This file stands in for its main.c. */
#include "../../../examples/c2000/board.h"
#include "application.h"
#include "control.h"
#include "ports/behaviour.h"
#include "ports/c2000/f28_model.h"
#include "ports/stage.h"
#include "support/check.h"

static f28_config peripherals = BOARD_PERIPHERALS;
static int accesses;

void target_reset(void)
{
    f28_model_reset(&peripherals);
    (void)app_init();
    f28_port_init(&peripherals);
    assert_true(f28_model_is_tripped());
    f28_port_start();
}

void target_period(const target_pins *pins, gate_duties *gates)
{
    f28_model_begin_period(pins);
    assert_false(control_has_stepped());
    f28_control_interrupt();
    accesses = f28_model_end_period(gates);
    assert_true(control_has_stepped());
    app_poll(pins->switch_closed);
}

int target_accesses(void)
{
    return accesses;
}

target_variables target_debugger(void)
{
    return (target_variables){&control.drive.supervisor, &app_speed, &app_retune,
                              &app_settings.protection.overspeed,
                              &app_settings.axis.encoder.counts_per_turn};
}

bool target_has_refused(void)
{
    return app_refusal != NULL;
}

TEST(it_runs_on_other_peripherals)
{
    peripherals = (f28_config){.pwm = {0x4500, 0x4400, 0x4200},
                               .adc = {0x7500, 0x7400, 0x7480},
                               .result = {0xB40, 0xB00, 0xB20},
                               .encoder = 0x5140,
                               .cpu_system = F28_CPUSYS_BASE,
                               .trigger = 15,
                               .current_channel = {15, 3, 8},
                               .bus_channel = 1};
    stage_power_up();
    stage_run_at(50);
    assert_int_equal(control.drive.axis.encoder.indexed, app_settings.axis.encoder.use_index);
    assert_in_range(control.drive.axis.encoder.index_error + 1, 0, 2);
}

TEST(a_failed_clock_and_a_halted_core_trip_the_drive)
{
    for (int zone = 5; zone <= 6; zone++) {
        stage_run_at(50);
        f28_model_trip(zone);
        assert_true(f28_model_is_tripped());
        stage_period();
        assert_int_equal(control.drive.supervisor.faults, SAL_FAULT_HARDWARE);
    }
}

TEST(a_fault_handler_can_turn_the_outputs_off)
{
    stage_run_at(50);
    f28_outputs_off();
    stage_period();
    assert_false(stage.gates.on);
}

TEST(a_new_setpoint_leaves_the_one_in_use_whole)
{
    stage_power_up();
    for (int n = 1; n <= 3; n++) {
        const drive_setpoint *in_use = &control.setpoints[control.setpoint_index];
        control_set_setpoint(&(drive_setpoint){.motion.position = n});
        assert_int_equal(in_use->motion.position, n - 1);
        assert_int_equal(control.setpoints[control.setpoint_index].motion.position, n);
    }
}

TEST(settings_that_wait_for_the_interrupt_are_not_overwritten)
{
    stage_power_up();
    assert_null(control_retune(&app_settings));
    assert_non_null(control_retune(&app_settings));
    stage_period();
    assert_null(control_retune(&app_settings));
}

TEST(a_drive_that_does_not_suit_the_board_never_starts)
{
    stage_power_up();
    app_settings.axis.encoder.counts_per_turn += 4;
    assert_non_null(control_init(&app_settings));
    stage_switch_on();
    assert_int_equal(stage.periods_on, 0);
    assert_true(control.drive.supervisor.faults & SAL_FAULT_SETTINGS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_runs_on_other_peripherals),
        cmocka_unit_test(a_failed_clock_and_a_halted_core_trip_the_drive),
        cmocka_unit_test(a_fault_handler_can_turn_the_outputs_off),
        cmocka_unit_test(a_new_setpoint_leaves_the_one_in_use_whole),
        cmocka_unit_test(settings_that_wait_for_the_interrupt_are_not_overwritten),
        cmocka_unit_test(a_drive_that_does_not_suit_the_board_never_starts),
    };
    const int failed = run_behaviour_tests();
    return failed + cmocka_run_group_tests(tests, NULL, stage_teardown);
}
