/* A drive that starts from a compiled header gives the outputs of the simulation's own. */
#include "drive.h"
#include "ports/rig.h"
#include "support/check.h"

#define SECONDS 0.5

#if DRIVE_IS_SRM
#include "srm/controller.h"
#define DUTIES (2 * SAL_SRM_MAX_PHASES)
#define PHASES SAL_SRM_MAX_PHASES
#define DUTY(output, k)                                                                            \
    ((k) < PHASES ? (output).switches.high[(k) % PHASES] : (output).switches.low[(k) % PHASES])
typedef sal_srm_drive_sample si_sample;
typedef sal_srm_drive_output si_output;
static srm_controller simulated;
#else
#include "ac/controller.h"
#define DUTIES 3
#define PHASES 3
#define DUTY(output, k) ((k) == 0 ? (output).duty.a : (k) == 1 ? (output).duty.b : (output).duty.c)
typedef sal_ac_drive_sample si_sample;
typedef sal_ac_drive_output si_output;
static ac_controller simulated;
#endif

static rig motor;
static drive_instance firmware;

static void start_simulation(void)
{
    rig_start(&motor, SCENARIO, MOTOR_FIXED, (const char *const[]){NULL});
#if DRIVE_IS_SRM
    srm_controller_start(&simulated, motor.design, MOTOR_FIXED);
#else
    ac_controller_init(&simulated, motor.design);
#endif
    sal_supervisor_start(simulated.supervisor);
}

static si_output step_simulation(const si_sample *sample)
{
#if DRIVE_IS_SRM
    srm_controller_step(&simulated, sample, motor.inputs, 0);
    return simulated.output;
#else
    si_output output;
    ac_controller_step(&simulated, sample, motor.inputs, &(sal_dq){0, 0}, &output);
    return output;
#endif
}

static drive_output step_firmware(const si_sample *measured)
{
#if MOTOR_FIXED
    const drive_setpoint setpoint = {.motion = motor.inputs->fixed_setpoint};
    drive_sample sample = {.shaft = motor.inputs->fixed_sample};
    sample.bus_voltage = sal_q15_from_float(measured->bus_voltage, MOTOR_BASE_VOLTAGE);
    for (int k = 0; k < PHASES; k++) {
        sample.current[k] = sal_q15_from_float(measured->current[k], MOTOR_BASE_CURRENT);
    }
#else
    const drive_setpoint setpoint = {.motion = motor.inputs->setpoint};
    drive_sample sample = *measured;
    sample.shaft = motor.inputs->sample;
#endif
    drive_output output;
    drive_step(&firmware, &sample, &setpoint, &output);
    return output;
}

/* The simulation reports a fixed-point duty as a share, from which its bits follow exactly. */
static double in_firmware_units(float share)
{
    return MOTOR_FIXED ? round(share * (DRIVE_IS_SRM || share == 1 ? 32767.0 : 32768.0)) : share;
}

TEST(the_outputs_are_identical_in_every_sample)
{
    gate_duties queued = {0};
    long changes = 0;
    start_simulation();
    assert_int_equal(drive_init(&firmware, &DRIVE_GENERATED_SETTINGS), SAL_OK);
    assert_near(motor.setup->sample_time * MOTOR_SAMPLE_RATE, 1, 1e-9);
    sal_supervisor_start(&firmware.supervisor);

    while (motor.t < SECONDS) {
        rig_sample(&motor);
        si_sample sample = {.bus_voltage = MOTOR_BUS_VOLTAGE};
        for (int k = 0; k < PHASES; k++) {
            sample.current[k] = (float)motor.current[k];
        }
        const si_output expected = step_simulation(&sample);
        const drive_output output = step_firmware(&sample);
        gate_duties gates = {.on = expected.enable};
        assert_int_equal(output.enable, expected.enable);
        for (int k = 0; k < DUTIES; k++) {
            assert_near(DUTY(output, k), in_firmware_units(DUTY(expected, k)), 0);
            (k < PHASES ? gates.high : gates.low)[k % PHASES] = DUTY(expected, k);
        }
        changes += gates.high[0] != queued.high[0];
        rig_advance(&motor, motor.setup->delayed ? &queued : &gates);
        queued = gates;
    }
    assert_int_equal(firmware.supervisor.state, SAL_DRIVE_RUNNING);
    assert_at_least(changes, 100);
    rig_free(&motor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_outputs_are_identical_in_every_sample)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
