#include "cli/cli.h"

#include <errno.h>
#include <salient/core/version.h>
#include <string.h>

#include "cli/commands.h"
#include "io/words.h"

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

static const char usage[] =
    "Simulates motor drives built from the Salient library, and writes their configs as C.\n"
    "\n"
    "usage: salient demo [--out DIR]\n"
    "       salient list\n"
    "       salient run NAME|FILE.ini [--set section.key=value]... [--fixed]\n"
    "                                 [--csv FILE [--fine]] [--html FILE]\n"
    "       salient gen NAME|FILE.ini [--set section.key=value]... [--fixed] -o FILE.h\n"
    "       salient --help | --version\n"
    "\n"
    "  demo     Run every built-in scenario in both number formats, print a summary\n"
    "           and write DIR/index.html (default build/report)\n"
    "  list     List the built-in scenarios\n"
    "  run      Simulate one scenario and print its figures\n"
    "  gen      Write its configs and tables as a header for firmware\n"
    "\n"
    "  --set    Override a key; an empty value restores its default\n"
    "  --fixed  Use fixed point, not float\n"
    "  --csv    Write a row each control sample, or with --fine each integration step\n"
    "  --html   Write a report with plots, the scenario's cases included\n"
    "\n"
    "An output named - is the standard output. A failure exits with status 2 and\n"
    "leaves earlier output files as they were. docs/scenarios.md lists the keys.\n";

typedef struct {
    const char *name;
    bool (*execute)(invocation *call);
    bool takes_scenario;
    const char *options;
} command;

static const command commands[] = {
    {"demo", command_demo, false, "--out"},
    {"list", command_list, false, ""},
    {"run", command_run, true, "--set|--fixed|--csv|--fine|--html"},
    {"gen", command_gen, true, "--set|--fixed|-o"},
};

#define REFUSE(call, ...) error_at(&(call)->error, NULL, 0, NULL, __VA_ARGS__)

static bool takes_option(invocation *call, const command *c, const char *name)
{
    const char *option = NULL;
    for (int i = 0; (option = words_at(c->options, i, &call->memory)); i++) {
        if (strcmp(option, name) == 0) {
            return true;
        }
    }
    return REFUSE(call, "%s has no option '%.60s'; expected %s", c->name, name,
                  *c->options ? words_in_prose(c->options, &call->memory) : "none");
}

static bool take_value(invocation *call, const char *name, const char *value)
{
    if (!value || !*value || strncmp(value, "--", 2) == 0) {
        return REFUSE(call, "%s needs a value; see salient --help", name);
    }
    if (strcmp(name, "--set") == 0) {
        call->sets[call->set_count++] = value;
        return true;
    }
    const char **paths[] = {&call->csv, &call->html, &call->header, &call->folder};
    const char **path = paths[words_find("--csv|--html|-o|--out", name)];
    if (*path) {
        return REFUSE(call, "%s is given twice", name);
    }
    *path = value;
    return true;
}

/* Takes "--name", "--name value" or "--name=value", and moves *rest past it. */
static bool take_option(invocation *call, const command *c, const char *const **rest)
{
    const char *argument = *(*rest)++, *equals = strchr(argument, '=');
    const char *name = arena_text(&call->memory, argument, strcspn(argument, "="));
    if (!takes_option(call, c, name)) {
        return false;
    }
    if (strcmp(name, "--fixed") == 0) {
        call->format = FORMAT_FIXED;
    } else if (strcmp(name, "--fine") == 0) {
        call->fine = true;
    } else {
        return take_value(call, name, equals ? equals + 1 : *(*rest)++);
    }
    return !equals || REFUSE(call, "%s takes no value", name);
}

static bool parse_arguments(invocation *call, const command *c, const char *const *rest)
{
    while (*rest) {
        if (**rest == '-') {
            if (!take_option(call, c, &rest)) {
                return false;
            }
        } else if (c->takes_scenario && !call->scenario) {
            call->scenario = *rest++;
        } else {
            return REFUSE(call, "unexpected argument '%.60s'; see salient --help", *rest);
        }
    }
    if (c->takes_scenario && !call->scenario) {
        return REFUSE(call, "%s needs a file or a name from salient list", c->name);
    }
    if (c->execute == command_gen && !call->header) {
        return REFUSE(call, "gen needs -o FILE.h");
    }
    return !call->fine || call->csv || REFUSE(call, "--fine needs --csv FILE");
}

static bool dispatch(invocation *call, int argc, const char *const *argv)
{
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0 ||
            strcmp(argv[1], "help") == 0) {
            fputs(usage, call->out);
            return true;
        }
    }
    if (argc < 2) {
        return REFUSE(call, "expected demo, list, run or gen; see salient --help");
    }
    if (strcmp(argv[1], "--version") == 0) {
        fputs("salient " SAL_VERSION_STRING "\n", call->out);
        return true;
    }
    call->sets = ARENA_NEW(&call->memory, const char *, (size_t)argc);
    for (const command *c = commands; c < commands + LENGTH(commands); c++) {
        if (strcmp(argv[1], c->name) == 0) {
            return parse_arguments(call, c, argv + 2) && c->execute(call);
        }
    }
    return REFUSE(call, "unknown command '%.60s'; expected demo, list, run or gen", argv[1]);
}

int cli_main(int argc, const char *const *argv, FILE *out, FILE *err)
{
    invocation call = {.out = out, .err = err};
    bool ok = dispatch(&call, argc, argv) &&
              (fflush(out) == 0 || REFUSE(&call, "cannot write the output: %s", strerror(errno)));
    if (!ok) {
        fprintf(err, "salient: %s\n", call.error.text);
    }
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        output_discard(&call.files[i]);
    }
    arena_free(&call.memory);
    return ok ? 0 : EXIT_BAD_INPUT;
}
