/* The parts of the float step that do not go through the modules' public functions. */
#include "ac_rig.h"

static void assert_same_step(const sal_ac_drive *a, const sal_ac_drive *b)
{
    assert_memory_equal(&a->supervisor, &b->supervisor, sizeof a->supervisor);
    assert_int_equal(a->axis.state.position, b->axis.state.position);
    if (a->supervisor.state == SAL_DRIVE_RUNNING) {
        assert_near(a->axis.state.speed, b->axis.state.speed, 1e-3);
        assert_near(a->axis.torque, b->axis.torque, 1e-3);
        assert_near(a->axis.applied, b->axis.applied, 1e-3);
        assert_near(a->axis.law.cascade.integral, b->axis.law.cascade.integral, 1e-4);
        assert_near(a->reference.allowance, b->reference.allowance, 1e-5);
        assert_near(a->target.current.d, b->target.current.d, 1e-2);
        assert_near(a->target.current.q, b->target.current.q, 1e-2);
    }
}

static void disturb(rig *r, rng *random, sal_ac_drive_sample *sample)
{
    static void (*const requests[])(sal_supervisor *) = {sal_supervisor_stop, sal_supervisor_align,
                                                         sal_supervisor_clear};
    float *const inputs[] = {&sample->current[0], &sample->current[1], &sample->current[2],
                             &sample->bus_voltage, &r->setpoint.motion.torque};
    const uint32_t event = rng_u32(random) % 4000;
    r->setpoint.motion.torque = 0;
    sample->hardware_fault = event == 0;
    if (event == 1) {
        r->setpoint.motion.speed = (float)rng_uniform(random, -250, 250);
    } else if (event < 5) {
        requests[event % 3](r->supervisor);
    } else if (event < 15) {
        *inputs[event % 5] = rng_hostile(random, 30);
    } else if (event < 1000 && r->supervisor->state != SAL_DRIVE_RUNNING) {
        sal_supervisor_stop(r->supervisor);
        sal_supervisor_start(r->supervisor);
        if (event % 2 == 0) {
            sal_supervisor_clear(r->supervisor);
        }
    }
}

/* Each step is also taken by a copy that may use no short cut. */
TEST(the_fused_step_agrees_with_the_general_one)
{
    rng random = {5};
    for (int variant = 0; variant < 2; variant++) {
        rig r;
        long braking_at_the_limits = 0;
        long faults = 0;
        build(&r, &reluctance, false);
        r.config.sensors = variant ? SAL_AC_DRIVE_TWO_SENSORS : SAL_AC_DRIVE_THREE_SENSORS;
        r.config.dead_time = (sal_dead_time_config){.dead_time = variant ? 1e-6f : 0, .band = 0.2f};
        assert_int_equal(prepare(&r, &r.real, NULL), SAL_OK);
        assert_true(r.real.plain);
        run_at(&r, 100);
        for (long k = 0; k < 100000; k++) {
            sal_ac_drive_sample sample = measure(&r);
            disturb(&r, &random, &sample);
            sal_ac_drive general = r.real;
            sal_ac_drive_output output;
            general.plain = false;
            general.axis.schedule.plain_feedback = false;
            sal_ac_drive_step(&general, &sample, &r.setpoint, &output);
            step_with(&r, sample);

            assert_same_step(&r.real, &general);
            assert_int_equal(r.output.enable, output.enable);
            assert_near(r.output.duty.a, output.duty.a, 5e-3);
            assert_near(r.output.duty.b, output.duty.b, 5e-3);
            assert_near(r.output.duty.c, output.duty.c, 5e-3);
            faults += r.supervisor->state == SAL_DRIVE_FAULT;
            braking_at_the_limits += general.current_loop.limited &&
                                     general.axis.torque * r.plant.speed < 0 &&
                                     general.target.mode >= SAL_REFERENCE_MODE_WEAKENING;
        }
        assert_at_least(faults, 100);
        assert_at_least(braking_at_the_limits, 100);
    }
}

/* Near full voltage, the correction would take a duty past its limit. */
static void check_dead_time(float min, float max)
{
    rig r;
    long clamped = 0;
    build(&r, &reluctance, false);
    r.config.current_loop = (sal_current_loop_config){.min_duty = min, .max_duty = max};
    retune(&r);
    sal_ac_drive compensating;
    r.config.dead_time = (sal_dead_time_config){.dead_time = 2e-6f, .band = 3};
    assert_int_equal(prepare(&r, &compensating, NULL), SAL_OK);
    r.config.dead_time.dead_time = 0;
    run_at(&r, 50);
    r.setpoint.motion.speed = 200;
    for (int k = 0; k < 3000; k++) {
        const sal_ac_drive_sample sample = measure(&r);
        sal_ac_drive twin = r.real;
        sal_ac_drive_output output;
        sal_ac_drive_retune(&twin, &compensating);
        retune(&r);
        sal_ac_drive_step(&twin, &sample, &r.setpoint, &output);
        step_with(&r, sample);
        const float without[] = {r.output.duty.a, r.output.duty.b, r.output.duty.c};
        const float with[] = {output.duty.a, output.duty.b, output.duty.c};
        for (int n = 0; n < 3; n++) {
            const double wanted =
                without[n] + 0.02 * fmax(-1, fmin(1, twin.protection.current[n] / 3));
            assert_near(with[n], fmax(min, fmin(max, wanted)), 1e-5);
            assert_between(with[n], min, max);
            if (wanted > max + 1e-4 || (min == 0 && wanted < -1e-4)) {
                assert_near(with[n], wanted > max ? max : 0, 0);
                clamped++;
            }
        }
    }
    assert_at_least(clamped, 50);
}

TEST(dead_time_adds_to_each_duty_by_its_current_and_within_the_limits)
{
    rng random = {9};
    check_dead_time(0, 1);
    check_dead_time(0, 0.95f);
    for (int i = 0; i < 8; i++) {
        check_dead_time((float)rng_uniform(&random, 0, 0.1), (float)rng_uniform(&random, 0.9, 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fused_step_agrees_with_the_general_one),
        cmocka_unit_test(dead_time_adds_to_each_duty_by_its_current_and_within_the_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
