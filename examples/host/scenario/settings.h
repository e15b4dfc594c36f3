/* The values of one run. Each has passed the type and the range of its key_spec, so reading cannot
 * fail. Keys are named "section.key"; asking for an undeclared key, or with the wrong type, is a
 * bug and aborts. A key that the user gave and the run never read earns a warning. */
#ifndef HOST_SCENARIO_SETTINGS_H
#define HOST_SCENARIO_SETTINGS_H

#include "io/csv.h"
#include "scenario/keys.h"

typedef struct settings settings;

/* Whether a file, a case or --set gives this very key. */
bool settings_given(settings *s, const char *key);
/* Larger for a key that is given later: files, then --set, then the case. 0 if it is not given. */
size_t settings_order(settings *s, const char *key);

/* Whether --set gives `key`, and `other` is left from a file. Where they clash, `other` yields. */
bool settings_set_over(settings *s, const char *key, const char *other);
/* Whether it has a value: given, by default, or for plant.KEY from motor.KEY. */
bool settings_has(settings *s, const char *key);

/* A key with no value reads as 0, false, choice -1, "" or an empty list. */
double settings_number(settings *s, const char *key); /* Also reads integers. */
float settings_float(settings *s, const char *key);
double settings_number_or(settings *s, const char *key, double otherwise);
long settings_integer(settings *s, const char *key);
bool settings_bool(settings *s, const char *key);
int settings_choice(settings *s, const char *key);       /* The place in "a|b|c", from 0. */
const char *settings_text(settings *s, const char *key); /* Also a choice's word, a file's name. */
bool settings_is(settings *s, const char *key, const char *word);
const double *settings_list(settings *s, const char *key, size_t *count);

/* Reads the file that a KEY_FILE names. NULL, with the error set, if that fails. The csv_ and grid_
 * functions report to the same error. */
const csv *settings_csv(settings *s, const char *key);

/* "section.name", for code that reads a machine from either [motor] or [plant]. */
const char *settings_key(settings *s, const char *section, const char *name);

/* Fails the run with "FILE:LINE: KEY: message", at the place that gave the key its value, and
 * returns false. `key` may also be a bare section, or NULL for the scenario as a whole. */
bool settings_fail(settings *s, const char *key, const char *format, ...) PRINTF_LIKE(3);
/* Fails unless the key has a value: "KEY: missing; it is needed `reason`" ("by a PM machine"). */
bool settings_require(settings *s, const char *key, const char *reason);

/* Remarks for the terminal and the report, from a run or from gen. */
void settings_note(settings *s, const char *format, ...) PRINTF_LIKE(2);
void settings_warn(settings *s, const char *format, ...) PRINTF_LIKE(2);

/* Freed after the run. Every table that a config points to must come from here. */
arena *settings_arena(settings *s);
host_error *settings_error(settings *s);

#endif
