#!/bin/sh
# Usage: measure.sh CORE CASE.rows STEM LIBRARY ARM_PREFIX CORE_FLAGS
# Joins the counts in STEM.out with each row's flash and budgets. Prints a line a row:
#     core name format mean worst bytes ram mean-budget worst-budget bytes-budget function...
# Flash is the size of STEM.NAME.FORMAT.step, an image of the timed functions and what they need.
set -eu

core=$1 rows=$2 stem=$3 library=$4 prefix=$5 flags=$6
# shellcheck disable=SC2086 # one word a flag
libgcc=$("${prefix}gcc" $flags -print-libgcc-file-name)

# Inline functions are local to the case's object until this.
# shellcheck disable=SC2046 # one word an option
"${prefix}objcopy" $(awk '{ for (i = 10; i <= NF; i++) print "--globalize-symbol=" $i }' "$rows") \
    "$stem.o" "$stem.global.o"

while read -r name format m0_mean m0_worst m3_mean m3_worst m4f_mean m4f_worst max_bytes functions
do
    step=$stem.$name.$format.step
    # shellcheck disable=SC2046,SC2086 # one word a function
    "${prefix}ld" --gc-sections --entry="${functions%% *}" \
        $(printf -- '--require-defined=%s ' $functions) \
        "$stem.global.o" "$library" "$libgcc" -o "$step"
    bytes=$("${prefix}size" "$step" | awk 'NR == 2 { print $1 + $2 }')
    case $core in
    m0) budget="$m0_mean $m0_worst" ;;
    m3) budget="$m3_mean $m3_worst" ;;
    m4f) budget="$m4f_mean $m4f_worst" ;;
    esac
    awk -v core="$core" -v name="$name" -v format="$format" -v bytes="$bytes" \
        -v rest="$budget $max_bytes $functions" '
        $1 == name && $2 == format { print core, name, format, $3, $4, bytes, $5, rest; found++ }
        END { if (found != 1) { print "bench: expected one row " name " " format > "/dev/stderr"
                                exit 1 } }' "$stem.out"
done < "$rows"
