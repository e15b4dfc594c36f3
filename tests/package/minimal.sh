#!/bin/sh
# The programs of examples/minimal, given as arguments, reach their steady states.
. tests/package/common.sh

for program in "$@"; do
    run_example "${program##*/}" "$program"
done
echo "minimal: $# programs reach their references"
