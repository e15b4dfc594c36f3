/* Lists of words written "a|b|c", and the nearest word to a misspelt one. */
#ifndef HOST_IO_WORDS_H
#define HOST_IO_WORDS_H

#include "io/arena.h"

/* The place of `word` in the list, from 0, or -1. Letter case and - or _ do not count. */
int words_find(const char *list, const char *word);
/* The word at a place; NULL past the end. */
const char *words_at(const char *list, int place, arena *memory);
/* "a, b or c" */
const char *words_in_prose(const char *list, arena *memory);

/* Takes the next of some names that blanks or commas separate; NULL after the last. */
const char *words_next(const char **rest, arena *memory);

/* Start with `nearest best = {.wanted = word};` and offer each candidate. */
typedef struct {
    const char *wanted;
    const char *word; /* The nearest so far; NULL before the first. */
    size_t distance;
} nearest;

void nearest_offer(nearest *best, const char *candidate);

#endif
