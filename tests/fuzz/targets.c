#include "fuzz/targets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gen/generate.h"
#include "io/grid.h"
#include "report/html.h"

static void require(bool promise, const char *what)
{
    if (!promise) {
        fprintf(stderr, "broken promise: %s\n", what);
        abort();
    }
}

static bool check_outcome(bool ok, host_error *error)
{
    require(ok != error_is_set(error), "a failure, and only a failure, has a message");
    require(!strpbrk(error->text, "\r\n\033"), "a message is one line");
    error->text[0] = '\0';
    return ok;
}

static void check_rising(const double *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        require(values[i] > values[i - 1], "axes rise");
    }
}

bool fuzz_csv(const uint8_t *bytes, size_t size)
{
    static const csv_field fields[] = {{"i|current", "A"}, {"angle", "deg"}, {"psi", "Vs"}};
    arena memory = {NULL};
    host_error error = {""};
    const csv *table = csv_parse("fuzz.csv", bytes, size, &memory, &error);
    bool ok = check_outcome(table != NULL, &error);
    if (table) {
        double *columns[3];
        if (check_outcome(grid_read_sorted(table, fields, 3, 1, columns), &error)) {
            require(table->rows > 0, "a table has a row");
            check_rising(columns[0], table->rows);
        }
        grid map;
        ok = check_outcome(grid_read(table, fields[0], fields[1], fields[2], &map), &error);
        for (size_t i = 0; ok && i < map.nx * map.ny; i++) {
            require(isfinite(map.value[i]), "values are finite");
        }
        if (ok) {
            require(map.nx * map.ny == table->rows * (table->is_matrix ? table->columns - 1 : 1),
                    "each value is in the map once");
            check_rising(map.x, map.nx);
            check_rising(map.y, map.ny);
        }
    }
    arena_free(&memory);
    return ok;
}

static bool run_and_report(scenario *sc, FILE *stream, host_error *error)
{
    for (size_t i = 0; i < sc->case_count; i++) {
        settings *s = settings_resolve(sc, i, sc->memory, error);
        if (!s) {
            return false;
        }
        if (!s->family->run || i > 3 || settings_number(s, "run.seconds") > 0.03) {
            return true;
        }
        if (i == 0 && !generate_header(s, FORMAT_FIXED, stream)) {
            return false;
        }
    }
    study st = study_new(sc);
    st.cases[0].in[FORMAT_FLOAT] = run_scenario(sc, &(run_options){.charts = true}, error);
    if (!st.cases[0].in[FORMAT_FLOAT] || !study_run_cases(&st, FORMAT_FLOAT, NULL, error)) {
        return false;
    }
    html_report(stream, &st, 1);
    return true;
}

bool fuzz_ini(const uint8_t *bytes, size_t size)
{
    arena memory = {NULL};
    host_error error = {""};
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    scenario *sc =
        scenario_parse((scenario_file){"fuzz.ini", bytes, size, FROM_BUILTIN}, &memory, &error);
    bool ok = check_outcome(sc && run_and_report(sc, stream, &error), &error);
    fclose(stream);
    const char *page = strstr(text, "\n#endif\n");
    require(!page || !strstr(page, "<script"), "text stays text");
    free(text);
    arena_free(&memory);
    return ok;
}

bool fuzz_motor(const uint8_t *bytes, size_t size)
{
    arena memory = {NULL};
    host_error error = {""};
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    scenario *sc =
        scenario_parse((scenario_file){"fuzz.ini", bytes, size, FROM_BUILTIN}, &memory, &error);
    const bool parsed = check_outcome(sc && scenario_set(sc, "run.seconds=0.001", &error), &error);
    bool ok = parsed;
    for (number_format format = FORMAT_FLOAT; parsed && format <= FORMAT_FIXED; format++) {
        settings *s = settings_resolve(sc, 0, &memory, &error);
        ok = check_outcome(s && generate_header(s, format, stream), &error) &&
             check_outcome(run_scenario(sc, &(run_options){.format = format}, &error), &error) &&
             ok;
    }
    fclose(stream);
    free(text);
    arena_free(&memory);
    return ok;
}
