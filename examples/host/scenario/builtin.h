/* The scenarios and the data that are compiled into the program. */
#ifndef HOST_SCENARIO_BUILTIN_H
#define HOST_SCENARIO_BUILTIN_H

#include <stddef.h>

typedef enum {
    BUILTIN_SCENARIO, /* scenarios/NAME.ini */
    BUILTIN_MACHINE,  /* scenarios/machines/NAME.ini, which is not listed */
    BUILTIN_DATA      /* data/NAME */
} builtin_kind;

typedef struct {
    builtin_kind kind;
    const char *name;
    const unsigned char *bytes;
    size_t size;
} builtin;

/* Generated, in the order that host.mk gives. Ends with a NULL name. */
extern const builtin builtins[];

#endif
