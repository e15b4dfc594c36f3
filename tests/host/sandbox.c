#include "host/sandbox.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "io/text.h"

static arena memory;
static char project[4096], *folder;

int sandbox_enter(void **fixture)
{
    (void)fixture;
    folder = arena_printf(&memory, "%s/test/sandbox-XXXXXX", BUILD_DIR);
    return !getcwd(project, sizeof project) || setenv("PROJECT", project, 1) != 0 ||
           !mkdtemp(folder) || chdir(folder) != 0;
}

int sandbox_leave(void **fixture)
{
    (void)fixture;
    int failed = chdir(project) != 0 || system(arena_printf(&memory, "rm -rf '%s'", folder)) != 0;
    arena_free(&memory);
    return failed;
}

const char *write_file(const char *path, const char *text)
{
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    fputs(text, stream);
    assert_int_equal(fclose(stream), 0);
    return path;
}

const char *read_file(const char *path)
{
    size_t size = 0;
    const unsigned char *bytes = text_load(path, 1 << 26, &size, &memory);
    assert_non_null(bytes);
    return arena_text(&memory, (const char *)bytes, size);
}

outcome salient(const char *arguments)
{
    const char *argv[32] = {"salient"};
    int argc = 1;
    for (char *word = strtok(arena_printf(&memory, "%s", arguments), " "); word && argc < 31;
         word = strtok(NULL, " ")) {
        argv[argc++] = word;
    }
    FILE *out = fopen("stdout", "w"), *err = fopen("stderr", "w");
    int status = cli_main(argc, argv, out, err);
    fclose(out);
    fclose(err);
    return (outcome){status, read_file("stdout"), read_file("stderr")};
}

void assert_fails(const char *arguments, const char *expected)
{
    outcome o = salient(arguments);
    assert_contains(o.err, expected);
    assert_int_equal(occurrences(o.err, "\n"), 1);
    assert_int_equal(o.status, 2);
}

void assert_compiles_and_passes(const char *path)
{
    const char *command = arena_printf(&memory,
                                       "${CC:-cc} -std=c99 -Wall -Wextra -Wpedantic -Wconversion "
                                       "-Werror -I\"$PROJECT/include\" %s -o program && ./program",
                                       path);
    assert_int_equal(system(command), 0);
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0, length = strlen(part);
    for (; *text; text++) {
        count += *text == *part && strncmp(text, part, length) == 0;
    }
    return count;
}
