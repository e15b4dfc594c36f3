#include <stdlib.h>

#include "host/sandbox.h"
#include "report/axis.h"
#include "report/svg.h"

TEST(demo_sets_both_formats_beside_the_published_figures)
{
    outcome o = salient("demo --out deep/folder");
    assert_int_equal(o.status, 0);
    assert_contains(o.out, "5           5  5.01 ± 1 %; 2 of 3 met\n");

    const char *page = read_file("deep/folder/index.html");
    assert_contains(page, "<td class=n>5<td class=n>5<td class=n>5.01 ± 1 %<td class=v>"
                          "<b class=met>met</b> -0.2 %");
    assert_contains(page,
                    "<td class=n>10<td class=n>10<td class=n>≤ 9<td class=v><b class=missed>");
    assert_contains(page, "≥ 9.5<td class=v><b class=met>");
    assert_contains(page, "Published figures: Ohm 1827; A ceiling</p>");
    assert_contains(page, ">current, Twice<");
    assert_contains(page, ">current, fixed point<");
    assert_contains(page, ">Time (s)<");
    assert_int_equal(occurrences(page, "role=\"img\""), 6); /* its own, and those of one case */
    assert_lacks(page, "Not inherited");
    assert_lacks(page, "src=");
    assert_lacks(page, "nan");
    assert_int_equal(occurrences(page, "href="), occurrences(page, "href=\"#"));
}

TEST(a_users_text_stays_text)
{
    write_file("<i>\"x.ini", "[scenario]\nextends = step\ntitle = <script>$%s; #1</script>\n"
                             "description = a & <img>\nprefix = <u>\n"
                             "[published]\nfinal = 5 from <em>\n"
                             "[case \"><script>]\nshow = overlay\nscenario.prefix = \"><script>\n");
    assert_int_equal(salient("run <i>\"x.ini --html a.html --csv a.csv").status, 0);
    const char *page = read_file("a.html");
    assert_contains(page, "<h2>&lt;script&gt;$%s; #1&lt;/script&gt;</h2>");
    assert_contains(page, "id=\"&lt;i&gt;&quot;x.ini\"");
    static const char *const tags[] = {"<script", "<img", "<i>", "<u>", "<em>"};
    for (size_t i = 0; i < LENGTH(tags); i++) {
        assert_lacks(page, tags[i]);
    }
    assert_lacks(read_file("a.csv"), "<");
}

TEST(ticks_are_few_distinct_and_labelled_truly)
{
    rng r = {7};
    for (int i = 0; i < 5000; i++) {
        double middle = i % 3 ? rng_log(&r, 1e-9, 1e12) * (i % 2 ? 1 : -1) : 0;
        double ends[] = {middle, middle + (i % 7 ? rng_log(&r, 1e-15, 1e12) : 0)};
        axis a = axis_empty();
        axis_include(&a, ends, 2);
        axis_pad(&a, 0.05);
        axis_choose_step(&a, 8);
        assert_true(a.low < ends[0] && a.high > ends[1]);
        int count = 0;
        for (; !isnan(axis_tick(&a, count)); count++) {
            char text[32];
            axis_tick_text(&a, axis_tick(&a, count), text);
            assert_near(strtod(text, NULL), axis_tick(&a, count), a.step / 100);
        }
        assert_between(count, 3, 9);
    }
}

TEST(a_path_keeps_its_corners_and_drops_the_points_between)
{
    double x[] = {0, 1, 2, 3, 4, NAN, 4}, y[] = {0, 1, 2, 1, 0, 0, 2};
    curve peak = {"peak", CURVE_SIGNAL, x, y, LENGTH(x)};
    FILE *stream = fopen("a.svg", "w");
    svg_chart(stream, &(chart){"", "", "", .over_time = true, .curves = &peak, .curve_count = 1},
              NULL, 0);
    fclose(stream);
    /* The area is 4960 by 1900, and y runs from -0.12 to 2.12. */
    assert_contains(read_file("a.svg"), "d=\"M0 1798l0 0 2480 -1696 2480 1696M4960 102l0 0\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(demo_sets_both_formats_beside_the_published_figures),
        cmocka_unit_test(a_users_text_stays_text),
        cmocka_unit_test(ticks_are_few_distinct_and_labelled_truly),
        cmocka_unit_test(a_path_keeps_its_corners_and_drops_the_points_between),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
