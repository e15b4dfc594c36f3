#include "host/sandbox.h"

TEST(two_headers_compile_together_whatever_their_titles)
{
    write_file("a.ini", "[scenario]\nextends = step\ntitle = */ #error /*/ \"?\?/\n");
    write_file("b.ini", "[scenario]\nextends = step\nprefix = pump\n[motor]\ntype = choke\n"
                        "resistance = 3\n");
    assert_int_equal(salient("gen a.ini -o a.h").status, 0);
    assert_contains(salient("gen b.ini --fixed -o b.h").err, "warning: a coil has no fixed point");
    assert_compiles_and_passes(write_file(
        "main.c",
        "#include \"a.h\"\n#include \"a.h\"\n#include \"b.h\"\n"
        "#if MOTOR_FIXED || !PUMP_FIXED || MOTOR_FORMAT_VERSION != 1\n#error\n#endif\n"
        "#if !MOTOR_TYPE_COIL || !PUMP_TYPE_CHOKE\n#error\n#endif\n"
        "int main(void) { return !(motor_table.values[1] == 5 && pump_table.x.count == 2 &&\n"
        "    pump_table.values[1] == (float)(10.0 / 3) && 1-MOTOR_TURNS == 11 &&\n"
        "    MOTOR_INDUCTANCE == (float)0.1); }\n"));
}

TEST(a_refused_header_leaves_the_earlier_one)
{
    static const char *const cases[][2] = {
        {"[scenario]\nextends = step\nprefix = a;b\n",
         "a.ini:3: scenario.prefix: expected a letter"},
        {"[scenario]\nextends = step\nprefix = 2a\n", "expected a letter"},
        {"[scenario]\nextends = step\nprefix = SAL\n", "the library's prefix"},
        {"[scenario]\nextends = step\n[motor]\nresistance = 1e-38\n",
         "motor_table_values: the value does not fit a float"},
    };
    write_file("a.h", "earlier");
    for (size_t i = 0; i < LENGTH(cases); i++) {
        write_file("a.ini", cases[i][0]);
        assert_fails("gen a.ini -o a.h", cases[i][1]);
    }
    assert_string_equal(read_file("a.h"), "earlier");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_headers_compile_together_whatever_their_titles),
        cmocka_unit_test(a_refused_header_leaves_the_earlier_one),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
