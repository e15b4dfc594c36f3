#include <sys/resource.h>

#include "host/sandbox.h"
#include "run/progress.h"
#include "run/result.h"
#include "support/scenario.h"

static const result *run_with_charts(const char *seconds, arena *memory)
{
    host_error error = {""};
    scenario *sc = scenario_load("step", memory, &error);
    assert_true(scenario_set(sc, seconds, &error) && scenario_set(sc, "plant.spike=0.777", &error));
    const result *r = run_scenario(sc, &(run_options){.charts = true}, &error);
    assert_string_equal(error.text, "");
    return r;
}

static long peak_memory(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

TEST(a_long_run_keeps_a_single_spike_in_the_same_memory)
{
    arena memory = {NULL};
    run_with_charts("run.seconds=10", &memory);
    long before = peak_memory();
    const curve *c = &run_with_charts("run.seconds=2000", &memory)->charts[0].curves[0];
    assert_at_most(peak_memory(), 1.2 * (double)before); /* The rows would take 64 MB. */

    size_t top = 0;
    for (size_t i = 1; i < c->count; i++) {
        assert_true(c->x[i] > c->x[i - 1]);
        top = c->y[i] > c->y[top] ? i : top;
    }
    assert_near(c->y[top], 1000, 0);
    assert_near(c->x[top], 0.777, 1e-9);
    assert_near(c->x[c->count - 1], 1999.999, 1e-9);
    arena_free(&memory);
}

TEST(windows_fine_rows_and_planes)
{
    arena memory = {NULL};
    const result *r = run_with_charts("run.seconds=0.5", &memory);
    assert_int_equal(r->chart_count, 3); /* The plot of an absent channel is left out. */
    assert_int_equal(r->charts[0].curve_count, 2);
    assert_string_equal(r->charts[0].y_label, "Current (A)");

    const curve *zoom = &r->charts[1].curves[0], *path = &r->charts[2].curves[0];
    assert_int_equal(zoom->count, 41);
    for (size_t i = 0; i < zoom->count; i++) {
        assert_near(zoom->y[i], 5 * (1 - exp(-20 * (0.01 + 0.00025 * (double)i))), 1e-12);
    }
    assert_int_equal(path->count, 500);
    for (size_t i = 0; i < path->count; i++) {
        assert_near(path->y[i], 20 * (5 - path->x[i]), 1e-12);
    }
    arena_free(&memory);
}

static void keep_largest(const trace *run, void *largest)
{
    *(double *)largest = fmax(*(double *)largest, trace_now(run, "slope"));
}

TEST(tests_can_read_and_tap_rows)
{
    trace *a = simulate("step", FORMAT_FLOAT, NULL), *b = simulate("step", FORMAT_FIXED, NULL);
    assert_int_equal(trace_rows(a), 1000);
    assert_near(trace_at(a, "current", 0.05), 5 * (1 - exp(-1)), 1e-12);
    assert_near(trace_min(a, "t", 0.1, 0.3), 0.1, 1e-12);
    assert_near(trace_max(a, "t", 0.1, 0.3), 0.3, 1e-12);
    assert_near(trace_mean(a, "t", 0.1, 0.3), 0.2, 1e-12);
    assert_between(trace_gap(a, "current", b, "current", 0, 1), 0.9 / 128, 1.0 / 128);
    trace_free(a);
    trace_free(b);

    double largest = 0;
    trace *tapped = simulate_with(&(simulation){"step", .case_name = "Twice", .fine = true,
                                                .tap = keep_largest, .context = &largest});
    assert_int_equal(trace_rows(tapped), 4000);
    assert_near(largest, 200, 1e-12);
    trace_free(tapped);
}

TEST(progress_shows_only_once_a_run_is_long)
{
    FILE *terminal = fopen("terminal", "w");
    progress p = progress_begin(terminal, "step");
    p.next += 100;
    progress_show(&p, 0.1);
    progress_end(&p);
    assert_int_equal(ftell(terminal), 0);

    p.started = p.next = progress_clock() - 10;
    progress_show(&p, 0.5);
    progress_end(&p);
    fclose(terminal);
    assert_string_equal(read_file("terminal"), "\rstep: 50 %, 10 s left\033[K\r\033[K");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_run_keeps_a_single_spike_in_the_same_memory),
        cmocka_unit_test(windows_fine_rows_and_planes),
        cmocka_unit_test(tests_can_read_and_tap_rows),
        cmocka_unit_test(progress_shows_only_once_a_run_is_long),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
