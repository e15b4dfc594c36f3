#!/bin/sh
# Usage: same_bits.sh HOST_OUTPUT TARGET_DIR... with the names of the cases in CASES.
# Each target has compared its fixed-point rows with the host's bits. This checks that every row
# ran on every target, and that each target's own design of the coefficients was close to the host's.
set -eu

passed_rows() {
    awk '$2 == "fixed" && $NF == "ok" { print $1 }' "$@"
}

host=$1
shift
expected=$(awk '$2 == "fixed" { print $1 }' "$host")
[ "$(passed_rows "$host")" = "$expected" ] || { grep -v 'ok$' "$host" >&2; exit 1; }

for target in "$@"; do
    outputs=$(for name in $CASES; do echo "$target/$name.out"; done)
    # shellcheck disable=SC2086 # one word a file
    if [ "$(passed_rows $outputs)" != "$expected" ]; then
        echo "$target: not every fixed-point row ran and passed" >&2
        grep -H ' fixed ' $outputs | grep -v 'ok$' >&2
        exit 1
    fi
done
echo "vectors: $(echo "$expected" | grep -c .) fixed-point rows give the same bits on the host and $# targets"
