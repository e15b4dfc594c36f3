#!/bin/sh
# Usage: generate.sh CASE.c OUT.c HOST_COMPILER_AND_FLAGS -- OBJECTS...
# Joins a case, the functions that pin its coefficients and the host's results into one C file that
# any target compiles. The list of its rows goes to OUT.rows, its headers to OUT.d.
set -eu

source=$1 out=$2 compile=$3
shift 4
name=$(basename "$source" .c)
stem=${out%.c}

$compile -DBENCH_GENERATED -E -MMD -MP -MF "$stem.d" -MT "$out" "$source" -o "$stem.i"
awk -v prototypes="$stem.prototypes" -f "$(dirname "$0")/pins.awk" "$stem.i" > "$stem.pins"

# Prints the file, with results from standard input.
join_parts() {
    echo "/* Generated from $source, with the host's results. */"
    echo '#define BENCH_GENERATED'
    echo '#include "bench_harness.h"'
    cat "$stem.prototypes"
    echo "#line 1 \"$source\""
    cat "$source" "$stem.pins" -
    cat <<END
const bench_case bench_case_$name = {
    rows, sizeof rows / sizeof rows[0], host_digests, host_pins, HOST_PIN_COUNT};
#ifdef BENCH_ALONE
const bench_case *const bench_cases[] = {&bench_case_$name, NULL};
#endif
END
}

printf '#define %s 0\n' host_digests host_pins HOST_PIN_COUNT | join_parts > "$stem.record.c"
$compile -DBENCH_ALONE "$stem.record.c" "$@" -o "$stem.record"
"$stem.record" "$stem.rows" > "$stem.results"
join_parts < "$stem.results" > "$out"
rm "$stem.i" "$stem.prototypes" "$stem.pins" "$stem.record.c" "$stem.record" "$stem.results"
