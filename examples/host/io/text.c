#include "io/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define INVALID UINT32_MAX

static unsigned char *read_all(FILE *stream, size_t limit, size_t *size, arena *memory)
{
    struct stat status;
    bool regular = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
    if (regular && (uintmax_t)status.st_size > limit) {
        errno = EFBIG;
        return NULL;
    }
    size_t capacity = regular ? (size_t)status.st_size + 1 : 4096;
    unsigned char *bytes = arena_alloc(memory, capacity, 1);
    *size = fread(bytes, 1, capacity, stream);
    while (*size == capacity && *size <= limit) {
        capacity = capacity > limit / 4 ? limit + 1 : 4 * capacity;
        bytes = memcpy(arena_alloc(memory, capacity, 1), bytes, *size);
        *size += fread(bytes + *size, 1, capacity - *size, stream);
    }
    if (*size > limit) {
        errno = EFBIG;
        return NULL;
    }
    return ferror(stream) ? NULL : bytes;
}

const unsigned char *text_load(const char *path, size_t limit, size_t *size, arena *memory)
{
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return NULL;
    }
    const unsigned char *bytes = read_all(stream, limit, size, memory);
    int cause = errno;
    fclose(stream);
    errno = cause;
    return bytes;
}

typedef struct {
    const unsigned char *at, *end;
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
    bool legacy; /* A byte was not UTF-8. */
} decoder;

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code <= 0xDFFF;
}

/* Moves *at past a well-formed sequence only. */
static uint32_t next_utf8(const unsigned char **at, const unsigned char *end)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *p = *at;
    if (*p < 0x80) {
        return *(*at)++;
    }
    int more = *p >= 0xF0 ? 3 : *p >= 0xE0 ? 2 : 1;
    if (*p < 0xC0 || *p > 0xF4 || end - p <= more) {
        return INVALID;
    }
    uint32_t code = *p & (0x3Fu >> more);
    for (int i = 1; i <= more; i++) {
        if ((p[i] & 0xC0) != 0x80) {
            return INVALID;
        }
        code = code << 6 | (p[i] & 0x3Fu);
    }
    if (code < least[more] || code > 0x10FFFF || is_surrogate(code)) {
        return INVALID;
    }
    *at += more + 1;
    return code;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static uint32_t next_unit(decoder *d)
{
    if ((size_t)(d->end - d->at) < d->width) {
        return INVALID;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < d->width; i++) {
        unit = unit << 8 | d->at[d->big_endian ? i : d->width - 1 - i];
    }
    d->at += d->width;
    return unit;
}

static uint32_t next_code(decoder *d)
{
    if (d->width == 1) {
        uint32_t code = next_utf8(&d->at, d->end);
        d->legacy = d->legacy || code == INVALID;
        return code == INVALID ? from_windows_1252(*d->at++) : code;
    }
    uint32_t code = next_unit(d);
    if (d->width == 2 && code >= 0xD800 && code < 0xDC00) {
        uint32_t low = next_unit(d) - 0xDC00;
        return low < 0x400 ? 0x10000 + ((code - 0xD800) << 10) + low : INVALID;
    }
    return code > 0x10FFFF || is_surrogate(code) ? INVALID : code;
}

static bool begins_with(const decoder *d, const char *mark, size_t length)
{
    return (size_t)(d->end - d->at) >= length && memcmp(d->at, mark, length) == 0;
}

/* With no byte-order mark, the zero bytes of ASCII characters give the encoding away. */
static void detect_encoding(decoder *d)
{
    size_t zeros[4] = {0}, count = 0;
    for (; count < 256 && d->at + count < d->end; count++) {
        zeros[count % 4] += d->at[count] == 0;
    }
    size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    bool marked_big = begins_with(d, "\xFE\xFF", 2) || begins_with(d, "\0\0\xFE\xFF", 4);
    bool marked = marked_big || begins_with(d, "\xFF\xFE", 2);
    d->width = 1;
    if (begins_with(d, "\xFF\xFE\0\0", 4) || 8 * (even + odd) > 5 * count) {
        d->width = 4;
    } else if (marked || 4 * (even + odd) > count) {
        d->width = 2;
    }
    d->big_endian = marked ? marked_big : even > odd;
}

static char *put_utf8(char *out, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0) {
        *out++ = (char)(0x80 | (code >> (6 * more) & 0x3F));
    }
    return out;
}

/* Byte-order marks, zero-width spaces, marks of writing direction and the DOS end of file. */
static bool is_invisible(uint32_t code)
{
    return code == 0xFEFF || code == 0x1A || code == 0xAD || (code >= 0x200B && code <= 0x200F) ||
           (code >= 0x202A && code <= 0x202E) || (code >= 0x2060 && code <= 0x2069);
}

static bool is_wide_space(uint32_t code)
{
    return code == '\f' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F ||
           code == 0x3000;
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

char *text_decode(const char *file, const void *bytes, size_t size, long *legacy_line,
                  arena *memory, host_error *error)
{
    decoder d = {.at = bytes, .end = (const unsigned char *)bytes + size};
    if (begins_with(&d, "PK\3\4", 4) || begins_with(&d, "\xD0\xCF\x11\xE0", 4)) {
        error_at(error, file, 0, NULL, "this is a workbook or an archive; save it as CSV or text");
        return NULL;
    }
    detect_encoding(&d);

    char *text = arena_alloc(memory, size + 1, 3), *out = text;
    long line = 1;
    bool after_return = false;
    *legacy_line = 0;
    while (d.at < d.end) {
        uint32_t code = next_code(&d);
        if (d.legacy && *legacy_line == 0) {
            *legacy_line = line;
        }
        if (code == '\r' || code == '\n' || code == 0x85 || code == 0x2028 || code == 0x2029) {
            if (code != '\n' || !after_return) {
                *out++ = '\n';
                line++;
            }
        } else if (is_wide_space(code)) {
            *out++ = ' ';
        } else if (code == INVALID) {
            error_at(error, file, line, NULL, "broken UTF-%zu text; save it as UTF-8", 8 * d.width);
            return NULL;
        } else if (code == '\t' || !(is_control(code) || is_invisible(code))) {
            out = put_utf8(out, code);
        } else if (!is_invisible(code)) {
            error_at(error, file, line, NULL, "control character 0x%02X; expected a text file",
                     (unsigned)code);
            return NULL;
        }
        after_return = code == '\r';
    }
    return text;
}

void text_make_printable(char *text)
{
    const unsigned char *start = (const unsigned char *)text, *end = start + strlen(text);
    for (const unsigned char *at = start; at < end;) {
        const unsigned char *first = at;
        uint32_t code = next_utf8(&at, end);
        at += code == INVALID;
        if (code == INVALID || is_control(code) || is_invisible(code)) {
            memset(text + (first - start), code == '\t' ? ' ' : '?', (size_t)(at - first));
        }
    }
}

char *text_trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        text[--length] = '\0';
    }
    return text;
}
