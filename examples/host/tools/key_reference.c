/* Prints the keys of every family as Markdown, for the end of docs/scenarios.md. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/words.h"
#include "scenario/family.h"

static void print_cell(const char *text)
{
    fputs(*text ? " " : "", stdout);
    for (bool code = false; *text; text++) {
        code = code != (*text == '`');
        if (*text == '|' || (!code && strchr("*<", *text))) {
            putchar('\\');
        }
        putchar(*text);
    }
    fputs(" |", stdout);
}

static const char *values_of(const key_spec *key, arena *memory)
{
    static const char *const kinds[] = {
        [KEY_NUMBER] = "number", [KEY_INTEGER] = "integer", [KEY_BOOL] = "yes or no",
        [KEY_TEXT] = "text",     [KEY_LIST] = "list",       [KEY_FILE] = "file"};
    if (key->type == KEY_CHOICE) {
        return words_in_prose(key->range, memory);
    }
    if (key->type == KEY_NUMBER && *key->range) {
        return key->range;
    }
    return arena_printf(memory, "%s%s%s", kinds[key->type], *key->range ? " in " : "", key->range);
}

static void print_table(const key_table *table, const char *types, arena *memory)
{
    printf("\n### %s\n\n", table->title);
    if (*types) {
        printf("Where `motor.type` is %s.\n\n", words_in_prose(types, memory));
    }
    puts("| Key | Values | Unit | Default | Meaning |\n| --- | --- | --- | --- | --- |");
    for (const key_spec *key = table->keys; key < table->keys + table->count; key++) {
        printf("| `%s` |", key->name);
        print_cell(values_of(key, memory));
        print_cell(key->unit);
        print_cell(key->fallback ? key->fallback : "");
        print_cell(key->help);
        putchar('\n');
    }
}

static bool has_table(const family *f, const key_table *table)
{
    const key_table *const *own = f->tables;
    while (*own && *own != table) {
        own++;
    }
    return *own != NULL;
}

/* A table that families share stands once, with the first of them. */
int main(void)
{
    arena memory = {NULL};
    print_table(&common_keys, "", &memory);
    for (const family *const *f = families; *f; f++) {
        for (const key_table *const *table = (*f)->tables; *table; table++) {
            const char *types = "";
            bool printed = false;
            for (const family *const *user = families; *user; user++) {
                if (has_table(*user, *table)) {
                    printed = printed || user < f;
                    types = arena_printf(&memory, "%s%s%s", types, *types ? "|" : "",
                                         (*user)->motor_types);
                }
            }
            if (!printed) {
                print_table(*table, types, &memory);
            }
        }
    }
    arena_free(&memory);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
