/* Prints the tables of gen/reflect.h for the typedefs in some headers:
 *
 *     reflect ROOT HEADER...      where each HEADER is ROOT/salient/...
 *
 * It finds only the names. The compiler works out offsets, sizes and values from what is printed.
 * A struct that is not plain data is left out, so that asking for it fails. */
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gen/reflect.h"
#include "io/text.h"

#define LARGEST_HEADER (1 << 22)

typedef const char *const *cursor; /* into a list of tokens that ends with "" */

static bool is(cursor at, const char *token)
{
    return strcmp(*at, token) == 0;
}

static bool is_name(cursor at)
{
    return isalpha((unsigned char)**at) || **at == '_';
}

static bool take(cursor *at, const char *token)
{
    bool found = is(*at, token);
    *at += found;
    return found;
}

static cursor skip_to(cursor at, const char *token)
{
    while (**at && !is(at, token)) {
        at++;
    }
    return at;
}

/* Passes blanks, comments and preprocessor lines. */
static const char *skip_space(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\n");
        if (strncmp(text, "/*", 2) == 0) {
            const char *end = strstr(text + 2, "*/");
            text = end ? end + 2 : text + strlen(text);
        } else if (*text == '#' || strncmp(text, "//", 2) == 0) {
            while (*text && *text != '\n' && strncmp(text, "/*", 2) != 0) {
                text += text[0] == '\\' && text[1] ? 2 : 1;
            }
        } else {
            return text;
        }
    }
}

static cursor tokenise(const char *text, arena *memory)
{
    const char **tokens = ARENA_NEW(memory, const char *, strlen(text) + 1);
    size_t count = 0;
    for (text = skip_space(text); *text; text = skip_space(text)) {
        size_t length = 0;
        while (isalnum((unsigned char)text[length]) || text[length] == '_') {
            length++;
        }
        length += length == 0;
        tokens[count++] = arena_text(memory, text, length);
        text += length;
    }
    tokens[count] = "";
    return tokens;
}

static void skip_qualifiers(cursor *at)
{
    while (is(*at, "const") || is(*at, "volatile")) {
        ++*at;
    }
}

/* One name of a declaration such as `const float *x, y[2][3];`. */
static const char *describe_field(cursor *at, const char *owner, const char *type, arena *memory)
{
    bool is_pointer = take(at, "*");
    skip_qualifiers(at);
    if (!is_name(*at)) {
        return NULL;
    }
    const char *name = *(*at)++, *element = name, *extents = "";
    int rank = 0;
    for (; take(at, "["); rank++) {
        *at = skip_to(*at, "]");
        take(at, "]");
        extents = arena_printf(memory, "%sEXTENT(%s, %s), ", extents, owner, element);
        element = arena_printf(memory, "%s[0]", element);
    }
    if (rank > REFLECT_MAX_RANK) {
        return NULL;
    }
    return arena_printf(memory, "        {\"%s\", \"%s\", offsetof(%s, %s), %d, %d, {%s}},\n", name,
                        type, owner, name, is_pointer, rank, rank ? extents : "0");
}

/* NULL unless every member is understood. */
static const char *describe_fields(cursor at, const char *owner, int *count, arena *memory)
{
    const char *rows = "";
    while (!is(at, "}")) {
        skip_qualifiers(&at);
        if (!is_name(at)) {
            return NULL;
        }
        const char *type = *at++;
        if (strcmp(type, "unsigned") == 0) {
            take(&at, "int");
        }
        skip_qualifiers(&at);
        do {
            const char *row = describe_field(&at, owner, type, memory);
            if (!row) {
                return NULL;
            }
            rows = arena_printf(memory, "%s%s", rows, row);
            ++*count;
        } while (take(&at, ","));
        if (!take(&at, ";")) {
            return NULL;
        }
    }
    return arena_printf(memory, ".fields = (const reflect_field[]){\n%s    }", rows);
}

static const char *describe_constants(cursor at, int *count, arena *memory)
{
    const char *rows = "";
    for (; is_name(at); take(&at, ",")) {
        rows = arena_printf(memory, "%s        {\"%s\", %s},\n", rows, *at, *at);
        ++*count;
        while (**at && !is(at, ",") && !is(at, "}")) {
            at++;
        }
    }
    return arena_printf(memory, ".constants = (const reflect_constant[]){\n%s    }", rows);
}

static cursor closing_brace(cursor at)
{
    for (int depth = 1; **at; at++) {
        depth += is(at, "{") - is(at, "}");
        if (depth == 0) {
            break;
        }
    }
    return at;
}

/* `at` follows the word typedef. */
static void print_typedef(cursor at, const char *header, arena *memory)
{
    bool is_struct = take(&at, "struct"), is_enum = !is_struct && take(&at, "enum");
    const char *kind = "ALIAS", *members = NULL;
    cursor name = at + is_name(at);
    int count = 0;
    if (is_struct || is_enum) {
        at = name;
        if (!take(&at, "{")) {
            return;
        }
        name = closing_brace(at);
        take(&name, "}");
        kind = is_struct ? "STRUCT" : "ENUM";
        members = is_struct ? describe_fields(at, *name, &count, memory)
                            : describe_constants(at, &count, memory);
    } else {
        members = arena_printf(memory, ".alias_of = \"%s\"", *at);
    }
    if (members && is_name(name) && is(name + 1, ";")) {
        printf("    {\"%s\", REFLECT_%s, sizeof(%s), \"%s\", .count = %d, %s},\n", *name, kind,
               *name, header, count, members);
    }
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs("usage: reflect ROOT HEADER...\n", stderr);
        return EXIT_FAILURE;
    }
    size_t root = strlen(argv[1]) + 1;
    puts("/* Generated by examples/host/tools/reflect.c. */\n#include \"gen/reflect.h\"\n");
    for (int i = 2; i < argc; i++) {
        printf("#include <%s>\n", argv[i] + root);
    }
    puts(
        "\n#define EXTENT(type, array) (sizeof(((type *)0)->array) / sizeof(((type *)0)->array[0]))"
        "\n\nconst reflect_type reflect_types[] = {");
    for (int i = 2; i < argc; i++) {
        arena memory = {NULL};
        size_t size = 0;
        const unsigned char *bytes = text_load(argv[i], LARGEST_HEADER, &size, &memory);
        if (!bytes) {
            perror(argv[i]);
            return EXIT_FAILURE;
        }
        cursor at = tokenise(arena_text(&memory, (const char *)bytes, size), &memory);
        for (at = skip_to(at, "typedef"); take(&at, "typedef"); at = skip_to(at, "typedef")) {
            print_typedef(at, argv[i] + root, &memory);
        }
        arena_free(&memory);
    }
    puts("    {.name = NULL},\n};");
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
