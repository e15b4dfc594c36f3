#!/bin/sh
# Usage: rules.sh WORK_DIR
# Holds the sources to the byte-size and dependency rules, after showing that each rule rejects
# what it should.
set -eu

work=$1
here=$(dirname "$0")

check() {
    rule=$1
    shift
    awk -f "$here/code.awk" -f "$here/$rule.awk" "$@"
}

# expect VERDICT RULE PATH: each line of standard input, alone in PATH, gets the verdict.
expect() {
    mkdir -p "$(dirname "$work/$3")"
    while read -r line; do
        printf '%s\n' "$line" > "$work/$3"
        if check "$2" "$work/$3" > /dev/null; then verdict=accepted; else verdict=rejected; fi
        [ $verdict = "$1" ] || { echo "$2 wrongly $verdict, in $3: $line" >&2; exit 1; }
    done
}

expect rejected byte_size src/ac/sample.c <<'END'
uint8_t legs;
/* legs */ int8_t legs;
static const int_least8_t signs[2];
x = (uint_fast8_t)y;
x = UINT8_MAX;
unsigned char legs;
signed char sign;
char sign;
low = *(const char *)&word;
x = UCHAR_MAX;
bits = sizeof(x) * 8;
bits = 8u * sizeof x;
bits = sizeof(int) << 3;
count = sizeof table / 2;
typedef int check[sizeof(float) == 4 ? 1 : -1];
sal_copy(&bits, &x, 4);
#pragma pack(1)
END
expect rejected byte_size src/core/memory.h <<'END'
uint8_t *to;
END
expect accepted byte_size src/ac/sample.c <<'END'
/* No uint8_t or char here. */ uint16_t character;
const char *text = "char uint8_t";
count = sizeof table / sizeof table[0];
bits = sizeof(x) * CHAR_BIT;
sal_zero(pi, sizeof *pi);
END
expect rejected dependencies src/ac/sample.c <<'END'
#include <salient/motion/encoder.h>
#include <salient/drive/protection.h>
#include "../srm/private.h"
#include <math.h>
END
expect rejected dependencies include/salient/core/sample.h <<'END'
#include <salient/ac/frames.h>
END
expect accepted dependencies src/ac/sample.c <<'END'
#include <salient/ac/frames.h>
#include "../core/guard.h"
#include "private.h"
#include <stdint.h>
END

# shellcheck disable=SC2046 # one word a file
set -- $(find include src -name '*.[ch]' | sort)
check dependencies "$@"
check byte_size "$@" bench/cases/*.[ch]
echo "rules: $# files keep the byte-size and dependency rules"

# Many IDEs put all objects in one folder.
repeated=$(for file in src/*/*.c; do echo "${file##*/}"; done | sort | uniq -d)
[ -z "$repeated" ] || { echo "two groups have a file named: $repeated" >&2; exit 1; }
