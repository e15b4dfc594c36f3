/* Runs one case on the host. Prints its results as C, for the targets to compare with, and writes
 * a line a row to the file named by the argument:
 *     name format m0-mean m0-worst m3-mean m3-worst m4f-mean m4f-worst bytes function... */
#include "bench_harness.h"
#include "bench_target.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FUNCTIONS 32
#define MAX_ROWS 64

static const char *functions[MAX_FUNCTIONS];
static size_t function_count;
static size_t pin_count;

uint32_t bench_counter(void)
{
    return 0u;
}

void bench_note_function(const char *name)
{
    if (name == NULL) {
        return;
    }
    for (size_t i = 0u; i < function_count; i++) {
        if (strcmp(functions[i], name) == 0) {
            return;
        }
    }
    bench_require(function_count < MAX_FUNCTIONS);
    if (function_count < MAX_FUNCTIONS) {
        functions[function_count++] = name;
    }
}

int32_t bench_pin_near(int32_t value, uint32_t slack)
{
    (void)slack;
    printf("%s%" PRId32 ",", pin_count++ % 8u == 0u ? "\n    " : " ", value);
    return value;
}

static void fail(const char *subject, const char *cause)
{
    fprintf(stderr, "bench: %s: %s\n", subject, cause);
    exit(EXIT_FAILURE);
}

static void record_row(const bench_row *row, bench_digest *digest, FILE *list)
{
    bench_result result;

    const size_t earlier_pins = pin_count;
    function_count = 0u;
    bench_measure(row, &result);
    if (row->format == BENCH_FLOAT && pin_count != earlier_pins) {
        fail(row->name, "only a fixed-point row may pin values");
    }
    if (result.refused) {
        fail(row->name, "a bench_require failed, the step has no timed call or no output, or a "
                        "fixed-point step has a float output");
    }
    for (unsigned i = 0u; i < BENCH_SUMS; i++) {
        if (!isfinite(result.sizes[i])) {
            fail(row->name, "an output is not finite on typical inputs");
        }
    }
    *digest = result.digest;

    fprintf(list, "%s %s", row->name, row->format == BENCH_FIXED ? "fixed" : "float");
    const bench_budget budgets[] = {row->m0, row->m3, row->m4f};
    for (size_t i = 0u; i < sizeof budgets / sizeof budgets[0]; i++) {
        fprintf(list, " %" PRIu32 " %" PRIu32, budgets[i].mean, budgets[i].worst);
    }
    fprintf(list, " %" PRIu32, row->bytes);
    for (size_t i = 0u; i < function_count; i++) {
        fprintf(list, " %s", functions[i]);
    }
    fprintf(list, "\n");
}

static void print_digest(const bench_digest *digest)
{
    printf("    {0x%08" PRIX32 "u, {", digest->hash);
    for (unsigned i = 0u; i < BENCH_SUMS; i++) {
        printf("%s%.8ef", i > 0u ? ", " : "", (double)digest->sums[i]);
    }
    printf("}},\n");
}

int main(int argc, char **argv)
{
    static bench_digest digests[MAX_ROWS];
    const bench_case *subject = bench_cases[0];
    FILE *list = argc == 2 ? fopen(argv[1], "w") : NULL;

    if (list == NULL) {
        fail(argv[0], "expected the name of a file that can be written");
    }
    if (subject->row_count > MAX_ROWS) {
        fail(subject->rows[0].name, "too many rows in one file");
    }
    printf("static const BENCH_ROM int32_t host_pins[] = {");
    for (size_t i = 0u; i < subject->row_count; i++) {
        record_row(&subject->rows[i], &digests[i], list);
    }
    printf("\n    0};\n#define HOST_PIN_COUNT %zuu\n", pin_count);
    printf("static const BENCH_ROM bench_digest host_digests[] = {\n");
    for (size_t i = 0u; i < subject->row_count; i++) {
        print_digest(&digests[i]);
    }
    printf("};\n");
    return fclose(list) == 0 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
