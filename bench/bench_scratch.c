/* A file of its own, so that a program whose cases need no scratch memory links none. */
#include "bench.h"

void *bench_scratch(void)
{
    static union {
        uint32_t words[BENCH_SCRATCH_WORDS];
        int64_t alignment;
    } memory;
    return &memory;
}
