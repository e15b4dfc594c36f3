/* A POSIX host. It has no portable cycle counter, so this reads the monotonic clock. */
#include "bench_target.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

uint32_t bench_counter(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * UINT32_C(1000000000) + (uint32_t)now.tv_nsec;
}

void bench_put_char(char character)
{
    putchar(character);
}

int main(void)
{
    return bench_run("nanoseconds") == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
