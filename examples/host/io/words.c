#include "io/words.h"

#include <ctype.h>
#include <string.h>

#define LONGEST 64 /* Only this many characters of a word are compared for distance. */

static int fold(char c)
{
    return c == '-' || c == ' ' ? '_' : tolower((unsigned char)c);
}

int words_find(const char *list, const char *word)
{
    for (int place = 0; *list; place++) {
        size_t length = strcspn(list, "|"), same = 0;
        while (same < length && fold(list[same]) == fold(word[same])) {
            same++;
        }
        if (same == length && word[same] == '\0') {
            return place;
        }
        list += length + (list[length] == '|');
    }
    return -1;
}

const char *words_at(const char *list, int place, arena *memory)
{
    for (; *list; place--) {
        size_t length = strcspn(list, "|");
        if (place == 0) {
            return arena_text(memory, list, length);
        }
        list += length + (list[length] == '|');
    }
    return NULL;
}

const char *words_in_prose(const char *list, arena *memory)
{
    const char *last = strrchr(list, '|');
    char *prose = arena_alloc(memory, strlen(list) + 2, 2), *out = prose;
    for (; *list; list++) {
        if (*list == '|') {
            out = stpcpy(out, list == last ? " or " : ", ");
        } else {
            *out++ = *list;
        }
    }
    return prose;
}

const char *words_next(const char **rest, arena *memory)
{
    const char *start = *rest + strspn(*rest, " \t,");
    size_t length = strcspn(start, " \t,");
    *rest = start + length;
    return length ? arena_text(memory, start, length) : NULL;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST + 1][LONGEST + 1];
    size_t m = least(a_length, LONGEST), n = least(b_length, LONGEST);
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t change = cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1]));
            cost[i][j] = least(change, 1 + least(cost[i - 1][j], cost[i][j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[m][n];
}

static const char *after_section(const char *name)
{
    const char *dot = strchr(name, '.');
    return dot ? dot + 1 : name;
}

/* A name may be "section.key". The right key in the wrong section is near, and so is a key that is
 * cut short or has something added. */
void nearest_offer(nearest *best, const char *candidate)
{
    const char *a = after_section(best->wanted), *b = after_section(candidate);
    size_t section =
        edit_distance(best->wanted, (size_t)(a - best->wanted), candidate, (size_t)(b - candidate));
    size_t key = 2 * edit_distance(a, strlen(a), b, strlen(b));
    size_t shorter = least(strlen(a), strlen(b));
    if (shorter > 0 && strncmp(a, b, shorter) == 0) {
        key = least(key, 3);
    } else if (shorter > 2 && (strstr(a, b) || strstr(b, a))) {
        key = least(key, 4);
    }
    size_t distance = 8 * (key + least(section, 2)) + least(section, 7);
    if (!best->word || distance < best->distance) {
        best->word = candidate;
        best->distance = distance;
    }
}
