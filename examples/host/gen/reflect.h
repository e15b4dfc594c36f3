/* Descriptions of the library's types. tools/reflect.c makes them from include/salient. */
#ifndef HOST_GEN_REFLECT_H
#define HOST_GEN_REFLECT_H

#include <stddef.h>

#define REFLECT_MAX_RANK 3

typedef enum {
    REFLECT_SIGNED,
    REFLECT_UNSIGNED,
    REFLECT_BOOL,
    REFLECT_FLOAT,
    REFLECT_ENUM,
    REFLECT_STRUCT,
    REFLECT_ALIAS
} reflect_kind;

typedef struct {
    const char *name, *type;
    size_t offset;
    int is_pointer;
    size_t rank, extent[REFLECT_MAX_RANK]; /* of a fixed array */
} reflect_field;

typedef struct {
    const char *name;
    long long value;
} reflect_constant;

typedef struct {
    const char *name;
    reflect_kind kind;
    size_t size;
    const char *header; /* As it is included: "salient/core/pi.h". */
    const char *alias_of;
    const reflect_field *fields;
    const reflect_constant *constants;
    size_t count; /* of fields or constants */
} reflect_type;

/* Generated. Ends with a NULL name. */
extern const reflect_type reflect_types[];

/* Follows aliases, and knows C's own types too. NULL for a type that is not plain data. */
const reflect_type *reflect_find(const char *name);

#endif
