/* Replays the fuzzers' seeds and finds, and every truncation of them. */
#include <glob.h>

#include "fuzz/targets.h"
#include "io/text.h"
#include "support/check.h"

static void replay(const char *pattern, bool (*target)(const uint8_t *, size_t))
{
    glob_t files;
    size_t accepted = 0;
    assert_int_equal(glob(pattern, 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        arena memory = {NULL};
        size_t size = 0;
        const uint8_t *bytes = text_load(files.gl_pathv[i], 1 << 20, &size, &memory);
        assert_non_null(bytes);
        accepted += target(bytes, size);
        while (size-- > 0) {
            target(bytes, size);
        }
        arena_free(&memory);
    }
    assert_at_least(accepted, 2);
    globfree(&files);
}

TEST(csv_corpus)
{
    replay("tests/fuzz/corpus/csv/*", fuzz_csv);
}

TEST(ini_corpus)
{
    replay("tests/fuzz/corpus/ini/*", fuzz_ini);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(csv_corpus), cmocka_unit_test(ini_corpus)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
