#!/bin/sh
# no_soft_float.sh PREFIX LIBRARY DIR...: links least_firmware.c with each DIR/motor.h for a
# Cortex-M0. A fixed-point header must bring in no soft-float routine, and a float header must.
set -eu
prefix=$1 library=$2
shift 2

for dir in "$@"; do
    for sections in --gc-sections --no-gc-sections; do
        "${prefix}gcc" -mthumb -mcpu=cortex-m0 -std=c99 -O2 -ffreestanding -Wall -Wextra -Werror \
            -Iinclude -Iexamples/common -I"$dir" tests/ports/generated/least_firmware.c \
            -nostdlib -Wl,--entry=least_firmware,$sections "$library" -lgcc -o "$dir/m0.elf"
        "${prefix}nm" "$dir/m0.elf" > "$dir/m0.symbols"
        found=$(grep -E '__aeabi_(c?[fd][a-z0-9]+|[a-z]+2[fd])$|__[a-z]+[sd]f[0-9a-z]*$' \
            "$dir/m0.symbols" || true)
        case $dir:$found in
        *-fixed: | *-float:?*) ;;
        *) echo "$dir with $sections has these soft-float routines: ${found:-none}"; exit 1 ;;
        esac
    done
done
echo "generated headers: the fixed-point ones link on a Cortex-M0 with no soft float"
