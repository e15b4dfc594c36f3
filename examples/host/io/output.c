#include "io/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_OPEN 4
#define MOST_LINKS 16

static const char *volatile pending[MOST_OPEN];

static void replace_pending(const char *old, const char *with)
{
    for (size_t i = 0; i < MOST_OPEN; i++) {
        if (pending[i] == old) {
            pending[i] = with;
            return;
        }
    }
}

static void remove_pending(void)
{
    for (size_t i = 0; i < MOST_OPEN; i++) {
        if (pending[i]) {
            unlink(pending[i]);
        }
    }
}

static void end_by_signal(int number)
{
    remove_pending();
    raise(number);
}

void output_clean_up_at_exit(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    struct sigaction action = {.sa_handler = end_by_signal, .sa_flags = (int)SA_RESETHAND}, before;
    for (size_t i = 0; i < sizeof signals / sizeof signals[0]; i++) {
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(signals[i], &action, NULL);
        }
    }
    signal(SIGXFSZ, SIG_IGN); /* The write then fails, and says why. */
    atexit(remove_pending);
}

static bool fail(const char *path, host_error *error)
{
    return error_at(error, path, 0, NULL, "cannot write: %s", strerror(errno));
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static const char *follow_links(const char *path, arena *memory)
{
    char link[4096];
    for (int i = 0; i < MOST_LINKS; i++) {
        ssize_t length = readlink(path, link, sizeof link);
        if (length <= 0) {
            break;
        }
        path = arena_printf(memory, "%.*s%.*s", link[0] == '/' ? 0 : folder_length(path), path,
                            (int)length, link);
    }
    return path;
}

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static int open_temporary(output *file, const struct stat *earlier, arena *memory)
{
    if (earlier && access(file->path, W_OK) != 0) {
        return -1;
    }
    file->target = follow_links(file->path, memory);
    char *name =
        arena_printf(memory, "%.*s.salient-XXXXXX", folder_length(file->target), file->target);
    int descriptor = mkstemp(name);
    if (descriptor >= 0) {
        file->temporary = name;
        replace_pending(NULL, name);
        mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor, earlier ? earlier->st_mode & 0777 : 0666 & ~mask);
    }
    return descriptor;
}

bool output_open(output *file, const char *path, arena *memory, host_error *error)
{
    *file = (output){.path = path};
    struct stat status, standard;
    bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOENT) {
        return fail(path, error);
    }
    file->is_stdout = strcmp(path, "-") == 0 || (exists && fstat(STDOUT_FILENO, &standard) == 0 &&
                                                 same_inode(&status, &standard));
    if (!file->is_stdout && exists && !S_ISREG(status.st_mode)) {
        file->stream = fopen(path, "w");
    } else {
        int descriptor = file->is_stdout ? dup(STDOUT_FILENO)
                                         : open_temporary(file, exists ? &status : NULL, memory);
        file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    }
    return file->stream || fail(path, error);
}

bool output_close(output *file, host_error *error)
{
    if (!file->stream) {
        return true;
    }
    bool ok = (fflush(file->stream) == 0 && !ferror(file->stream)) || fail(file->path, error);
    ok = (fclose(file->stream) == 0 || fail(file->path, error)) && ok;
    file->stream = NULL;
    return ok;
}

static void forget_temporary(output *file)
{
    replace_pending(file->temporary, NULL);
    file->temporary = NULL;
}

bool output_commit(output *file, host_error *error)
{
    if (!output_close(file, error)) {
        return false;
    }
    if (file->temporary && rename(file->temporary, file->target) != 0) {
        return fail(file->path, error);
    }
    forget_temporary(file);
    return true;
}

void output_discard(output *file)
{
    if (file->stream) {
        fclose(file->stream);
        file->stream = NULL;
    }
    if (file->temporary) {
        unlink(file->temporary);
        forget_temporary(file);
    }
}

static bool stat_folder(const char *path, struct stat *status)
{
    char folder[4096];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    return stat(folder, status) == 0;
}

bool output_same_file(const char *a, const char *b)
{
    struct stat first, second;
    if (stat(a, &first) == 0) {
        return S_ISREG(first.st_mode) && stat(b, &second) == 0 && same_inode(&first, &second);
    }
    return strcmp(a + folder_length(a), b + folder_length(b)) == 0 && stat_folder(a, &first) &&
           stat_folder(b, &second) && same_inode(&first, &second);
}

bool output_make_folder(const char *path, arena *memory, host_error *error)
{
    char *partial = arena_printf(memory, "%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST) {
            return fail(partial, error);
        }
        *slash = '/';
    }
    return true;
}
