#include "run/progress.h"

#include <time.h>

#define QUIET_SECONDS 0.5
#define REFRESH_SECONDS 0.2

double progress_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress progress_begin(FILE *terminal, const char *name)
{
    double now = progress_clock();
    return (progress){terminal, name, now, now + QUIET_SECONDS, false};
}

void progress_show(progress *p, double done)
{
    double now = p->terminal ? progress_clock() : 0;
    if (p->terminal && now >= p->next && done > 0) {
        fprintf(p->terminal, "\r%.40s: %.0f %%, %.0f s left\033[K", p->name, 100 * done,
                (now - p->started) * (1 - done) / done);
        fflush(p->terminal);
        p->next = now + REFRESH_SECONDS;
        p->shown = true;
    }
}

void progress_end(progress *p)
{
    if (p->shown) {
        fputs("\r\033[K", p->terminal);
        p->shown = false;
    }
}
