/* Clearing and copying structs. The accesses are volatile, so that no compiler turns the loops
 * back into calls to memset and memcpy. They take a few instructions for each char: keep them out
 * of step functions. */
#ifndef SALIENT_SRC_CORE_MEMORY_H
#define SALIENT_SRC_CORE_MEMORY_H

#include <stddef.h>

static inline void sal_zero(void *object, size_t size)
{
    volatile unsigned char *to = (volatile unsigned char *)object;
    for (size_t i = 0; i < size; i++) {
        to[i] = 0;
    }
}

static inline void sal_copy(void *object, const void *source, size_t size)
{
    volatile unsigned char *to = (volatile unsigned char *)object;
    const unsigned char *from = (const unsigned char *)source;
    for (size_t i = 0; i < size; i++) {
        to[i] = from[i];
    }
}

#endif
