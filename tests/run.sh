#!/bin/sh
# Runs cmocka programs side by side and prints a line for each, all that a failing one wrote, and
# the totals. Each program's output stays beside it in PROGRAM.log.
set -eu
[ $# -gt 0 ] || { echo "No test program matches." >&2; exit 1; }

# shellcheck disable=SC2016 # the inner shell expands these
printf '%s\n' "$@" | xargs -P "$(getconf _NPROCESSORS_ONLN)" -n 1 sh -c \
    '"$0" >"$0.log" 2>&1; echo $? >"$0.status"'

passed=0
failed=0
for program in "$@"; do
    good=$(grep -c '^\[       OK \]' "$program.log" || true)
    passed=$((passed + good))
    if [ "$(cat "$program.status")" -eq 0 ] && [ "$good" -gt 0 ]; then
        printf 'ok   %3d  %s\n' "$good" "$program"
    else
        started=$(grep -c '^\[ RUN      \]' "$program.log" || true)
        failed=$((failed + (started > good ? started - good : 1)))
        cat "$program.log"
        printf 'FAIL      %s\n' "$program"
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
