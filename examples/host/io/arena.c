#include "io/arena.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct arena_block {
    struct arena_block *older;
    size_t bytes;
    long double data[]; /* for its alignment */
};

void *arena_alloc(arena *memory, size_t count, size_t size)
{
    struct arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX - sizeof *block) / size) {
        block = calloc(1, sizeof *block + count * size);
    }
    if (!block) {
        fputs("salient: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    block->older = memory->newest;
    block->bytes = count * size;
    memory->newest = block;
    return block->data;
}

void *arena_grow(arena *memory, void *array, size_t count, size_t size)
{
    bool full = (count & (count - 1)) == 0; /* Capacities are powers of two. */
    if (!full) {
        return array;
    }
    void *larger = arena_alloc(memory, count ? 2 * count : 1, size);
    return count ? memcpy(larger, array, count * size) : larger;
}

char *arena_text(arena *memory, const char *text, size_t length)
{
    return memcpy(arena_alloc(memory, length + 1, 1), text, length);
}

char *arena_printf_list(arena *memory, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = arena_alloc(memory, size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_printf(arena *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_printf_list(memory, format, arguments);
    va_end(arguments);
    return text;
}

const void *arena_find(const arena *memory, const void *pointer, size_t *bytes)
{
    for (const struct arena_block *block = memory->newest; block; block = block->older) {
        if ((uintptr_t)pointer - (uintptr_t)block->data < block->bytes) {
            *bytes = block->bytes;
            return block->data;
        }
    }
    return NULL;
}

void arena_free(arena *memory)
{
    while (memory->newest) {
        struct arena_block *older = memory->newest->older;
        free(memory->newest);
        memory->newest = older;
    }
}
