#!/bin/sh
# The pages' C compiles, their scenarios run, and their links, targets and scenario names exist.
# Each public function states its cost.
#
# A block of C may include a header that an earlier `salient gen` command on its page writes. If that
# command reads a file that the repository lacks, the page's last whole scenario stands for it.
. tests/package/common.sh

salient=$build/salient
make -pq help 2>/dev/null | sed -n 's/^\([a-z][a-z0-9-]*\):\( .*\)*$/\1/p' >"$scratch/targets"
find examples/host/scenarios -name '*.ini' | sed 's|.*/||; s|\.ini$||' >"$scratch/scenarios"

claims() {
    awk -v out="$scratch" -f "$root/.make/markdown.awk" -f "$root/tests/package/claims.awk" "$@"
}

link_resolves() {
    file=${2%%#*}
    [ -z "$file" ] && file=$1 || file=$(dirname "$1")/$file
    [ -e "$file" ] || return
    case $2 in *#*) grep '^#' "$file" | claims - | grep -q " anchor ${2#*#}\$" ;; esac
}

is_scenario() {
    grep -qx -- "$1" "$scratch/scenarios"
}

# A hyphenated word in code type is taken for a scenario if it starts as one does, unless it is a
# target or a value of a key.
name_exists() {
    is_scenario "$1" || ! grep -q "^${1%%-*}-" "$scratch/scenarios" ||
        grep -qx -- "$1" "$scratch/targets" ||
        sed '1,/^<!-- make key-reference/d' "$root/docs/scenarios.md" | grep -qw -- "$1"
}

generate() {
    header=$1 scenario=$2
    shift 2
    is_scenario "$scenario" || [ -e "$scenario" ] || scenario=$last_scenario
    [ -z "$scenario" ] || "$salient" gen "$scenario" "$@" -o "$scratch/generated/$header" >/dev/null
}

check_claim() {
    page=$1 kind=$2
    shift 2
    case $kind in
    page) last_scenario= && rm -rf "$scratch/generated" && mkdir "$scratch/generated" ;;
    c) cc -std=c99 -Wall -Wextra -Wpedantic -Werror -Wno-unused-function -c -o "$scratch/block.o" \
        -I"$root/include" -I"$scratch/generated" -I"$root/bench" -I"$root/examples" "$1" ;;
    ini) last_scenario=$1 && "$salient" run "$1" >/dev/null ;;
    gen) generate "$@" ;;
    link) link_resolves "$page" "$1" ;;
    target) grep -qx -- "$1" "$scratch/targets" ;;
    scenario) is_scenario "$1" ;;
    name) name_exists "$1" ;;
    esac
}

check_pages() {
    claims "$@" >"$scratch/claims" || return
    status=0
    while read -r place kind arguments; do
        if ! check_claim "${place%:*}" "$kind" $arguments </dev/null; then
            echo "$place: bad $kind: $arguments" >&2
            status=1
        fi
    done <"$scratch/claims"
    return $status
}

check_costs() {
    awk -v costs=1 -f "$root/tests/portability/code.awk" -f "$root/tests/package/declarations.awk" "$@"
}

costs=0
check_costs include/salient/*/*.h >&2 || costs=1
check_pages README.md docs/*.md && [ $costs = 0 ] || fail "the docs have the faults above"
summary=$(awk '{ n[$2]++ } END { printf "%d blocks of C, %d scenarios, %d links and %d commands",
    n["c"], n["ini"], n["link"], n["target"] + n["scenario"] }' "$scratch/claims")

# The checks themselves.
enter sample
page() {
    printf '%s\n' '# Title' '' "$@" >page.md
    check_pages page.md
}
refuses "bad c" page '```c' 'int f(void) { return sal_nothing(); }' '```'
refuses "bad ini" page '```ini' '[scenario]' 'extends = synrm-speed' 'colour = red' '```'
refuses "bad link" page '[text](missing.md)'
refuses "bad link" page '[text](page.md#missing)'
refuses "bad target: missing" page 'Run `make demo' 'missing CC="cc -O2"`.'
refuses "bad scenario" page '```sh' 'build/salient run missing --fixed' '```'
refuses "bad name" page 'See `synrm-missing`.'
quietly page '[text](#title)' '```ini' '[scenario]' 'extends = synrm-speed' '```' \
    '`salient gen mine.ini --fixed -o motor.h`' '```c' '#include "motor.h"' \
    'char is_fixed[MOTOR_FIXED ? 1 : -1];' '```'

printf '%s\n' '/** @file */' '/** Cost: none. */' 'void sal_a(void);' 'void sal_b(void);' >sample.h
refuses "sal_b has no" check_costs sample.h
printf '%s\n' "@INCLUDE = \"$root/docs/Doxyfile\"" 'INPUT = sample.h' 'USE_MDFILE_AS_MAINPAGE =' >Doxyfile
refuses "sal_b(void) (function) of file sample.h is not documented" doxygen
echo "docs: $summary hold"
