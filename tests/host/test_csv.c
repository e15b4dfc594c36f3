#include <stdio.h>
#include <string.h>

#include "io/grid.h"
#include "support/check.h"

static const csv_field current = {"current|i", "A"}, angle = {"angle|theta", "deg"},
                       flux = {"flux|psi", "Vs"};

static arena memory;
static host_error error;

static int free_memory(void **fixture)
{
    (void)fixture;
    arena_free(&memory);
    return 0;
}

static const csv *parse(const void *bytes, size_t size)
{
    error = (host_error){""};
    return csv_parse("map.csv", bytes, size, &memory, &error);
}

static bool read_map(const void *bytes, size_t size, grid *map)
{
    const csv *table = parse(bytes, size);
    return table && grid_read(table, current, angle, flux, map);
}

static void assert_is_the_map(const void *bytes, size_t size)
{
    static const double x[] = {-1.5, 2}, y[] = {0, 15, 30},
                        value[] = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6};
    grid map;
    if (!read_map(bytes, size, &map)) {
        fail_msg("%s, for: %s", error.text, (const char *)bytes);
        return;
    }
    assert_int_equal(map.nx, 2);
    assert_int_equal(map.ny, 3);
    for (size_t i = 0; i < 6; i++) {
        assert_near(map.x[i / 3], x[i / 3], 1e-12);
        assert_near(map.y[i % 3], y[i % 3], 1e-7);
        assert_near(map.value[i], value[i], 1e-12);
    }
}

static void assert_cause(const char *expected)
{
    if (!strstr(error.text, expected)) {
        fail_msg("expected '%s', got '%s'", expected, error.text);
    }
}

#define BODY "-1.5,0,.1\n-1.5,15,.2\n-1.5,30,.3\n2,0,.4\n2,15,.5\n2,30,.6\n"
#define MATRIX "-1.5,0.1,0.2,0.3\n2,0.4,0.5,0.6\n"

TEST(every_spelling_gives_the_same_map)
{
    static const char *const files[] = {
        "current,angle,flux\n" BODY,
        "\xEF\xBB\xBF I , THETA , Psi \r\n\r\n" BODY ",,\n\n\x1A",
        "Bench 2, Monday\nRate,1000\n\n# i,theta\ni (A),θ [°],ψ_Wb\n" BODY "Exported by Scope\n",
        "current,angle,flux\nA,deg,Vs\n" BODY,
        "\"current\n(A)\",\"angle\",\"flux\"\n" BODY "\"current\n(A)\",angle,flux\n",
        "current,angle (\xB0),flux\n" BODY,
        "note;flux (mVs);angle;i\n\"a;b\";600;30;2\n;100;0;-1,5\nx;500;15;2\n;200;15;−1,5\n"
        ";4E2;0;+2\n;300,0;30;-1,5",
        "current/angle,0,15,30\n" MATRIX,
        "current,angle,flux\n-,-,-\n" BODY,
        "day,i,angle,psi\n1/5/24,-1.5,0,.1\n1/5/"
        "24,-1.5,15,.2\n,-1.5,30,.3\n,2,0,.4\n,2,15,.5\n,2,30,.6\n",
        "Flux, measured\nPhase,1\ncurrent_a\\angle_deg,0,15,30,,\n" MATRIX,
        "current,0,15,30\r-1.5,0.1,0.2,0.3\r2,0.4,0.5,0.6",
        "angle/current,2,-1.5\n30,0.6,0.3\n0,0.4,0.1\n15,0.5,0.2\n",
        "sep=;\ncurrent/angle;0;15;30\n-1,5;0,1;0,2;0,3\n2;0,4;0,5;0,6\n",
        "current/angle\t0\t15\t30\n-1,5\t0,1\t0,2\t0,3\n2\t0,4\t0,5\t0,6\n",
        "  current/angle   0  15  30\n  -1.5  0.1 0.2 0.3 \n   2.0  0.4 0.5 0.6\n",
        "current/angle,0,15,30\n\"-1,5\",\"0,1\",\"0,2\",\"0,3\"\n2,\"0,4\",\"0,5\",\"0,6\"\n",
        ",,,,\n,current/angle,0,15,30\n,-1.5,0.1,0.2,0.3\n,2,0.4,0.5,0.6\n",
        "psi (mWb): i (mA) / angle (rad),0,0.2617993878,0.5235987756\n"
        "-1500,100,200,300\n2000,400,500,600\n",
    };
    for (size_t i = 0; i < LENGTH(files); i++) {
        assert_is_the_map(files[i], strlen(files[i]));
    }
}

TEST(wide_encodings_with_and_without_a_mark)
{
    const char *text = "current/angle,0,15,30\r\n" MATRIX;
    for (size_t width = 2; width <= 4; width += 2) {
        for (int form = 0; form < 4; form++) {
            unsigned char bytes[512] = {0};
            bool big_endian = form & 1;
            size_t marked = form >> 1, count = marked + strlen(text);
            for (size_t i = 0; i < count; i++) {
                unsigned code = i < marked ? 0xFEFF : (unsigned char)text[i - marked];
                bytes[i * width + (big_endian ? width - 1 : 0)] = code & 0xFF;
                bytes[i * width + (big_endian ? width - 2 : 1)] = code >> 8;
            }
            assert_is_the_map(bytes, count * width);
        }
    }
}

