#!/bin/sh
# Usage: list.sh CASE...
# Prints the C file that tells the harness which cases a program holds.
set -eu

echo '/* The cases to run. To leave one out, remove its lines here and its file. */'
echo '#include "bench_harness.h"'
echo
printf 'extern const bench_case bench_case_%s;\n' "$@"
echo
echo 'const bench_case *const bench_cases[] = {'
printf '    &bench_case_%s,\n' "$@"
echo '    NULL};'
