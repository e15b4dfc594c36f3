/* Writes the header of `salient gen`. */
#ifndef HOST_GEN_GENERATE_H
#define HOST_GEN_GENERATE_H

#include <stdio.h>

#include "scenario/family.h"

#define HEADER_FORMAT_VERSION 1

/* Writes nothing unless the family's `gen` succeeds. */
bool generate_header(settings *s, number_format format, FILE *stream);

#endif