TEST(refusals_name_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"", "map.csv: expected a header and rows"},
        {"current,angle,flux\n", "found no such rows"},
        {"PK\3\4", "workbook"},
        {"a,b\n1,\2", "map.csv:2: control character 0x02"},
        {"\n" BODY, "map.csv:2: numbers with no header"},
        {"current,angle,flx\n" BODY,
         "map.csv:1: no column is named flux or psi; the nearest is 'flx'"},
        {"i,angle,psi,flux\n1,2,3,4\n", "columns 3 and 4"},
        {"current (Arms),angle,flux\n" BODY, "'current (Arms)' states a unit"},
        {"current,angle,flux\n" BODY "2,15,0.7\n",
         "map.csv:8: current = 2, angle = 15 is repeated from line 6"},
        {"current,angle,flux\n" BODY "3,0,1\n3,30,1\n",
         "map.csv:8: the map has a hole: no row for current = 3, angle = 15"},
        {"current,angle,flux\n" BODY "3,0,nan\n",
         "map.csv:8: column 'flux': expected a number, found 'nan'"},
        {"current,angle,flux\n" BODY "3,0,1e999\n", "found '1e999'"},
        {"current,angle,flux\n" BODY "3,0,9.9e37\n", "found '9.9e37'"},
        {"current,angle,flux\n" BODY "#N/A,0,1\n", "found '#N/A'"},
        {"current,angle,flux\n" BODY "3,0\n",
         "map.csv:8: column 'flux': expected a number, found none"},
        {"current,angle,flux\nx,y,1\n" BODY, "map.csv:2: column 'current'"},
        {"current,angle,flux\nx,0,1\n" BODY, "map.csv:2: column 'current'"},
        {"current,angle,flux\n1,0,1\nSecond half\n" BODY, "map.csv:3: text in the middle"},
        {"current,angle,flux\n1,0,0,5\n", "map.csv:2: 4 cells, but the header on line 1 has 3"},
        {"current,angle,flux\n1,0,1\n1,5,1\n", "current: 1 different value;"},
        {"i;angle;flux\n1;0;0,5\n2;0;1.234\n",
         "map.csv:3: '1.234' is ambiguous beside '0,5' on line 2"},
        {"i\tangle\tflux\n1,500\t0\t1\n", "map.csv:2: '1,500' is ambiguous"},
        {",0,15,30\n" MATRIX, "does not say which axis is which; expected current/angle"},
        {"current/angle,0,15,30\nn/a,1,2,3\n" MATRIX,
         "map.csv:2: column 'current/angle': expected"},
        {"current/angle,0,15,30\n,1,2,3\n" MATRIX, "map.csv:2: column 'current/angle': expected"},
        {"current/angle,0,5,15,x\n" MATRIX, "map.csv:1: column 5 of the top axis"},
        {"x/y,0,15,30\n" MATRIX, "the corner 'x/y'"},
        {"torque: current/angle,0,15,30\n" MATRIX, "this is 'torque'; expected flux"},
        {"current/angle,0,15,15\n" MATRIX, "map.csv:1: two columns both give"},
        {"current/angle,0,15,30\n" MATRIX "3,1,,1\n", "map.csv:4: column '15': expected a number"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        grid map;
        assert_false(read_map(cases[i][0], strlen(cases[i][0]), &map));
        assert_cause(cases[i][1]);
    }
}

TEST(a_log_is_sorted_by_time)
{
    const csv_field fields[] = {{"t|time", "s"}, {"v", "V"}};
    const char *text = "V,Time (ms)\n30,3\n10,1\n20,2\n25,2\n";
    double *columns[2];
    assert_true(grid_read_sorted(parse(text, strlen(text) - 5), fields, 2, 1, columns));
    for (int i = 0; i < 3; i++) {
        assert_near(columns[0][i], 1e-3 * (i + 1), 1e-15);
        assert_near(columns[1][i], 10 * (i + 1), 0);
    }
    assert_false(grid_read_sorted(parse(text, strlen(text)), fields, 2, 1, columns));
    assert_cause("map.csv:5: t = 0.002 is repeated from line 4");
}

TEST(a_shuffled_512_by_512_map_is_read)
{
    enum {
        N = 512
    };
    char *text = arena_alloc(&memory, N * N + 1, 20), *end = stpcpy(text, "i,angle,flux\n");
    for (unsigned k = 0; k < N * N; k++) {
        unsigned node = k * 7919u % (N * N);
        end += sprintf(end, "%u,%u,%u\n", node / N, node % N, node);
    }
    grid map = {0};
    assert_true(read_map(text, (size_t)(end - text), &map));
    assert_int_equal(map.nx * map.ny, N * N);
    for (size_t node = 0; node < map.nx * map.ny; node++) {
        assert_true(map.value[node] == (double)node);
    }
}

TEST(limits_are_stated)
{
    char *text = arena_alloc(&memory, 1, 1 << 17), *end = stpcpy(text, "i,angle,flux\n");
    for (int k = 0; k <= GRID_MAX_POINTS; k++) {
        end += sprintf(end, "%d,%d,1\n", k, k % 2);
    }
    grid map;
    assert_false(read_map(text, (size_t)(end - text), &map));
    assert_cause("2049 different values; expected a grid with 2 to 2048");

    end = stpcpy(text, "i/angle");
    for (int k = 1; k < CSV_MAX_COLUMNS; k++) {
        end = stpcpy(end, ",1");
    }
    stpcpy(end, ",1");
    assert_null(parse(text, strlen(text)));
    assert_cause("limit of 4096 columns");
    for (int k = 0; k < 4000; k++) {
        end = stpcpy(end, "\n1,1");
    }
    assert_null(parse(text, strlen(text)));
    assert_cause("pass the limit of 16000000 cells");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_map),
        cmocka_unit_test(wide_encodings_with_and_without_a_mark),
        cmocka_unit_test(refusals_name_the_line_and_the_cause),
        cmocka_unit_test(a_log_is_sorted_by_time),
        cmocka_unit_test(a_shuffled_512_by_512_map_is_read),
        cmocka_unit_test(limits_are_stated),
    };
    return cmocka_run_group_tests(tests, NULL, free_memory);
}
