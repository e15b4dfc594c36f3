/* The real families' key tables and the real built-in scenarios. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/targets.h"
#include "gen/generate.h"
#include "host/sandbox.h"
#include "scenario/builtin.h"
#include "scenario/resolve.h"

static bool is_interval(const char *range)
{
    char open = 0, close = 0;
    double low = 0, high = 0;
    return sscanf(range, "%c%lf,%lf%c", &open, &low, &high, &close) == 4 && strchr("([", open) &&
           strchr(")]", close) && low <= high;
}

static void check_key(const key_spec *key, arena *memory)
{
    host_error error = {""};
    bool numeric = key->type == KEY_NUMBER || key->type == KEY_INTEGER || key->type == KEY_LIST;
    if (key->name[strspn(key->name, "abcdefghijklmnopqrstuvwxyz0123456789_.")] ||
        occurrences(key->name, ".") != 1 || !*key->help) {
        fail_msg("%s: bad name or no help", key->name);
    }
    if (numeric ? *key->range && !is_interval(key->range)
                : (key->type == KEY_CHOICE) != !!*key->range) {
        fail_msg("%s: bad range %s", key->name, key->range);
    }
    if (key->fallback && strcmp(key->fallback, KEY_REQUIRED) != 0) {
        key_value value;
        value_parse(key, &(assignment){.key = key->name, key->fallback}, &value, memory, &error);
        assert_string_equal(error.text, "");
    }
}

static void check_table(const key_table *table, const char **seen, arena *memory)
{
    for (size_t i = 0; i < table->count; i++) {
        const char *name = arena_printf(memory, " %s ", table->keys[i].name);
        if (strstr(*seen, name)) {
            fail_msg("%s is declared twice", name);
        }
        *seen = arena_printf(memory, "%s%s", *seen, name);
        check_key(&table->keys[i], memory);
    }
}

TEST(keys_are_well_formed_and_declared_once)
{
    arena memory = {NULL};
    for (const family *const *f = families; *f; f++) {
        const char *seen = "";
        check_table(&common_keys, &seen, &memory);
        for (const key_table *const *table = (*f)->tables; *table; table++) {
            check_table(*table, &seen, &memory);
        }
    }
    arena_free(&memory);
}

TEST(each_scenario_is_described_and_gives_headers_that_compile)
{
    FILE *program = fopen("main.c", "w");
    int count = 0;
    for (const builtin *b = builtins; b->name; b++) {
        for (number_format format = FORMAT_FLOAT;
             b->kind == BUILTIN_SCENARIO && format <= FORMAT_FIXED; format++) {
            arena memory = {NULL};
            host_error error = {""};
            const char *path = arena_printf(&memory, "%d.h", ++count);
            FILE *stream = fopen(path, "w");
            scenario *sc = scenario_load(b->name, &memory, &error);
            bool ok =
                sc && scenario_set(sc, arena_printf(&memory, "scenario.prefix=m%d", count), &error);
            settings *s = ok ? settings_resolve(sc, 0, &memory, &error) : NULL;
            if (!s || !generate_header(s, format, stream) || !*sc->title || !*sc->description) {
                fail_msg("%s: %s", b->name, *error.text ? error.text : "no title or description");
            }
            fclose(stream);
            fprintf(program, "#include \"%s\"\n", path);
            arena_free(&memory);
        }
    }
    fputs("int main(void) { return 0; }\n", program);
    fclose(program);
    assert_compiles_and_passes("main.c");
}

TEST(the_fuzzers_seeds_and_finds_pass_through_the_families)
{
    arena memory = {NULL};
    glob_t files;
    size_t accepted = 0;
    const char *pattern = arena_printf(&memory, "%s/tests/fuzz/corpus/motor/*", getenv("PROJECT"));
    assert_int_equal(glob(pattern, 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *text = read_file(files.gl_pathv[i]);
        accepted += fuzz_motor((const uint8_t *)text, strlen(text));
    }
    assert_at_least(accepted, 2);
    globfree(&files);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_are_well_formed_and_declared_once),
        cmocka_unit_test(each_scenario_is_described_and_gives_headers_that_compile),
        cmocka_unit_test(the_fuzzers_seeds_and_finds_pass_through_the_families),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
