#include <fcntl.h>
#include <glob.h>
#include <salient/core/version.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "host/sandbox.h"
#include "io/output.h"

static size_t temporary_files(void)
{
    glob_t found;
    size_t count = glob(".salient-*", 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

TEST(help_version_and_list)
{
    assert_contains(salient("--help").out,
                    "salient gen NAME|FILE.ini [--set section.key=value]... [--fixed] -o FILE.h");
    assert_int_equal(salient("run --help").status, 0);
    assert_string_equal(salient("--version").out, "salient " SAL_VERSION_STRING "\n");
    assert_string_equal(salient("list").out, "step                       A step\n");
}

TEST(bad_arguments_exit_2_with_one_line)
{
    static const char *const cases[][2] = {
        {"", "expected demo, list, run or gen"},
        {"walk", "unknown command 'walk'"},
        {"run", "run needs a file or a name"},
        {"run stepp", "stepp: no such file or built-in scenario; the nearest is step"},
        {"run none.ini", "none.ini: No such file"},
        {"run new\nline.ini", "new?line.ini"},
        {"run .", ".: Is a directory"},
        {"run step step", "unexpected argument"},
        {"run step --fast", "run has no option '--fast'; expected --set, --fixed"},
        {"run step --fixed=no", "--fixed takes no value"},
        {"run step --fine", "--fine needs --csv"},
        {"run step --csv", "--csv needs a value"},
        {"run step --csv --fine", "--csv needs a value"},
        {"run step --csv a --csv b", "--csv is given twice"},
        {"run step --csv same --html ./same", "name the same file"},
        {"run step --csv none/a.csv", "none/a.csv: cannot write"},
        {"run step --csv .", "cannot write: Is a directory"},
        {"run step --set run.seconds", "expected section.key=value"},
        {"run step --set run.second=1",
         "--set: run.second: unknown key; the nearest is run.seconds"},
        {"run step --set published.final=1", "only a file can give this key"},
        {"gen step", "gen needs -o"},
        {"list --fixed", "list has no option"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_fails(cases[i][0], cases[i][1]);
    }
    assert_int_equal(temporary_files(), 0);
}

TEST(run_prints_figures_and_published_ones_unless_changed)
{
    assert_contains(salient("run step").out, "5 A       final, published 5.01 ± 1 %\n");
    outcome changed = salient("run step --set=supply.voltage=30 --html a.html");
    assert_contains(changed.out, "15 A       final\n");
    assert_lacks(read_file("a.html"), "5.01");
    assert_lacks(read_file("a.html"), "Ohm 1827");
}

TEST(csv_has_a_row_a_sample_or_a_row_a_step)
{
    assert_int_equal(salient("run step --set run.seconds=0.1 --csv a.csv").status, 0);
    assert_contains(read_file("a.csv"),
                    "t,current,current_ref,slope\n0,0,5,100\n0.001,0.0990066335,");
    assert_int_equal(occurrences(read_file("a.csv"), "\n"), 101);
    assert_int_equal(salient("run step --set run.seconds=0.1 --csv a.csv --fine").status, 0);
    assert_int_equal(occurrences(read_file("a.csv"), "\n"), 401);
}

TEST(a_failed_run_leaves_earlier_files_whole)
{
    write_file("a.csv", "earlier");
    write_file("a.html", "earlier");
    assert_fails("run step --set plant.diverge=0.5 --csv a.csv --html a.html",
                 "diverged: current is not finite at t = 0.5 s");
    assert_fails("run step --csv a.csv --html none/a.html", "cannot write");
    if (access("/dev/full", W_OK) == 0) {
        assert_fails("run step --csv a.csv --html /dev/full", "/dev/full: cannot write: No space");
        assert_fails("run step --csv /dev/full --html a.html", "/dev/full: cannot write: No space");
    }
    assert_string_equal(read_file("a.csv"), "earlier");
    assert_string_equal(read_file("a.html"), "earlier");
    assert_int_equal(temporary_files(), 0);
}

TEST(an_interrupted_run_leaves_nothing_behind)
{
    write_file("a.csv", "earlier");
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        output_clean_up_at_exit();
        _exit(salient("run step --set run.seconds=1e4 --csv a.csv").status);
    }
    for (int i = 0; i < 1000 && temporary_files() == 0; i++) {
        nanosleep(&(struct timespec){0, 10000000}, NULL);
    }
    nanosleep(&(struct timespec){0, 100000000}, NULL);
    int status = 0;
    kill(child, SIGTERM);
    waitpid(child, &status, 0);
    assert_true(WIFSIGNALED(status));
    assert_string_equal(read_file("a.csv"), "earlier");
    assert_int_equal(temporary_files(), 0);
}

TEST(an_output_never_replaces_an_input)
{
    const char *map = "current/angle,0,30\n0,1,2\n5,3,4\n";
    write_file("own.csv", map);
    write_file("own.ini", "[scenario]\nextends = step\n[motor]\nflux_map = own.csv\n");
    assert_fails("run own.ini --csv ./own.csv", "one of the inputs");
    assert_fails("gen own.ini -o own.ini", "one of the inputs");
    assert_string_equal(read_file("own.csv"), map);
}

TEST(links_modes_and_pipes_are_kept)
{
    struct stat status;
    assert_int_equal(chmod(write_file("real.csv", ""), 0640) + symlink("real.csv", "link.csv"), 0);
    assert_int_equal(salient("run step --csv link.csv").status, 0);
    assert_contains(read_file("real.csv"), "t,current");
    assert_true(lstat("link.csv", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("real.csv", &status) == 0 && (status.st_mode & 0777) == 0640);

    char text[10] = "";
    assert_int_equal(mkfifo("pipe", 0600), 0);
    int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    assert_int_equal(salient("run step --set run.seconds=0.01 --csv pipe").status, 0);
    assert_int_equal(read(reader, text, 9), 9);
    assert_string_equal(text, "t,current");
    close(reader);
}

TEST(rows_on_the_standard_output_append_and_move_the_figures_away)
{
    fflush(stdout);
    int saved = dup(STDOUT_FILENO), log = open(write_file("log", "kept\n"), O_WRONLY | O_APPEND);
    dup2(log, STDOUT_FILENO);
    outcome o = salient("run step --set run.seconds=0.001 --csv /dev/stdout");
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(log);
    assert_string_equal(read_file("log"), "kept\nt,current,current_ref,slope\n0,0,5,100\n");
    assert_string_equal(o.out, "");
    assert_contains(o.err, "Final current");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_version_and_list),
        cmocka_unit_test(bad_arguments_exit_2_with_one_line),
        cmocka_unit_test(run_prints_figures_and_published_ones_unless_changed),
        cmocka_unit_test(csv_has_a_row_a_sample_or_a_row_a_step),
        cmocka_unit_test(a_failed_run_leaves_earlier_files_whole),
        cmocka_unit_test(an_interrupted_run_leaves_nothing_behind),
        cmocka_unit_test(an_output_never_replaces_an_input),
        cmocka_unit_test(links_modes_and_pipes_are_kept),
        cmocka_unit_test(rows_on_the_standard_output_append_and_move_the_figures_away),
    };
    return cmocka_run_group_tests(tests, sandbox_enter, sandbox_leave);
}
