/* Memory that is freed all at once. Each block's size is kept, so that `salient gen` can print the
 * tables behind the pointers of a config. */
#ifndef HOST_IO_ARENA_H
#define HOST_IO_ARENA_H

#include <stddef.h>

#include "io/error.h"

/* Start with `arena memory = {NULL};`. */
typedef struct {
    struct arena_block *newest;
} arena;

/* `count` zeroed elements. Never NULL: the program ends with a message when memory runs out. */
void *arena_alloc(arena *memory, size_t count, size_t size);
#define ARENA_NEW(memory, type, count) ((type *)arena_alloc(memory, count, sizeof(type)))

/* Makes room for one more element in an array of `count` that only this function has allocated
 * (NULL at first), and returns the array, which may have moved. */
void *arena_grow(arena *memory, void *array, size_t count, size_t size);

/* The first `length` bytes of `text`, as a string. */
char *arena_text(arena *memory, const char *text, size_t length);
char *arena_printf(arena *memory, const char *format, ...) PRINTF_LIKE(2);
char *arena_printf_list(arena *memory, const char *format, va_list arguments);

/* The start of the block that holds `pointer`, and its size in bytes; NULL if there is none. */
const void *arena_find(const arena *memory, const void *pointer, size_t *bytes);

void arena_free(arena *memory);

#endif
