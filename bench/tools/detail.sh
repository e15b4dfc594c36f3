#!/bin/sh
# Usage: detail.sh CORE STEM ARM_PREFIX
# Prints a line for each row of STEM.txt: core name format stack divisions roots
# Divisions and roots are the most that any one step executed, from a QEMU trace of those places.
set -eu

core=$1 stem=$2 objdump="${3}objdump -d --no-show-raw-insn"
tools=$(dirname "$0")

$objdump "$stem.elf" | awk -f "$tools/sites.awk" > "$stem.sites"
ranges=$(awk '{ printf "%s0x%s+1", (NR > 1 ? "," : ""), $1 }' "$stem.sites")
sh "$tools/emulate.sh" "$core" "$stem.elf" -singlestep -d exec,nochain -dfilter "$ranges" \
    -D "$stem.trace" > /dev/null

awk '
    NR == FNR { kinds[$1] = $2; next }
    # QEMU logs an instruction again when it had to stop just before it.
    /^Stopped/ { if (kind == "row") rows--; else if (timed) count[kind]--; next }
    /^Trace/ {
        split($4, fields, "/")
        sub(/^0+/, "", fields[2])
        kind = kinds[fields[2]]
        if (kind == "row") rows++
        if (kind == "step") count["divide"] = count["root"] = 0
        if (kind == "call") timed = 1
        if (kind == "return") {
            timed = 0
            if (count["divide"] > divisions[rows]) divisions[rows] = count["divide"]
            if (count["root"] > roots[rows]) roots[rows] = count["root"]
        }
        if (timed) count[kind]++
    }
    END { for (i = 1; i <= rows; i++) print divisions[i] + 0, roots[i] + 0 }
' "$stem.sites" "$stem.trace" > "$stem.slow"
rm "$stem.trace"

while read -r _ name format _ _ _ _ _ _ _ functions; do
    read -r slow <&3
    stack=$($objdump "$stem.$name.$format.step" | awk -v roots="$functions" -f "$tools/stack.awk")
    echo "$core $name $format $stack $slow"
done < "$stem.txt" 3< "$stem.slow"
