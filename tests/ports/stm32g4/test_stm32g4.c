/* The linked firmware, from its reset vector on. */
#include <stdio.h>
#include <string.h>

#include "board.h"
#include "ports/behaviour.h"
#include "ports/stage.h"
#include "ports/stm32g4/core.h"
#include "ports/stm32g4/g4_model.h"
#include "ports/stm32g4/symbols.h"
#include "support/check.h"

#define CONTROL_VECTOR (16 + 18)
#define VECTORS (16 + 102)
#define AC_FLOAT_BUDGET 600
#define MAIN_LOOP_SHARE 120 /* Instructions a period. A chip has thousands. */
#define STACK_SIZE 4096

static unsigned char image[0x20000];
static size_t image_size;
static target_variables variables;
static int accesses;
static long last_interrupt, longest_interrupt;

static void *field(const char *variable, const char *offset)
{
    return core_ram(symbol_address(variable) + (offset != NULL ? symbol_size(offset) - 1 : 0));
}

void target_reset(void)
{
    core_reset(image, image_size);
    for (int n = 0; n < 1000 && !g4_model_is_started(); n++) {
        core_run(2000);
        assert_false(g4_model_outputs_on());
    }
    assert_true(g4_model_is_started());
}

/* The main loop is interrupted wherever it happens to be. */
void target_period(const target_pins *pins, gate_duties *gates)
{
    g4_model_begin_period(pins);
    last_interrupt = core_exception(CONTROL_VECTOR);
    longest_interrupt = last_interrupt > longest_interrupt ? last_interrupt : longest_interrupt;
    accesses = g4_model_end_period(gates);
    core_run(MAIN_LOOP_SHARE);
}

int target_accesses(void)
{
    return accesses;
}

target_variables target_debugger(void)
{
    return variables;
}

bool target_has_refused(void)
{
    return *(const uint32_t *)field("app_refusal", NULL) != 0;
}

static void load(void)
{
    FILE *file = fopen(FIRMWARE ".bin", "rb");
    assert_non_null(file);
    image_size = fread(image, 1, sizeof image, file);
    fclose(file);
    symbols_load(FIRMWARE ".symbols");
    variables = (target_variables){
        field("control", "offset_supervisor"), field("app_speed", NULL), field("app_retune", NULL),
        field("app_settings", "offset_overspeed"), field("app_settings", "offset_encoder_counts")};
}

static struct {
    long worst, worst_starting, total, running, weakening, saturated;
} seen;

static void watch_interrupt(void)
{
    const bool running = variables.supervisor->state == SAL_DRIVE_RUNNING;
    long *worst = running ? &seen.worst : &seen.worst_starting;
    profile_restart(last_interrupt > seen.worst && last_interrupt > seen.worst_starting);
    *worst = last_interrupt > *worst ? last_interrupt : *worst;
    if (!running) {
        return;
    }
    seen.running++;
    seen.total += last_interrupt;
#if !DRIVE_IS_SRM
    const drive_value *voltage = field("control", "offset_voltage");
    const drive_value *limit = field("control", "offset_voltage_limit");
    seen.saturated += hypot(voltage[0], voltage[1]) > 0.995 * *limit;
    seen.weakening +=
        *(const uint8_t *)field("control", "offset_mode") >= SAL_REFERENCE_MODE_WEAKENING;
#endif
}

TEST(the_interrupt_keeps_its_budget)
{
    const int16_t speed = DRIVE_IS_SRM ? 100 : 170;
    stage_power_up();
    stage.watch = watch_interrupt;
    core_profiler = profile_add;
    stage_run_at(speed);
    stage_run_at((int16_t)-speed);
    stage.pins.fault = true;
    stage_period();
    stage.pins.fault = false;
    if (!DRIVE_IS_SRM) {
        stage_run_at(speed); /* A restart that brakes from full speed. */
    }
    stage.watch = NULL;
    core_profiler = NULL;

    print_message("interrupt: running %ld mean, %ld worst; in other states %ld worst\n",
                  seen.total / seen.running, seen.worst, seen.worst_starting);
    profile_print();
#if !DRIVE_IS_SRM
    assert_at_least(seen.weakening, 1000);
    assert_at_least(seen.saturated, 20);
#if !MOTOR_FIXED
    assert_at_most(seen.worst, AC_FLOAT_BUDGET);
    assert_at_most(seen.worst_starting, AC_FLOAT_BUDGET);
#endif
#endif
}

