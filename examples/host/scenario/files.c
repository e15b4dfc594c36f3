#include "scenario/files.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "io/csv.h"
#include "io/ini.h"
#include "io/text.h"
#include "io/words.h"
#include "scenario/builtin.h"

const char *path_basename(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static const char *path_beside(const assignment *by, const char *name, arena *memory)
{
    if (!by || by->at.from != FROM_FILE) {
        return name;
    }
    int folder = name[0] == '/' ? 0 : (int)(path_basename(by->at.file) - by->at.file);
    char *path = arena_printf(memory, "%.*s%s", folder, by->at.file, name);
    for (char *c = strchr(path + folder, '\\'); c; c = strchr(c, '\\')) {
        *c = '/';
    }
    return path;
}

static bool read_builtin(const char *name, bool data, scenario_file *out, arena *memory)
{
    for (const builtin *b = builtins; b->name; b++) {
        if ((b->kind == BUILTIN_DATA) == data && strcasecmp(b->name, name) == 0) {
            const char *shown = arena_printf(memory, "%s%s", b->name, data ? "" : ".ini");
            *out = (scenario_file){shown, b->bytes, b->size, FROM_BUILTIN};
            return true;
        }
    }
    return false;
}

/* Leaves errno set on failure. A built-in scenario never reads the disk. */
static bool read_disk(scenario *sc, const assignment *by, const char *name, size_t limit,
                      scenario_file *out, arena *memory)
{
    *out = (scenario_file){path_beside(by, name, memory), NULL, 0, FROM_FILE};
    if (by && by->at.from == FROM_BUILTIN) {
        errno = ENOENT;
        return false;
    }
    out->bytes = text_load(out->name, limit, &out->size, memory);
    if (out->bytes) {
        sc->inputs = arena_grow(sc->memory, sc->inputs, sc->input_count, sizeof *sc->inputs);
        sc->inputs[sc->input_count++] = arena_printf(sc->memory, "%s", out->name);
    }
    return out->bytes != NULL;
}

static bool report(const assignment *by, const char *path, const char *cause, host_error *error)
{
    return by ? error_at_place(error, &by->at, by->key, "cannot read %s: %s", path, cause)
              : error_at(error, path, 0, NULL, "%s", cause);
}

static const char *cause_of_errno(long limit, arena *memory)
{
    return errno == EFBIG ? arena_printf(memory, "larger than the limit of %ld MiB", limit >> 20)
                          : strerror(errno);
}

bool scenario_read_data(scenario *sc, const assignment *by, const char *name, scenario_file *out,
                        arena *memory, host_error *error)
{
    return read_disk(sc, by, name, CSV_MAX_BYTES, out, memory) ||
           (errno == ENOENT && read_builtin(name, true, out, memory)) ||
           report(by, out->name, cause_of_errno(CSV_MAX_BYTES, memory), error);
}

bool scenario_read_ini(scenario *sc, const assignment *by, const char *name, scenario_file *out,
                       host_error *error)
{
    if (read_builtin(name, false, out, sc->memory) ||
        read_disk(sc, by, name, INI_MAX_BYTES, out, sc->memory)) {
        return true;
    }
    nearest best = {.wanted = name};
    bool could_be_builtin = errno == ENOENT && !strpbrk(name, "./");
    const char *cause = cause_of_errno(INI_MAX_BYTES, sc->memory);
    for (const builtin *b = builtins; could_be_builtin && b->name; b++) {
        if (b->kind != BUILTIN_DATA) {
            nearest_offer(&best, b->name);
        }
    }
    if (best.word) {
        cause = arena_printf(sc->memory, "no such file or built-in scenario; the nearest is %s",
                             best.word);
    }
    return report(by, out->name, cause, error);
}
