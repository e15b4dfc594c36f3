/* A file of its own, so that a program whose cases need no scratch memory links none. */
#include "bench.h"

void *bench_scratch(void)
{
    static int64_t memory[BENCH_SCRATCH_WORDS / 2u] = {0};
    return memory;
}
