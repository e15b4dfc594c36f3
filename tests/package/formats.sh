#!/bin/sh
# Files that users stored with a release still open whole. Each folder format-N holds scenarios, their
# maps, and the headers that `salient gen` wrote from them. Those files never change.
. tests/package/common.sh

for scenario in tests/package/format-*/*.ini; do
    for option in '' --fixed; do
        # shellcheck disable=SC2086 # no word for float
        "$build/salient" run "$scenario" $option >"$scratch/figures" 2>&1 ||
            fail "$scenario $option: $(cat "$scratch/figures")"
        ! grep -i warning "$scratch/figures" || fail "$scenario $option earns a warning"
        awk '$NF == "final_speed" { speed = $(NF - 2) } END { exit !(speed > 49 && speed < 51) }' \
            "$scratch/figures" || fail "$scenario $option does not reach its 50 rad/s"
    done
done

for header in tests/package/format-*/*.h.txt; do
    cp "$header" "$scratch/motor.h"
    quietly cc -std=c99 -Wall -Wextra -Werror -Iinclude -I"$scratch" tests/package/stored_header.c \
        "$build/libsalient.a" -o "$scratch/stored"
    "$scratch/stored" || fail "$header no longer starts its drive"
done
echo "formats: the stored scenarios, maps and headers open"
