/* QEMU's Cortex-M boards. Under -icount each instruction takes the same time, several SysTick
 * ticks, so two readings give an exact count. Build everything with BENCH_ROUTED. */
#include "bare_metal.h"
#include "bench_harness.h"
#include "bench_target.h"
#include "cortex_m.h"

#define SEMIHOST_WRITE_CHAR 0x03u
#define SEMIHOST_EXIT 0x18u
#define EXIT_NORMAL 0x20026u
#define EXIT_ERROR 0x20023u

#define CALIBRATION_LOOPS 100000u

/* qemu_arm_timing.S */
void timed_call(void);
void known_loop(uint32_t loops);
void known_39(void);
void known_3(void);
void known_2(void);
void semihost(uint32_t operation, uintptr_t argument);

/* timed_call knows this layout. */
volatile struct {
    bench_function function;
    uint32_t before, after;
    uint32_t saved_registers[4];
} timed_frame;

static uint32_t calibration_ticks; /* Of 2 * CALIBRATION_LOOPS instructions. */
static uint32_t instructions;

bench_function bench_route(bench_function function)
{
    timed_frame.function = function;
    return timed_call;
}

/* The ticks of the last timed call, or zero if they have been taken already. */
static uint32_t take_ticks(void)
{
    const uint32_t ticks = (timed_frame.before - timed_frame.after) & SYSTICK_MASK;
    timed_frame.after = timed_frame.before;
    return ticks;
}

/* The instructions of the last timed call, less the one that reads SysTick. */
static uint32_t take_instructions(void)
{
    const uint64_t scaled = (uint64_t)take_ticks() * 2u * CALIBRATION_LOOPS;
    return scaled == 0u ? 0u
                        : (uint32_t)((scaled + calibration_ticks / 2u) / calibration_ticks) - 1u;
}

/* Advances only by the instructions of timed calls. */
uint32_t bench_counter(void)
{
    instructions += take_instructions();
    return instructions;
}

void bench_put_char(char character)
{
    semihost(SEMIHOST_WRITE_CHAR, (uintptr_t)&character);
}

static void time_known(bench_function function, uint32_t argument)
{
    ((void (*)(uint32_t))bench_route(function))(argument);
}

static bool counts_as(bench_function function, uint32_t argument, uint32_t expected)
{
    time_known(function, argument);
    return take_instructions() == expected;
}

/* Finds the ticks of an instruction, then checks other runs of known length. */
static bool calibrate(void)
{
    const bench_function loop = (bench_function)known_loop;

    time_known(loop, CALIBRATION_LOOPS + 1u);
    calibration_ticks = take_ticks();
    time_known(loop, 1u);
    calibration_ticks -= take_ticks();

    bool exact = calibration_ticks > 0u;
    for (uint32_t loops = 1u; exact && loops < 30000u; loops += loops / 2u + 1u) {
        exact = counts_as(known_2, 0u, 2u) && counts_as(known_3, 0u, 3u) &&
                counts_as(known_39, 0u, 39u) && counts_as(loop, loops, 2u * loops + 2u);
    }
    return exact;
}

static void stop_with_error(const char *message)
{
    while (*message != '\0') {
        bench_put_char(*message++);
    }
    semihost(SEMIHOST_EXIT, EXIT_ERROR);
}

static void fault(void)
{
    stop_with_error("\nthe processor took a fault\n");
}

void reset(void)
{
    cortex_m_enable_fpu();
    bare_metal_load_memory();
    SYSTICK_RELOAD = SYSTICK_MASK;
    SYSTICK_VALUE = 0u;
    SYSTICK_CONTROL = SYSTICK_ON_CORE_CLOCK;
    known_loop(10u); /* Until the first reload. */
    if (!calibrate()) {
        stop_with_error("a run of known length was miscounted: QEMU needs -icount shift=8\n");
    }
    semihost(SEMIHOST_EXIT, bench_run("instructions") == 0 ? EXIT_NORMAL : EXIT_ERROR);
}

__attribute__((section(".start"), used)) static const cortex_m_vector vectors[] = {stack_top, reset,
                                                                                   fault, fault};
