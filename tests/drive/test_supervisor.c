#include <salient/drive/supervisor.h>

#include "support/check.h"

static void expect(sal_supervisor *supervisor, uint16_t faults, sal_drive_state state)
{
    assert_int_equal(sal_supervisor_step(supervisor, faults, true), state);
    assert_int_equal(supervisor->state, state);
}

TEST(stays_off_until_started_and_calibrated)
{
    sal_supervisor supervisor = {0};
    expect(&supervisor, 0, SAL_DRIVE_OFF);
    expect(&supervisor, SAL_FAULT_UNDERVOLTAGE, SAL_DRIVE_OFF);
    sal_supervisor_start(&supervisor);
    assert_int_equal(sal_supervisor_step(&supervisor, 0, false), SAL_DRIVE_CALIBRATING);
    expect(&supervisor, 0, SAL_DRIVE_RUNNING);
    sal_supervisor_stop(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_OFF);
}

TEST(a_fault_latches_its_first_cause_and_clears_only_on_request)
{
    sal_supervisor supervisor = {0};
    sal_supervisor_start(&supervisor);
    expect(&supervisor, SAL_FAULT_UNDERVOLTAGE, SAL_DRIVE_FAULT);
    expect(&supervisor, SAL_FAULT_OVERSPEED, SAL_DRIVE_FAULT);
    sal_supervisor_start(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_FAULT);
    assert_int_equal(supervisor.faults, SAL_FAULT_UNDERVOLTAGE);

    sal_supervisor_clear(&supervisor);
    expect(&supervisor, SAL_FAULT_OVERSPEED, SAL_DRIVE_FAULT);
    assert_int_equal(supervisor.faults, SAL_FAULT_OVERSPEED);
    sal_supervisor_clear(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_OFF);
    assert_int_equal(supervisor.faults, 0);
}

TEST(a_start_waits_for_the_alignment_and_a_running_drive_does_not_align)
{
    sal_supervisor supervisor = {0};
    sal_supervisor_align(&supervisor);
    sal_supervisor_start(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_ALIGNING);
    sal_supervisor_finish(&supervisor, 0);
    expect(&supervisor, 0, SAL_DRIVE_RUNNING);
    sal_supervisor_align(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_RUNNING);

    sal_supervisor_reset(&supervisor);
    sal_supervisor_align(&supervisor);
    sal_supervisor_start(&supervisor);
    expect(&supervisor, 0, SAL_DRIVE_ALIGNING);
    sal_supervisor_finish(&supervisor, SAL_FAULT_ALIGNMENT);
    expect(&supervisor, 0, SAL_DRIVE_FAULT);
}

TEST(no_order_of_requests_runs_past_a_fault)
{
    void (*const requests[])(sal_supervisor *) = {sal_supervisor_start, sal_supervisor_stop,
                                                  sal_supervisor_align, sal_supervisor_clear};
    sal_supervisor supervisor = {0};
    rng r = {1};
    bool latched = false;
    bool asked = false;
    int on = 0;
    for (int k = 0; k < 100000; k++) {
        const size_t pick = rng_u32(&r) % 6;
        if (pick < LENGTH(requests)) {
            requests[pick](&supervisor);
        }
        const uint16_t faults = rng_u32(&r) % 10 == 0 ? SAL_FAULT_OVERCURRENT : 0;
        latched = faults != 0 || (latched && pick != 3);
        asked = !latched && pick != 1 && (asked || pick == 0 || pick == 2);
        const sal_drive_state state = sal_supervisor_step(&supervisor, faults, true);
        assert_int_equal(state == SAL_DRIVE_FAULT, latched);
        assert_int_equal(state == SAL_DRIVE_RUNNING || state == SAL_DRIVE_ALIGNING, asked);
        on += asked;
    }
    assert_at_least(on, 10000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stays_off_until_started_and_calibrated),
        cmocka_unit_test(a_fault_latches_its_first_cause_and_clears_only_on_request),
        cmocka_unit_test(a_start_waits_for_the_alignment_and_a_running_drive_does_not_align),
        cmocka_unit_test(no_order_of_requests_runs_past_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
