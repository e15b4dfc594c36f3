/* Runs one row: times its calls and condenses its outputs. */
#include "bench_harness.h"
#include "bench_target.h"

static bench_result current;
static bench_format format;
static uint32_t started;
static uint32_t overhead; /* Counts of an empty timed span. */
static uint32_t elapsed;  /* In this step. */
static uint16_t outputs;  /* In this step. */
static bool any_call, any_output;

bench_function bench_start(bench_function function, const char *name)
{
    bench_note_function(name);
#ifdef BENCH_ROUTED
    function = bench_route(function);
#endif
    any_call = true;
    started = bench_counter();
    return function;
}

void bench_stop(void)
{
    const uint32_t span = bench_counter() - started;
    elapsed += span > overhead ? span - overhead : 0u;
}

static void measure_overhead(void)
{
    /* Called through pointers, so that they are not inlined here when they cannot be in a case. */
    bench_function (*volatile start)(bench_function, const char *) = bench_start;
    void (*volatile stop)(void) = bench_stop;
    uint32_t least = UINT32_MAX;

    overhead = 0u;
    for (int i = 0; i < 16; i++) {
        elapsed = 0u;
        (void)start(NULL, NULL);
        stop();
        least = elapsed < least ? elapsed : least;
    }
    overhead = least;
}

/* One-to-one in both arguments, so a single wrong word always changes the final hash. */
static uint32_t mix(uint32_t hash, uint32_t word)
{
    const uint32_t product = (hash ^ word) * UINT32_C(0x85EBCA6B);
    return product ^ (product >> 15);
}

void bench_out_float(float value)
{
    bench_require(format == BENCH_FLOAT);
    any_output = true;
    /* Under stress a rounding difference can decide between two limits, so those are left out. */
    if (!bench_stress()) {
        const unsigned slot = outputs % BENCH_SUMS;
        const bool negate = (mix(mix(1u, bench_index()), outputs) & 1u) != 0u;
        current.digest.sums[slot] += negate ? -value : value;
        current.sizes[slot] += value < 0.0f ? -value : value;
        outputs++;
    }
}

void bench_out(int64_t value)
{
    if (format == BENCH_FLOAT) {
        bench_out_float((float)value);
        return;
    }
    any_output = true;
    current.digest.hash = mix(current.digest.hash, (uint32_t)value);
    current.digest.hash = mix(current.digest.hash, (uint32_t)((uint64_t)value >> 32));
}

void bench_require(bool condition)
{
    if (!condition) {
        current.refused = true;
    }
}

int32_t bench_pin(int32_t value)
{
    return bench_pin_near(value, BENCH_SLACK);
}

void bench_measure(const bench_row *row, bench_result *result)
{
    static const bench_result fresh = {.digest = {.hash = 1u}};

    measure_overhead();
    current = fresh;
    format = row->format;
    any_call = false;
    any_output = false;
    bench_begin_inputs(0u);
    if (row->setup != NULL) {
        row->setup();
    }
    for (uint16_t i = 0u; i < BENCH_TYPICAL_STEPS + BENCH_STRESS_STEPS; i++) {
        bench_begin_inputs(i);
        elapsed = 0u;
        outputs = 0u;
        row->step();
        current.total += bench_stress() ? 0u : elapsed;
        current.worst = elapsed > current.worst ? elapsed : current.worst;
    }
    bench_require(any_call && any_output);
    *result = current;
}
