#include "ports/stage.h"

#include "board.h"
#include "support/check.h"

#define INDEX_COUNT 1234 /* Where the index is, from the starting point. */
#define DEBOUNCE 0.03    /* s, with a margin */

power_stage stage;
static bool powered;

static uint16_t convert(double share)
{
    return (uint16_t)fmin(fmax(round(4096 * share), 0), 4095);
}

/* A shunt carries its phase's current only while the low switch is on, and has settled. */
static void check_shunts(void)
{
    const double period_ns = 1e9 / MOTOR_SAMPLE_RATE;
    for (int k = 0; BOARD_LOW_SIDE_SHUNTS && stage.gates.on && k < 3; k++) {
        const double each_side = (1 - stage.gates.high[k]) / 2 * period_ns;
        assert_at_least(each_side, BOARD_DEAD_TIME_NS + BOARD_SHUNT_SETTLING_NS);
        assert_at_least(each_side, BOARD_SAMPLING_NS);
    }
}

static void sense(void)
{
    static const double offset[3] = {0.006, -0.004, 0.003}; /* Of the ADC's range. */
    target_pins *pins = &stage.pins;
    for (int k = 0; k < 3; k++) {
        const double current = stage.motor.current[k] + (k == 0 ? stage.extra_current : 0);
        const double signal = (BOARD_CURRENT_INVERTED ? -current : current) / BOARD_CURRENT_RANGE;
        pins->analogue[k] = convert(0.5 + offset[k] + signal / 2);
    }
    pins->analogue[SIGNAL_BUS] = convert(stage.motor.setup->bus_voltage / BOARD_VOLTAGE_RANGE);

    const double turn = BOARD_ENCODER_COUNTS;
    const double turn_before = floor((double)(pins->counts - INDEX_COUNT) / turn);
    pins->counts = lround((stage.motor.position - stage.start_position) / (2 * TEST_PI) * turn);
    const double turn_now = floor((double)(pins->counts - INDEX_COUNT) / turn);
    pins->index = turn_now != turn_before;
    pins->index_counts = INDEX_COUNT + lround(turn * fmax(turn_now, turn_before));
}

void stage_power_up(void)
{
    static const char *const overrides[] = {"load.initial_angle=0.9", "load.torque=0", NULL};
    rig_free(&stage.motor);
    stage = (power_stage){.pins.switch_closed = true, .watch = stage.watch};
    rig_start(&stage.motor, SCENARIO, MOTOR_FIXED, overrides);
    stage.start_position = stage.motor.position;
    target_reset();
    powered = true;
}

void stage_period(void)
{
    rig_sample(&stage.motor);
    sense();
    target_period(&stage.pins, &stage.gates);
    check_shunts();
    rig_advance(&stage.motor, &stage.gates);
    stage.periods_on += stage.gates.on;
    if (stage.watch != NULL) {
        stage.watch();
    }
}

void stage_run(double seconds)
{
    for (long n = lround(seconds * MOTOR_SAMPLE_RATE); n > 0; n--) {
        stage_period();
    }
}

static bool is_in(sal_drive_state state)
{
    return target_debugger().supervisor->state == state;
}

void stage_switch_on(void)
{
    stage.pins.switch_closed = false;
    stage_run(DEBOUNCE);
    stage.pins.switch_closed = true;
    const double deadline = stage.motor.t + 0.1;
    while (!is_in(SAL_DRIVE_ALIGNING) && !is_in(SAL_DRIVE_RUNNING) && stage.motor.t < deadline) {
        stage_period();
    }
}

void stage_run_at(int16_t speed)
{
    if (!powered) {
        stage_power_up();
    }
    *target_debugger().speed = speed;
    if (!is_in(SAL_DRIVE_RUNNING)) {
        stage_switch_on();
    }
    const double deadline = stage.motor.t + 20;
    double steady = 0;
    while (steady < 0.1 && stage.motor.t < deadline && !is_in(SAL_DRIVE_FAULT)) {
        stage_period();
        const bool near = is_in(SAL_DRIVE_RUNNING) && fabs(stage.motor.speed / speed - 1) < 0.02;
        steady = near ? steady + 1.0 / MOTOR_SAMPLE_RATE : 0;
    }
    assert_int_equal(target_debugger().supervisor->faults, 0);
    assert_near(stage.motor.speed, speed, 0.02 * fabs((double)speed));
    assert_at_least(steady, 0.1);
}

int stage_teardown(void **fixture)
{
    (void)fixture;
    rig_free(&stage.motor);
    powered = false;
    return 0;
}
