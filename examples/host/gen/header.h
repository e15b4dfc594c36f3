/* The C header that `salient gen` writes. Every name gets the prefix scenario.prefix, "motor" by
 * default: "config" becomes motor_config, and the constant "pole_pairs" MOTOR_POLE_PAIRS. The
 * header also defines MOTOR_FORMAT_VERSION, MOTOR_FIXED (0 or 1) and, for motor.type = synrm,
 * MOTOR_TYPE_SYNRM, and includes what its types need.
 *
 * Each call prints at once. A value that cannot be printed sets the error and fails `gen`. */
#ifndef HOST_GEN_HEADER_H
#define HOST_GEN_HEADER_H

typedef struct header header;

/* A `static const` copy of any struct in include/salient. Its pointers are NULL or point into
 * settings_arena(), and the arrays there are printed too. */
void header_struct(header *out, const char *name, const char *type, const void *value,
                   const char *comment);

/* The same, with the type checked: HEADER_STRUCT(out, "base", sal_base, &base, "Per-unit bases.").
 */
#define HEADER_STRUCT(out, name, type, pointer, comment)                                           \
    header_struct(out, name, #type, 1 ? (pointer) : (const type *)0, comment)

/* Macros. In a fixed-point header, a float serves only in constant expressions. */
void header_integer(header *out, const char *name, long long value, const char *comment);
void header_float(header *out, const char *name, double value, const char *comment);

/* A comment that stands alone. */
void header_comment(header *out, const char *comment);

#endif
