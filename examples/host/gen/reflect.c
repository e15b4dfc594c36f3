#include "gen/reflect.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define SCALAR(type, its_kind)                                                                     \
    {                                                                                              \
        .name = #type, .kind = (its_kind), .size = sizeof(type)                                    \
    }

static const reflect_type scalars[] = {
    SCALAR(float, REFLECT_FLOAT),       SCALAR(bool, REFLECT_BOOL),
    SCALAR(int, REFLECT_SIGNED),        SCALAR(unsigned, REFLECT_UNSIGNED),
    SCALAR(size_t, REFLECT_UNSIGNED),   SCALAR(int16_t, REFLECT_SIGNED),
    SCALAR(uint16_t, REFLECT_UNSIGNED), SCALAR(int32_t, REFLECT_SIGNED),
    SCALAR(uint32_t, REFLECT_UNSIGNED), SCALAR(int64_t, REFLECT_SIGNED),
    SCALAR(uint64_t, REFLECT_UNSIGNED), {.name = NULL}};

static const reflect_type *find_in(const reflect_type *type, const char *name)
{
    while (type->name && strcmp(type->name, name) != 0) {
        type++;
    }
    return type->name ? type : NULL;
}

const reflect_type *reflect_find(const char *name)
{
    const reflect_type *type = find_in(reflect_types, name);
    while (type && type->kind == REFLECT_ALIAS) {
        name = type->alias_of;
        type = find_in(reflect_types, name);
    }
    return type ? type : find_in(scalars, name);
}