/* Three cycles an instruction is a generous allowance for wait states, loads and divisions. */
TEST(a_retune_fits_the_period_and_the_stack)
{
    stage_run_at(50);
    longest_interrupt = 0;
    *variables.retune = 1;
    while (*variables.retune != 0 && stage.motor.t < 60) {
        stage_period();
    }
    stage_run(0.001);
    const unsigned char *stack = core_ram(CORE_RAM);
    int unused = 0;
    while (stack[unused] == CORE_RAM_FILL) {
        unused++;
    }
    print_message("interrupt: %ld with a retune; stack %d bytes\n", longest_interrupt,
                  STACK_SIZE - unused);
    assert_at_most(3 * longest_interrupt, (double)BOARD_TIMER_HZ / MOTOR_SAMPLE_RATE);
    assert_at_least(unused, 1024); /* Room for an interrupt at the deepest point. */
}

TEST(the_watchdog_is_fed_only_while_the_interrupt_runs)
{
    stage_run_at(50);
    const long before = g4_model_watchdog_feeds();
    stage_run(0.01);
    core_run(1000);
    const long after = g4_model_watchdog_feeds();
    assert_true(after > before);
    core_run(100000);
    assert_int_equal(g4_model_watchdog_feeds(), after);
}

TEST(every_other_exception_turns_the_outputs_off)
{
    stage_run_at(50);
    for (int number = 2; number < VECTORS; number++) {
        if (number != CONTROL_VECTOR) {
            assert_memory_equal(&image[4 * (size_t)number], &image[12], 4); /* As the hard fault. */
        }
    }
    assert_true(g4_model_outputs_on());
    (void)core_exception(3);
    assert_false(g4_model_outputs_on());
}

TEST(counting_includes_wide_and_skipped_instructions)
{
    /* Three vectors; movs r0, #3; subs r0, #1; ite eq; moveq.w r1, #1; movne r1, #2; bne; bx lr. */
    static const uint16_t loop[] = {0x1000, 0x2000, 0x000D, 0x0800, 0x000D, 0x0800, 0x2003,
                                    0x3801, 0xBF0C, 0xF04F, 0x0101, 0x2102, 0xD1F9, 0x4770};
    core_reset(loop, sizeof loop);
    assert_int_equal(core_exception(2), 1 + 3 * 5 + 1);
}

static void assert_objects(uint32_t address, uint32_t value, const char *expected)
{
    g4_model_reset();
    g4_model_write(address, value);
    const char *objection = g4_model_objection();
    assert_true(objection != NULL && strstr(objection, expected) != NULL);
}

TEST(the_model_objects_to_careless_accesses)
{
    assert_objects(0x40012C2C, 100, "without its clock");
    assert_objects(0x40021004, 0, "unknown register");
    assert_objects(0x40021008, 3, "not locked");
    assert_objects(0x40022000, 4, "debugger");
    assert_objects(0x40003008, 20, "write-protected");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interrupt_keeps_its_budget),
        cmocka_unit_test(a_retune_fits_the_period_and_the_stack),
        cmocka_unit_test(the_watchdog_is_fed_only_while_the_interrupt_runs),
        cmocka_unit_test(every_other_exception_turns_the_outputs_off),
        cmocka_unit_test(counting_includes_wide_and_skipped_instructions),
        cmocka_unit_test(the_model_objects_to_careless_accesses),
    };
    load();
    int failed = run_behaviour_tests();
    failed += cmocka_run_group_tests(tests, NULL, stage_teardown);
    core_close();
    return failed;
}
