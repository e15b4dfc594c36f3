/* What is printed goes through a real compiler, and must give the same bytes back. */
#include <salient/core/table.h>
#include <stdlib.h>
#include <string.h>

#include "gen/initialiser.h"
#include "gen/reflect.h"
#include "host/sandbox.h"

static void fill_scalar(const reflect_type *type, unsigned char *bytes, rng *r)
{
    uint64_t bits = (uint64_t)rng_u32(r) << 32 | rng_u32(r);
    if (type->kind == REFLECT_FLOAT) {
        float value = NAN;
        while (!isfinite(value)) {
            value = rng_hostile(r, rng_log(r, 1e-9, 1e9));
        }
        memcpy(bytes, &value, sizeof value);
    } else if (type->kind == REFLECT_ENUM) {
        int value = (int)type->constants[bits % type->count].value;
        memcpy(bytes, &value, sizeof value);
    } else if (type->kind == REFLECT_BOOL) {
        *bytes = bits & 1;
    } else {
        bits = bits % 3 ? bits : (uint64_t)1 << (8 * type->size - 1);
        memcpy(bytes, &bits, type->size);
    }
}

/* Pointers stay NULL. False for a struct that holds one that is not plain data. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool fill(const reflect_type *type, unsigned char *bytes, rng *r)
{
    if (type->kind != REFLECT_STRUCT) {
        fill_scalar(type, bytes, r);
        return true;
    }
    for (const reflect_field *f = type->fields; f < type->fields + type->count; f++) {
        const reflect_type *part = reflect_find(f->type);
        size_t count = f->is_pointer ? 0 : 1;
        for (size_t i = 0; i < f->rank; i++) {
            count *= f->extent[i];
        }
        for (size_t i = 0; part && i < count; i++) {
            part = fill(part, bytes + f->offset + i * part->size, r) ? part : NULL;
        }
        if (!part) {
            return false;
        }
    }
    return true;
}

static bool is_settings_type(const char *name)
{
    return strstr(name, "_config") || strstr(name, "_coeffs");
}

TEST(every_struct_of_the_library_round_trips)
{
    arena memory = {NULL};
    host_error error = {""};
    initialiser out = {fopen("main.c", "w"), &memory, &error, NULL};
    rng r = {1};
    const char *checks = "0";
    for (const reflect_type *type = reflect_types; type->name; type++) {
        unsigned char *bytes = arena_alloc(&memory, 1, type->size);
        if (type->kind != REFLECT_STRUCT || !fill(type, bytes, &r)) {
            assert_false(type->kind == REFLECT_STRUCT && is_settings_type(type->name));
            continue;
        }
        const char *name = arena_printf(&memory, "a_%s", type->name);
        fprintf(out.stream, "#include <string.h>\n#include <%s>\n", type->header);
        assert_true(initialiser_print(&out, name, type->name, bytes, NULL));
        fprintf(out.stream, "static const unsigned char %s_bytes[] = {", name);
        for (size_t i = 0; i < type->size; i++) {
            fprintf(out.stream, "%d,", bytes[i]);
        }
        fputs("};\n", out.stream);
        checks = arena_printf(&memory, "%s ||\nmemcmp(&%s, %s_bytes, sizeof %s)", checks, name,
                              name, name);
    }
    fprintf(out.stream, "int main(void) { return %s; }\n", checks);
    fclose(out.stream);
    assert_contains(checks, "sal_pi_config");
    assert_compiles_and_passes("main.c");
    arena_free(&memory);
}

TEST(every_config_in_the_headers_is_described)
{
    assert_int_equal(
        system("sed -n 's/^} \\(sal_.*\\);.*/\\1/p' \"$PROJECT\"/include/salient/*/*.h >names"), 0);
    FILE *names = fopen("names", "r");
    int count = 0;
    for (char name[100]; fscanf(names, "%99s", name) == 1; count++) {
        if (is_settings_type(name) && !reflect_find(name)) {
            fail_msg("%s is not plain data", name);
        }
    }
    fclose(names);
    assert_at_least(count, 10);
}

TEST(pointers_share_the_arrays_of_the_arena)
{
    arena memory = {NULL};
    host_error error = {""};
    initialiser out = {fopen("main.c", "w"), &memory, &error, NULL};
    float *values = ARENA_NEW(&memory, float, 100), elsewhere[2] = {0, 0};
    for (int i = 0; i < 100; i++) {
        values[i] = (float)i / 7;
    }
    sal_table_config table = {.values = values + 40};
    fputs("#include <stddef.h>\n#include <salient/core/table.h>\n", out.stream);
    assert_true(initialiser_print(&out, "a", "sal_table_config", &table, NULL));
    table.values = values;
    assert_true(initialiser_print(&out, "b", "sal_table_config", &table, NULL));
    fputs("int main(void) { return !(a.values == b.values + 40 && sizeof a_values == 400 &&\n"
          "    a.values[59] == (float)(99.0f / 7)); }\n",
          out.stream);

    table.values = elsewhere;
    assert_false(initialiser_print(&out, "c", "sal_table_config", &table, NULL));
    assert_string_equal(error.text, "c_values: points to an array of unknown length");
    assert_false(initialiser_print(&out, "d", "sal_nothing", &table, NULL));
    fclose(out.stream);
    assert_compiles_and_passes("main.c");
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_struct_of_the_library_round_trips),
        cmocka_unit_test(every_config_in_the_headers_is_described),
        cmocka_unit_test(pointers_share_the_arrays_of_the_arena),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
