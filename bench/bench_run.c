/* Runs every case, checks it against the host's results and prints the table. */
#include "bench_harness.h"
#include "bench_target.h"

#include <limits.h>

#define DEFAULT_TOLERANCE 1e-4f
#define NAME_WIDTH 30

static const bench_case *running;
static size_t pins_used;
static bool design_differs; /* In this row, by more than rounding explains. */
static bool design_skipped;

void bench_skip_design(void)
{
    design_skipped = true;
}

void bench_note_function(const char *name)
{
    (void)name;
}

static bool is_near(int64_t value, int64_t host, uint32_t slack)
{
    const int64_t allowed = slack + ((host < 0 ? -host : host) >> 8);
    return value - host <= allowed && host - value <= allowed;
}

int32_t bench_pin_near(int32_t value, uint32_t slack)
{
    if (pins_used == running->pin_count) {
        bench_require(false);
        return value;
    }
    const int32_t host = running->pins[pins_used++];
    /* A gain beside a power of two may take the next shift, which doubles or halves its mantissa.
     */
    if (!is_near(value, host, slack) && !is_near(value, 2 * (int64_t)host, slack) &&
        !is_near(value, host / 2, slack)) {
        design_differs = true;
    }
    return host;
}

/* Reads the bits, so that it also works under -ffast-math. */
static bool is_finite(float value)
{
    const uint32_t exponent = UINT32_C(0x7F800000);
    union {
        float value;
        uint32_t bits;
    } number;
    number.value = value;
    return (number.bits & exponent) != exponent;
}

static bool agrees(const bench_row *row, const bench_result *result,
                   const BENCH_ROM bench_digest *host)
{
    if (row->format == BENCH_FIXED) {
        return result->digest.hash == host->hash;
    }
    const float tolerance = row->tolerance > 0.0f ? row->tolerance : DEFAULT_TOLERANCE;
    for (unsigned i = 0u; i < BENCH_SUMS; i++) {
        const float error = result->digest.sums[i] - host->sums[i];
        const float allowed = tolerance * result->sizes[i];
        if (!is_finite(result->sizes[i]) || error > allowed || error < -allowed) {
            return false;
        }
    }
    return true;
}

/* Prints text, then spaces up to the width. */
static void put_text(const char *text, int width)
{
    for (; *text != '\0'; text++, width--) {
        bench_put_char(*text);
    }
    for (; width > 0; width--) {
        bench_put_char(' ');
    }
}

/* Prints spaces up to the width, then the number. */
static void put_number(uint32_t number, int width)
{
    char digits[11];
    int first = 10;

    digits[first] = '\0';
    do {
        digits[--first] = (char)('0' + number % 10u);
        number /= 10u;
    } while (number > 0u);
    put_text("", width - (10 - first));
    put_text(&digits[first], 0);
}

static bool run_row(const bench_row *row, const BENCH_ROM bench_digest *host)
{
    bench_result result;

#ifdef BENCH_FIXED_ONLY
    if (row->format != BENCH_FIXED) {
        return true;
    }
#endif
    design_differs = false;
    design_skipped = false;
    bench_measure(row, &result);
    const bool passed = !result.refused && agrees(row, &result, host);
    /* The mean is rounded up to a tenth, so that it never hides a missed budget. */
    const uint32_t tenths =
        (uint32_t)(((uint64_t)result.total * 10u + BENCH_TYPICAL_STEPS - 1u) / BENCH_TYPICAL_STEPS);

    put_text(row->name, NAME_WIDTH);
    put_text(row->format == BENCH_FIXED ? " fixed " : " float ", 0);
    put_number(tenths / 10u, 7);
    bench_put_char('.');
    put_number(tenths % 10u, 1);
    put_number(result.worst, 9);
    put_number((uint32_t)row->ram * CHAR_BIT / 8u, 6);
    put_text(passed ? "  ok" : result.refused ? "  REFUSED" : "  DIFFERS", 0);
    put_text(design_differs && !design_skipped ? ", but the design differs\n" : "\n", 0);
    return passed;
}

int bench_run(const char *unit)
{
    int failures = 0;

    put_text("Salient benchmark: ", 0);
    put_text(unit, 0);
    put_text(" a step, bytes of RAM an instance\n", 0);
    put_text("name", NAME_WIDTH);
    put_text(" format     mean    worst   ram  check\n", 0);
    for (size_t i = 0u; bench_cases[i] != NULL; i++) {
        running = bench_cases[i];
        pins_used = 0u;
        for (size_t row = 0u; row < running->row_count; row++) {
            failures += run_row(&running->rows[row], &running->digests[row]) ? 0 : 1;
        }
    }
    put_text(failures == 0 ? "self-check passed\n" : "self-check FAILED\n", 0);
    return failures;
}
