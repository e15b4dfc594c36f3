#!/bin/sh
# Usage: complete.sh OBJECT_DIR
# Fails unless the test vectors ran at least half of the lines of every fixed-point source file.
set -eu

status=0
for source in src/*/*_fixed.c; do
    object=$1/${source#src/}
    percent=$(LC_ALL=C gcov -n "${object%.c}.o" 2>/dev/null | awk -F'[:%.]' -v file="File '$source'" '
        found { print $2; exit }
        $0 == file { found = 1 }
        /^No executable lines/ { print 100; exit }')
    if [ "${percent:-0}" -lt 50 ]; then
        echo "$source: the cases in bench/cases run ${percent:-0} % of its lines; it needs vectors" >&2
        status=1
    fi
done
[ $status -ne 0 ] || echo "vectors: every fixed-point source file is covered"
exit $status
